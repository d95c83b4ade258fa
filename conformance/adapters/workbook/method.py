"""What the reports say of how a workbook was recalculated."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from conformance.adapters.workbook.choice import Choice
from conformance.adapters.workbook.engine import shown
from conformance.adapters.workbook.macro_use import MacroUse
from conformance.adapters.workbook.model import Model
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace
from conformance.adapters.workbook.wiring import Wiring
from conformance.data.description import Note
from conformance.text import Text

_EMBEDDED = Text(
    "The workbook was recalculated without a spreadsheet program, by the embedded engine {engine}{ops}.",
    "Книга пересчитана без табличного процессора, встроенным модулем расчёта {engine}{ops}.",
)
_OFFICE = Text("A copy of the workbook was recalculated by {engine}{ops}.", "Копия книги пересчитана в {engine}{ops}.")
_REPRODUCED = Text(
    " First, the values saved in the file were reproduced for the formulas that lead to the results ({n:,}).",
    " Предварительно воспроизведены сохранённые в файле значения формул, от которых зависят результаты; всего формул: "
    "{n:,}.",
)
_NOTHING_SAVED = Text(
    " The file holds no calculated values to compare the recalculation with.",
    " Рассчитанных значений, с которыми можно было бы сверить пересчёт, в файле нет.",
)
_ITERATED = Text(
    "Circular references were iterated as the workbook sets: at most {count} times, to a change below {change}.",
    "Циклические ссылки вычислены с параметрами книги: предельное число итераций {count}, изменение менее {change}.",
)
_MANUAL = Text(
    "The workbook is set to manual calculation. It was recalculated for every case, as its user must do with F9.",
    "В книге включён ручной пересчёт. Она пересчитывалась для каждой точки, как при нажатии F9.",
)
_COMMA = Text("Numbers in text were read with a decimal comma.", "Числа в тексте прочитаны с десятичной запятой.")
_MACROS_RUN = Text(
    "With the user's consent, these macros ran in LibreOffice, not in Excel: {names}. The whole workbook was "
    "recalculated for every case.",
    "С согласия пользователя в LibreOffice (не в Excel) выполнялись макросы: {names}. Для каждой точки книга "
    "пересчитывалась полностью.",
)
_MACROS_IDLE = Text(
    "The workbook's macros stayed disabled: the tested formulas call none, and none that starts by itself was found "
    "to write to their cells.",
    "Макросы книги не запускались: проверяемые формулы их не вызывают, а автоматически запускаемых макросов, "
    "изменяющих их ячейки, не обнаружено.",
)
_SOUGHT = Text(
    "For {op}, LibreOffice's Goal Seek set {formula} to {goal} by changing {changing}. Excel's may stop sooner, within "
    "0.001 of the goal.",
    "Для {op} подбором параметра в LibreOffice значение ячейки {formula} приводилось к {goal} изменением ячейки "
    "{changing}. В Excel подбор может остановиться раньше, при отклонении до 0,001.",
)
_UNREAD = Text(
    "The result of {op} does not depend on {cell}, the cell given for {name}.",
    "Результат {op} не зависит от ячейки {cell}, указанной для {name}.",
)
_CONSTANT = Text("For {op}, {cell} was set to {value}.", "Для {op} в ячейку {cell} введено {value}.")
_TWIN = Text(
    "For {op}, {cell} was given the same {name} as {first}.",
    "Для {op} в ячейку {cell} вводилось то же {name}, что в {first}.",
)
_RESERVATION = Text(
    "The answers may not be those that the workbook gives in its own program: {why}.",
    "Результаты могут отличаться от тех, которые книга даёт в своём табличном процессоре: {why}.",
)
_DOUBT = Text(
    "{name} cannot be tested this way: some answers are wrong, but {why}. This is not a failure of the workbook. To "
    "test it in your spreadsheet program, type in the cases that `oilcert sheet` writes.",
    "Книгу {name} нельзя проверить этим способом: часть результатов неверна, но {why}. Это не означает, что книга не "
    "соответствует требованиям. Чтобы проверить её в табличном процессоре, введите точки из бланка, который создаёт "
    "`oilcert sheet`.",
)


@dataclass(frozen=True)
class Prepared:
    """An operation that is ready to be asked."""

    wiring: Wiring
    trace: Trace
    macros: MacroUse
    choice: Choice


def notes(source: Source, prepared: Mapping[str, Prepared]) -> list[Text]:
    """`prepared` is by the name under which an operation is shown."""
    book, said = source.book, list(_engines(prepared))
    if any(item.trace.is_iterated for item in prepared.values()):
        said.append(_ITERATED.format(count=book.iterations, change=book.largest_change))
    said += [_MANUAL] * book.is_manual + [_COMMA] * (source.office.decimal_comma and bool(source.office.version))
    if run := dict.fromkeys(name for item in prepared.values() for name in item.macros.names):
        said.append(_MACROS_RUN.format(names=", ".join(run)))
    elif source.macros.procedures:
        said.append(_MACROS_IDLE)
    for op, item in prepared.items():
        wiring = item.wiring
        said += [_CONSTANT.format(op=op, cell=cell, value=shown(value)) for cell, value in wiring.constants.items()]
        said += [
            _TWIN.format(op=op, cell=cell, name=name, first=wiring.inputs[name]) for cell, name in wiring.twins.items()
        ]
        said += [_SOUGHT.format(op=op, **wiring.seek._asdict())] if wiring.seek else []
        said += [
            _UNREAD.format(op=op, cell=cell, name=name)
            for name, cell in (wiring.inputs | wiring.switches).items()
            if not (item.trace.may_read(cell) or item.macros.reaches_any_cell)
        ]
    return said


def reservations(prepared: Mapping[str, Prepared]) -> list[Note]:
    doubts = dict.fromkeys(item.choice.doubt for item in prepared.values() if item.choice.doubt)
    return [Note("engine", _RESERVATION.format(why=why)) for why in doubts]


def doubt(source: Source, item: Prepared) -> Note | None:
    why = item.choice.doubt or item.macros.doubt
    return Note("cannot-be-tested", _DOUBT.format(name=source.path.name, why=why)) if why else None


def _engines(prepared: Mapping[str, Prepared]) -> Iterator[Text]:
    names = dict.fromkeys(item.choice.engine.name for item in prepared.values())
    for name in names:
        own = {op: item.choice for op, item in prepared.items() if item.choice.engine.name == name}
        words = _EMBEDDED if isinstance(next(iter(own.values())).engine, Model) else _OFFICE
        checked = {place for choice in own.values() for place in choice.checked}
        engine = words.format(engine=name, ops=f" ({', '.join(own)})" if len(names) > 1 else "")
        yield engine + (_REPRODUCED.format(n=len(checked)) if checked else _NOTHING_SAVED)
