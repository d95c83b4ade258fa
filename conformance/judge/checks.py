"""Sum up one operation's judged cases."""

import hashlib
import math
from typing import Literal

import numpy as np

from conformance.data.answers import Block, Status, text_of
from conformance.data.apart import APART, telling_inputs
from conformance.data.checks import Case, Check, CheckVerdict, InputScope, Planned, Rounding
from conformance.judge.cases import Judged
from conformance.judge.notes import notes
from conformance.judge.pictures import error_map, error_profiles, failure_peaks
from conformance.standards import Floats, Indexes, Mask
from conformance.standards.printed import errata

WORST_KEPT = 5
_NARROW_MISS = 1.01

_STATUS_NAMES: tuple[Literal["unanswered", "answered", "error", "crash", "timeout"], ...] = (
    "unanswered", "answered", "error", "crash", "timeout",
)  # fmt: skip


def worst_first(judged: Judged) -> Indexes:
    """The few cases most worth showing: failures with and without a number, then the largest errors."""
    severity = _severity(judged)
    threshold = np.partition(severity, -64)[-64] if len(severity) > 64 else -1
    rows = np.flatnonzero(severity >= max(threshold, 0))
    rows = rows[np.argsort(-severity[rows], kind="stable")][:64]
    cases = [tuple(column[row] for column in judged.inputs.values()) for row in rows]
    distinct = [row for place, row in enumerate(rows.tolist()) if cases[place] not in cases[:place]]
    # A crash, a hang or an error is shown even beside larger numbers.
    kinds = [np.flatnonzero(judged.status == status)[:1].tolist() for status in Status if status >= Status.ERROR]
    others = [row for kind in kinds for row in kind]
    return np.array(list(dict.fromkeys([*distinct[:1], *others, *distinct]))[:WORST_KEPT], dtype=np.intp)


def _severity(judged: Judged) -> Floats:
    severity = np.where(judged.answered, np.log1p(judged.limit_used) + 1e-6 * np.log1p(np.abs(judged.errors)), 0)
    severity += 1000 * (2 * judged.failed + (judged.inconclusive & judged.answered))
    severity[judged.status == Status.UNANSWERED] = -1
    return severity


def _worst_apart(judged: Judged) -> list[int]:
    """As `worst_first`, but not the crowd that the search leaves around one point. A log's rows are each a finding."""
    rows: list[int] = worst_first(judged).tolist()
    if not rows or judged.rules.version == 1 or judged.rules.spot_check:
        return rows
    kept = [rows[0], *(row for row in rows[1:] if judged.status[row] != judged.status[rows[0]])]
    kept = list({judged.status[row]: row for row in reversed(kept)}.values())[::-1]
    severity = _severity(judged)
    columns = [judged.inputs[name] for name in telling_inputs(judged.operation)]
    reaches = [(column, APART * np.ptp(column)) for column in columns]
    for place in range(WORST_KEPT):
        if place == len(kept):
            if severity.max() < 0:
                break
            kept.append(int(severity.argmax()))
        near = np.arange(len(severity))
        for column, reach in reaches:
            near = near[np.abs(column[near] - column[kept[place]]) <= reach]
        severity[near] = -1
    return kept


def summarise(judged: Judged, blocks: list[Block]) -> Check:
    operation, rules = judged.operation, judged.rules
    errors = judged.errors
    numbers = errors[judged.answered]
    cases, failed, inconclusive = len(errors), int(judged.failed.sum()), int(judged.inconclusive.sum())
    unanswered = int((judged.status == Status.UNANSWERED).sum())
    stopped = bool(unanswered) and any(block.breakdowns.any() for block in blocks)
    worst = [case_at(judged, blocks, errors, row) for row in _worst_apart(judged)]
    largest = int(np.nanargmax(np.abs(errors))) if len(numbers) else None
    largest_case = None if largest is None else case_at(judged, blocks, errors, largest)
    left = [row for row in np.flatnonzero(judged.status == Status.UNANSWERED)[:1].tolist() if not failed]
    return Check(
        id=operation.id,
        standard=operation.standard,
        op=operation.name,
        verdict="fail" if failed else "inconclusive" if inconclusive or not cases else "pass",
        cases=cases,
        passed=cases - failed - inconclusive,
        failed=failed,
        inconclusive=inconclusive,
        unanswered=unanswered,
        left_out=judged.left_out,
        left_open=judged.left_open,
        max_error=None if largest is None else abs(float(errors[largest])),
        worst=worst[0] if failed else largest_case,
        tolerance=rules.tolerance,
        standard_tolerance=operation.tolerance,
        borrowed_tolerance=operation.borrowed_tolerance,
        limit=rules.tolerance if largest is None else limit_at(judged, errors, largest),
        limit_used=float(np.nanmax(judged.limit_used)) if len(numbers) else None,
        bias=float(numbers.mean()) if len(numbers) else None,
        rms=float(np.sqrt(np.square(numbers).mean())) if len(numbers) else None,
        correct_digits=correct_digits(judged, errors) if len(numbers) else None,
        meaning=operation.meaning,
        clause=operation.clause.en,
        unit=operation.unit,
        error_unit=operation.error_unit,
        inputs=_input_scopes(judged),
        printed_cases=int(judged.printed.sum()),
        planned=_planned(judged, blocks, errors),
        largest=largest_case,
        worst_cases=[*(case_at(judged, blocks, errors, row) for row in left), *worst][:WORST_KEPT],
        reduced=_reduced(judged, blocks, errors),
        rounding=_rounding(judged),
        followed=_followed(judged),
        stopped_early=stopped,
        notes=list(notes(judged, unanswered if stopped else 0)),
        error_map=error_map(judged),
        error_profiles=error_profiles(judged, errors),
    )


