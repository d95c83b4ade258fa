"""The values that pass through a calculation, each of which a variant can scale, shift and round."""

# ruff: noqa: PIE796
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Self

import numpy as np

from conformance.diagnosis.variant import Number, Setting, Value, Variant
from conformance.text import Text
from reference_impl import bands, lookup
from reference_impl.arrays import NOISE

Way = Enum("Way", "NEAREST TIE_DOWN TIE_EVEN TIE_AWAY TIE_INWARD UNSIGNED TWICE BY_HALVES DOWN INWARD UP NEXT PREVIOUS "
                  "HALF NONE")  # fmt: skip


@dataclass(frozen=True)
class Rounding:
    step: float
    way: Way = Way.NEAREST
    significant: bool = False
    """`step` applies to the mantissa, from 1 to 10."""

    def __call__(self, values: Value) -> Value:
        if self.way is Way.NONE:
            return values
        step = self.step * 10.0 ** np.floor(np.log10(np.abs(values) + 1e-300)) if self.significant else self.step
        return _WAYS[self.way](values / step) * step


_WAYS: dict[Way, Callable[[Value], Value]] = {
    Way.NEAREST: lambda x: np.floor(x + (0.5 + NOISE)),
    Way.TIE_DOWN: lambda x: np.ceil(x - (0.5 + NOISE)),
    Way.TIE_EVEN: lambda x: np.round(np.round(x, 8)),
    Way.TIE_AWAY: lambda x: np.sign(x) * np.floor(np.abs(x) + (0.5 + NOISE)),
    Way.TIE_INWARD: lambda x: np.sign(x) * np.ceil(np.abs(x) - (0.5 + NOISE)),
    Way.UNSIGNED: lambda x: np.trunc(x + (0.5 + NOISE)),
    Way.TWICE: lambda x: np.floor(np.floor(x * 10 + 0.5) / 10 + (0.5 + NOISE)),
    Way.BY_HALVES: lambda x: np.floor(x + (0.75 + NOISE)),
    Way.DOWN: lambda x: np.floor(x + NOISE),
    Way.INWARD: lambda x: np.trunc(x + np.copysign(NOISE, x)),
    Way.UP: lambda x: np.ceil(x - NOISE),
    Way.NEXT: lambda x: np.floor(x + NOISE) + 1,
    Way.PREVIOUS: lambda x: np.ceil(x - NOISE) - 1,
    # The most that rounding to the nearest can add: this measures how far a quantity moves the result.
    Way.HALF: lambda x: x + 0.5,
}
EXACT = Rounding(1.0, Way.NONE)


@dataclass(frozen=True)
class RowRoundings:
    """For many variants at once: the rows that each rounding applies to."""

    count: int
    rows: dict[int, Callable[[Value], Value]]
    others: Callable[[Value], Value] | None

    def __call__(self, values: Value) -> Value:
        shape = np.broadcast_shapes((self.count, 1), np.shape(values))
        given = np.broadcast_to(values, shape)
        result = np.array(np.broadcast_to(self.others(values), shape) if self.others else given)
        for rows, rounding in self._together:
            result[rows] = rounding(given[rows])
        return result

    @cached_property
    def _together(self) -> list[tuple[list[int], Callable[[Value], Value]]]:
        """Rows that differ only in the step are rounded at once, by a column of steps."""
        steps: dict[Way, dict[int, float]] = {}
        alone: list[tuple[list[int], Callable[[Value], Value]]] = []
        for row, rounding in self.rows.items():
            if isinstance(rounding, Rounding) and not rounding.significant:
                steps.setdefault(rounding.way, {})[row] = rounding.step
            else:
                alone.append(([row], rounding))
        columns: dict[Way, Value] = {way: np.array([*some.values()])[:, np.newaxis] for way, some in steps.items()}
        return [*alone, *(([*steps[way]], Rounding(column, way)) for way, column in columns.items())]


