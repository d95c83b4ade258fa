"""Compare stored results, field by field, with those that the answers give when judged again.

Another platform's last bits may move a figure a little, and may make another of several equally bad cases the worst.
"""

import math
import platform
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import msgspec
import numpy as np
from msgspec.structs import replace

from conformance.data.checks import Case, Check
from conformance.data.record import RULES_VERSION, Header, Record
from conformance.data.results import Diagnosis, PropertyResult, Results
from conformance.evidence.finding import Finding, differs, unchecked
from conformance.judge.assess import assess, judge_operation
from conformance.judge.cases import Judged
from conformance.judge.checks import case_at, correct_digits, limit_at
from conformance.standards import find_operation
from conformance.text import Text
from conformance.version import VERSION

# Errors are differences of nearly equal numbers, so they are compared on the scale of the tolerance.
_SHARE_OF_TOLERANCE = 1e-6
_IN_ERROR_UNIT = ("max_error", "bias", "rms", "error", "limit", "lowest", "highest")
_THREE_DIGITS = ("error_map", "error_profiles")
_AMOUNTS = ("mass", "volume", "barrels")
_TWINS_TRIED = 50
_LABELS = frozenset({"meaning", "subject", "statement", "where", "clause", "message_ru", "borrowed_from", "hints"})
"""Descriptions and advice, which another release may word otherwise. What qualifies the verdict is not among them."""

_DIFFERS = Text(
    "{what}: results.json has {stored}, but the plan and answers give {judged}.",
    "{what}: в results.json записано {stored}, а план и ответы дают {judged}.",
)
_REWORDED = Text(
    "The wording of these fields of results.json, which is not this release's: {names}.",
    "Формулировки следующих полей results.json, отличающиеся от принятых в этом выпуске: {names}.",
)
_DIAGNOSIS = Text(
    "The diagnosis, which may come out otherwise in another release or on another platform. It has no part in the "
    "verdict.",
    "Диагностика: в другом выпуске или на другой платформе она может отличаться. На заключение она не влияет.",
)


def judge_again(record: Record) -> tuple[Results, list[Judged]]:
    """The results without a diagnosis, and what one would be made from."""
    failing: list[Judged] = []

    def keep(found: list[Judged]) -> list[Diagnosis]:
        failing.extend(found)
        return []

    return assess(record, keep), failing


def diagnose_lazily(failing: list[Judged], header: Header) -> list[Diagnosis]:
    # Only a failing run pays for loading the alternative models.
    from conformance.diagnosis import diagnose

    return diagnose(failing, header)


def differences(stored: Results, judged: Results, record: Record) -> Iterator[Finding]:
    theirs, own = {check.id: check for check in stored.checks}, {result.id: result for result in stored.properties}
    aligned = replace(
        judged,
        checks=[_with_equal_picks(check, theirs.get(check.id), record) for check in judged.checks],
        properties=[_with_equal_point(result, own.get(result.id)) for result in judged.properties],
        diagnosis=stored.diagnosis,
    )
    comparison = _Comparison(reworded=None if _is_this_release(record) else set())
    left, right = msgspec.to_builtins(stored), msgspec.to_builtins(aligned)
    yield from comparison.of("", left | {"checks": [*theirs]}, right | {"checks": [item.id for item in judged.checks]})
    for check in stored.checks:
        for ours in (ours for ours in aligned.checks if ours.id == check.id):
            yield from comparison.of_checks(check, ours)
    if len(theirs) != len(stored.checks):
        yield _difference("checks", [check.id for check in stored.checks], [*theirs])
    if comparison.reworded:
        yield unchecked(_REWORDED.format(names=", ".join(sorted(comparison.reworded))))


def _is_this_release(record: Record) -> bool:
    return (record.header.suite.version, record.header.suite.rules_version) == (VERSION, RULES_VERSION)


