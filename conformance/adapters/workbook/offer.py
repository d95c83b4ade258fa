"""A workbook's result as discovery takes it: a slot for each cell that feeds it, and its entry in a manifest."""

import re
from dataclasses import dataclass, field
from typing import Any

from conformance.adapters.candidates import Candidate, Choice, Connection, Slot
from conformance.adapters.labels import skeleton
from conformance.adapters.labels.spelling import pattern
from conformance.adapters.workbook.book import Place
from conformance.adapters.workbook.captions import Caption, Captions, as_typed
from conformance.adapters.workbook.macro_use import digits
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace, Uses, area_of, parse, text_of, walk
from conformance.adapters.workbook.wiring import Seek

BASES = ("15", "20", "60f", "base")
_ATMOSPHERE = pattern("атм|атмосферн~|барометр~|[pр]атм|atm|atmospheric|barometric|patm")
_ATMOSPHERES = (0.101325, 1.01325, 1.033227453, 14.69594878, 101.325, 760.0, 1013.25, 101325.0)
"""The standard atmosphere in MPa, bar, kgf/cm², psi, kPa, mmHg, hPa and Pa."""


@dataclass(frozen=True)
class Result:
    cell: Place
    caption: Caption
    trace: Trace
    feeding: tuple[Place, ...]
    seek: Seek | None = None
    macro: str | None = None
    twins: dict[Place, list[Place]] = field(default_factory=dict)

    @property
    def meaning(self) -> object:
        label = self.caption.label
        return label.quantity, label.state, label.place