class Variable(Enum):
    """The Russian is in the genitive, to follow «значение»."""

    def __new__(cls, wording: Text) -> Self:
        # Members with the same words would otherwise be one member.
        member = object.__new__(cls)
        member._value_ = len(cls.__members__)
        return member

    def __init__(self, wording: Text) -> None:
        self.wording = wording
        self.factor: Number = Setting(1.0)
        self.offset: Number = Setting(0.0)
        self.rounding: Setting[Callable[[Value], Value] | None] = Setting(None)
        self.settings = (self.factor, self.offset, self.rounding)

    DENSITY = Text("the given density", "заданной плотности")
    TEMPERATURE = Text("the temperature", "температуры")
    FAHRENHEIT = Text("the temperature", "температуры")
    PRESSURE = Text("the pressure", "давления")
    PRESSURE_KPA = Text("the pressure", "давления")
    MASS = Text("the mass", "массы")
    VOLUME = Text("the volume", "объёма")
    T1 = Text.verbatim("t1")
    T2 = Text.verbatim("t2")
    P1 = Text.verbatim("p1")
    P2 = Text.verbatim("p2")
    P_KPA = Text.verbatim("p_kpa")
    PE_KPA = Text.verbatim("pe_kpa")
    RESULT = Text("the result", "результата")
    RHO15 = Text("the solved ρ15", "найденной плотности ρ15")
    APPROXIMATION = Text("each approximation of ρ15", "каждого приближения ρ15")
    RHO_IN_BETA = Text("the density in (#beta)", "плотности в (#beta)")
    RHO_IN_GAMMA = Text("the density in the compressibility formula", "плотности в формуле сжимаемости")
    T_IN_GAMMA = Text("the temperature in the compressibility formula", "температуры в формуле сжимаемости")
    RHO_SQUARED = Text("ρ² (in g/cm³) in the compressibility formula", "ρ² (в г/см³) в формуле сжимаемости")
    GAMMA_EXPONENT = Text("the exponent of the compressibility formula", "показателя экспоненты сжимаемости")
    ISO_TERM = Text("each term of the exponent", "каждого слагаемого показателя экспоненты")
    BETA = Text.verbatim("β15")
    BETA_T = Text.verbatim("βt")
    GAMMA = Text.verbatim("γt")
    DT = Text("the difference t − 15", "разности t − 15")
    KT_EXPONENT = Text("the exponent of the temperature correction", "показателя экспоненты температурной поправки")
    KT = Text("the temperature factor", "температурного коэффициента Kt")
    KP = Text("the pressure factor", "коэффициента поправки на давление")
    COMPRESSION = Text("the product of compressibility and pressure", "произведения сжимаемости на давление")
    WHOLE_FACTOR = Text("the whole correction factor", "общего поправочного коэффициента")
    FINAL_FACTOR = Text("the whole correction factor", "общего поправочного коэффициента")
    SHIFT_1968 = Text("the term that shifts ρ60 to the scale of 1968", "члена, переводящего ρ60 в шкалу 1968 года")
    T_SHIFT_1968 = Text("the shift of the temperature to the scale of 1968", "сдвига температуры к шкале 1968 года")
    GROUP_DENSITY = Text("the density that picks the group", "плотности для выбора группы")
    FP = Text.verbatim("Fp")
    LINE_DENSITY = Text("the density at t2 and p2", "плотности при t2 и p2")
    STEP_T = Text("the difference of the temperatures", "разности температур")
    STEP_P = Text("the difference of the pressures", "разности давлений")
    DENOMINATOR = Text("the denominator of formula (8)", "знаменателя формулы (8)")
    GLASS = Text("the glass factor K", "коэффициента K расширения стекла")
    GLASS_GROWTH = Text("the glass correction", "поправки на расширение стекла")
    CORRECTED_READING = Text("the reading corrected for the glass", "показания с поправкой на стекло")
    RHO60 = Text("the density at 60 °F", "плотности при 60 °F")
    RELATIVE_DENSITY = Text.verbatim("ρ60/60")
    PER_TONNE = Text("K, the barrels in a tonne,", "коэффициента K (баррелей в тонне)")
    STEP_4 = Text("the density's remainder in step 4 of A.2", "остатка плотности на шаге 4 (А.2)")
    CELL = Text("the table's cell", "ячейки таблицы")
    BETA_CELL = Text("βt of table B.1", "βt по таблице В.1")
    GAMMA_CELL = Text("γt of table B.2", "γt по таблице В.2")
    F_CELL = Text("the factor F", "коэффициента F")
    ROW = Text("the temperature of the row", "температуры для выбора строки")
    COLUMN = Text("the density of the column", "плотности для выбора столбца")
    BAND_ROW = Text("the density that picks the band", "плотности для выбора диапазона")
    BAND_COLUMN = Text("the temperature that picks the band", "температуры для выбора диапазона")
    ISO_ROW = Text("the temperature of the row", "температуры для выбора строки")
    ISO_COLUMN = Text("the density of the column", "плотности для выбора столбца")
    T_CAL = Text.verbatim("t_cal")


# How the standards round the cells of their tables.
CELLS = {
    Variable.CELL: Rounding(0.1),
    Variable.BETA_CELL: Rounding(bands.PRINTED_STEP),
    Variable.GAMMA_CELL: Rounding(bands.PRINTED_STEP),
    Variable.F_CELL: Rounding(1e-9),
}
# How they find a cell's row and column.
NODES = {
    Variable.ROW: Rounding(lookup.TEMPERATURE_STEP, Way.UP),
    Variable.COLUMN: Rounding(1.0),
    Variable.BAND_ROW: Rounding(lookup.BAND_WIDTH, Way.DOWN),
    Variable.BAND_COLUMN: Rounding(lookup.BAND_WIDTH, Way.DOWN),
    Variable.ISO_ROW: Rounding(lookup.ISO_TEMPERATURE_STEP, Way.TIE_AWAY),
    Variable.ISO_COLUMN: Rounding(lookup.ISO_DENSITY_STEP),
}
PRESCRIBED = CELLS | NODES
IN_ITERATION = (
    Variable.APPROXIMATION, Variable.RHO_IN_BETA, Variable.RHO_IN_GAMMA, Variable.RHO_SQUARED, Variable.GAMMA_EXPONENT,
    Variable.BETA, Variable.BETA_T, Variable.GAMMA, Variable.KT_EXPONENT, Variable.KT, Variable.KP,
    Variable.COMPRESSION, Variable.WHOLE_FACTOR, Variable.GROUP_DENSITY,
)  # fmt: skip
"""Those that move with ρ15."""


def rounded(rounding: Rounding, *variables: Variable) -> Variant:
    return Variant.of(*(variable.rounding.to(rounding) for variable in variables))
