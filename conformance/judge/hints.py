"""Advice where failures may come from something that was not declared."""

from dataclasses import replace

import numpy as np

from conformance.data.description import Note
from conformance.judge.cases import Judged, judge
from conformance.standards import Floats
from conformance.standards.model import SINGLE_PRECISION
from conformance.text import Text, number

_SAMPLE = 20_000
_FEWEST = 3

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
