"""Refuse a wiring under which a right workbook would give wrong answers."""

import numpy as np

from conformance.adapters.binding import Binding
from conformance.adapters.workbook.book import Book, Place
from conformance.adapters.workbook.captions import Captions
from conformance.adapters.workbook.engine import Engine, Limits, as_float, shown
from conformance.adapters.workbook.hand_set import find_hand_set
from conformance.adapters.workbook.macro_use import MacroUse
from conformance.adapters.workbook.schema import Entry
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace
from conformance.adapters.workbook.twins import find_twins
from conformance.adapters.workbook.wiring import Seek, Wiring
from conformance.errors import suggest
from conformance.text import Text

_TRIED_SHARES = (0.5, 0.0, 0.23, 0.71, 1.0)

_NO_FORMULA = Text(
    '{cell} holds no formula. Name the cell that computes the result. If Goal Seek or a macro fills it, add "goal_seek"'
    ' or "macro" to the operation.',
    "в ячейке {cell} нет формулы. Укажите ячейку, в которой вычисляется результат. Если её заполняет подбор параметра "
    "или макрос, добавьте в операцию «goal_seek» или «macro».",
)
_NO_INPUT = Text(
    "{cell} depends on none of the input cells. Check the addresses.",
    "ячейка {cell} не зависит ни от одной входной ячейки. Проверьте адреса.",
)
_UNREAD = Text(
    '{cell}, the cell given for "{name}", does not reach the result in {result}. Check the address. If it is right, '
    'the workbook takes no account of "{name}", and can be tested only at one value of it, declared under "ranges".',
    "ячейка {cell}, указанная для «{name}», не влияет на результат в ячейке {result}. Проверьте адрес. Если он верен, "
    "книга не учитывает «{name}», и проверить её можно лишь при одном значении этой величины, объявленном в «ranges».",
)
_NOT_SOUGHT = Text(
    "{formula} is no formula that depends on {changing}, so Goal Seek cannot set it. Check the addresses.",
    "в ячейке {formula} нет формулы, зависящей от {changing}, поэтому подбор параметра невозможен. Проверьте адреса.",
)
_NO_MACRO = Text('the workbook has no macro "{name}". {advice}', "в книге нет макроса «{name}». {advice}")
_HAND_SET = Text(
    "{result} depends on {cell}, which holds {value}: a number that was set by hand or by Goal Seek for the saved "
    "case, and would be out of date for any other. ",
    "результат в ячейке {result} зависит от ячейки {cell} со значением {value}: оно введено вручную или найдено "
    "подбором параметра для сохранённых исходных данных и при других будет неверным. ",
)
_DECLARE = Text('Add to the operation: "goal_seek: {line}".', "Добавьте в операцию: «goal_seek: {line}».")
_DECLARE_ANY = Text(
    'Say how it is set, with "goal_seek" or "macro". If it is a true constant, give it under the operation\'s '
    '"constants".',
    "Укажите в операции, как оно находится: «goal_seek» или «macro». Если это константа, задайте её в «constants» "
    "операции.",
)
_TWIN = Text(
    '{cell} holds a second determination of "{name}", which would keep its saved value in every case. Give both '
    'cells: "{name}: {both}". If it is a true constant, give it under the operation\'s "constants".',
    "в ячейке {cell} второе определение величины «{name}», и во всех точках оно осталось бы прежним. Укажите обе "
    "ячейки: «{name}: {both}». Если это константа, задайте её в «constants» операции.",
)


def check_declarations(source: Source, binding: Binding[Entry], wiring: Wiring) -> None:
    if wiring.macro and not source.macros.named(wiring.macro):
        names = [item.name for item in source.macros.procedures if not item.is_function]
        advice = suggest(wiring.macro, names) if names else Text("It has none.", "Макросов в ней нет.")
        raise binding.node.at("macro").error(_NO_MACRO.format(name=wiring.macro, advice=advice))
    if seek := wiring.seek:
        fed = Trace(source.book, seek.formula)
        if not (fed.formulas and (fed.may_read(seek.changing) or source.macros.procedures)):
            raise binding.node.at("goal_seek").error(_NOT_SOUGHT.format(formula=seek.formula, changing=seek.changing))


