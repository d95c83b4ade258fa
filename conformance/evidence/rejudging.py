"""Compare stored results with those that the answers give when judged again.

Prose, pictures and the diagnosis are left out: a later release may word or draw them differently.
"""

import math
from collections.abc import Iterator
from typing import Any

import msgspec

from conformance.data.results import Case, Check, Results
from conformance.text import Text

# Errors are differences of nearly equal numbers, so they are compared on the scale of the tolerance.
_SHARE_OF_TOLERANCE = 1e-6
_PLAIN = ("verdict", "level", "seed", "fresh_seed", "errata_policy", "started")
_NESTED = ("counts", "identity", "details", "suite", "stop")
_CHECK_EXACT = (
    "standard", "op", "verdict", "cases", "passed", "failed", "inconclusive", "unanswered", "left_out", "tolerance",
    "standard_tolerance", "followed",
)  # fmt: skip
_CHECK_ERRORS = ("max_error", "bias", "rms")


def differences(stored: Results, judged: Results) -> Iterator[Text]:
    yield from _compare(None, _facts(stored), _facts(judged))
    again = {check.id: check for check in judged.checks}
    for check in stored.checks:
        if check.id in again:
            yield from _check_differences(check, again[check.id])


def _facts(results: Results) -> dict[Text | str, Any]:
    calculator = results.calculator
    return {
        **{name: getattr(results, name) for name in _PLAIN},
        **{name: msgspec.to_builtins(getattr(results, name)) for name in _NESTED},
        "calculator": {"name": calculator.name, "version": calculator.version, "adapter": calculator.adapter},
        Text("unit conversions", "пересчёт единиц"): msgspec.to_builtins(calculator.conversions),
        "checks": [check.id for check in results.checks],
        "caveats": sorted(note.code for note in results.caveats),
        "reasons": sorted(note.code for note in results.reasons),
        "tested": {scope.standard: scope.tested for scope in results.scope if scope.tested},
        Text("failed properties", "нарушенные свойства"): sorted(
            result.id for result in results.properties if result.verdict != "pass"
        ),
    }


def _compare(path: Text | None, stored: Any, judged: Any) -> Iterator[Text]:
    if isinstance(stored, dict) and isinstance(judged, dict):
        for key in stored | judged:
            yield from _compare(_within(path, ".", key), stored.get(key), judged.get(key))
    elif stored != judged:
        assert path
        yield _sentence(path, stored, judged)


def _within(whole: Text | str | None, sign: str, part: Text | str) -> Text:
    return Text.verbatim(sign).join(map(Text.of, filter(None, (whole, part))))


def _sentence(what: Text, stored: object, judged: object) -> Text:
    return Text(
        "{what}: results.json has {stored}, but the plan and answers give {judged}.",
        "{what}: в results.json записано {stored}, а план и ответы дают {judged}.",
    ).format(what=what, stored=_shown(stored), judged=_shown(judged))


def _shown(value: object) -> str:
    return msgspec.json.encode(value).decode("utf-8")[:300]


def _check_differences(stored: Check, judged: Check) -> Iterator[Text]:
    for name in _CHECK_EXACT:
        yield from _compare(_within(stored.id, " ", name), getattr(stored, name), getattr(judged, name))
    margin = judged.tolerance * _SHARE_OF_TOLERANCE
    figures: list[tuple[Text | str, float | None, float | None, float]] = [
        (name, getattr(stored, name), getattr(judged, name), margin) for name in _CHECK_ERRORS
    ]
    figures.append(("limit_used", stored.limit_used, judged.limit_used, _SHARE_OF_TOLERANCE))
    # Of equally bad cases either may be named, so the worst is compared by its size.
    figures.append(
        (Text("worst case's error", "погрешность в худшей точке"), _size(stored.worst), _size(judged.worst), margin)
    )
    for figure, ours, theirs, allowed in figures:
        if (None in (ours, theirs) and ours != theirs) or not math.isclose(ours or 0, theirs or 0, abs_tol=allowed):
            yield _sentence(_within(stored.id, " ", figure), ours, theirs)
    yield from _compare(_within(stored.id, " ", "ranges"), _ranges(stored), _ranges(judged))


def _size(case: Case | None) -> float | None:
    return None if case is None or case.error is None else abs(case.error)


def _ranges(check: Check) -> dict[str, object]:
    return {scope.name: [scope.tested, scope.declared, scope.narrowed] for scope in check.inputs}
