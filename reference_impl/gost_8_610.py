"""GOST R 8.610-2004: density of oil, tables for recalculation.

It has the mathematics of GOST 8.602, except that the glass correction of a hydrometer is linear
at both temperatures of calibration: formulas (10) and (11).
"""

from reference_impl import core
from reference_impl.bands import table_compressibility, table_convert, table_expansion
from reference_impl.density import (
    compressibility,
    convert,
    convert_linear,
    density_at,
    density_from_20,
    density_to_15,
    density_to_20,
    expansion,
)
from reference_impl.edition import TABLES, Edition
from reference_impl.factors import cpl, ctl, ctpl, expansion_15, gross_mass, volume_to_15

__all__ = [
    "TABLES",
    "compressibility",
    "convert",
    "convert_linear",
    "cpl",
    "ctl",
    "ctpl",
    "density_at",
    "density_from_20",
    "density_to_15",
    "density_to_20",
    "expansion",
    "expansion_15",
    "full_table",
    "gross_mass",
    "hydrometer_density",
    "hydrometer_to_15",
    "hydrometer_to_20",
    "table_compressibility",
    "table_convert",
    "table_density",
    "table_expansion",
    "unrounded_cell",
    "volume_to_15",
]

glass_factor = core.linear_glass

_EDITION = Edition(glass_factor)
hydrometer_density = _EDITION.hydrometer_density
hydrometer_to_15 = _EDITION.hydrometer_to_15
hydrometer_to_20 = _EDITION.hydrometer_to_20
table_density = _EDITION.table_density
unrounded_cell = _EDITION.unrounded_cell
full_table = _EDITION.full_table
