"""How far one operation's answers go as proof: what was asked, and what passing it shows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import msgspec
import numpy as np

from conformance.data.answers import Block, Stage, Status
from conformance.data.checks import CaseKinds, Cells, Check, InputScope, Unproven
from conformance.data.description import Note
from conformance.data.record import Header, Level, RecordedLevel
from conformance.judge.cases import Judged, judge, judge_blocks
from conformance.judge.hints import common_step
from conformance.judge.points import Keys, count_distinct, point_keys
from conformance.plan import stated_ranges
from conformance.plan.grid import coarse_inputs
from conformance.standards import Columns, Floats, Mask, Operation, length, take

# The standard's own limit may decide what a programme's tighter one left open.
_REASON_OF_THE_LIMIT = "hidden-by-rounding"
_FEWEST_LOGGED_STEPS = 100
"""In the standard's range. That admits whole degrees, kg/m³ and bars."""


def with_extent(check: Check, judged: Judged, blocks: list[Block], header: Header) -> Check:
    """The check with these facts. It is inconclusive where passing shows nothing."""
    operation, rules = judged.operation, judged.rules
    by_standard = judged
    if rules.tolerance != operation.tolerance:
        by_standard = judge_blocks(replace(rules, tolerance=operation.tolerance), blocks)
    # A programme may loosen its limit until anything passes. That is told by `meets_standard`, not by the verdict.
    stricter = judged if rules.tolerance < operation.tolerance else by_standard
    coarse = bool(coarse_inputs(operation, header.description))
    keys = point_keys(judged.inputs)
    sparse = rules.spot_check and _is_mostly_left_out(judged, keys, blocks)
    unproven = None if check.failed else _why_unproven(stricter, coarse, sparse)
    decisive = by_standard if check.verdict != "pass" else stricter
    undecided = decisive.inconclusive.any() or not check.cases or unproven
    if check.failed and not by_standard.failed.any():
        undecided = undecided or _why_unproven(by_standard, coarse, sparse)
    return msgspec.structs.replace(
        check,
        verdict="inconclusive" if unproven else check.verdict,
        unproven=unproven,
        inputs=_with_amounts(check, judged, header),
        meets_standard=False if by_standard.failed.any() else None if undecided else True,
        distinct_cases=count_distinct(keys[_asked(judged)]),
        kinds=_kinds(judged, blocks, keys, header.conditions.level),
        cells=_cells(judged),
        max_absolute_error=_largest(np.clip(judged.values, -1e100, 1e100) - judged.expected),
        max_relative_error=_largest(judged.relative_errors()),
        derived=operation.derived,
        borrowed_from=operation.borrowed_from,
    )


def pass_trivial_columns(checks: list[Check]) -> list[str]:
    """Let a log's results that needed no calculation pass, if its other results did need one. Returns their ids.

    A journal may rightly hold a mass that is just the volume times the density, and its verdict is only about its rows.
    """
    trivial = [check for check in checks if check.unproven == "no-calculation" and not check.inconclusive]
    if all(check.unproven or not check.cases for check in checks):
        return []
    for check in trivial:
        check.verdict, check.unproven, check.meets_standard = "pass", None, check.meets_standard is not False
    return [check.id for check in trivial]


def meets_standard(checks: list[Check], reasons: list[Note]) -> bool | None:
    found = {check.meets_standard for check in checks}
    if False in found:
        return False
    return None if None in found or any(note.code != _REASON_OF_THE_LIMIT for note in reasons) else True


def _asked(judged: Judged) -> Mask:
    asked: Mask = judged.status != Status.UNANSWERED
    return asked


def _largest(errors: Floats) -> float | None:
    sizes = np.abs(errors[np.isfinite(errors)])
    return float(sizes.max()) if len(sizes) else None


def _is_mostly_left_out(judged: Judged, keys: Keys, blocks: list[Block]) -> bool:
    """By rows or by distinct points, since one row that is repeated proves no more than once."""
    if not (left_out := judged.left_out + judged.left_open):
        return False
    points = count_distinct(np.concatenate([point_keys(block.inputs) for block in blocks]))
    return left_out > len(keys) or points > 2 * count_distinct(keys)


def _with_amounts(check: Check, judged: Judged, header: Header) -> list[InputScope]:
    """From plan 2, an amount's whole range reaches below the one in the catalogue."""
    operation = judged.operation
    whole, own = (stated_ranges(operation, ranges, header.suite.plan_version) for ranges in ({}, judged.rules.ranges))
    pairs = ((scope, whole[scope.name], own[scope.name]) for scope in check.inputs)
    return [
        msgspec.structs.replace(scope, full=full, declared=declared, narrowed=declared != full)
        for scope, full, declared in pairs
    ]


def _why_unproven(judged: Judged, coarse: bool, sparse: bool) -> Unproven | None:
    if judged.doubted:
        return "in-doubt"
    if not judged.answered.any():
        return None
    if sparse:
        return "mostly-left-out"
    if coarse:
        return "coarse-inputs"
    # The cases that were never answered might have told; they are a reason of their own.
    if _asked(judged).all() and any(_would_pass(judged, answers) for answers in _without_calculation(judged)):
        return "no-calculation"
    return "coarse-inputs" if _rests_on_doubtful_steps(judged) else None