def _difference(what: str, stored: object, judged: object) -> Finding:
    shown = (msgspec.json.encode(value).decode("utf-8")[:300] for value in (stored, judged))
    return differs(_DIFFERS.format(what=what, **dict(zip(("stored", "judged"), shown, strict=True))))


@dataclass
class _Comparison:
    reworded: set[str] | None = None
    """Collects the labels that differ, where that is allowed."""
    margins: dict[str, float] | None = None
    """By field: how far a figure may lie from ours."""

    def of_checks(self, stored: Check, judged: Check) -> Iterator[Finding]:
        operation = find_operation(judged.standard, judged.op)
        margin = judged.standard_tolerance * _SHARE_OF_TOLERANCE
        size = np.array([abs(judged.largest.expected) if judged.largest else 1.0])
        amount = max((scope.full[1] for scope in judged.inputs), default=1.0) if operation.result in _AMOUNTS else 0.0
        self.margins = dict.fromkeys(_IN_ERROR_UNIT, margin) | {
            "max_absolute_error": float(operation.allowance(size + amount)[0]) * _SHARE_OF_TOLERANCE,
            "expected": float(operation.allowance(np.zeros(1))[0]) * _SHARE_OF_TOLERANCE,
            **dict.fromkeys(
                ("limit_used", "peaks"), max(_SHARE_OF_TOLERANCE, 1e-10 / judged.tolerance * judged.standard_tolerance)
            ),
            **dict.fromkeys(("relative_error", "max_relative_error"), 1e-9),
            "excess": _SHARE_OF_TOLERANCE * judged.cases,
        }
        yield from self.of(f"{judged.id} ", msgspec.to_builtins(stored), msgspec.to_builtins(judged))
        self.margins = None

    def of(self, path: str, stored: Any, judged: Any, field: str = "") -> Iterator[Finding]:
        if stored == judged:
            return
        if field in _LABELS and self.reworded is not None:
            self.reworded.add(field)
        elif isinstance(stored, dict) and isinstance(judged, dict):
            for key in stored | judged:
                within = f"{path}{key}" if not path or path.endswith(" ") else f"{path}.{key}"
                yield from self.of(within, stored.get(key), judged.get(key), field if field == "peaks" else key)
        elif _are_lists_of_one_length(stored, judged):
            for place, pair in enumerate(zip(stored, judged, strict=True)):
                yield from self.of(f"{path}[{place}]", *pair, field=field)
        elif not self._are_close(path, stored, judged, field):
            yield _difference(path, stored, judged)

    def _are_close(self, path: str, stored: Any, judged: Any, field: str) -> bool:
        if not (isinstance(stored, float) and isinstance(judged, float)) or self.margins is None:
            return False
        if field not in self.margins:
            return False
        share = 0.011 if any(name in path for name in _THREE_DIGITS) else 1e-9
        return math.isclose(stored, judged, rel_tol=share, abs_tol=self.margins[field])


def _are_lists_of_one_length(first: object, second: object) -> bool:
    return isinstance(first, list | tuple) and isinstance(second, list | tuple) and len(first) == len(second)


def _picks(check: Check) -> list[Case | None]:
    return [check.worst, check.largest, *check.worst_cases]


def _origin(case: Case) -> tuple[object, ...]:
    return case.row, case.place, case.status


