"""Calculators that get wrong what is known of R 50.2.076 or API MPMS 11.1."""

import numpy as np

from conformance.selftest.overrides import (
    group_held,
    kept_while_near,
    regrouped,
    rounded,
    taking,
    then,
    where,
    with_groups_of,
)
from conformance.selftest.plain import REFUSES, nearest
from conformance.selftest.plain_successors import (
    API_CLASSES,
    API_CRUDE,
    API_FUELS,
    API_LUBRICANTS,
    R_CLASSES,
    R_CRUDE,
    R_FUELS,
    R_LUBRICANTS,
    Substituting,
)
from conformance.selftest.specimen import specimen

_BY_HEAT = "density_at density_to_15 density_to_20 density_from_20 convert ctl ctpl volume_to_15 gross_mass"
_R_BY_HEAT = f"{_BY_HEAT} expansion expansion_15"
_ON_60F = "density_to_60f density_from_60f ctl_60f ctpl_60f"
_API_BY_HEAT = f"{_BY_HEAT} {_ON_60F}"
_SIXTY = (60 - 32) / 1.8

# fmt: off
_R_50_2_076 = (
    specimen("r-k0-613.79", "constant", "K0 = 613.79 for crude oil", "density_to_15 ctl", (R_CRUDE,),
             groups=regrouped(0, k0=613.79)),
    specimen("r-k1-digits-swapped", "constant", "K1 = 0.43848 for gasolines", "density_to_15 expansion_15", (R_FUELS,),
             groups=regrouped(0, k1=0.43848)),
    specimen("r-k2-cut", "constant", "K2 = −0.00337 for the transition group", "convert", (R_FUELS,),
             groups=regrouped(1, k2=-0.00337)),
    specimen("r-gamma-d-4.2", "constant", "4.2 for 4.2092 in γ", "compressibility cpl", R_CLASSES, gamma_d=4.2e3),
    specimen("r-fuels-for-crude", "model", "the product switch stays at fuels", _R_BY_HEAT, (R_CRUDE,),
             groups=with_groups_of(R_FUELS)),
    specimen("r-crude-for-the-rest", "model", "the product switch stays at crude oil", _R_BY_HEAT,
             (R_FUELS, R_LUBRICANTS), groups=with_groups_of(R_CRUDE)),
    specimen("r-border-770.352", "region", "gasolines end at 770.352 kg/m³", "density_to_15", (R_FUELS,),
             groups=regrouped(1, low=770.352)),
    specimen("r-border-787.5", "region", "jet fuels begin at 787.5 kg/m³", "density_to_15", (R_FUELS,),
             groups=regrouped(2, low=787.5)),
    specimen("r-border-839", "region", "fuel oils begin at 839 kg/m³", "density_at", (R_FUELS,),
             groups=regrouped(3, low=839)),
    specimen("r-border-goes-below", "region", "a border belongs to the group below", "density_at ctl", (R_FUELS,),
             is_past=lambda c, base, border: base > border),
    specimen("r-range-of-8.602", "region", "nothing below 0 °C", "ctpl", (R_LUBRICANTS,),
             shown=where(lambda x: x["t"] < 0, lambda v, x: REFUSES)),
    specimen("r-stop-at-0.1", "iteration", "the iteration stops at 0.1 kg/m³", "density_to_15", (R_FUELS,), stop=0.1),
    specimen("r-group-chosen-once", "iteration", "the group is chosen once, from the observed density", "density_to_15",
             (R_FUELS,), density_to_15=group_held(rounds=1)),
)

_API_11_1 = (
    specimen("api-k0-341", "constant", "K0 = 341 for crude oil, behind a CTPL in five places",
             "density_from_60f density_to_60f ctl_60f", (API_CRUDE,), groups=regrouped(0, k0=341.0),
             **rounded("reported", 1e-5)),
    specimen("api-fp-digits-swapped", "constant", "2362 for 2326 in Fp", "cpl cpl_60f", API_CLASSES, gamma_d=2362.0),
    specimen("api-fp-a-cut", "constant", "−1.99 for −1.9947 in Fp", "cpl_60f ctpl_60f", (API_CRUDE,), gamma_a=-1.99),
    specimen("api-biased", "constant", "0.012 kg/m³ too high", "convert", (API_CRUDE,),
             shown=lambda c, answers, x: answers + 0.012),
    specimen("api-scale-of-1990", "term", "temperatures are not moved to the scale of 1968", _ON_60F, (API_CRUDE,),
             scale_shift=()),
    specimen("api-fp-without-b", "term", "Fp lacks 0.00013427·t", "cpl_60f", (API_FUELS,), gamma_b=0),
    specimen("api-rho15-for-rho60", "term", "ρ15 is taken as ρ60", "ctpl volume_to_15", (API_CRUDE,),
             ctpl=lambda c, rho15, t, p: c.ctpl_60f(rho15, t, p)),
    specimen("api-inverted", "term", "the reciprocal of the factor", "ctl_60f cpl_60f ctpl_60f", (API_LUBRICANTS,),
             shown=lambda c, answers, x: 1 / answers),
    specimen("api-psi-6.9", "unit", "6.9 kPa in a psi", "cpl_60f density_to_60f", (API_CRUDE,), psi_in_kpa=6.9),
    specimen("api-psia", "unit", "absolute pressure for gauge", "cpl_60f ctpl_60f density_to_60f", (API_FUELS,),
             taken=taking("p", lambda p: p + 0.101325)),
    specimen("api-one-pass", "iteration", "ρ60 from one of Newton's steps", "density_to_60f", (API_CRUDE,), passes=1),
    specimen("api-ctpl-to-four-places", "rounding", "CTPL rounded to four places", _ON_60F, (API_CRUDE,),
             **rounded("reported", 1e-4)),
    specimen("api-tenths-of-a-degree", "rounding", "temperature rounded to 0.1 °F", "ctl_60f density_from_60f",
             (API_LUBRICANTS,), **then("fahrenheit", lambda t: nearest(t, 0.1))),
    specimen("api-fuels-for-crude", "model", "the commodity group stays at B", _API_BY_HEAT, (API_CRUDE,),
             groups=with_groups_of(API_FUELS)),
    specimen("api-crude-for-the-rest", "model", "the commodity group stays at A", _API_BY_HEAT,
             (API_FUELS, API_LUBRICANTS), groups=with_groups_of(API_CRUDE)),
    specimen("api-as-r-50.2.076", "model", "R 50.2.076 under the name of API MPMS 11.1", "density_at ctl", (API_CRUDE,),
             ctpl=lambda c, rho15, t, p: Substituting(R_CRUDE).ctpl(rho15, t, p)),
    specimen("api-border-770.9", "region", "gasolines end at 770.9 kg/m³", "density_from_60f", (API_FUELS,),
             groups=regrouped(1, low=770.9)),
    specimen("api-near-60f", "region", "no temperature correction within 0.05 °F of 60", "ctl_60f density_to_60f",
             (API_CRUDE,), taken=taking("t", lambda t: np.where(np.abs(t - _SIXTY) < 0.05 / 1.8, _SIXTY, t))),
    specimen("api-deadband", "state", "keeps its factor while the pressure moves by less than 5 psi", "cpl_60f",
             (API_CRUDE,), shown=kept_while_near("p", 0.0345)),
)
# fmt: on

SUCCESSOR_FAULTS = (*_R_50_2_076, *_API_11_1)
