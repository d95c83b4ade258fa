"""Choose the engine for a result, and say what the choice means for the verdict."""

from collections.abc import Callable
from dataclasses import dataclass, field

from conformance.adapters.workbook.book import Place, UntestableError
from conformance.adapters.workbook.calc import Calc
from conformance.adapters.workbook.engine import Doubt, Engine, StaleError, as_float, check_saved_values, require_saved
from conformance.adapters.workbook.macro_use import MacroUse
from conformance.adapters.workbook.model import Model
from conformance.adapters.workbook.source import NATIVE, Source
from conformance.adapters.workbook.tested import untested
from conformance.adapters.workbook.trace import Trace, Uses, all_formulas
from conformance.adapters.workbook.wiring import Wiring
from conformance.text import Text

_LINK = Text(
    "{cell} takes a value through a link to another file or service ({link}), which is never followed",
    "ячейка {cell} получает значение по связи с другим файлом или сервисом ({link}), а такие связи не обновляются",
)
_NO_SAVED_NUMBER = Text(
    "the file holds no number for {cell} to check the recalculation against (type in a usual case, save the workbook, "
    "and run again)",
    "в файле нет числа в ячейке {cell}, с которым можно сверить пересчёт (введите обычные значения, сохраните книгу и "
    "повторите проверку)",
)
_NEEDS_OFFICE = Text("{what} needs LibreOffice, but {why}", "{what} требует LibreOffice, но {why}")
_MACROS, _SEEK = Text("running its macros", "запуск её макросов"), Text("a Goal Seek", "подбор параметра")
_BOTH = Text("{one}; and {other}", "{one}; кроме того, {other}")
_UNCONFIRMED = Text(
    "the embedded engine is not tested on {what}, and {why}",
    "встроенный модуль расчёта не проверен на такой конструкции: {what}; при этом {why}",
)
_NO_JUDGE_OF_CIRCLES = Text(
    "LibreOffice iterates circular references otherwise than Excel does",
    "LibreOffice вычисляет циклические ссылки иначе, чем Excel",
)


@dataclass
class Choice:
    engine: Engine
    checked: set[Place] = field(default_factory=set)
    """The formulas whose saved values it reproduced."""
    doubt: Text | None = None
    """Why its answers may not be the workbook's."""


def choose(
    source: Source, wiring: Wiring, trace: Trace, macros: MacroUse, slack: float, ask_consent: Callable[[], None]
) -> Choice:
    """The embedded engine on what it is tested on; else LibreOffice; else the embedded engine, in doubt."""
    book = source.book
    hidden_reads = all_formulas(book) if macros.reaches_any_cell else {}
    _refuse_links(source, trace.formulas | hidden_reads)
    iterated = slack if trace.is_iterated else None
    formulas = sorted(trace.formulas, key=lambda place: (place == wiring.result, place))

    def embedded() -> Choice:
        model = Model(book, trace)
        if as_float(book.cell(wiring.result).saved) is None:
            raise UntestableError(source.path, _NO_SAVED_NUMBER.format(cell=wiring.result))
        check_saved_values(book, model, formulas, iterated)
        return Choice(model, set(formulas))

    def office() -> Choice:
        _refuse_links(source, trace.reachable)
        calc = Calc(source, wiring, trace, macros)
        if macros.names:
            ask_consent()
        saved = book.cell(wiring.result).saved
        # A program that writes formulas without calculating them saves a zero. Texts differ with the language.
        numbers = [place for place in formulas if isinstance(book.cell(place).saved, float) and saved != 0]
        check_saved_values(book, calc, numbers, iterated)
        if wiring.macro and isinstance(saved, float) and saved:
            if isinstance(computed := calc.read({}, wiring.result), Doubt):
                raise UntestableError(source.path, computed.about({}))
            require_saved(book, calc, wiring.result, computed, slack)
        return Choice(calc, set(numbers), _NO_JUDGE_OF_CIRCLES if trace.is_iterated else None)

    if macros.names or wiring.seek:
        return _office_alone(source, _MACROS if macros.names else _SEEK, office)
    if source.suffix != NATIVE and not trace.is_iterated:
        return office()
    typed: dict[Place, float | str] = dict.fromkeys((*wiring.inputs.values(), *wiring.twins), 0.0)
    construct = untested(book, trace, typed | wiring.constants)
    if construct is None or trace.is_iterated:
        choice = _either(source, embedded, office)[0]
        why = _NO_JUDGE_OF_CIRCLES
    else:
        choice, refusal = _either(source, office, embedded)
        why = refusal or _NO_JUDGE_OF_CIRCLES
    if construct and isinstance(choice.engine, Model):
        choice.doubt = _UNCONFIRMED.format(what=construct, why=why)
    return choice


def _either(source: Source, first: Callable[[], Choice], second: Callable[[], Choice]) -> tuple[Choice, Text | None]:
    """With the reason why the first did not serve."""
    try:
        return first(), None
    except UntestableError as one:
        try:
            return second(), one.reason
        except UntestableError as other:
            is_same = isinstance(one, StaleError) and isinstance(other, StaleError)
            both = _BOTH.format(one=one.reason, other=other.reason)
            raise UntestableError(source.path, one.reason if is_same else both) from None


def _office_alone(source: Source, what: Text, office: Callable[[], Choice]) -> Choice:
    try:
        return office()
    except UntestableError as error:
        if source.office.version:
            raise
        raise UntestableError(source.path, _NEEDS_OFFICE.format(what=what, why=error.reason)) from None


def _refuse_links(source: Source, formulas: dict[Place, Uses]) -> None:
    for place, found in formulas.items():
        if found.links:
            raise UntestableError(source.path, _LINK.format(cell=place, link=found.links[0][:80]))