def case_at(judged: Judged, blocks: list[Block], errors: Floats, row: int) -> Case:
    index = int(judged.place[row])
    for block in blocks:
        if index < len(block):
            break
        index -= len(block)
    answered = judged.status[row] == Status.ANSWERED
    verdict: CheckVerdict = "fail" if judged.failed[row] else "inconclusive" if judged.inconclusive[row] else "pass"
    words = text_of(block.messages.get(index, ""))
    return Case(
        inputs=judged.operation.row(judged.inputs, row),
        expected=float(judged.expected[row]),
        value=float(judged.values[row]) if answered else None,
        error=float(errors[row]) if answered else None,
        verdict=verdict,
        status=_STATUS_NAMES[judged.status[row]],
        message=words.en,
        message_ru="" if words.ru == words.en else words.ru,
        misprint=errata(judged.operation.standard)[judged.erratum[row]].id if judged.follows_misprint[row] else None,
        row=(int(block.rows[index]) or None) if block.stage == "plan" and block.rows is not None else None,
        place=block.label if block.stage == "plan" and block.rows is not None else "",
        relative_error=_finite(judged.relative_errors(row)) if judged.rules.version > 1 else None,
    )


def _finite(value: Floats) -> float | None:
    return float(value) if np.isfinite(value) else None


def _reduced(judged: Judged, blocks: list[Block], errors: Floats) -> Case | None:
    """The reduction ends by asking its roundest failure."""
    ends = np.cumsum([len(block) for block in blocks])
    last = [end - 1 for block, end in zip(blocks, ends, strict=True) if block.stage == "reduce" and len(block)]
    rows = np.flatnonzero(np.isin(judged.place, last) & judged.failed)
    return case_at(judged, blocks, errors, int(rows[-1])) if len(rows) else None


def _planned(judged: Judged, blocks: list[Block], errors: Floats) -> Planned:
    rows = slice(np.searchsorted(judged.place, sum(len(block) for block in blocks if block.stage == "plan")))
    planned = judged.subset(rows)
    numbers = errors[rows][planned.answered]
    narrow = planned.failed & (planned.limit_used <= _NARROW_MISS) & (judged.rules.resolution is None)
    inputs = hashlib.sha256(b"".join(column.astype("<f4").tobytes() for column in planned.inputs.values()))
    return Planned(
        cases=len(planned.values),
        failed=int(planned.failed.sum()),
        max_error=float(np.abs(numbers).max()) if len(numbers) else None,
        excess=float(np.maximum(planned.limit_used[planned.failed & planned.answered] - 1, 0).sum()),
        failed_cases=_packed(planned.failed),
        numberless_cases=_packed(~planned.answered),
        doubtful_cases=_packed(planned.inconclusive | narrow),
        peaks=failure_peaks(planned),
        inputs_digest=inputs.hexdigest()[:16],
    )


def _packed(cases: Mask) -> bytes:
    return np.packbits(cases).tobytes().rstrip(b"\0")


def limit_at(judged: Judged, errors: Floats, row: int) -> float:
    rules = judged.rules
    if rules.input_resolution:
        return rules.tolerance + abs(float(errors[row])) - float(judged.limit_used[row]) * rules.tolerance
    half_step = float(rules.step_at(judged.expected[row])) / 2
    return rules.tolerance + (
        half_step / abs(float(judged.expected[row])) * 100 if rules.operation.relative else half_step
    )


def correct_digits(judged: Judged, errors: Floats) -> int:
    # Against at least one unit, so that a result near zero, such as 0 °C, does not count as having no digits.
    scale = 100 if judged.operation.relative else np.maximum(np.abs(judged.expected), 1)
    share = float(np.nanmax(np.abs(errors) / scale))
    return min(15, max(0, math.floor(-math.log10(share)))) if share else 15


def _input_scopes(judged: Judged) -> list[InputScope]:
    operation = judged.operation
    declared = operation.narrowed(judged.rules.ranges)
    asked = judged.status != Status.UNANSWERED
    scopes = []
    for item in operation.inputs:
        values = judged.inputs[item.name][asked]
        full = (float(item.low), float(item.high))
        tested = (float(values.min()), float(values.max())) if len(values) else None
        own = (float(declared[item.name][0]), float(declared[item.name][1]))
        scopes.append(
            InputScope(
                name=item.name,
                unit=item.unit,
                tested=tested,
                declared=own,
                full=full,
                narrowed=own != full,
                resolution=judged.rules.input_steps.get(item.name),
                step_from=item.step_from if judged.rules.version > 1 else None,
                at_most=item.at_most if judged.rules.version > 1 else None,
            )
        )
    return scopes


def _rounding(judged: Judged) -> Rounding | None:
    resolution = judged.rules.resolution
    if resolution is None:
        return None
    return Rounding(
        resolution=resolution, judged_before_rounding=judged.before_rounding, changeover_cases=judged.changeovers
    )


def _followed(judged: Judged) -> Literal["formulas", "printed-table"] | None:
    if not judged.operation.disputed_table:
        return None
    return "printed-table" if judged.printed_table else "formulas"
