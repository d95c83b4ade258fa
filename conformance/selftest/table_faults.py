"""Calculators that go wrong in a table procedure, in GOST R 8.599 or in ISO 9770."""

import numpy as np

from conformance.selftest.changes import between, where
from conformance.selftest.overrides import copied_print, printed_b2_rho15, rounded, taking, then, truncated
from conformance.selftest.plain import REFUSES, PlainCalculator, nearest
from conformance.selftest.specimen import EDITION_2004, specimen

_BANDS = "table_expansion table_compressibility"
_ISO = "compressibility_factor equilibrium_volume"
_BARRELS = "barrels_per_tonne barrels"

# fmt: off
_DENSITY_TABLES = (
    specimen("row-rounded-down", "lookup", "the temperature is rounded down to a row", "table_density",
             row=lambda c, t: np.floor(np.rint(t * 10) / 2) / 5),
    specimen("row-binary-noise", "lookup", "binary noise sends a temperature that is a row to the next one",
             "table_density", row=lambda c, t: np.ceil((t + 273.15 - 273.15) / 0.2) / 5),
    specimen("column-truncated", "lookup", "the density is truncated to a column", "table_density",
             column=lambda c, rho: np.floor(rho)),
    specimen("no-allowance", "lookup", "step 5 of A.2 is left out", "table_density", row_allowance=0),
    specimen("allowance-one-sign", "lookup", "step 5 of A.2 subtracts in B.7 and B.8 too", "table_density",
             EDITION_2004, allowance=lambda c, table: -0.1),
    specimen("fraction-dropped", "lookup", "step 4 of A.2 is left out", "table_density",
             shown=lambda c, answers, x: answers - x["rho"] + c.column(x["rho"])),
    specimen("tables-swapped", "lookup", "B.4 is read for B.6", "table_density",
             taken=taking("table", lambda table: np.where(table == 6, 4, table))),
    specimen("computed-not-looked-up", "lookup", "the formulas, in place of the look-up", "table_density",
             table_density=PlainCalculator.unrounded_cell),
    specimen("cells-truncated", "rounding", "cells are truncated to 0.1", "table_density",
             cell=lambda c, *node: truncated(c.unrounded_cell(*node), 0.1)),
    specimen("misprinted-cells", "misprint", "the misprinted cells of B.3, B.4 and B.8 to B.10 are copied",
             "table_density", **copied_print("cell", "table_density", lambda e: "B.5" not in e and "B.6" not in e)),
    specimen("b5-printed-in-part", "misprint", "B.5 and B.6 as printed in their fragments, and by formula elsewhere",
             "table_density", **copied_print("cell", "table_density", lambda e: e.endswith(("B.5", "B.6")))),
)

_BAND_TABLES = (
    specimen("band-lower-edge", "lookup", "coefficients at the band's lower edge", f"{_BANDS} table_convert",
             band=lambda c, values: np.floor(values / 5) * 5),
    specimen("band-edge-goes-down", "lookup", "a value on an edge goes to the band below", f"{_BANDS} table_convert",
             band=lambda c, values: np.maximum(np.ceil(values / 5), 1) * 5 - 2.5),
    specimen("band-after-rounding", "lookup", "inputs are rounded to 0.1 before their band is found", _BANDS,
             band=lambda c, values: np.floor(nearest(values, 0.1) / 5) * 5 + 2.5),
    specimen("no-bands", "lookup", "coefficients at the point itself", f"{_BANDS} table_convert", EDITION_2004,
             band=lambda c, values: values),
    specimen("band-density-as-rho15", "lookup", "the band's density is taken as ρ15", f"{_BANDS} table_convert",
             band_rho15=lambda c, rho, t: rho),
    specimen("band-of-final-temperature", "lookup", "the band of t2, for that of t1", "table_convert",
             table_convert=lambda c, rho, t1, p1, t2, p2: c.step(
                 rho, c.table_expansion(rho, t2) * (t2 - t1), c.table_compressibility(rho, t2) * (p2 - p1))),
    specimen("band-not-rounded", "rounding", "the band's value is not rounded", _BANDS,
             tabulated=lambda c, values, step: values),
    specimen("band-truncated", "rounding", "the band's value is truncated", _BANDS,
             tabulated=lambda c, values, step: truncated(values, step)),
    specimen("b2-printed-in-part", "misprint", "B.2 as printed in its fragment, and by formula elsewhere",
             "table_compressibility", taken=lambda c, x: {name: c.band(values) for name, values in x.items()},
             **copied_print("table_compressibility", "table_compressibility")),
    specimen("b1-like-printed-b2", "model", "B.1 with the gasoline ρ15 that explains the printed B.2",
             "table_expansion", band_rho15=printed_b2_rho15),
    specimen("band-gap", "region", "bands end at .9, so an error follows up to the next", f"{_BANDS} table_convert",
             shown=where(lambda x: x["rho"] % 5 > 4.901, lambda v, x: REFUSES)),
)