class Offer:
    def __init__(self, source: Source, captions: Captions, formulas: dict[Place, Uses]) -> None:
        self._source, self._book, self._captions, self._formulas = source, source.book, captions, formulas
        self._places: dict[str, Place] = {}

    def candidate(self, result: Result) -> Candidate:
        names = self._parameter_names(result.cell)
        # A limit of pressure, or the atmosphere's, is no input to be emptied.
        labels = {cell: self._captions.caption(cell).label for cell in sorted(result.feeding)}
        cells = [cell for cell, own in labels.items() if own.quantity != "pressure" or "foreign" not in own.marks]
        slots = [self._slot(cell, result.trace, names.get(cell, "")) for cell in (*cells, *self._ignored(result))]
        key = str(result.cell)
        self._places[key] = result.cell
        return Candidate(
            key=key,
            name=result.caption.words,
            context=result.cell.sheet,
            about=self._captions.name(result.cell),
            inputs=tuple(slots),
            outputs=(Slot(key=key, unit=result.caption.unit),),
            detail=result,
            is_inferred=result.seek is not None,
        )

    def _ignored(self, result: Result) -> list[Place]:
        """A temperature or pressure that the form asks for and the result leaves out. Unwired, it hides that fault."""
        fed = [self._captions.caption(cell).label for cell in result.feeding]
        names, label = {name for own in fed for name in own.inputs[:1]}, result.caption.label
        is_reduction = label.quantity == "density" and label.state in BASES and names & {"rho", "reading"}
        quantities = {own.quantity for own in fed if own.inputs}
        if label.quantity not in ("density", "ctpl", "volume", "mass"):
            return []
        if not is_reduction and "temperature" not in quantities:
            return []
        first = min((cell for cell, own in zip(result.feeding, fed, strict=True) if own.inputs), default=result.cell)
        near = (
            first._replace(row=row, column=column) for row in _around(first.row) for column in _around(first.column)
        )
        numbers = [cell for cell in near if isinstance(self._book.cell(cell).saved, float)]
        # An empty cell has the label of its whole row, so only one in line with the inputs is a field.
        across = any(cell.row == first.row and cell != first for cell in result.feeding)
        line = [cell for cell in in_line(first) if (cell.row == first.row) == across]
        empty = [cell for cell in line if self._book.cell(cell).saved is None]
        labels = {cell: self._captions.caption(cell).label for cell in (*numbers, *empty) if cell not in self._formulas}
        return [
            cell
            for quantity, name in (("temperature", "t"), ("pressure", "p"))
            if quantity not in quantities
            for cell in [cell for cell, own in labels.items() if name in own.inputs][:1]
        ]

    def _slot(self, cell: Place, trace: Trace, parameter: str) -> Slot:
        caption, saved = self._captions.caption(cell), self._book.cell(cell).saved
        is_text = isinstance(saved, str) and not re.fullmatch(r"[-+\d\s.,]*", saved)
        choices = self._captions.choices(cell) or (self._compared_texts(cell, trace) if is_text else [])
        # A list of densities or temperatures to pick from does not make a switch.
        choices = [] if caption.label.quantity and not is_text else choices
        self._places[str(cell)] = cell
        return Slot(
            key=str(cell),
            name=caption.words or parameter,
            type="enum" if choices else "text" if is_text else "boolean" if isinstance(saved, bool) else "number",
            unit=caption.unit,
            choices=tuple(choices),
            default=None if saved is None else as_typed(saved),
            optional=True,
        )

    def _compared_texts(self, cell: Place, trace: Trace) -> list[Choice]:
        """The texts with which formulas compare a cell, and the keys of the tables in which they look it up."""
        book, texts = self._book, [self._book.cell(cell).saved]
        for place, found in trace.formulas.items():
            if not any(area.size == 1 and area.first == cell for area in found.areas) or found.computes_references:
                continue
            for node in walk(parse(book.cell(place).formula or "")):
                parts = node.children()[:2]
                areas = [area_of(book, place.sheet, part.get_reference_string() or "") for part in parts]
                if not any(area and area.size == 1 and area.first == cell for area in areas):
                    continue
                name = (node.get_function_name() or "").upper()
                if node.get_operator() in ("=", "<>"):
                    texts += map(text_of, parts)
                elif name in ("VLOOKUP", "HLOOKUP", "MATCH") and (table := areas[-1]):
                    keys = {"VLOOKUP": table._replace(right=table.left), "HLOOKUP": table._replace(bottom=table.top)}
                    texts += (book.cell(key).saved for key in sorted(book.filled(keys.get(name, table))))
        return [Choice(text, text) for text in dict.fromkeys(texts) if isinstance(text, str) and text]

    def _parameter_names(self, place: Place) -> dict[Place, str]:
        """For the cells that a formula hands to a function of the workbook's own."""
        names: dict[Place, str] = {}
        found = self._formulas.get(place)
        for node in (
            walk(parse(self._book.cell(place).formula or "")) if found and not found.computes_references else ()
        ):
            for procedure in self._source.macros.named(node.get_function_name() or ""):
                for name, argument in zip(procedure.parameters, node.children(), strict=False):
                    if area := area_of(self._book, place.sheet, argument.get_reference_string() or ""):
                        names[area.first] = name
        return names

    def _neutral(self, cell: Place) -> float | None:
        """What a cell must hold, if it holds the correction of that day's instrument, or that day's atmosphere."""
        caption, saved = self._captions.caption(cell), self._book.cell(cell).saved
        if not isinstance(saved, float) or not saved:
            return None
        if "correction" in caption.label.marks:
            return 0.0
        if caption.label.quantity != "pressure" or not _ATMOSPHERE.search(skeleton(caption.words)):
            return None
        near = [value for value in _ATMOSPHERES if abs(saved / value - 1) < 0.2]
        if len(near) > 1:
            near = [near[caption.label.unit == "kgf/cm²"]] if caption.label.unit in ("bar", "kgf/cm²") else []
        # A rounded constant, such as 0.1 MPa, is the workbook's own.
        return near[0] if near and digits(saved) > 1 and saved != near[0] else None

    def entry(self, connection: Connection, home: str) -> dict[str, Any]:
        def written(item: Place | float) -> str | float:
            return item if not isinstance(item, Place) else item.address if item.sheet == home else str(item)

        result: Result = connection.candidate.detail
        names = {**connection.inputs, **connection.constants}
        cells = {name: self._places[key] for key, name in names.items()}
        entry: dict[str, Any] = {
            "inputs": {
                name: ";".join(str(written(own)) for own in (cell, *result.twins.get(cell, ())))
                for name, cell in cells.items()
            },
            "result": written(result.cell),
        }
        neutral = {cell: self._neutral(cell) for cell in result.feeding if cell not in cells.values()}
        if constants := {written(cell): value for cell, value in neutral.items() if value is not None}:
            entry["constants"] = constants
        if result.seek:
            entry["goal_seek"] = dict(zip(("set", "to", "by_changing"), map(written, result.seek), strict=True))
        return entry | ({"macro": result.macro} if result.macro else {})


def _around(number: int) -> range:
    return range(max(number - 6, 1), number + 7)


def in_line(cell: Place) -> list[Place]:
    """The cells near it in its column and its row."""
    down = [cell._replace(row=row) for row in _around(cell.row)]
    return [*down, *(cell._replace(column=column) for column in _around(cell.column))]
