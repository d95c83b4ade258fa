"""Whether a result depends on the workbook's macros, and on which."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from conformance.adapters.workbook.book import Area, Book, Place, UntestableError, split_sheet
from conformance.adapters.workbook.macros import Procedure, Write
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace, area_of
from conformance.adapters.workbook.wiring import Wiring
from conformance.text import Text

_FILLS = Text(
    'the macro {macro} fills {cell}, on which the result depends (to run it for each case, add "macro: {macro}" to the '
    "operation)",
    "макрос {macro} заполняет ячейку {cell}, от которой зависит результат (чтобы запускать его для каждой точки, "
    "добавьте в операцию «macro: {macro}»)",
)
_BOUND = Text(
    'the macro {macro} starts by itself and may change the result (to run it for each case, add "macro: {macro}" to '
    "the operation)",
    "макрос {macro} запускается автоматически и может изменить результат (чтобы запускать его для каждой точки, "
    "добавьте в операцию «macro: {macro}»)",
)
_MAY_FILL = Text(
    "the macro {macro}, which was not run, may have filled {cell}",
    "ячейку {cell} мог заполнить макрос {macro}, который не запускался",
)
_TYPED_DIGITS = 9


@dataclass
class MacroUse:
    names: list[str] = field(default_factory=list)
    """Those that must run: functions in formulas, handlers of events, and the declared one."""
    events: bool = False
    reaches_any_cell: bool = False
    filled: list[Area] = field(default_factory=list)
    """The cells that they are seen to write."""
    doubt: Text | None = None

    @property
    def entries(self) -> set[str]:
        return {name.upper() for name in self.names}


def macro_use(source: Source, wiring: Wiring, trace: Trace) -> MacroUse:
    macros, book = source.macros, source.book
    if not macros.procedures:
        return MacroUse()
    called = [name for found in trace.reachable.values() for name in sorted(found.functions)]
    needed = [item for name in dict.fromkeys(called) for item in macros.named(name) if item.is_function]
    needed += macros.named(wiring.macro) if wiring.macro else []
    reads = any(item.reads_cells for procedure in needed for item in macros.with_callees(procedure))
    automatic = [item for item in macros.procedures if item.is_automatic]
    # A declared Goal Seek stands for the macro that carries it out.
    sought = [wiring.seek.changing] if wiring.seek else []

    def touches(write: Write) -> bool:
        areas = _areas(book, write.address)
        met = (place for area in areas for place in (*trace.precedents, *trace.single_cells) if area.holds(place))
        return reads or not areas or trace.computes_references or any(place not in sought for place in met)

    acting = [item for item in automatic if item not in needed and any(map(touches, macros.writes(item)))]
    if acting and source.suffix == ".ods":
        raise UntestableError(source.path, _BOUND.format(macro=acting[0].name))
    needed += automatic if acting else []
    use = MacroUse(
        list(dict.fromkeys(item.name for item in needed)), bool(acting), reads or bool(acting or wiring.macro)
    )
    run = [item for procedure in needed for item in macros.with_callees(procedure)]
    use.filled = [area for item in run for write in item.writes for area in _areas(book, write.address)]
    left_alone = [
        place
        for place in dict.fromkeys((*trace.precedents, *trace.single_cells))
        if place not in (*wiring.cells, *sought)
        and place not in trace.formulas
        and not any(area.holds(place) for area in use.filled)
    ]
    for procedure, write in _idle_writes(source, run):
        areas = _areas(book, write.address)
        for place in left_alone:
            if any(area.holds(place) for area in areas):
                raise UntestableError(source.path, _FILLS.format(macro=procedure.name, cell=place))
            if not areas and not use.doubt and place in trace.single_cells and _looks_calculated(book, place):
                use.doubt = _MAY_FILL.format(macro=procedure.name, cell=place)
    return use


def _idle_writes(source: Source, run: list[Procedure]) -> Iterator[tuple[Procedure, Write]]:
    """Of the macros that nothing starts, each under the name of the one that a button would."""
    macros = source.macros
    for procedure in macros.entry_points():
        if procedure not in run:
            yield from ((procedure, write) for write in macros.writes(procedure) if write.is_computed)


def cells_meant(book: Book, written: str | None) -> list[Place]:
    return [area.first for area in _areas(book, written) if area.size == 1]


def _areas(book: Book, written: str | None) -> list[Area]:
    """An address without a worksheet may mean any. None are known for one that is worked out as the macro runs."""
    if written is None:
        return []
    named, addresses = split_sheet(written)
    sheets = [book.sheet_named(named) or ""] if named else book.sheets
    found = [area_of(book, sheet, address) for sheet in sheets for address in addresses.split(",")]
    return list(dict.fromkeys(filter(None, found)))


def _looks_calculated(book: Book, place: Place) -> bool:
    saved = book.cell(place).saved
    return saved is None or (isinstance(saved, float) and digits(saved) > _TYPED_DIGITS)


def digits(number: float) -> int:
    """
    >>> digits(850.3), digits(0.1 + 0.2), digits(858.350927491008)
    (4, 1, 15)
    """
    return len(re.sub(r"\D|e.*", "", f"{number:.15g}").strip("0"))
