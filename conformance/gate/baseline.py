"""What a gate accepts: a run boiled down to what does not change while the calculator's answers do not."""

import json
import math
import re
import zlib
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct, field

from conformance.data.checks import Check, CheckVerdict
from conformance.data.record import ErrataPolicy, Level, RecordedLevel
from conformance.data.results import MAX_BYTES, Results, load_results
from conformance.errors import OilcertError, WrongValueError, json_reason
from conformance.evidence.store import RESULTS_FILE
from conformance.files.atomic import write_file
from conformance.files.decoding import MEBIBYTE
from conformance.files.versioned import read_document
from conformance.plan import PLAN_VERSIONS
from conformance.standards import OPERATIONS
from conformance.text import Text

FORMAT = 2
RECORDED_LEVELS = ("sheet", "spot-check")
SHOWN_BY_CHECKS = ("unanswered", "hidden-by-rounding", "no-case")
"""The reasons against a run that its checks also tell."""

_WHAT = Text("a baseline or the results of an oilcert run", "базовый прогон или результаты проверки oilcert")
_MAX_MASK_BYTES = 4 * MEBIBYTE

Breakdown = Literal["", "error", "crash"]
BREAKDOWNS: tuple[Breakdown, ...] = ("", "error", "crash")
Size = Annotated[float, Meta(ge=0)]


