"""Faulty calculators, made by editing the text of the example calculator."""

from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from conformance.data.answers import Status
from conformance.judge.cases import Rules, judge
from conformance.plan import plan_cases
from conformance.standards import concatenate, find_operation, length, take
from tests.support import EXAMPLES

SOURCE = (EXAMPLES / "python" / "calculator.py").read_text(encoding="utf-8")
PRODUCTS = Path(__file__).with_name("products.py").read_text(encoding="utf-8")


class Fault(NamedTuple):
    cause: str
    op: str
    """With its standard, unless that is GOST 8.602."""
    edits: tuple[str, ...]
    """Old and new text in turn; a last one without a partner is appended."""
    says: str = ""


def fault(cause, op, *edits, says=""):
    return Fault(cause, op, edits, says)


def calculator(*edits, source=SOURCE):
    for old, new in zip(edits[::2], edits[1::2], strict=False):
        assert old in source, old
        source = source.replace(old, new)
    module = ModuleType("edited")
    exec(source + (edits[-1] if len(edits) % 2 else ""), vars(module))
    return module


def wrapped(op, arguments, body):
    """Source that replaces an operation by an expression, in which `right` is the original."""
    return f"\nright = {op}\ndef {op}({arguments}):\n    return {body}\n"


def judged(module, op, level="quick", resolution=None, rows=None, seed=0, repeats=30):
    """The planned cases and some repeats, answered by the module. TimeoutError stands for a hang."""
    standard, _, name = op.rpartition("/")
    operation = find_operation(standard or "gost-8.602", name)
    inputs = plan_cases(operation, level, seed, resolution=resolution)
    if rows:
        inputs = take(inputs, np.arange(length(inputs))[-200:-50][:rows])
    else:
        inputs = concatenate([inputs, take(inputs, np.arange(repeats) * 7919 % length(inputs))])
    function = getattr(module, name)
    extra = {"standard": operation.standard} if "standard" in function.__code__.co_varnames else {}
    values, status = np.full(length(inputs), np.nan), np.zeros(length(inputs), dtype=np.uint8)
    hangs = 0
    for row in range(length(inputs)):
        try:
            value = function(**operation.row(inputs, row), **extra)
            values[row] = round(value / resolution) * resolution if resolution else value
            status[row] = Status.ANSWERED
        except TimeoutError:
            status[row], hangs = Status.TIMEOUT, hangs + 1
            if hangs == 3:
                break
        except (ArithmeticError, ValueError, TypeError):
            status[row] = Status.ERROR
    return judge(Rules(operation, operation.tolerance, resolution=resolution), inputs, values, status)
