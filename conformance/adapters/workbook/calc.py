"""One result, recalculated by LibreOffice Calc."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from conformance.adapters.workbook.book import ErrorValue, Place, UntestableError, Value
from conformance.adapters.workbook.engine import Doubt, Engine, Limits, Typed
from conformance.adapters.workbook.macro_use import MacroUse
from conformance.adapters.workbook.macros import WITNESS, defines, witnessed
from conformance.adapters.workbook.office import PATIENCE, LockedCellError, OfficeError, OfficeHangsError
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace, is_local_number
from conformance.adapters.workbook.wiring import Wiring
from conformance.text import Text

# Any other error may come from what LibreOffice does otherwise than the workbook's own program.
_OWN_ERRORS = {503: "#NUM!", 532: "#DIV/0!", 32767: "#N/A"}
_OTHER_ERRORS = {519: "#VALUE!", 524: "#REF!", 525: "#NAME?"}
_LARGEST_RESIDUAL = 2e-6
_NO_LIMITS = Limits()

_NO_FUNCTION = Text(
    "{cell} uses the function {name}, which neither {engine} nor the workbook defines",
    "в ячейке {cell} используется функция {name}, которой нет ни в {engine}, ни в самой книге",
)
_MAY_BE_OFFICES = Text(
    "LibreOffice gives {error}, which another spreadsheet program may not",
    "LibreOffice даёт {error}, чего в другом табличном процессоре может не быть",
)
_MACRO_STOPS = Text("a macro stops in LibreOffice ({error})", "макрос прерывается в LibreOffice ({error})")
_NOT_FILLED = Text("no macro fills the result's cell", "ни один макрос не заполняет ячейку результата")
_NOT_FOUND = Text("LibreOffice's Goal Seek finds no solution", "подбор параметра в LibreOffice не находит решения")
_NOT_LOADED = Text("LibreOffice does not load its macros", "LibreOffice не загружает её макросы")
_LOCKED = Text(
    "{cell} is locked on a protected worksheet (unlock the cell, or name the one to type in)",
    "ячейка {cell} защищена от изменения (снимите защиту или укажите ячейку для ввода)",
)


class HangError(Exception):
    """A macro did not end. LibreOffice has been ended, and starts again for the next case."""


class Calc(Engine):
    def __init__(self, source: Source, wiring: Wiring, trace: Trace, macros: MacroUse) -> None:
        self.result = wiring.result
        self._source, self._wiring, self._macros = source, wiring, macros
        self._whole = bool(macros.entries) or trace.computes_references
        self._copy = source.copy((frozenset(macros.entries), macros.events))
        self._script: str | None = None
        if any(is_local_number(value) for _, value in (*trace.constants(), *wiring.constants.items())):
            source.office.use_decimal_comma(True)
        with source.using_office():
            known = set(source.office.ask("functions", self._copy))
        self.name = f"LibreOffice {source.office.version}"
        for place, found in trace.reachable.items():
            for name in sorted(found.functions - known - {"DATA.TABLE"}):
                if not source.macros.named(name):
                    raise UntestableError(source.path, _NO_FUNCTION.format(cell=place, name=name, engine=self.name))

    def answers(
        self, cells: Sequence[Place], cases: Iterable[Sequence[float | str]], limits: Limits
    ) -> Iterator[Value | Doubt]:
        for case in self.calculate(cells, list(cases), [self.result], limits):
            yield self._judged(case, self.result)

    def recalculated(self, places: Sequence[Place]) -> list[Value]:
        (case,) = self.calculate([], [[]], places, acting=False)
        if case["error"]:
            raise UntestableError(self._source.path, Doubt(_MACRO_STOPS.format(error=case["error"])).about({}))
        return [as_value(item) for item in case["values"]]

    def read(self, typed: Typed, place: Place) -> Value | Doubt:
        (case,) = self.calculate(list(typed), [list(typed.values())], [place])
        return self._judged(case, place)

    def _judged(self, case: dict[str, Any], place: Place) -> Value | Doubt:
        value = as_value(case["values"][0])
        if case["error"] != "":
            return Doubt(_MACRO_STOPS.format(error=case["error"] or "?"))
        if case["residual"] is None or case["residual"] > _LARGEST_RESIDUAL:
            return Doubt(_NOT_FOUND)
        if isinstance(value, ErrorValue) and value.code not in _OWN_ERRORS.values():
            return Doubt(_MAY_BE_OFFICES.format(error=value.code))
        if value is None and self._macros.entries and not self._source.book.cell(place).formula:
            return Doubt(_NOT_FILLED)
        return str(value).replace(",", ".") if is_local_number(value) else value

    def calculate(
        self,
        cells: Sequence[Place],
        cases: list[Sequence[float | str]],
        read: Sequence[Place],
        limits: Limits = _NO_LIMITS,
        acting: bool = True,
    ) -> Iterator[dict[str, Any]]:
        """Without `acting`, only formulas are calculated."""
        source, seek = self._source, self._wiring.seek
        is_filled_by_macro = self._macros.entries and not seek and not source.book.cell(self.result).formula
        own_limit = limits.seconds if self._macros.entries else None
        with source.using_office():
            self._open()
            try:
                yield from source.office.calculate(
                    self._copy,
                    own_limit or PATIENCE,
                    limits.cancelled,
                    cells=[source.in_office(cell) for cell in cells],
                    cases=cases,
                    read=[source.in_office(cell) for cell in read],
                    whole=self._whole,
                    seek=[source.in_office(x) if isinstance(x, Place) else x for x in seek]
                    if seek and acting
                    else None,
                    macro=self._script if acting else None,
                    # What the macro left there for another case must not pass for an answer.
                    cleared=[source.in_office(self.result)] if is_filled_by_macro and acting else [],
                )
            except LockedCellError as error:
                raise OfficeError(_LOCKED.format(cell=Place(*error.place))) from None
            except OfficeHangsError:
                if own_limit:
                    raise HangError from None
                raise

    def _open(self) -> None:
        office, entries, macro = self._source.office, self._macros.entries, self._wiring.macro
        if not office.is_open(self._copy):
            office.open(self._copy, macros=bool(entries))
            try:
                found = office.ask("modules", self._copy) if entries else []
                modules = [(*home, watched) for *home, text in found if (watched := witnessed(text, entries))]
                if entries and not modules:
                    raise OfficeError(_NOT_LOADED)
                office.ask("start", self._copy, modules=modules, witness=WITNESS, events=self._macros.events)
            except OfficeError:
                office.shut(self._copy)
                raise
        if macro and self._script is None:
            module, _, name = macro.rpartition(".")
            for library, home, text in office.ask("modules", self._copy):
                if defines(text, name) and module.casefold() in ("", home.casefold()):
                    self._script = f"{library}.{home}.{name}"
                    return
            raise OfficeError(_NOT_LOADED)


def as_value(read: Any) -> Value:
    if isinstance(read, dict):
        return ErrorValue((_OWN_ERRORS | _OTHER_ERRORS).get(read["error"], f"Err:{read['error']}"))
    return read if isinstance(read, float | str) else None