_MASS = (
    specimen("water-998.99", "constant", "water of 998.99 kg/m³", "relative_density", water=998.99),
    specimen("water-1000", "constant", "water of 1000 kg/m³", "relative_density api_gravity", water=1000),
    specimen("water-at-15", "constant", "water of 999.1 kg/m³, as at 15 °C", "relative_density api_gravity",
             water=999.1),
    specimen("api-141.4", "constant", "141.4 for 141.5", "api_gravity", api_scale=141.4),
    specimen("barrel-158.9", "constant", "a barrel of 158.9 litres", _BARRELS, barrel=0.1589),
    specimen("barrels-6.289", "constant", "6.289 barrels in a cubic metre", _BARRELS, barrel=1 / 6.289),
    specimen("sixty-is-15.6", "constant", "15.6 °C for 60 °F", "relative_density", sixty_fahrenheit=15.6),
    specimen("rho15-for-rho60", "term", "ρ15 is taken as the density at 60 °F",
             f"relative_density api_gravity {_BARRELS}", sixty_fahrenheit=15.0),
    specimen("rho20-for-rho15", "term", "ρ20 is taken as ρ15", f"density_20_to_15 api_gravity {_BARRELS}",
             density_20_to_15=lambda c, rho20: rho20),
    specimen("sides-swapped", "misprint", "formula (2) read as printed, with its sides swapped",
             "density_20_to_15 relative_density", density_20_to_15=lambda c, rho20: c.density_at(rho20, 20.0, 0.0)),
    specimen("no-thousand", "misprint", "formula (9) as printed, without its 1000", _BARRELS, barrel=158.9873),
    specimen("misprinted-relative-density", "misprint", "0.85604 at 851.0, as printed", "relative_density",
             **copied_print("relative_density", "relative_density")),
    specimen("misprinted-api", "misprint", "25.33 °API at 897.2, as printed", "api_gravity",
             shown=where(lambda x: nearest(x["rho20"], 0.1).round(1) == 897.2, lambda v, x: 25.33)),
    specimen("nearest-row", "rounding", "the table's nearest row, for a density between rows",
             "density_20_to_15 relative_density api_gravity", taken=taking("rho20", lambda rho: nearest(rho, 0.1))),
    specimen("k-to-hundredths", "rounding", "K rounded to 0.01", _BARRELS, **rounded("barrels_per_tonne", 0.01)),
    specimen("api-to-tenths", "rounding", "°API to 0.1", "api_gravity", **rounded("api_gravity", 0.1)),
    specimen("whole-barrels", "rounding", "whole barrels", "barrels", **rounded("barrels", 1)),
    specimen("long-tons", "unit", "tonnes taken for long tons", "barrels",
             taken=taking("mass", lambda mass: mass * 1.0160469)),
    specimen("barrels-overflow", "region", "thousandths of a barrel overflow 32 bits", "barrels",
             **then("barrels", lambda barrels: barrels % (2**32 / 1000))),
    specimen("digits-barrel-wrong", "constant", "a barrel of 159.02 litres, behind declared rounding", _BARRELS,
             rounds=True, barrel=0.15902),
    specimen("five-ninths-0.555", "constant", "0.555 for 5/9", "celsius", celsius=lambda c, t_f: (t_f - 32) * 0.555),
    specimen("rankine-460", "constant", "460 for 459.67", "celsius", celsius=lambda c, t_f: (t_f + 460) / 1.8 - 273.15),
    specimen("brackets-lost", "term", "t·5/9 − 32", "celsius", celsius=lambda c, t_f: t_f * 5 / 9 - 32),
    specimen("whole-fahrenheit", "rounding", "°F read as an integer", "celsius", taken=taking("t_f", np.trunc)),
    specimen("unsigned-celsius", "region", "no sign below freezing", "celsius", **then("celsius", np.abs)),
)

