"""Look into a workbook for its results, and for the cells that feed them. No macro runs."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from conformance.adapters.candidates import Candidate, Choice, Connection, Findings, LeftOut, Looking, Slot
from conformance.adapters.labels import skeleton
from conformance.adapters.labels.spelling import pattern
from conformance.adapters.workbook.book import LAST_ROW, Area, Place, UntestableError
from conformance.adapters.workbook.captions import Caption, Captions, as_typed
from conformance.adapters.workbook.hand_set import find_hand_set, suspects
from conformance.adapters.workbook.macro_use import cells_meant, digits
from conformance.adapters.workbook.model import Model
from conformance.adapters.workbook.rows import unlike_rows
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace, all_formulas, area_of, parse, text_of, walk
from conformance.adapters.workbook.twins import find_twins
from conformance.adapters.workbook.wiring import Seek
from conformance.errors import OilcertError, suggest
from conformance.files.tables import NO_SUCH_WORKSHEET
from conformance.text import Text

MOST_RESULTS = 60
_MOST_TRACED = 400
_TYPED_DIGITS = 7
_WIDEST_GAP = 2

_BASES = ("15", "20", "60f", "base")
_ATMOSPHERE = pattern("атм|атмосферн~|барометр~|[pр]атм|atm|atmospheric|barometric|patm")
_ATMOSPHERES = (0.101325, 1.01325, 1.033227453, 14.69594878, 101.325, 760.0, 1013.25, 101325.0)
"""The standard atmosphere in MPa, bar, kgf/cm², psi, kPa, mmHg, hPa and Pa."""

_OF_OBSERVED = Text(
    "it is calculated from the observed density, and the standards define it by the density at a base temperature",
    "вычисляется по измеренной плотности, а в стандартах определяется через плотность при стандартной температуре",
)
_A_STEP = Text("a step on the way to {result}", "промежуточное значение для {result}")
_ANOTHER_ROW = Text("a copy of the formulas in the row of {first}", "копия формул из строки ячейки {first}")
_TOO_MANY = Text(
    "Only the first {limit} results of the workbook are considered. Name a worksheet to see others.",
    "Рассмотрены только первые {limit} результатов книги. Чтобы увидеть остальные, укажите лист.",
)
_ROWS = Text(
    "The workbook calculates row by row, and the rows under {first} do not all hold the same formulas: see {others}.",
    "Книга считает построчно, и формулы в строках под ячейкой {first} не везде одинаковы: см. {others}.",
)
_TYPED = Text(
    "it holds a typed number, which no formula updates", "в ней число, а не формула, и оно не пересчитывается"
)
_SOUGHT = Text(
    "{changing} looks as if Goal Seek set it, to bring {formula} to {goal}. The manifest repeats that for each case: "
    "check that this is how the workbook is used.",
    "Похоже, что значение ячейки {changing} найдено подбором параметра, приводящим {formula} к {goal}. Манифест "
    "повторяет подбор для каждой точки: убедитесь, что книгой пользуются именно так.",
)


@dataclass(frozen=True)
class _Result:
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


class Survey:
    def __init__(self, source: Source, looking: Looking) -> None:
        self._source, self._book, self._looking = source, source.book, looking
        self._captions = Captions(self._book)
        self._formulas = all_formulas(self._book)
        self._left_out: list[LeftOut] = []
        self._notes: list[Text] = []
        self._places: dict[str, Place] = {}

    def findings(self) -> Findings | None:
        results = self._last_steps([*self._calculated(), *self._filled_by_macros()])
        results = self._first_rows(self._without_inner_factors(results))
        if not results:
            return None
        if len(results) > MOST_RESULTS:
            self._notes.append(_TOO_MANY.format(limit=MOST_RESULTS))
        results = [self._with_twins(result) for result in results[:MOST_RESULTS]]
        self._left_out += self._typed_results(results)
        sought = dict.fromkeys(result.seek for result in results if result.seek)
        self._notes += [_SOUGHT.format(**seek._asdict()) for seek in sought]
        home = results[0].cell.sheet
        titles = [
            self._book.cell(place).saved for place in self._book.everywhere() if not self._book.cell(place).formula
        ]
        return Findings(
            head={"file": self._looking.relative(self._source.path), "worksheet": home},
            candidates=[self._candidate(result) for result in results],
            entry=lambda connection: self._entry(connection, home),
            left_out=self._left_out,
            about="\n".join([title[:300] for title in titles if isinstance(title, str) and len(title) > 8][:100]),
            notes=self._notes,
        )

    def _calculated(self) -> Iterator[_Result]:
        book, wanted = self._book, self._looking.worksheet
        sheet = wanted and book.sheet_named(wanted)
        if wanted and not sheet:
            advice = suggest(wanted, book.sheets)
            raise OilcertError(NO_SUCH_WORKSHEET.format(path=book.path, name=wanted, advice=advice))
        read = {area.first for found in self._formulas.values() for area in found.areas if area.size == 1}
        places = sorted(place for place in self._formulas if sheet in (None, place.sheet))
        captions = {place: self._caption(place) for place in places}
        # The cells of a table's column come after those with a label of their own.
        sharing = Counter(caption.source for caption in captions.values())
        ordered = sorted(
            captions, key=lambda place: (not captions[place].label.quantity, sharing[captions[place].source])
        )
        # Without a label, only a cell that nothing reads can be a result.
        for place in [cell for cell in ordered if captions[cell].label.quantity or cell not in read][:_MOST_TRACED]:
            trace = Trace(book, place)
            if len(trace.single_cells) > 1 or (trace.single_cells and not self._only_repeats(trace)):
                yield self._with_seek(_Result(place, captions[place], trace, tuple(trace.single_cells)))

    def _only_repeats(self, trace: Trace) -> bool:
        """An input, perhaps in another unit. A coefficient of one input is of another quantity."""
        quantity = self._caption(trace.root).label.quantity
        fed = self._captions.caption(trace.single_cells[0]).label
        is_plain = not any(found.functions for found in trace.formulas.values())
        return is_plain and quantity in (None, fed.quantity)

    def _with_seek(self, result: _Result) -> _Result:
        numbers = {cell: saved for cell in result.feeding if isinstance(saved := self._book.cell(cell).saved, float)}
        short = [cell for cell, saved in numbers.items() if digits(saved) <= _TYPED_DIGITS]
        typed = [cell for cell in short if self._captions.caption(cell).label.inputs] or short
        if len(typed) == len(numbers) or not any(suspects(self._book, result.trace, typed)):
            return result
        try:
            found = find_hand_set(self._book, result.trace, Model(self._book, result.trace), typed)
        except UntestableError:
            # The run will look again, with LibreOffice.
            return result
        if not (found and found.seek):
            return result
        seek = found.seek
        feeding = dict.fromkeys((*result.feeding, *Trace(self._book, seek.formula).single_cells))
        feeding |= dict.fromkeys([seek.goal] if isinstance(seek.goal, Place) else [])
        result = replace(result, seek=seek, feeding=tuple(cell for cell in feeding if cell != seek.changing))
        # The cell that checks the solution is no result, but the solution is.
        if result.cell == seek.formula:
            return replace(result, cell=seek.changing, caption=self._caption(seek.changing))
        return result

    def _filled_by_macros(self) -> Iterator[_Result]:
        book, macros = self._book, self._source.macros
        for procedure in macros.entry_points():
            reached = macros.with_callees(procedure)
            writes = [write.address for write in macros.writes(procedure) if write.is_computed]
            written = [cell for address in writes for cell in cells_meant(book, address)]
            named = [cell for item in reached for address in item.addresses for cell in cells_meant(book, address)]
            for cell in dict.fromkeys(written):
                trace = Trace(book, cell, *(other for other in named if other.sheet == cell.sheet or other in written))
                plain = [other for other in named if other.sheet == cell.sheet and other not in trace.formulas]
                feeding = tuple(other for other in dict.fromkeys((*plain, *trace.single_cells)) if other not in written)
                if feeding and (caption := self._caption(cell)).label.quantity:
                    yield _Result(
                        cell, caption, trace, feeding, macro=None if procedure.is_automatic else procedure.name
                    )

    def _last_steps(self, results: list[_Result]) -> list[_Result]:
        """The result that the workbook shows is tested, and never an approximation beside it that fits better."""
        labelled = [result for result in results if result.caption.label.quantity]
        fed_by = [set(result.feeding) for result in labelled]
        unlabelled = [
            result
            for result in results
            if not result.caption.label.quantity and not any(cells <= set(result.feeding) for cells in fed_by)
        ]
        leads_to: dict[object, Place] = {}
        for result in labelled:
            for step in labelled:
                if step.meaning == result.meaning and step.cell != result.cell and step.cell in result.trace.precedents:
                    is_mutual = result.cell in step.trace.precedents
                    if not is_mutual or step.cell < result.cell:
                        leads_to[step.cell] = result.cell
                    if step.caption.source and step.caption.source != result.caption.source and not is_mutual:
                        leads_to[step.caption.source, step.meaning] = result.cell
        kept = {}
        for result in (*labelled, *unlabelled):
            final = leads_to.get((result.caption.source, result.meaning))
            if final and not any(item.what == result.caption.words for item in self._left_out):
                self._left_out.append(LeftOut(result.caption.words, _A_STEP.format(result=final)))
            if not final and result.cell not in leads_to:
                kept[result.cell] = result
        return list(kept.values())

    def _without_inner_factors(self, results: list[_Result]) -> list[_Result]:
        """A factor is defined by the density at a base temperature. One inside a reduction is fed by another."""
        observed: set[Place] = set()
        for result in results:
            labels = {cell: self._captions.caption(cell).label for cell in result.feeding}
            is_reduction = result.caption.label.quantity == "density" and result.caption.label.state in _BASES
            if is_reduction and any(label.quantity == "temperature" for label in labels.values()):
                densities = (cell for cell, label in labels.items() if label.quantity == "density")
                observed |= {cell for cell in densities if labels[cell].state not in _BASES}
        kept = []
        for result in results:
            if observed.intersection(result.feeding) and result.caption.label.quantity not in (None, "density", "mass"):
                self._left_out.append(LeftOut(f"{result.cell} {result.caption.words}", _OF_OBSERVED))
            else:
                kept.append(result)
        return kept

    def _first_rows(self, results: list[_Result]) -> list[_Result]:
        """With any row that is no copy of the first, so that a fault in it is not hidden."""
        tables: dict[object, list[_Result]] = {}
        for result in results:
            tables.setdefault((result.caption.source or result.cell, result.cell.column), []).append(result)
        kept: list[_Result] = []
        copies: set[tuple[str, int]] = set()
        for first, *others in tables.values():
            if not first.caption.source and first.cell[:2] in copies:
                continue
            kept.append(first)
            if not others:
                continue
            # Not only `others`: a long table is traced in part, and its far rows are out of their heading's reach.
            below = list(self._rows_under(first))
            copies |= {cell[:2] for cell in below}
            traces = [Trace(self._book, cell) for cell in unlike_rows(self._book, first.trace, below)]
            traces = [trace for trace in traces if first.cell not in trace.precedents]
            kept += [_Result(trace.root, first.caption, trace, tuple(trace.single_cells)) for trace in traces]
            self._captions.first_rows |= {trace.root[:2]: first.cell.row for trace in traces}
            if unlike := [trace.root for trace in traces]:
                self._notes.append(_ROWS.format(first=first.cell, others=", ".join(cell.address for cell in unlike)))
            else:
                self._left_out.append(LeftOut(str(others[0].cell), _ANOTHER_ROW.format(first=first.cell)))
        return kept

    def _rows_under(self, first: _Result) -> Iterator[Place]:
        """The results in its column that are calculated from their own rows, as a total is not."""
        last = first.cell.row
        for cell in sorted(self._book.filled(Area(*first.cell, LAST_ROW, first.cell.column))):
            source = self._captions.caption(cell).source
            if source != first.caption.source and (source or cell.row > last + _WIDEST_GAP):
                continue
            if cell in self._formulas and any(own.top == own.bottom == cell.row for own in self._formulas[cell].areas):
                last = cell.row
                yield cell

    def _with_twins(self, result: _Result) -> _Result:
        twins = find_twins(self._book, self._captions, result.trace)
        others = {cell for cells in twins.values() for cell in cells}
        feeding = tuple(cell for cell in dict.fromkeys((*result.feeding, *twins)) if cell not in others)
        return replace(result, feeding=feeding, twins=twins)

    def _typed_results(self, results: list[_Result]) -> Iterator[LeftOut]:
        """A number that was pasted over a result's formula."""
        read = {cell for result in results for cell in (*result.trace.precedents, *result.feeding)}
        for cell in dict.fromkeys(cell for result in results for cell in _in_line(result.cell)):
            if cell not in read and cell not in self._formulas and isinstance(self._book.cell(cell).saved, float):
                caption = self._captions.caption(cell)
                if caption.label.results and caption.label.state in _BASES:
                    yield LeftOut(f"{cell} {caption.words}", _TYPED)

    def _caption(self, place: Place) -> Caption:
        """Of a result: without a label, a function of the workbook's own lends its name."""
        caption = self._captions.caption(place)
        called = sorted(self._formulas[place].functions) if place in self._formulas else []
        own = [item.name for name in called for item in self._source.macros.named(name)]
        return caption._replace(words=own[0]) if own and not caption.words else caption

    def _candidate(self, result: _Result) -> Candidate:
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

    def _ignored(self, result: _Result) -> list[Place]:
        """A temperature or pressure that the form asks for and the result leaves out. Unwired, it hides that fault."""
        fed = [self._captions.caption(cell).label for cell in result.feeding]
        names, label = {name for own in fed for name in own.inputs[:1]}, result.caption.label
        is_reduction = label.quantity == "density" and label.state in _BASES and names & {"rho", "reading"}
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
        line = [cell for cell in _in_line(first) if (cell.row == first.row) == across]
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

    def _entry(self, connection: Connection, home: str) -> dict[str, Any]:
        def written(item: Place | float) -> str | float:
            return item if not isinstance(item, Place) else item.address if item.sheet == home else str(item)

        result: _Result = connection.candidate.detail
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


def _in_line(cell: Place) -> list[Place]:
    """The cells near it in its column and its row."""
    down = [cell._replace(row=row) for row in _around(cell.row)]
    return [*down, *(cell._replace(column=column) for column in _around(cell.column))]
