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
    guesses = [{item.name: decimals} for decimals in (0, 1, 2) for item in items]
    guesses += [{item.name: decimals for item in items} for decimals in (1, 2)]
    guesses.append({item.name: item.decimals for item in items})
    explained = _share_right_if_rounded(judged, rows, guesses)
    # A shortcut near a round value looks like rounding in its failures alone.
    if len(passed := np.flatnonzero(~judged.failed & judged.answered)) and explained.max() >= 1 - _TIES:
        explained *= _share_right_if_rounded(judged, passed, guesses) >= 1 - _TIES
    if explained.max() < 1 - _TIES:
        return []
    flags = " ".join(f"--input-resolution {name}={number(10.0**-n)}" for name, n in guesses[explained.argmax()].items())
    return [Note("inputs-in-steps", _INPUTS_IN_STEPS.format(op=operation.name, flags=flags))]


def _share_right_if_rounded(judged: Judged, rows: Indexes, guesses: list[dict[str, int]]) -> Floats:
    """For each guess at the decimals that the inputs keep, on a sample of these rows."""
    tried = judged.subset(rows[:: len(rows) // _CASES_TRIED + 1])
    moved = [
        tried.inputs | {name: np.floor(tried.inputs[name] * 10**n + 0.5) / 10**n for name, n in guess.items()}
        for guess in guesses
    ]
    values = np.tile(tried.values, len(guesses))
    again = judge(judged.rules, concatenate(moved), values, printed_table=judged.printed_table)
    return np.bincount(again.place[~again.failed] // len(tried.values), minlength=len(guesses)) / len(tried.values)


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
