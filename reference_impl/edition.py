"""The operations of the two density GOSTs that depend on the edition's glass correction."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference_impl import core, lookup
from reference_impl.arrays import Array, Result, Values, result
from reference_impl.bands import BAND_TABLES, band_table
from reference_impl.limits import DENSITY, TEMPERATURE, Range, check_choice
from reference_impl.tables import Table, check_table_name


class Route(NamedTuple):
    """What one of tables B.3 to B.10 converts (5.1). A temperature of None is the row's own."""

    t_cal: int | None
    t_from: int | None
    t_to: int | None

    @property
    def title(self) -> str:
        """The conversion in words."""
        given = f"reading of a {self.t_cal} °C hydrometer" if self.t_cal else "density"
        return f"{given} at {self.t_from or 't'} °C to density at {self.t_to or 't'} °C, kg/m³"


ROUTES = {
    3: Route(t_cal=20, t_from=None, t_to=20),
    4: Route(t_cal=20, t_from=None, t_to=15),
    5: Route(t_cal=15, t_from=None, t_to=20),
    6: Route(t_cal=15, t_from=None, t_to=15),
    7: Route(t_cal=None, t_from=20, t_to=None),
    8: Route(t_cal=None, t_from=15, t_to=None),
    9: Route(t_cal=None, t_from=None, t_to=20),
    10: Route(t_cal=None, t_from=None, t_to=15),
}
TABLES = (*BAND_TABLES, *(f"B.{number}" for number in ROUTES))

_SCOPE = ("tables B.3 to B.10", "таблиц В.3–В.10")
_TABLE_DENSITY = Range(760, 914, "kg/m³", _SCOPE)
_TABLE_TEMPERATURE = Range(0, 100, "°C", _SCOPE)


@dataclass(frozen=True)
class Edition:
    """One of the two documents, given its correction K(t, t_cal) for a hydrometer's glass."""

    glass: Callable[[Values, Values], Array]

    def _corrected(self, reading: ArrayLike, t: ArrayLike, t_cal: ArrayLike) -> tuple[Array, Array]:
        reading, t = DENSITY.check("reading", reading), TEMPERATURE.check("t", t)
        return reading * self.glass(t, check_choice("t_cal", t_cal, (15, 20))), t

    def hydrometer_density(self, reading: ArrayLike, t: ArrayLike, t_cal: ArrayLike) -> Result:
        """Density at t °C from a hydrometer calibrated at t_cal, 15 or 20 °C: 4.6.

        GOST 8.602: formulas (5) to (7). GOST R 8.610: formulas (10) to (12).

        >>> from reference_impl import gost_8_602
        >>> round(gost_8_602.hydrometer_density(reading=830.2, t=16.8, t_cal=20), 2)
        830.27
        """
        rho, _ = self._corrected(reading, t, t_cal)
        return result(rho)

    def hydrometer_to_15(self, reading: ArrayLike, t: ArrayLike, t_cal: ArrayLike) -> Result:
        """Density at 15 °C from a hydrometer's reading at t °C: 4.6, then 4.5.

        >>> from reference_impl import gost_8_602
        >>> round(gost_8_602.hydrometer_to_15(reading=806, t=32.2, t_cal=20), 1)
        818.7
        """
        return result(core.solve_rho15(*self._corrected(reading, t, t_cal), 0))

    def hydrometer_to_20(self, reading: ArrayLike, t: ArrayLike, t_cal: ArrayLike) -> Result:
        """Density at 20 °C from a hydrometer's reading at t °C: 4.6, 4.5, then formula (1).

        >>> from reference_impl import gost_8_610
        >>> round(gost_8_610.hydrometer_to_20(reading=844, t=38, t_cal=15), 1)
        856.5
        """
        return result(core.density_at(self.hydrometer_to_15(reading, t, t_cal), 20, 0))

    def _cells(self, table: Values, rho: Values, t: Values) -> Array:
        table, rho, t = np.broadcast_arrays(table, rho, t)
        cells = np.empty(table.shape)
        for number, (t_cal, t_from, t_to) in ROUTES.items():
            chosen = table == number
            if chosen.any():
                row = t[chosen]
                given = rho[chosen] * self.glass(row, t_cal) if t_cal else rho[chosen]
                rho15 = core.solve_rho15(given, t_from or row, 0)
                cells[chosen] = core.density_at(rho15, t_to or row, 0)
        return cells

    def unrounded_cell(self, table: ArrayLike, rho: ArrayLike, t: ArrayLike) -> Result:
        """A cell of tables B.3 to B.10 before it is rounded to 0.1 kg/m³: 5.1.

        It is computed at rho and t as they are given, so give those of a node.

        >>> from reference_impl import gost_8_602
        >>> round(gost_8_602.unrounded_cell(table=9, rho=803, t=62.4), 2)
        834.45
        """
        table = check_choice("table", table, tuple(ROUTES))
        return result(self._cells(table, DENSITY.check("rho", rho), TEMPERATURE.check("t", t)))

    def table_density(self, table: ArrayLike, rho: ArrayLike, t: ArrayLike) -> Result:
        """The look-up in table B.3 to B.10, given as 3 to 10: A.2.

        A density that ends in .5 is read in the column above it.

        >>> from reference_impl import gost_8_602
        >>> gost_8_602.table_density(table=3, rho=822.7, t=27.5)
        828.1
        """
        table = check_choice("table", table, tuple(ROUTES))
        rho, t = _TABLE_DENSITY.check("rho", rho), _TABLE_TEMPERATURE.check("t", t)
        node_rho = lookup.node_density(rho)
        cell = lookup.round_half_up(self._cells(table, node_rho, lookup.node_temperature(t)), 0.1)
        return result(lookup.density_from_cell(cell, table, rho, t, node_rho))

    def full_table(self, name: str) -> Table:
        """The whole of one of the tables "B.1" to "B.10": 5.1 and 5.3.

        >>> from reference_impl import gost_8_602
        >>> gost_8_602.full_table("B.3").values.shape
        (501, 155)
        """
        check_table_name(name, TABLES)
        if name in BAND_TABLES:
            return band_table(name)
        number = int(name.removeprefix("B."))
        temperatures, densities = lookup.grid(0, 100, lookup.TEMPERATURE_STEP), lookup.grid(760, 914, 1)
        return Table(
            name=name,
            title=ROUTES[number].title,
            row_name="t",
            rows=tuple(temperatures.tolist()),
            column_name="rho",
            columns=tuple(densities.tolist()),
            values=self.table_density(number, densities, temperatures[:, np.newaxis]),
            decimals=(1,) * densities.size,
        )