_ISO_9770 = (
    specimen("iso-inputs-not-rounded", "lookup", "density and temperature are not rounded to the table's steps", _ISO,
             compressibility_factor=PlainCalculator.iso_cell),
    specimen("iso-density-truncated", "lookup", "density is truncated to 2 kg/m³", _ISO,
             iso_column=lambda c, rho15: np.floor(rho15 / 2) * 2),
    specimen("iso-density-tie-to-even", "lookup", "an odd density goes to the even column", _ISO,
             iso_column=lambda c, rho15: np.rint(rho15 / 2) * 2),
    specimen("iso-temperature-tie-to-even", "lookup", "a tie of temperature goes to the even row", _ISO,
             iso_row=lambda c, t: np.rint(t * 4) / 4),
    specimen("iso-negative-tie-up", "lookup", "a tie below 0 °C goes up", "compressibility_factor",
             iso_row=lambda c, t: nearest(t, 0.25)),
    specimen("iso-negative-truncated", "lookup", "INT(4t + 0.5), which is wrong below 0 °C", "compressibility_factor",
             iso_row=lambda c, t: np.trunc(t * 4 + 0.5) / 4),
    specimen("iso-half-degrees", "lookup", "temperature is rounded to 0.5 °C", _ISO,
             iso_row=lambda c, t: nearest(t, 0.5)),
    specimen("iso-not-rounded", "rounding", "F is not rounded", "compressibility_factor",
             tabulated=lambda c, values, step: values),
    specimen("iso-rounded-twice", "rounding", "F is rounded to 0.0005 and then to 0.001", "compressibility_factor",
             tabulated=lambda c, values, step: nearest(nearest(values, step / 2), step)),
    specimen("iso-factor-truncated", "rounding", "the volume's factor is truncated to 0.001", "equilibrium_volume",
             decompressed=lambda c, volume, factor, kpa: volume * truncated(1 / (1 - factor * kpa), 0.001)),
    specimen("iso-printed-fragment", "misprint", "the printed fragment is copied", "compressibility_factor",
             **copied_print("iso_cell", "compressibility_factor")),
    specimen("iso-example-0.643", "misprint", "0.643 at the example's point, as printed", "compressibility_factor",
             shown=where(lambda x: between(x["rho15"], 932.999, 935) & between(x["t"], 37.624, 37.875),
                         lambda v, x: 0.643e-6)),
    specimen("iso-sign-lost", "region", "|t| for t", _ISO, taken=taking("t", np.abs)),
    specimen("iso-c-digits-swapped", "constant", "0.87069 for 0.87096", "compressibility_factor", gamma_c=0.87069e6),
    specimen("iso-per-bar", "unit", "F per bar", _ISO, **then("iso_cell", lambda factor: factor * 100)),
    specimen("iso-absolute-pressure", "unit", "the metering pressure is made absolute, and the other is not",
             "equilibrium_volume", taken=taking("p_kpa", lambda p: p + 101.325)),
    specimen("iso-no-equilibrium", "term", "Pe is ignored", "equilibrium_volume",
             taken=taking("pe_kpa", np.zeros_like)),
    specimen("iso-first-order", "term", "V·(1 + F·ΔP)", "equilibrium_volume",
             decompressed=lambda c, volume, factor, kpa: volume * (1 + factor * kpa)),
    specimen("iso-wrong-direction", "term", "V·(1 − F·ΔP)", "equilibrium_volume",
             decompressed=lambda c, volume, factor, kpa: volume * (1 - factor * kpa)),
)
# fmt: on

TABLE_FAULTS = (*_DENSITY_TABLES, *_BAND_TABLES, *_MASS, *_ISO_9770)
