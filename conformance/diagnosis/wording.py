"""The sentence for an explanation that matches the answers."""

import re
from collections.abc import Mapping

import numpy as np

from conformance.data.results import Cause
from conformance.diagnosis.changes import Change, Finding, Hypothesis
from conformance.diagnosis.liquids import LIQUID, liquid_of
from conformance.diagnosis.model import EDITIONS
from conformance.diagnosis.observations import Observations
from conformance.diagnosis.search import Match
from conformance.diagnosis.settings import Constant
from conformance.diagnosis.structural_changes import LEGS
from conformance.standards import Operation
from conformance.text import Text

FIXES: dict[Cause, Text] = {
    "constant": Text("correct that number", "исправьте это число"),
    "term": Text("write the formula as the standard has it", "приведите формулу в соответствие со стандартом"),
    "unit": Text("correct the conversion of units", "исправьте перевод единиц"),
    "iteration": Text(
        "iterate, without rounding, until ρ15 changes by no more than the tolerance",
        "ведите итерации без округления, пока изменение ρ15 не станет меньше допуска",
    ),
    "rounding": Text("round only where the standard does", "округляйте только там и так, как указано в стандарте"),
    "model": Text("use this standard's own formula and constants", "примените формулу и константы этого стандарта"),
    "misprint": Text("follow the correction in the errata register", "внесите исправление по перечню опечаток"),
    "lookup": Text("follow the table procedure step by step", "выполняйте шаги работы с таблицей точно по стандарту"),
    "region": Text(
        "correct the code for that part of the range, or declare a narrower range",
        "исправьте расчёт для этой части диапазона или заявите более узкий диапазон",
    ),
    "state": Text("keep nothing from one call to the next", "не сохраняйте промежуточные значения от вызова к вызову"),
}
_MATCH = Text(
    "{answers} match a calculation in which {what}, {closeness}",
    "{answers} совпадают с расчётом, в котором {what}, {closeness}",
)
_ALL = Text("Answers", "Результаты")
_MOST = Text("All but {missed:,} of {n:,} answers", "Результаты, кроме {missed:,} из {n:,},")
_FEW = Text("The few answers ({n})", "Немногие имеющиеся результаты ({n})")
_WITHIN = Text("to within {x} {unit}", "с точностью до {x} {unit}")
_AS_ROUNDED = Text("as closely as their rounding to {step} shows", "в пределах их округления до {step}")
_AS_MISPRINTED = Text("{what}, as misprinted ({id})", "{what}, как в опечатке ({id})")
_AND = Text(", and ", ", а также ")
_EITHER = Text(
    "Too few answers to tell whether {one}, or {other}; check more cases",
    "Результатов слишком мало, чтобы различить две причины: {one} либо {other}; проверьте больше точек",
)
_WITH_FIX = Text.verbatim("{seen}; {fix}")
_FEW_ANSWERS = 10
_SYMBOLS_ON_60F = {"ρ15": "ρ60", "β15": "α60", " t − 15": " T − 60"}


def with_fix(cause: Cause, seen: Text, key: object = None) -> Finding:
    return Finding(cause, _WITH_FIX.format(seen=seen, fix=FIXES[cause]), key)


def rounded_up(value: float) -> float:
    """To one significant digit."""
    last_digit = 10.0 ** np.floor(np.log10(value))
    return float(f"{np.ceil(value / last_digit - 1e-9) * last_digit:.1e}")


def case_text(operation: Operation, inputs: Mapping[str, float]) -> Text:
    pairs = (Text.verbatim("{name} = {x:.7g}").format(name=name, x=inputs[name]) for name in operation.input_names)
    return Text(", ", "; ").join(pairs)


def _is_misprint(change: Change, standard: str) -> bool:
    return bool(change.erratum and change.erratum.startswith(f"{standard}/"))


def _cause_of(hypothesis: Hypothesis, observed: Observations, standard: str) -> Cause:
    """That of the change with the largest effect; misprints are those of `standard`."""
    changes = [change for change in hypothesis.changes if change not in LEGS]
    if any(change.variant.changes_any((Constant.K1, Constant.K2, LIQUID)) for change in changes):
        return "model"
    few = observed.sample(100)
    effects = [np.median(np.abs(few.predict(change.variant) - few.expected)[few.failed]) for change in changes]
    main = changes[int(np.argmax(effects))]
    return "misprint" if _is_misprint(main, standard) else main.cause


def described(hypothesis: Hypothesis, standard: str) -> Text:
    what = _AND.join(
        _AS_MISPRINTED.format(what=change.what, id=change.erratum) if _is_misprint(change, standard) else change.what
        for change in sorted(hypothesis.changes, key=lambda change: change.cause != "model")
        if change not in LEGS
    )
    return Text.verbatim(", ").join([what, *(change.what for change in hypothesis.changes if change in LEGS)])


def in_terms_of(operation: Operation, text: Text) -> Text:
    """With the standard's own number of the formula for β15, its own symbols, and no gap where a factor has no unit."""
    number = EDITIONS[operation.standard].beta_formula if operation.standard in EDITIONS else ""
    formula = (
        Text(f"formula {number}", f"формуле {number}") if number else Text("the formula for β15", "формуле для β15")
    )
    text = Text(text.en.replace("(#beta)", formula.en), text.ru.replace("(#beta)", formula.ru))
    for symbol, own in _SYMBOLS_ON_60F.items() if liquid_of(operation.standard).on_60f else ():
        text = Text(text.en.replace(symbol, own), text.ru.replace(symbol, own))
    return Text(*(re.sub(r" (?=[ ,;.)]|$)", "", words) for words in (text.en, text.ru)))


def explanation(match: Match, observed: Observations, standard: str) -> Finding:
    operation = observed.operation
    what = described(match.hypothesis, standard)
    if match.rival:
        return Finding("unknown", _EITHER.format(one=what, other=described(match.rival, standard)))
    answers = _MOST if match.missed else _FEW if len(observed) < _FEW_ANSWERS else _ALL
    within = rounded_up(max(match.within, operation.tolerance / 100))
    closeness = (_AS_ROUNDED if observed.step else _WITHIN).format(
        step=observed.step_text, x=within, unit=operation.error_unit
    )
    text = _MATCH.format(answers=answers.format(missed=match.missed, n=len(observed)), what=what, closeness=closeness)
    key = frozenset(change.what for change in match.hypothesis.changes)
    return with_fix(_cause_of(match.hypothesis, observed, standard), text, key)