def _rests_on_doubtful_steps(judged: Judged) -> bool:
    """A log's rows pass only because the limit is widened for a step that is implausible, or that they belie."""
    rules, steps = judged.rules, dict(judged.rules.input_resolution)
    for item in (item for item in judged.operation.inputs if item.name in steps):
        plausible = min(steps[item.name], (item.high - item.low) / _FEWEST_LOGGED_STEPS)
        steps[item.name] = min(plausible, _step_shown(judged.inputs[item.name], steps[item.name]))
    if steps == rules.input_resolution:
        return False
    again = judge(replace(rules, input_resolution=steps), judged.inputs, judged.values, judged.status)
    return bool(again.failed.any())


def _step_shown(values: Floats, declared: float) -> float:
    """The declared step, unless most values lie between its multiples and have a last digit that is far finer."""
    # Gaps, since a unit may have another zero.
    gaps = np.round(np.diff(np.unique(values)), 9)
    is_whole = np.abs(gaps / declared - np.round(gaps / declared)) < 1e-3
    if 2 * is_whole.sum() >= len(gaps):
        return declared
    shown = min(common_step(gaps, finest=1e-6) or declared, float(gaps.min()))
    return shown if 2 * shown <= declared else declared


def _without_calculation(judged: Judged) -> Iterator[Floats]:
    """The answers of two rivals: one hands back what it is given, and one knows only the middle of the scope."""
    operation, inputs = judged.operation, judged.inputs
    if operation.uncorrected:
        yield operation.uncorrected(inputs)
    ranges = operation.narrowed(judged.rules.ranges)
    fixed = [item for item in operation.inputs if not (item.choices or item.is_amount)]
    if not judged.rules.spot_check:
        # Steps may leave only a part of a range, or a single value.
        stepped = [item.name for item in fixed if item.name in judged.rules.input_steps]
        ranges |= {name: (inputs[name].min(), inputs[name].max()) for name in stepped}
    middle = {item.name: sum(ranges[item.name]) / 2 for item in fixed}
    middle |= {item.name: round(middle[item.name], item.decimals) for item in fixed if item.on_grid}
    cases = inputs | {name: np.full(length(inputs), value) for name, value in middle.items()}
    # A scope can be so lopsided that its middle is no case, as with t2 far from t1.
    if not operation.admits(take(cases, slice(1)))[0]:
        cases |= {name: np.full(length(inputs), inputs[name][0]) for name in middle}
    if len(fixed) == len(operation.inputs):
        yield np.broadcast_to(operation.expected(operation.meant(take(cases, slice(1)))), judged.values.shape)
    elif not _would_fail_early(judged, cases):
        yield operation.expected(operation.meant(cases))


def _would_fail_early(judged: Judged, cases: Columns) -> bool:
    """On a sample, which spares computing the rival's answer to a whole table."""
    rows = slice(None, None, length(cases) // 500 + 1)
    operation = judged.operation
    return not _would_pass(judged.subset(rows), operation.expected(operation.meant(take(cases, rows))))


def _would_pass(judged: Judged, answers: Floats) -> bool:
    if (np.abs(answers - judged.expected) > 2 * judged.reach).any():
        return False
    forms = [answers, judged.rules.rounded(answers)] if judged.rules.resolution else [answers]
    rules = replace(judged.rules, in_doubt=False)
    return any(not judge(rules, judged.inputs, form).failed.any() for form in forms)


def _kinds(judged: Judged, blocks: list[Block], keys: Keys, level: Level | RecordedLevel) -> CaseKinds:
    def count(cases: Mask) -> int:
        return count_distinct(keys[cases & asked])

    def of_stage(stage: Stage) -> Mask:
        return np.repeat([block.stage == stage for block in blocks], [len(block) for block in blocks])[judged.place]

    operation, asked, planned = judged.operation, _asked(judged), of_stage("plan")
    ranges = operation.narrowed(judged.rules.ranges)
    at_ends, at_landmarks = np.zeros((2, len(keys)), dtype=np.bool_)
    for item in (item for item in operation.inputs if not item.choices):
        # In single precision, as a device may have held them.
        values = judged.inputs[item.name].astype(np.float32)
        at_ends |= np.isin(values, np.array(ranges[item.name], dtype=np.float32))
        at_landmarks |= np.isin(values, np.array([*item.landmarks, *item.neutral], dtype=np.float32))
    nodes = [point_keys(part) for part in operation.aims.table_nodes()] if level == "exhaustive" else []
    planned_count = count(planned)
    return CaseKinds(
        printed=count(planned & judged.printed),
        range_ends=count(planned & at_ends),
        landmarks=count(planned & at_landmarks),
        table_nodes=_in_both(np.concatenate(nodes), keys[planned & asked], planned_count) if nodes else 0,
        planned=planned_count,
        properties=count(of_stage("property")),
        search=count(of_stage("search")),
        reduction=count(of_stage("reduce")),
    )


def _in_both(first: Keys, second: Keys, in_second: int) -> int:
    return count_distinct(first) + in_second - count_distinct(np.concatenate([first, second]))


def _cells(judged: Judged) -> Cells | None:
    operation = judged.operation
    if not judged.cell.any():
        return None
    asked = count_distinct(judged.cell[judged.answered])
    return Cells(asked=asked, total=max(asked, _cells_in_range(operation, tuple(judged.rules.ranges.items()))))


@lru_cache(maxsize=64)
def _cells_in_range(operation: Operation, ranges: tuple[tuple[str, tuple[float, float]], ...]) -> int:
    nodes = operation.aims.table_nodes()
    return sum(int(operation.admits(part, dict(ranges)).sum()) if ranges else length(part) for part in nodes)