class Known(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """How an operation does not pass. The counts and errors are those of the planned cases."""

    cases: Annotated[int, Meta(ge=0)]
    failed: int = 0
    max_error: Size | None = None
    excess: Size = 0.0
    """The sum of what the failed cases miss by, in tolerances."""
    peaks: dict[str, list[Size]] = field(default_factory=dict)
    """For each input, the largest miss in each of even parts of its range, in tolerances."""
    search_error: Size | None = None
    """The largest error of any case, rounded up to two digits: the follow-up cases are not frozen."""
    breakdown: Breakdown = ""
    """The worst way in which any case got no number. A time-out counts as a crash."""
    depends_on_calls: bool = False
    """The answers changed with repetition or order."""
    inputs_digest: str
    failed_cases: bytes = b""
    """This and the next two have a bit for each planned case, as in the results, and are compressed."""
    numberless_cases: bytes = b""
    doubtful_cases: bytes = b""

    def __post_init__(self) -> None:
        self.masks()

    def masks(self) -> list[bytes]:
        return [_expanded(mask) for mask in (self.failed_cases, self.numberless_cases, self.doubtful_cases)]


class Entry(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """One operation: its verdict, and whatever made its test softer than the standard's."""

    verdict: CheckVerdict
    tolerance: Annotated[float, Meta(gt=0)]
    resolution: Size | None = None
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Only the narrowed ones."""
    rows: int = 0
    """Of a sheet or log."""
    known: Known | None = None

    def __post_init__(self) -> None:
        if (self.known is None) != (self.verdict == "pass"):
            raise WrongValueError(
                Text(
                    '"known" belongs to exactly those operations that do not pass',
                    "«known» должно быть у всех операций, не прошедших проверку, и только у них",
                )
            )


class Baseline(Struct, kw_only=True, forbid_unknown_fields=True):
    format: int = FORMAT
    kind: Literal["baseline"] = "baseline"
    level: Level | RecordedLevel
    seed: int
    plan_version: int = 1
    """Format 1 does not name it."""
    errata: ErrataPolicy
    input_resolution: dict[str, float]
    checks: Annotated[dict[str, Entry], Meta(min_length=1)]

    def __post_init__(self) -> None:
        if self.plan_version not in PLAN_VERSIONS:
            raise WrongValueError(
                Text(
                    "this release cannot make its plan, of version {version}; upgrade oilcert",
                    "этот выпуск не может построить его план версии {version}; обновите oilcert",
                ).format(version=self.plan_version)
            )
        if unknown := self.checks.keys() - {operation.id for operation in OPERATIONS}:
            raise WrongValueError(
                Text('there is no operation "{name}"', "операции «{name}» нет").format(name=min(unknown)[:80])
            )


class _Kind(Struct):
    kind: Literal["baseline", ""] = ""
    verdict: str = ""


def _expanded(mask: bytes) -> bytes:
    unpacker = zlib.decompressobj()
    try:
        expanded = unpacker.decompress(mask, _MAX_MASK_BYTES)
    except zlib.error:
        expanded = b""
    if mask and not unpacker.eof:
        raise WrongValueError(Text("a list of cases is damaged", "список точек повреждён"))
    return expanded


def _compressed(mask: bytes) -> bytes:
    return mask and zlib.compress(mask, 9)


def _rounded(value: float, digits: int = 6) -> float:
    """Without the last bits, which differ between platforms."""
    return float(f"{value:.{digits}g}")


def _rounded_up(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(max(value, 1e-30))) - 1)
    return _rounded(math.ceil(_rounded(value / step)) * step)


def entry_of(check: Check, results: Results) -> Entry:
    return Entry(
        verdict=check.verdict,
        tolerance=check.tolerance,
        resolution=check.rounding.resolution if check.rounding else None,
        ranges={scope.name: scope.declared for scope in check.inputs if scope.narrowed},
        rows=check.cases if results.level in RECORDED_LEVELS else 0,
        known=None if check.verdict == "pass" else _known(check, results),
    )


def _known(check: Check, results: Results) -> Known:
    planned = check.planned
    statuses = {case.status for case in check.worst_cases}
    return Known(
        cases=planned.cases,
        failed=planned.failed,
        max_error=None if planned.max_error is None else _rounded(planned.max_error),
        excess=_rounded(planned.excess),
        peaks={name: [_rounded(peak, 4) for peak in peaks] for name, peaks in planned.peaks.items()},
        search_error=None if check.max_error is None else _rounded_up(check.max_error),
        breakdown="crash" if statuses & {"crash", "timeout"} else "error" if "error" in statuses else "",
        depends_on_calls=any(
            result.failed
            for result in results.properties
            if result.kind in ("repetition", "order") and (result.standard, result.ops) == (check.standard, [check.op])
        ),
        inputs_digest=planned.inputs_digest,
        failed_cases=_compressed(planned.failed_cases),
        numberless_cases=_compressed(planned.numberless_cases),
        doubtful_cases=_compressed(planned.doubtful_cases),
    )


def unfit_as_baseline(results: Results) -> Text | None:
    """Why these results cannot be a baseline; None if they can."""
    for note in results.reasons:
        if note.code not in SHOWN_BY_CHECKS:
            return note.text
    if not results.counts.cases:
        return Text("There was no case to judge.", "Не было ни одной точки для оценки.")
    if blank := [check.id for check in results.checks if check.unanswered and not check.stopped_early]:
        return Text("Cases of {checks} have no answer.", "В {checks} есть точки без результата.").format(
            checks=", ".join(blank)
        )
    return None


def baseline_of(results: Results) -> Baseline:
    return Baseline(
        level=results.level,
        seed=results.seed,
        plan_version=results.suite.plan_version,
        errata=results.errata_policy,
        input_resolution=input_resolution_of(results),
        checks={check.id: entry_of(check, results) for check in results.checks},
    )


def input_resolution_of(results: Results) -> dict[str, float]:
    return {scope.name: scope.resolution for check in results.checks for scope in check.inputs if scope.resolution}


def is_own_file(path: Path) -> bool:
    """A baseline file, as against a run's folder or results."""
    if path.is_dir():
        return False
    head = read_document(path, _Kind, FORMAT, _WHAT, MAX_BYTES)
    if not (head.kind or head.verdict):
        raise OilcertError(
            Text(
                '{path} is not {what}: it has neither "kind": "baseline" nor a "verdict".',
                '{path} — это не {what}: в нём нет ни "kind": "baseline", ни "verdict".',
            ).format(path=path, what=_WHAT)
        )
    return bool(head.kind)


def read_baseline(path: Path) -> Baseline:
    """From a baseline file, a `results.json`, or a run's folder."""
    if not path.exists():
        raise OilcertError(
            Text(
                "There is no baseline {path}. To write it from this run, add --update-baseline.",
                "Базового прогона {path} нет. Чтобы записать его по этому прогону, добавьте --update-baseline.",
            ).format(path=path)
        )
    if is_own_file(path):
        return read_document(path, Baseline, FORMAT, _WHAT, MAX_BYTES)
    results = load_results(path)
    if reason := unfit_as_baseline(results):
        raise OilcertError(
            Text(
                "{path} cannot be a baseline. {reason} Take it from a complete run.",
                "{path} не может быть базовым прогоном. {reason} Возьмите его из завершённого прогона.",
            ).format(path=path, reason=reason)
        )
    try:
        return baseline_of(results)
    except ValueError as error:
        raise OilcertError(
            Text("{path} is not {what}: {error}.", "{path} — это не {what}: {error}.").format(
                path=path, what=_WHAT, error=json_reason(error)
            )
        ) from error


def results_file(path: Path) -> Path:
    return path / RESULTS_FILE if path.is_dir() else path


def write_baseline(path: Path, baseline: Baseline) -> None:
    """An operation that passes takes one line, and so does each figure of one that fails."""
    head = msgspec.to_builtins(baseline)
    entries = [
        f"    {json.dumps(name)}: " + json.dumps(entry, indent=2 if "known" in entry else None).replace("\n", "\n    ")
        for name, entry in head.pop("checks").items()
    ]
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}," for key, value in head.items()]
    text = "\n".join(["{", *lines, '  "checks": {', ",\n".join(entries), "  }", "}", ""])
    write_file(path, re.sub(r"\[\s+([^]]*?)\s+]", lambda numbers: f"[{' '.join(numbers[1].split())}]", text))
