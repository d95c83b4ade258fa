"""A way in which a calculator can differ from the standard, and the names of what it can touch."""

from dataclasses import dataclass
from typing import Any

from conformance.data.results import Cause
from conformance.diagnosis.formulas import Settings
from conformance.text import Text

LISTED = 7.0
"""Bits that it takes to pick one change from the lists. Simpler explanations cost fewer bits."""


@dataclass(frozen=True, eq=False)
class Change:
    settings: Settings
    cause: Cause
    what: Text
    """Completes "a calculation in which …". `(#name)` stands for a formula's number."""
    bits: float = LISTED
    stepwise: bool = False
    """Its result jumps, so a calculator that has it may still differ beside a jump."""
    erratum: str | None = None
    """The misprint that prescribes it, in the document that has the misprint."""
    fitted: str | None = None
    """The number that is still to be fitted, by its name in the list of knobs."""
    is_free: bool = False
    """Its number comes from the answers, and not from a list."""


@dataclass(frozen=True)
class Hypothesis:
    changes: tuple[Change, ...] = ()
    habits: tuple[tuple[str, Any], ...] = ()
    """Settings that conform, such as the stop rule of 0.01 kg/m³."""

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.habits) | {name: value for change in self.changes for name, value in change.settings.items()}

    @property
    def bits(self) -> float:
        return sum(change.bits for change in self.changes)

    def plus(self, *changes: Change) -> "Hypothesis":
        return Hypothesis((*self.changes, *changes), self.habits)


@dataclass(frozen=True)
class Finding:
    cause: Cause
    text: Text
    """A sentence without its full stop."""
    key: object = None
    """Equal for operations that share this cause."""


# The Russian is in the genitive, to follow «значение».
QUANTITIES = {
    "density": Text("the given density", "заданной плотности"),
    "temperature": Text("the temperature", "температуры"),
    "fahrenheit": Text("the temperature", "температуры"),
    "pressure": Text("the pressure", "давления"),
    "pressure_kpa": Text("the pressure", "давления"),
    "mass": Text("the mass", "массы"),
    "volume": Text("the volume", "объёма"),
    **{f"input_{name}": Text.verbatim(name) for name in ("t1", "t2", "p1", "p2", "p_kpa", "pe_kpa")},
    "result": Text("the result", "результата"),
    "rho15": Text("the solved ρ15", "найденной плотности ρ15"),
    "iterate": Text("each approximation of ρ15", "каждого приближения ρ15"),
    "rho_in_beta": Text("the density in formula (#beta)", "плотности в формуле (#beta)"),
    "rho_in_gamma": Text("the density in the compressibility formula", "плотности в формуле сжимаемости"),
    "t_in_gamma": Text("the temperature in the compressibility formula", "температуры в формуле сжимаемости"),
    "square": Text("ρ² (in g/cm³) in the compressibility formula", "ρ² (в г/см³) в формуле сжимаемости"),
    "gamma_exponent": Text("the exponent of the compressibility formula", "показателя экспоненты сжимаемости"),
    "iso_term": Text("each term of the exponent", "каждого слагаемого показателя экспоненты"),
    "beta": Text.verbatim("β15"),
    "beta_t": Text.verbatim("βt"),
    "gamma": Text.verbatim("γt"),
    "dt": Text("the difference t − 15", "разности t − 15"),
    "kt_exponent": Text("the exponent of the temperature correction", "показателя экспоненты температурной поправки"),
    "kt": Text("the temperature factor", "температурного коэффициента Kt"),
    "kp": Text("the pressure factor", "коэффициента поправки на давление"),
    "compression": Text("the product of compressibility and pressure", "произведения сжимаемости на давление"),
    "factor": Text("the whole correction factor", "общего поправочного коэффициента"),
    "step_t": Text("the difference of the temperatures", "разности температур"),
    "step_p": Text("the difference of the pressures", "разности давлений"),
    "denominator": Text("the denominator of formula (8)", "знаменателя формулы (8)"),
    "glass": Text("the glass factor K", "коэффициента K расширения стекла"),
    "glass_growth": Text("the glass correction", "поправки на расширение стекла"),
    "corrected": Text("the reading corrected for the glass", "показания с поправкой на стекло"),
    "rho60": Text("the density at 60 °F", "плотности при 60 °F"),
    "relative": Text.verbatim("ρ60/60"),
    "per_tonne": Text("K, the barrels in a tonne,", "коэффициента K (баррелей в тонне)"),
    "step_4": Text("the density's remainder in step 4 of A.2", "остатка плотности на шаге 4 (А.2)"),
    "cell": Text("the table's cell", "ячейки таблицы"),
    "beta_cell": Text("βt of table B.1", "βt по таблице В.1"),
    "gamma_cell": Text("γt of table B.2", "γt по таблице В.2"),
    "f_cell": Text("the factor F", "коэффициента F"),
    "row": Text("the temperature of the row", "температуры для выбора строки"),
    "column": Text("the density of the column", "плотности для выбора столбца"),
    "band_row": Text("the density that picks the band", "плотности для выбора диапазона"),
    "band_column": Text("the temperature that picks the band", "температуры для выбора диапазона"),
    "iso_row": Text("the temperature of the row", "температуры для выбора строки"),
    "iso_column": Text("the density of the column", "плотности для выбора столбца"),
}