def check_paths(binding: Binding[Entry], wiring: Wiring, trace: Trace, macros: MacroUse) -> None:
    """From the formulas alone, before an engine starts."""
    if macros.reaches_any_cell:
        return
    if wiring.result not in trace.formulas and not (wiring.seek and wiring.seek.changing == wiring.result):
        raise binding.node.at("result").error(_NO_FORMULA.format(cell=wiring.result))
    if not any(map(trace.may_read, wiring.inputs.values())):
        raise binding.node.at("result").error(_NO_INPUT.format(cell=wiring.result))
    for name in _varied(binding, wiring):
        if not trace.may_read(wiring.inputs[name]):
            raise _unread(binding, wiring, name)


def check_by_trial(
    book: Book, binding: Binding[Entry], wiring: Wiring, trace: Trace, macros: MacroUse, engine: Engine
) -> None:
    """What only a calculation shows."""
    # Only a macro or a computed reference can bring these to the result.
    for name in (name for name in _varied(binding, wiring) if not trace.names(wiring.inputs[name])):
        cases = _cases_that_vary(binding, wiring, name)
        answers = list(engine.answers(wiring.cells, cases, Limits()))
        if isinstance(answers[0], float) and len(set(answers)) == 1:
            raise _unread(binding, wiring, name)
    settled = [*wiring.constants, *wiring.twins, *([wiring.seek.changing] if wiring.seek else [])]
    settled += [cell for cell in trace.single_cells if any(area.holds(cell) for area in macros.filled)]
    if found := find_hand_set(book, trace, engine, list(wiring.inputs.values()), settled):
        words = _HAND_SET.format(result=wiring.result, cell=found.cell, value=shown(book.cell(found.cell).saved))
        home = book.sheets[0] if len(book.sheets) == 1 else None
        advice = _DECLARE.format(line=_as_yaml(found.seek, home)) if found.seek else _DECLARE_ANY
        raise binding.node.at("result").error(words + advice)
    twins = find_twins(book, Captions(book), trace)
    for name, cell in wiring.inputs.items():
        for other in (other for other in twins.get(cell, ()) if other not in (*settled, *wiring.cells)):
            saved = as_float(book.cell(other).saved) or 0.0
            before, after = (as_float(engine.read({other: saved * share}, wiring.result)) for share in (1, 1.001))
            if before and (after is None or abs(after - before) > 1e-7 * abs(before)):
                words = _TWIN.format(cell=other, name=name, both=f"{binding.entry.inputs.get(name, cell)};{other}")
                raise binding.node.at("inputs", name).error(words)


def _varied(binding: Binding[Entry], wiring: Wiring) -> list[str]:
    return [name for name in wiring.inputs if binding.ranges[name][0] != binding.ranges[name][1]]


def _unread(binding: Binding[Entry], wiring: Wiring, name: str) -> Exception:
    words = _UNREAD.format(cell=wiring.inputs[name], name=name, result=wiring.result)
    return binding.node.at("inputs", name).error(words)


def _cases_that_vary(binding: Binding[Entry], wiring: Wiring, name: str) -> list[list[float | str]]:
    """One input over its range, with the others off any neutral value."""
    shares = {other: np.array(_TRIED_SHARES) if other == name else np.full(5, 0.37) for other in binding.ranges}
    sent = binding.to_calculator({key: low + shares[key] * (high - low) for key, (low, high) in binding.ranges.items()})
    columns = [sent[other].tolist() for other in wiring.inputs]
    return list(map(wiring.case, zip(*columns, strict=True)))


def _as_yaml(seek: Seek, home: str | None) -> str:
    def written(item: Place | float) -> str:
        if not isinstance(item, Place):
            return f"{item:g}"
        return item.address if item.sheet == home else "'{}'".format(str(item).replace("'", "''"))

    return "{{set: {}, to: {}, by_changing: {}}}".format(*map(written, seek))
