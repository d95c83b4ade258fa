"""The unit of a column: the one that is declared or stated, or else the one that its table makes plain."""

from conformance.adapters.labels import read_label
from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.journal.choices import Choices
from conformance.adapters.sheets.journal.columns import Column, Section
from conformance.adapters.sheets.journal.request import PRESSURE, Link
from conformance.adapters.sheets.names import INPUTS
from conformance.adapters.units import parse_unit, standard_unit
from conformance.errors import WrongValueError
from conformance.standards.model import Quantity
from conformance.text import Text

_AMERICAN = {"temperature": "°F", "pressure": "psi", "volume": "bbl", "expansion": "1/°F", "compressibility": "1/psi"}
_PRESSURES = {
    "MPa": Text("MPa", "МПа"),
    "kgf/cm2": Text("kgf/cm²", "кгс/см²"),
    "bar": Text("bar", "бар"),
    "kPa": Text("kPa", "кПа"),
    "psi": Text("psi", "фунт-сила на квадратный дюйм (psi)"),
}
_HIGHEST_MPA = 10.5
# Above these a density is in no such unit, whatever its heading mentions.
_HIGHEST = {"°API": 200, "SG": 10}

_WHICH_UNIT = Text("in which unit is the column {column}?", "в каких единицах даны значения столбца {column}?")
_ASSUMED = Text(
    "The column {column} states no unit, and is read in {unit}.",
    "В заголовке столбца {column} не указана единица; значения приняты в {unit}.",
)
_OR_SAY = Text(
    " If it is another, give it: --column pressure=bar.", " Если единица другая, укажите её: --column pressure=bar."
)


class Measures:
    def __init__(self, section: Section, choices: Choices, lines: list[str]) -> None:
        self._section, self._choices, self._lines = section, choices, lines
        labels = [column.label for column in section.columns]
        self.is_american = any(label.unit in ("°F", "psi") or label.state == "60f" for label in labels) and not any(
            label.unit == "°C" or label.state in ("15", "20") for label in labels
        )

    def settle(self, link: Link) -> None:
        """Give the link its units. WrongValueError for one that cannot be converted."""
        slots = {item.name: item.quantity for item in link.operation.inputs if item.name in link.inputs}
        for name, quantity in (slots | {RESULT: link.operation.result}).items():
            column = link.inputs.get(name, link.result)
            declared = link.named.units.get(name) if link.named else None
            typed = _stated(column, quantity)
            if typed == "SG" and any(other.label.state == "20" for other in self._section.columns):
                typed = "g/cm³"  # Beside a density at 20 °C, it is relative to water at 4 °C.
            if declared and declared.converts and not (typed and self._stands_in(link, name, column)):
                link.units[name] = declared
                continue
            if not typed and (not link.named or (column.label.absolute and quantity == "pressure")):
                typed = self._unstated(link, name, column, quantity)
            atmosphere = self._choices.request.atmosphere
            link.units[name] = parse_unit(typed, quantity, atmosphere) if typed else standard_unit(quantity)

    def _stands_in(self, link: Link, name: str, column: Column) -> bool:
        """For the column whose unit was declared, on another worksheet."""
        assert link.named is not None
        given = link.named.result if name == RESULT else link.named.inputs.get(name, name)
        return column not in (*self._section.headed(given), self._section.lettered(given))

    def _unstated(self, link: Link, name: str, column: Column, quantity: Quantity) -> str:
        kind, size = column.label.quantity, column.typical
        if quantity != kind or (column.heading in INPUTS and kind != "density"):
            return ""
        is_plain = False
        beside = {
            _stated(other, quantity).removesuffix(" abs")
            for other in self._section.columns
            if other.label.quantity == kind and (kind != "density" or 0.5 < other.typical / (size or 1) < 2)
        } - {""}
        if kind == "pressure" and self._choices.answer(self._section, PRESSURE):
            unit, is_plain = self._pressure_asked(column), True
        elif len(beside) == 1 and kind != "pressure":
            unit, is_plain = beside.pop(), True
        elif kind == "density":
            unit, is_plain = ("kg/m³", True) if size > 200 else ("°API" if size > 2 else "g/cm³", False)
        elif titled := self._in_titles(column):
            unit, is_plain = titled, True
        elif kind in ("expansion", "compressibility") and size > 0.05:
            unit = f"{standard_unit(quantity).name} ×{1000 if size < 50 else 1_000_000}"
        elif self.is_american and kind in _AMERICAN:
            unit = _AMERICAN[kind]
        elif kind == "pressure" and size > _HIGHEST_MPA and not link.named:
            unit = self._pressure_asked(column)
        else:
            unit = beside.pop() if len(beside) == 1 else standard_unit(quantity).name
            is_plain = kind not in ("pressure", "volume", "mass") or not size
        unit += " abs" * column.label.absolute
        if not is_plain:
            note = _ASSUMED.format(column=column.title, unit=unit)
            link.assumed[name] = note + _OR_SAY if kind == "pressure" else note
        return unit

    def _pressure_asked(self, column: Column) -> str:
        return self._choices.setting(self._section, PRESSURE, _WHICH_UNIT.format(column=column.title), _PRESSURES)

    def _in_titles(self, column: Column) -> str:
        """As in the line "All pressures are in bar"."""
        labels = map(read_label, self._lines)
        units = {label.unit for label in labels if label.quantity == column.label.quantity and label.inputs} - {""}
        return units.pop() if len(units) == 1 and not column.label.absolute else ""


def _stated(column: Column, quantity: Quantity) -> str:
    unit = column.label.unit
    if not unit or column.typical > _HIGHEST.get(unit, float("inf")) or quantity in ("relative_density", "choice"):
        return ""
    try:
        parse_unit(unit, quantity)
    except WrongValueError:
        # A heading that was named for something else says nothing of its unit.
        return unit if column.label.quantity and quantity.startswith(column.label.quantity) else ""
    return unit
