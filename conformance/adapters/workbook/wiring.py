"""The cells that a manifest names for an operation."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from conformance.adapters.binding import Binding
from conformance.adapters.manifest import known_keys
from conformance.adapters.workbook.book import Area, Book, Place, split_sheet
from conformance.adapters.workbook.schema import Entry, Manifest
from conformance.adapters.workbook.trace import Trace
from conformance.errors import suggest
from conformance.files.yaml_tree import Node
from conformance.text import Text

# Letters that look the same on a Russian keyboard.
_LATIN = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX")
_BETWEEN_CELLS = re.compile(r"(?<=\d) *; *")


class Seek(NamedTuple):
    formula: Place
    goal: float | Place
    changing: Place


@dataclass(frozen=True)
class Wiring:
    inputs: dict[str, Place]
    result: Place
    constants: dict[Place, float | str] = field(default_factory=dict)
    switches: dict[str, Place] = field(default_factory=dict)
    """The cells of the manifest's constants, by name. Their values are among `constants`."""
    seek: Seek | None = None
    macro: str | None = None
    twins: dict[Place, str] = field(default_factory=dict)
    """The further cells of an input, each with its name."""

    @property
    def cells(self) -> list[Place]:
        """In the order of typing."""
        return [*self.constants, *self.inputs.values(), *self.twins]

    def case(self, values: Iterable[float]) -> list[float | str]:
        """What to type into `cells`, for the values of `inputs`."""
        by_name = dict(zip(self.inputs, values, strict=True))
        return [*self.constants.values(), *by_name.values(), *(by_name[name] for name in self.twins.values())]

    def trace(self, book: Book) -> Trace:
        return Trace(book, self.result, *(item for item in (self.seek or ())[:2] if isinstance(item, Place)))


class Wirer:
    def __init__(self, book: Book, manifest: Manifest, node: Node) -> None:
        self._book, self._manifest, self._node = book, manifest, node

    def wire(self, binding: Binding[Entry]) -> Wiring:
        entry, node, operation = binding.entry, binding.node, binding.operation
        sheet = None
        for typed_sheet, owner in ((self._manifest.worksheet, self._node), (entry.worksheet, node)):
            if typed_sheet is not None:
                sheet = self._sheet(typed_sheet, owner.at("worksheet"))
        named = known_keys(
            node.at("inputs"),
            entry.inputs,
            [*operation.input_names, *binding.constants],
            Text("input of {op}", "входная величина {op}").format(op=operation.name),
        )
        binding.check_mapped(named, node.at("inputs"))
        taken: set[Place] = set()

        def typed_into(typed: str, where: Node) -> Place:
            place = self._place(typed, sheet, where)
            if self._book.cell(place).formula:
                raise where.error(
                    Text(
                        "{cell} holds a formula, which an input would replace. Name the cell to type in.",
                        "в ячейке {cell} формула, которую заменило бы входное значение. Укажите ячейку для ввода.",
                    ).format(cell=place)
                )
            if place in taken:
                raise where.error(
                    Text(
                        "{cell} is given for two values. Give each its own cell.",
                        "ячейка {cell} указана для двух значений. Дайте каждому свою ячейку.",
                    ).format(cell=place)
                )
            taken.add(place)
            return place

        cells: dict[str, Place] = {}
        twins: dict[Place, str] = {}
        for name, typed in named.items():
            parts = [typed] if name in binding.constants else _BETWEEN_CELLS.split(typed)
            cells[name], *others = (typed_into(part, node.at("inputs", name)) for part in parts)
            twins |= dict.fromkeys(others, name)
        constants = {typed_into(typed, node.at("constants", typed)): value for typed, value in entry.constants.items()}
        for name in filter(named.__contains__, binding.constants):
            value = binding.constants[name].value
            constants[cells[name]] = value if isinstance(value, str | bool) else float(value)
        seek = None
        if declared := entry.goal_seek:
            place = node.at("goal_seek")
            formula = self._place(declared.set, sheet, place.at("set"))
            goal = self._place(declared.to, sheet, place.at("to")) if isinstance(declared.to, str) else declared.to
            seek = Seek(formula, goal, typed_into(declared.by_changing, place.at("by_changing")))
        inputs = {name: cell for name, cell in cells.items() if name not in binding.constants}
        switches = {name: cell for name, cell in cells.items() if name in binding.constants}
        result = self._place(entry.result, sheet, node.at("result"))
        if result in (*cells.values(), *constants, *twins):
            typed_into(entry.result, node.at("result"))
        return Wiring(inputs, result, constants, switches, seek, entry.macro, twins)

    def _sheet(self, typed: str, node: Node) -> str:
        sheet = self._book.sheet_named(typed) or self._book.sheet_named(typed.strip())
        if sheet is None:
            raise node.error(
                Text('the workbook has no worksheet "{name}". {advice}', "в книге нет листа «{name}». {advice}").format(
                    name=typed, advice=suggest(typed, self._book.sheets)
                )
            )
        return sheet

    def _place(self, typed: str, sheet: str | None, node: Node) -> Place:
        book = self._book
        named, address = split_sheet(typed.strip().removeprefix("="))
        if named is not None:
            sheet = self._sheet(named, node)
        elif sheet is None and len(book.sheets) == 1:
            sheet = book.sheets[0]
        if (definition := book.definition(address, sheet)) is not None:
            named, address = split_sheet(definition)
            sheet = book.sheet_named(named or "")
            area = Area.parse(sheet, address) if sheet else None
            if area is None or area.size != 1:
                raise node.error(
                    Text(
                        'the name "{name}" stands for {definition}, not for one cell. Give its address.',
                        "имя «{name}» означает {definition}, а не одну ячейку. Укажите её адрес.",
                    ).format(name=typed, definition=definition)
                )
        else:
            area = Area.parse(sheet or "", address.upper().translate(_LATIN))
            if area is None or area.size != 1:
                names = [name if scope in (None, sheet) else f"{scope}!{name}" for scope, name in book.names]
                advice = (
                    suggest(address, names)
                    if names
                    else Text("The workbook defines no names.", "В книге не определено ни одного имени.")
                )
                raise node.error(
                    Text(
                        '"{typed}" is neither one cell, such as B2, nor a name. {advice}',
                        "«{typed}» не является ни адресом одной ячейки (например, B2), ни именем. {advice}",
                    ).format(typed=typed, advice=advice)
                )
            if sheet is None:
                raise node.error(
                    Text(
                        'say which worksheet {cell} is on: add "worksheet:" with one of {sheets}.',
                        "укажите, на каком листе находится {cell}: добавьте «worksheet:» с одним из листов {sheets}.",
                    ).format(cell=typed, sheets=book.sheets)
                )
        return Place(area.sheet, area.top, area.left)
