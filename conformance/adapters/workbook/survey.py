"""Look into a workbook for its results, and for the cells that feed them. No macro runs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from conformance.adapters.candidates import Findings, LeftOut, Looking
from conformance.adapters.workbook.book import LAST_ROW, Area, Place, UntestableError
from conformance.adapters.workbook.captions import Caption, Captions
from conformance.adapters.workbook.hand_set import find_hand_set, suspects
from conformance.adapters.workbook.macro_use import cells_meant, digits
from conformance.adapters.workbook.model import Model
from conformance.adapters.workbook.offer import BASES, Offer, Result, in_line
from conformance.adapters.workbook.rows import unlike_rows
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace, all_formulas
from conformance.adapters.workbook.twins import find_twins
from conformance.errors import OilcertError, suggest
from conformance.files.tables import NO_SUCH_WORKSHEET
from conformance.text import Text

MOST_RESULTS = 60
_MOST_TRACED = 400
_TYPED_DIGITS = 7
_WIDEST_GAP = 2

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


class Survey:
    def __init__(self, source: Source, looking: Looking) -> None:
        self._source, self._book, self._looking = source, source.book, looking
        self._captions = Captions(self._book)
        self._formulas = all_formulas(self._book)
        self._left_out: list[LeftOut] = []
        self._notes: list[Text] = []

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
        offer = Offer(self._source, self._captions, self._formulas)
        return Findings(
            head={"file": self._looking.relative(self._source.path), "worksheet": home},
            candidates=[offer.candidate(result) for result in results],
            entry=lambda connection: offer.entry(connection, home),
            left_out=self._left_out,
            about="\n".join([title[:300] for title in titles if isinstance(title, str) and len(title) > 8][:100]),
            notes=self._notes,
        )

    def _calculated(self) -> Iterator[Result]:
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
                yield self._with_seek(Result(place, captions[place], trace, tuple(trace.single_cells)))

    def _only_repeats(self, trace: Trace) -> bool:
        """An input, perhaps in another unit. A coefficient of one input is of another quantity."""
        quantity = self._caption(trace.root).label.quantity
        fed = self._captions.caption(trace.single_cells[0]).label
        is_plain = not any(found.functions for found in trace.formulas.values())
        return is_plain and quantity in (None, fed.quantity)

    def _with_seek(self, result: Result) -> Result:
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

    def _filled_by_macros(self) -> Iterator[Result]:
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
                    yield Result(
                        cell, caption, trace, feeding, macro=None if procedure.is_automatic else procedure.name
                    )

    def _last_steps(self, results: list[Result]) -> list[Result]:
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

    def _without_inner_factors(self, results: list[Result]) -> list[Result]:
        """A factor is defined by the density at a base temperature. One inside a reduction is fed by another."""
        observed: set[Place] = set()
        for result in results:
            labels = {cell: self._captions.caption(cell).label for cell in result.feeding}
            is_reduction = result.caption.label.quantity == "density" and result.caption.label.state in BASES
            if is_reduction and any(label.quantity == "temperature" for label in labels.values()):
                densities = (cell for cell, label in labels.items() if label.quantity == "density")
                observed |= {cell for cell in densities if labels[cell].state not in BASES}
        kept = []
        for result in results:
            if observed.intersection(result.feeding) and result.caption.label.quantity not in (None, "density", "mass"):
                self._left_out.append(LeftOut(f"{result.cell} {result.caption.words}", _OF_OBSERVED))
            else:
                kept.append(result)
        return kept

    def _first_rows(self, results: list[Result]) -> list[Result]:
        """With any row that is no copy of the first, so that a fault in it is not hidden."""
        tables: dict[object, list[Result]] = {}
        for result in results:
            tables.setdefault((result.caption.source or result.cell, result.cell.column), []).append(result)
        kept: list[Result] = []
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
            kept += [Result(trace.root, first.caption, trace, tuple(trace.single_cells)) for trace in traces]
            self._captions.first_rows |= {trace.root[:2]: first.cell.row for trace in traces}
            if unlike := [trace.root for trace in traces]:
                self._notes.append(_ROWS.format(first=first.cell, others=", ".join(cell.address for cell in unlike)))
            else:
                self._left_out.append(LeftOut(str(others[0].cell), _ANOTHER_ROW.format(first=first.cell)))
        return kept

    def _rows_under(self, first: Result) -> Iterator[Place]:
        """The results in its column that are calculated from their own rows, as a total is not."""
        last = first.cell.row
        for cell in sorted(self._book.filled(Area(*first.cell, LAST_ROW, first.cell.column))):
            source = self._captions.caption(cell).source
            if source != first.caption.source and (source or cell.row > last + _WIDEST_GAP):
                continue
            if cell in self._formulas and any(own.top == own.bottom == cell.row for own in self._formulas[cell].areas):
                last = cell.row
                yield cell

    def _with_twins(self, result: Result) -> Result:
        twins = find_twins(self._book, self._captions, result.trace)
        others = {cell for cells in twins.values() for cell in cells}
        feeding = tuple(cell for cell in dict.fromkeys((*result.feeding, *twins)) if cell not in others)
        return replace(result, feeding=feeding, twins=twins)

    def _typed_results(self, results: list[Result]) -> Iterator[LeftOut]:
        """A number that was pasted over a result's formula."""
        read = {cell for result in results for cell in (*result.trace.precedents, *result.feeding)}
        for cell in dict.fromkeys(cell for result in results for cell in in_line(result.cell)):
            if cell not in read and cell not in self._formulas and isinstance(self._book.cell(cell).saved, float):
                caption = self._captions.caption(cell)
                if caption.label.results and caption.label.state in BASES:
                    yield LeftOut(f"{cell} {caption.words}", _TYPED)

    def _caption(self, place: Place) -> Caption:
        """Of a result: without a label, a function of the workbook's own lends its name."""
        caption = self._captions.caption(place)
        called = sorted(self._formulas[place].functions) if place in self._formulas else []
        own = [item.name for name in called for item in self._source.macros.named(name)]
        return caption._replace(words=own[0]) if own and not caption.words else caption
