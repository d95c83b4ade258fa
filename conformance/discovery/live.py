"""One case through a wiring, beside the reference. It is no verdict."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct

from conformance.data.answers import Block, Status, text_of
from conformance.data.record import Conditions
from conformance.discovery.bench import ask, opened
from conformance.discovery.cases import trial_cases
from conformance.discovery.source import Source
from conformance.discovery.wiring import Wired, Wiring
from conformance.errors import OilcertError
from conformance.judge.cases import Rules, judge_blocks
from conformance.standards import find_operation
from conformance.text import Text

_NOT_CALLED = Text(
    "{name} holds finished answers, so there is nothing to call.",
    "{name} содержит готовые результаты, вызывать нечего.",
)
_OUTSIDE = Text(
    "This case lies outside what {op} covers. Try values from the middle of its ranges.",
    "Эта точка лежит вне области операции {op}. Возьмите значения из середины диапазонов.",
)


class LiveCase(Struct, frozen=True):
    """In the standard's units."""

    standard: str
    inputs: dict[str, float]
    expected: float
    value: float | None
    agrees: bool
    message: Text | None
    """Why there is no value."""


def try_case(
    source: Source, wired: Wired, inputs: Mapping[str, float] | None = None, standard: str | None = None
) -> LiveCase:
    """Inputs that are not given take ordinary values. A wiring that cannot work raises OilcertError."""
    if not source.findings.may_call:
        raise OilcertError(_NOT_CALLED.format(name=source.path.name))
    operation = find_operation(standard or wired.standards[0], wired.op)
    usual = trial_cases(operation, tuple(wired.fixed.items()))
    case = {name: np.array([(inputs or {}).get(name, values[0])], dtype=np.float64) for name, values in usual.items()}
    source.announce_calls()
    with opened(source, Wiring(operations=[wired])) as (adapter, description):
        rules = Rules.of(operation, Conditions(), description)
        if not operation.admits(case, rules.ranges).all():
            raise OilcertError(_OUTSIDE.format(op=operation.id))
        block = Block.unanswered(operation, case)
        block.held = adapter.held(operation.standard, operation.name, dict(case))
        ask(adapter, block, source.looking)
    judged = judge_blocks(rules, [block])
    if not len(judged.values):
        raise OilcertError(_OUTSIDE.format(op=operation.id))
    is_answered = bool(block.status[0] == Status.ANSWERED)
    return LiveCase(
        operation.standard,
        operation.row(block.inputs, 0),
        float(judged.expected[0]),
        float(block.values[0]) if is_answered else None,
        is_answered and not judged.failed[0],
        text_of(block.messages[0]) if 0 in block.messages else None,
    )
