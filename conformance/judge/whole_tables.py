"""Rule 5: what the printed tables that disagree with the formulas were computed from."""

import numpy as np

from conformance.standards import Floats, Operation
from reference_impl import core, gost_8_610, lookup

# With these constants of ASTM D1250-80 for gasoline, ρ15 gives all 60 printed cells of B.2.
_GASOLINE_K0, _GASOLINE_K1 = 346.4228, 0.4388


def disagrees_with_formulas(operation: Operation) -> bool:
    if operation.name == "table_density":
        return operation.standard == "gost-8.602"
    return operation.name in ("table_compressibility", "table_convert")


def printed_b2(rho: Floats, t: Floats) -> Floats:
    """A band's γ in table B.2 as printed, before rounding."""
    observed, middle_t = lookup.band_middle(rho), lookup.band_middle(t)
    rho15 = observed
    for _ in range(20):
        rho15 = observed / core.temperature_factor((_GASOLINE_K0 + _GASOLINE_K1 * rho15) / rho15**2, middle_t)
    return core.compressibility(rho15, middle_t)


def printed_density_cell(table: Floats, rho: Floats, t: Floats) -> Floats:
    """GOST 8.602 reprints B.5 and B.6 of GOST R 8.610, and its other tables are the same in both."""
    return np.asarray(gost_8_610.unrounded_cell(table, rho, t))
