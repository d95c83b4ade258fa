"""Advice where failures may come from something that was not declared."""

from dataclasses import replace

import numpy as np

from conformance.data.description import Note
from conformance.judge.cases import Judged, judge
from conformance.standards import Floats, Indexes, concatenate
from conformance.standards.model import SINGLE_PRECISION
from conformance.text import Text, number

_SAMPLE = 20_000
_FEWEST = 3
_CASES_TRIED = 40
_PASSES_TRIED = 400
_STEPS_TRIED = (1.0, 0.5, 0.2, 0.1, 0.05, 0.01)
_FITS_WORSE = 0.002
"""In tolerances, on average."""
_TIES = 0.1
"""The share of cases that may stay unexplained, since an input on a tie can be rounded either way."""

_LOOKS_ROUNDED = Text(
    "The answers of {ops} look rounded to {r}, and no resolution is declared. "
    'If the calculator rounds them, declare it: --resolution {op}={typed}, or RESOLUTION = {{"{op}": {typed}}} in '
    'Python, or "resolution" in a description or manifest.',
    "Результаты {ops} выглядят округлёнными до {r}, но дискретность не заявлена. "
    'Если программа округляет их, укажите --resolution {op}={typed}, либо RESOLUTION = {{"{op}": {typed}}} в '
    "Python, либо «resolution» в описании или манифесте.",
)
_INPUTS_ROUNDED = Text(
    "Inputs that were rounded when logged would explain every failure of {op}. If they were, declare it: {flags}.",
    "Все несоответствия {op} объяснимы округлением входных величин при записи. Если оно было, укажите: {flags}.",
)
_INPUTS_IN_STEPS = Text(
    "The answers of {op} are right for inputs that are rounded first. If the calculator takes them only in such "
    "steps, as a keyboard or a table's rows do, declare it: {flags}.",
    "Результаты {op} верны для предварительно округлённых входных величин. Если программа принимает их только с "
    "таким шагом (ввод с клавиатуры, строки таблицы), укажите: {flags}.",
)


def common_step(values: Floats, finest: float) -> float | None:
    """The coarsest power of ten, down to `finest`, of which all the values are multiples."""
    for decimals in range(13):
        step = float(f"1e-{decimals}")
        if step < finest:
            break
        slack = np.minimum(np.abs(values) * 2 * SINGLE_PRECISION, step / 20)
        if (np.abs(values - np.round(values, decimals)) <= slack).all() and np.any(values):
            return step
    return None


def undeclared_resolution(judged: Judged) -> float | None:
    """The step of answers that look rounded, where rounding could matter to the failures."""
    answered = judged.subset(np.flatnonzero(judged.answered)[:_SAMPLE])
    if judged.rules.resolution is not None or not answered.failed.any():
        return None
    if len(answered.values) < (1 if judged.rules.spot_check else _FEWEST):
        return None
    allowance = judged.operation.allowance(answered.expected, judged.rules.tolerance)
    step = common_step(answered.values, finest=float(allowance.min()) / 2)
    # A table's values are multiples of its step by nature.
    by_nature = judged.operation.is_lookup and common_step(answered.expected, step or 1) is not None
    return None if by_nature else step


def rounded_answer_hints(steps: dict[str, float]) -> list[Note]:
    hints = []
    for step in dict.fromkeys(steps.values()):
        ops = [op for op, own in steps.items() if own == step]
        text = _LOOKS_ROUNDED.format(ops=", ".join(ops), r=step, op=ops[0], typed=number(step))
        hints.append(Note("looks-rounded", text))
    return hints


def stepped_input_hint(judged: Judged) -> list[Note]:
    """For planned cases: whether the calculator rounds one input, or each to the digits that people type."""
    rules, operation = judged.rules, judged.operation
    rows = np.flatnonzero(judged.failed & judged.answered)
    items = [item for item in operation.inputs if not item.choices and item.name not in rules.input_steps]
    if rules.spot_check or rules.version == 1 or len(rows) < _FEWEST or not items:
        return []
    guesses = [{item.name: step} for step in _STEPS_TRIED for item in items]
    guesses += [{item.name: step for item in items} for step in (0.1, 0.01)]
    guesses.append({item.name: 10.0**-item.decimals for item in items})
    tried = _sample(judged, rows, _CASES_TRIED)
    again = _if_rounded(tried, guesses)
    explained = np.bincount(again.place[~again.failed] // len(tried.values), minlength=len(guesses)) / len(tried.values)
    passed = _sample(judged, np.flatnonzero(~judged.failed & judged.answered), _PASSES_TRIED)
    for best in np.argsort(-explained, kind="stable")[: int((explained >= 1 - _TIES).sum())]:
        # A shortcut near a round value looks like rounding in its failures alone. Elsewhere rounding fits it worse.
        others = _if_rounded(passed, [guesses[best]])
        worse = np.minimum(others.limit_used, 1) - np.minimum(passed.limit_used[others.place], 1)
        if worse.sum() <= _FITS_WORSE * len(worse):
            flags = " ".join(f"--input-resolution {name}={number(step)}" for name, step in guesses[best].items())
            return [Note("inputs-in-steps", _INPUTS_IN_STEPS.format(op=operation.name, flags=flags))]
    return []


def _sample(judged: Judged, rows: Indexes, most: int) -> Judged:
    return judged.subset(rows[:: len(rows) // most + 1])


def _if_rounded(judged: Judged, guesses: list[dict[str, float]]) -> Judged:
    """The same answers, for each guess in turn at the steps to which the inputs are rounded."""
    inputs = judged.inputs
    moved = [
        inputs | {name: np.round(np.floor(inputs[name] * (1 / step) + 0.5) * step, 9) for name, step in guess.items()}
        for guess in guesses
    ]
    values = np.tile(judged.values, len(guesses))
    return judge(judged.rules, concatenate(moved), values, printed_table=judged.printed_table)


def rounded_input_hint(judged: Judged) -> list[Note]:
    """For a log: whether the rounding that its inputs show accounts for all the failures."""
    rules = judged.rules
    if not (rules.spot_check and judged.failed.any()) or (judged.failed & ~judged.answered).any():
        return []
    undeclared = [
        item for item in judged.operation.inputs if not item.choices and item.name not in rules.input_resolution
    ]
    steps = {item.name: common_step(judged.inputs[item.name][:_SAMPLE], 1e-4) for item in undeclared}
    # Whole numbers in a few rows are more likely round values than a coarse instrument.
    guessed = {item.name: min(step, 10.0**-item.decimals) for item in undeclared if (step := steps[item.name])}
    failures = judged.subset(judged.failed)
    shown = rules.resolution or undeclared_resolution(judged)
    for resolution in dict.fromkeys([rules.resolution, shown]):
        for declared in ({}, guessed):
            softer = replace(rules, resolution=resolution, input_resolution={**rules.input_resolution, **declared})
            if not judge(softer, failures.inputs, failures.values).failed.any():
                flags = " ".join(f"--input-resolution {name}={number(step)}" for name, step in declared.items())
                text = _INPUTS_ROUNDED.format(op=judged.operation.name, flags=flags)
                return [Note("inputs-rounded", text)] if declared else []
    return []