def _with_equal_picks(check: Check, stored: Check | None, record: Record) -> Check:
    """Our check, showing the stored one's cases where they are true cases and as bad as ours."""
    if stored is None:
        return check
    # Which cases fail so narrowly that last bits could decide is itself a matter of last bits.
    check = replace(check, planned=replace(check.planned, doubtful_cases=stored.planned.doubtful_cases))
    same_points = [case and (case.inputs, case.value) for case in _picks(check)] == [
        case and (case.inputs, case.value) for case in _picks(stored)
    ]
    if same_points and check.correct_digits == stored.correct_digits:
        return check
    judged, blocks = judge_operation(record, find_operation(check.standard, check.op))
    errors, margin = judged.errors, check.standard_tolerance * _SHARE_OF_TOLERANCE

    def find(case: Case) -> tuple[int, Case] | None:
        same = np.isnan(judged.values) if case.value is None else judged.values == case.value
        for name, column in judged.inputs.items():
            same &= column == case.inputs.get(name, np.nan)
        found = ((row, case_at(judged, blocks, errors, row)) for row in np.flatnonzero(same)[:_TWINS_TRIED].tolist())
        return next((pair for pair in found if _origin(pair[1]) == _origin(case)), None)

    def as_bad(theirs: Case | None, ours: Case | None) -> Case | None:
        if not (theirs and ours and (true := find(theirs)) and (mine := find(ours))):
            return ours
        if true[1].verdict != ours.verdict and ours.verdict == "fail":
            return ours
        sizes = [(abs(errors[row]), judged.limit_used[row] * check.tolerance) for row in (true[0], mine[0])]
        return true[1] if np.isclose(sizes[0], sizes[1], rtol=1e-9, atol=margin, equal_nan=True).any() else ours

    check = replace(check, worst=as_bad(stored.worst, check.worst), largest=as_bad(stored.largest, check.largest))
    if check.largest and (found := find(check.largest)):
        check.limit = limit_at(judged, errors, found[0])
        fewest, most = (correct_digits(judged, np.maximum(np.abs(errors) + by, 0)) for by in (margin, -margin))
        if stored.correct_digits is not None and fewest <= stored.correct_digits <= most:
            check.correct_digits = stored.correct_digits
    # The later ones keep apart from the first, so another first one changes them all.
    shown = [find(case) for case in stored.worst_cases]
    if shown and check.worst_cases and all(shown):
        first = as_bad(stored.worst_cases[0], check.worst_cases[0])
        check.worst_cases = [case for case in (first, *(pair[1] for pair in shown[1:] if pair)) if case]
    return check


def _with_equal_point(result: PropertyResult, stored: PropertyResult | None) -> PropertyResult:
    """Of points that are equally near their limit, either may be named. No report shows which it was."""
    if stored is None or not stored.limit > 0:
        return result
    shares = stored.max_gap / stored.limit, result.max_gap / result.limit
    same_limit = math.isclose(stored.limit, result.limit, rel_tol=_SHARE_OF_TOLERANCE)
    if math.isclose(*shares, rel_tol=1e-6, abs_tol=1e-6) and (same_limit or max(shares) < _SHARE_OF_TOLERANCE):
        return replace(result, max_gap=stored.max_gap, limit=stored.limit, inputs=stored.inputs)
    return result


def diagnosis_findings(stored: Results, failing: list[Judged], record: Record) -> Iterator[Finding]:
    named, due = [f"{entry.standard}/{entry.op}" for entry in stored.diagnosis], [item.operation.id for item in failing]
    if not set(named) <= set(due):
        yield _difference("diagnosis", named, due)
    elif failing and not _is_this_release(record):
        yield unchecked(_DIAGNOSIS)
    elif failing and stored.diagnosis != (ours := diagnose_lazily(failing, record.header)):
        # A fitted number may move with the last bits even here, on another processor or with another numpy.
        same_system = stored.suite.platform.startswith(f"{platform.system()} {platform.machine()},")
        if same_system and not _nearly_the_same(stored.diagnosis, ours):
            yield _difference("diagnosis", stored.diagnosis, ours)
        else:
            yield unchecked(_DIAGNOSIS)


def _nearly_the_same(*diagnoses: list[Diagnosis]) -> bool:
    first, second = (re.split(r"(\d+(?:[.,]\d+)?)", msgspec.json.encode(each).decode("utf-8")) for each in diagnoses)
    ours, theirs = ([float(digits.replace(",", ".")) for digits in parts[1::2]] for parts in (first, second))
    return first[::2] == second[::2] and bool(np.allclose(ours, theirs, rtol=1e-4, atol=1e-9))
