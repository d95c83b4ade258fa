"""A look at a calculator short of a run: what it offers, one case beside the reference, and how fast it answers."""

import time
from collections.abc import Sequence
from functools import cache

from msgspec import Struct, field

from conformance.data.answers import Block, Status, text_of
from conformance.data.description import Description
from conformance.data.record import Conditions, Level
from conformance.discovery.live import LiveCase
from conformance.job.job import FrontEnd, Job, one_copy
from conformance.job.smoke import one_case
from conformance.judge.cases import Rules, judge_blocks
from conformance.plan import plan_cases
from conformance.plan.grid import input_grids
from conformance.runner.asker import Asker
from conformance.runner.run import chosen_operations
from conformance.standards import Columns, Operation, length, select_operations, take

_TIMED_CASES = (2, 2, 16, 256)
"""The quickest counts, so that one stall of the machine does not choose a weaker level."""
_MOST_SECONDS = 2.0
"""For one timing. A larger batch is tried while it should fit, since a small one mostly times its overhead."""
_OWN_SECONDS_A_CASE = 1e-5
_OWN_SECONDS = 5.0
"""Starting, judging and rendering."""


class Trial(Struct, kw_only=True):
    description: Description
    operations: list[str]
    """The ids of those that a run would test."""
    is_recorded: bool = False
    """A sheet or log: there is nothing to ask."""
    cases: dict[str, LiveCase] = field(default_factory=dict)
    """By operation's name, in the first standard that has it."""
    pace: dict[str, float] = field(default_factory=dict)
    """By operation's name: seconds a case."""

    @property
    def offered(self) -> list[Operation]:
        return [operation for operation in select_operations() if operation.id in self.operations]

    def seconds(self, operations: Sequence[Operation], level: Level) -> float:
        """A rough forecast of a run."""
        each = (case_count(item, level) * (self.pace.get(item.name, 0) + _OWN_SECONDS_A_CASE) for item in operations)
        return _OWN_SECONDS + sum(each)


@cache
def case_count(operation: Operation, level: Level) -> int:
    """Over the whole range. Another seed gives nearly as many."""
    return length(plan_cases(operation, level, 0))


def try_out(job: Job, front_end: FrontEnd) -> Trial:
    """It gives no verdict, and saves nothing. Cancelling raises KeyboardInterrupt."""
    with one_copy(job, front_end) as (_, adapter, description):
        operations = chosen_operations(description, job.options.standards, job.options.ops)
        trial = Trial(description=description, operations=[operation.id for operation in operations])
        if adapter.recorded():
            trial.is_recorded = True
            return trial
        for operation in {operation.name: operation for operation in reversed(operations)}.values():
            rules, grids = Rules.of(operation, Conditions(), description), input_grids(operation, description)
            asker = Asker([adapter], job.options.timeout, cancel=front_end.cancel)
            block = asker.ask(asker.add(operation, one_case(rules, grids)))
            if case := _beside_reference(rules, block):
                trial.cases[operation.name] = case
            if case and asker.is_sound(operation):
                trial.pace[operation.name] = _pace(
                    asker, operation, plan_cases(operation, "quick", 0, rules.ranges, grids=grids)
                )
    return trial


def _beside_reference(rules: Rules, block: Block) -> LiveCase | None:
    judged = judge_blocks(rules, [block])
    if not len(judged.values):
        return None
    is_answered = bool(block.status[0] == Status.ANSWERED)
    return LiveCase(
        block.operation.standard,
        block.operation.row(block.inputs, 0),
        float(judged.expected[0]),
        float(block.values[0]) if is_answered else None,
        is_answered and not judged.failed[0],
        text_of(block.messages[0]) if 0 in block.messages else None,
    )


def _pace(asker: Asker, operation: Operation, cases: Columns) -> float:
    paces: list[float] = []
    for size in _TIMED_CASES:
        if paces and min(paces) * size > _MOST_SECONDS:
            break
        block = asker.add(operation, take(cases, slice(-size, None)))
        began = time.perf_counter()
        asker.ask(block)
        seconds = time.perf_counter() - began
        if not (len(block) and asker.is_sound(operation)):
            break
        paces.append(seconds / len(block))
    return min(paces, default=0.0)
