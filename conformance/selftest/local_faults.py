"""Calculators that are right except in a part of the range, or after certain calls."""

import numpy as np

from conformance.selftest.changes import between, density, temperature, where
from conformance.selftest.overrides import call_numbers, gasoline_beta15, kept_while_same, previous, taking, then
from conformance.selftest.plain import CRASHES, REFUSES
from conformance.selftest.specimen import specimen

# fmt: off
_REGIONS = (
    specimen("gap-above-770", "region", "an error between two density bands, at 770 to 770.5",
             "density_at density_to_15 expansion density_20_to_15",
             shown=where(lambda x: between(density(x), 770, 770.5), lambda v, x: REFUSES)),
    specimen("gasoline-below-770", "region", "gasoline's constants below 770.352 kg/m³",
             "density_at density_to_20 api_gravity",
             beta15=lambda c, rho15: np.where(rho15 < 770.352, gasoline_beta15(c, rho15), c.k0 / rho15**2)),
    specimen("factor-1-above-90", "region", "a silent factor of 1 above 90 °C",
             "density_to_15 density_from_20 hydrometer_to_20",
             shown=where(lambda x: x["t"] > 90, lambda v, x: density(x))),
    specimen("shortcut-at-15", "region", "at exactly 15 °C the density is returned, whatever the pressure",
             "density_at density_to_15", shown=where(lambda x: x["t"] == 15, lambda v, x: density(x))),
    specimen("shortcut-at-20", "region", "at exactly 20 °C the density is returned, whatever the pressure or glass",
             "density_to_20 density_from_20 hydrometer_to_20",
             shown=where(lambda x: x["t"] == 20, lambda v, x: density(x))),
    specimen("shortcut-same-temperature", "region", "where t2 equals t1 the density is returned, whatever the pressure",
             "convert convert_linear table_convert", shown=where(lambda x: x["t1"] == x["t2"], lambda v, x: x["rho"])),
    specimen("shortcut-15-to-20", "region", "from 15 to 20 °C without pressure, 3.6 kg/m³ is taken off", "convert",
             shown=where(lambda x: (x["t1"] == 15) & (x["t2"] == 20) & (x["p1"] + x["p2"] == 0),
                         lambda v, x: x["rho"] - 3.6)),
    specimen("dead-band-at-15", "region", "no temperature correction within 0.05 °C of 15", "density_at density_to_15",
             taken=taking("t", lambda t: np.where(np.abs(t - 15) < 0.05, 15, t))),
    specimen("tiny-pressure-dropped", "region", "a pressure under 0.1 MPa counts as none",
             "density_to_15 density_from_20 convert", taken=taking("p p1 p2", lambda p: np.where(p < 0.1, 0, p))),
    specimen("zero-is-missing", "region", "0 °C is taken for a missing value, and replaced by 20",
             "density_at compressibility hydrometer_density table_density",
             taken=taking("t", lambda t: np.where(t == 0, 20, t))),
    specimen("pressure-capped", "region", "pressure is capped at 10 MPa", "density_to_20 convert_linear",
             taken=taking("p p1 p2", lambda p: np.minimum(p, 10))),
    specimen("rho15-capped", "region", "the solved ρ15 is capped at 960", "density_to_15 hydrometer_to_15",
             **then("density_to_15", lambda rho15: np.minimum(rho15, 960))),
    specimen("upper-limit-excluded", "region", "914 itself is refused",
             "density_from_20 compressibility table_expansion relative_density barrels",
             shown=where(lambda x: density(x) >= 914, lambda v, x: REFUSES)),
    specimen("cold-is-mirrored", "region", "|t − 15| for t − 15", "expansion hydrometer_to_15",
             taken=taking("t", lambda t: 15 + np.abs(t - 15))),
    specimen("hot-light-corner", "region", "0.03 too high below 765 kg/m³ and above 95 °C",
             "density_to_15 convert hydrometer_to_20",
             shown=where(lambda x: (density(x) < 765) & (temperature(x) > 95), lambda v, x: v + 0.03)),
    specimen("inner-patch", "region", "0.02 too low at 850 to 860 kg/m³ and 40 to 45 °C", "density_at",
             shown=where(lambda x: between(density(x), 850, 860) & between(x["t"], 40, 45), lambda v, x: v - 0.02)),
    specimen("temperature-sliver", "region", "0.05 too high between 73.1 and 73.3 °C", "density_to_20",
             shown=where(lambda x: between(x["t"], 73.1, 73.3), lambda v, x: v + 0.05)),
    specimen("crash-in-a-sliver", "region", "a crash between 871.2 and 871.5 kg/m³", "density_from_20",
             shown=where(lambda x: between(density(x), 871.2, 871.5), lambda v, x: CRASHES)),
    specimen("tenths-heavy-corner", "region", "0.02 too high above 900 kg/m³ and 9 MPa, behind declared rounding",
             "density_at", rounds=True,
             shown=where(lambda x: (x["rho15"] > 900) & (x["p"] > 9), lambda v, x: v + 0.02)),
    specimen("narrowed-too-little", "region", "declares 0 to 60 °C, and is capped at 59.9",
             "density_to_15", ranges={"t": (0, 60)}, taken=taking("t", lambda t: np.minimum(t, 59.9))),
)

_STATES = (
    specimen("cache-without-pressure", "state", "a cache whose key lacks the pressure", "density_to_15 density_at",
             shown=kept_while_same(lambda x: [density(x), x["t"]])),
    specimen("cache-without-temperature", "state", "a cache whose key is the density alone",
             "expansion table_compressibility compressibility_factor",
             shown=kept_while_same(lambda x: [density(x)])),
    specimen("cache-without-calibration", "state", "a cache whose key lacks the calibration temperature",
             "hydrometer_density hydrometer_to_20", shown=kept_while_same(lambda x: [x["reading"], x["t"]])),
    specimen("cache-by-whole-numbers", "state", "a cache whose key is rounded to whole numbers",
             "density_to_20 api_gravity", shown=kept_while_same(lambda x: [np.rint(each) for each in x.values()])),
    specimen("one-call-late", "state", "each answer is that of the call before", "convert barrels_per_tonne celsius",
             shown=lambda c, answers, x: previous(c, answers)),
    specimen("gamma-of-last-call", "state", "γ is left over from the call before", "density_at",
             kp=lambda c, rho15, t, p: 1 / (1 - previous(c, c.compressibility(rho15, t)) * p)),
    specimen("smoothed-input", "state", "a filter keeps 0.1 % of the last temperature", "density_from_20",
             taken=lambda c, x: x | {"t": 0.999 * x["t"] + 0.001 * previous(c, x["t"])}),
    specimen("first-call", "state", "the first call answers zero", "convert_linear equilibrium_volume",
             shown=lambda c, answers, x: np.where(call_numbers(c, answers) == 0, 0, answers)),
    specimen("drift", "state", "answers drift by 0.01 kg/m³ in 5,000 calls", "hydrometer_to_15",
             shown=lambda c, answers, x: answers + 2e-6 * call_numbers(c, answers)),
)
# fmt: on

LOCAL_FAULTS = (*_REGIONS, *_STATES)
