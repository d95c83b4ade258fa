"""What changed between two runs, and whether that can be known."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from msgspec import Struct

from conformance.data.checks import Check, CheckVerdict
from conformance.data.record import Record
from conformance.data.results import Results, Verdict, load_results
from conformance.errors import OilcertError
from conformance.evidence.digests import MANIFEST_FILE, altered_files, read_manifest
from conformance.evidence.reading import read_record
from conformance.evidence.store import ANSWERS_FILE, PLAN_FILE, RESULTS_FILE
from conformance.gate.baseline import results_file
from conformance.gate.drift import LAST_BITS, Drift, drift
from conformance.standards import OPERATIONS, Operation
from conformance.text import Text

FORMAT = 1

Change = Literal["unchanged", "unknown", "within-tolerance", "changed"]
_BY_WEIGHT: tuple[Change, ...] = ("unchanged", "unknown", "within-tolerance", "changed")
EXIT_STATUS: dict[Change, int] = {"unchanged": 0, "within-tolerance": 1, "changed": 1, "unknown": 3}


@dataclass(frozen=True)
class Run:
    results: Results
    record: Record | None
    """None where only the results are there."""


class RunFacts(Struct, kw_only=True):
    name: str
    version: str
    verdict: Verdict
    level: str
    seed: int
    errata: str
    has_answers: bool
    sha256: dict[str, str]
    """Of the files under test."""


class CheckFacts(Struct, kw_only=True):
    verdict: CheckVerdict
    max_error: float | None
    tolerance: float
    resolution: float | None
    ranges: dict[str, tuple[float, float]]


class CheckDifference(Struct, kw_only=True):
    id: str
    change: Change
    old: CheckFacts | None
    new: CheckFacts | None
    drift: Drift | None


class Difference(Struct, kw_only=True):
    format: int = FORMAT
    change: Change
    old: RunFacts
    new: RunFacts
    checks: list[CheckDifference]


def read_run(path: Path) -> Run:
    """A run's folder, or a results file. Answers are taken only from beside the results that they led to."""
    file = results_file(path)
    results, folder = load_results(file), file.parent
    if file.name != RESULTS_FILE or not all((folder / name).is_file() for name in (PLAN_FILE, ANSWERS_FILE)):
        return Run(results, None)
    if (folder / MANIFEST_FILE).is_file():
        manifest = read_manifest(folder)
        manifest.sha256 = {
            name: manifest.sha256[name] for name in manifest.sha256 if name.endswith((".json", ".jsonl"))
        }
        for problem in altered_files(folder, manifest):
            raise OilcertError(
                Text(
                    "{folder}: {problem} See: oilcert verify {folder}",
                    "{folder}: {problem} Подробности: oilcert verify {folder}",
                ).format(folder=folder, problem=problem)
            )
    record = read_record(folder)
    if (record.header.started, record.header.seconds) != (results.started, results.seconds):
        raise OilcertError(
            Text(
                "{file} and the answers beside it are of different runs. Keep each run in its own folder.",
                "{file} и ответы рядом с ним относятся к разным прогонам. Храните каждый прогон в своей папке.",
            ).format(file=file)
        )
    return Run(results, record)


def difference(old: Run, new: Run) -> Difference:
    before, after = ({check.id: check for check in run.results.checks} for run in (old, new))
    checks = []
    for operation in OPERATIONS:
        was, now = before.get(operation.id), after.get(operation.id)
        if was or now:
            moved = drift(operation, old.record, new.record) if old.record and new.record else None
            change = _change(operation, was, now, moved) if was and now else "unknown"
            checks.append(
                CheckDifference(id=operation.id, change=change, old=_facts(was), new=_facts(now), drift=moved)
            )
    overall = _BY_WEIGHT[max(_BY_WEIGHT.index(check.change) for check in checks)] if checks else "unknown"
    return Difference(change=overall, old=_run_facts(old), new=_run_facts(new), checks=checks)


def _change(operation: Operation, was: Check, now: Check, moved: Drift | None) -> Change:
    if (moved.changed or moved.lost or moved.gained) if moved else _figures_differ(operation, was, now):
        return "within-tolerance" if was.verdict == now.verdict == "pass" else "changed"
    # Equal answers cannot explain another verdict under the same rules, so one run met what the other did not.
    same_rules = (was.tolerance, was.rounding) == (now.tolerance, now.rounding)
    unexplained = same_rules and was.verdict != now.verdict
    return "unchanged" if moved and moved.complete and not unexplained else "unknown"


def _figures_differ(operation: Operation, was: Check, now: Check) -> bool:
    """Without the answers, only other figures from the very same cases prove a change."""
    first, second = was.planned, now.planned
    if first.inputs_digest != second.inputs_digest or any(c.unanswered and not c.stopped_early for c in (was, now)):
        return False
    gap = abs((first.max_error or 0) - (second.max_error or 0))
    return first.numberless_cases != second.numberless_cases or gap > LAST_BITS * operation.tolerance


def _facts(check: Check | None) -> CheckFacts | None:
    if check is None:
        return None
    return CheckFacts(
        verdict=check.verdict,
        max_error=check.max_error,
        tolerance=check.tolerance,
        resolution=check.rounding.resolution if check.rounding else None,
        ranges={scope.name: scope.declared for scope in check.inputs},
    )


def _run_facts(run: Run) -> RunFacts:
    results = run.results
    return RunFacts(
        name=results.calculator.name,
        version=results.calculator.version,
        verdict=results.verdict,
        level=results.level,
        seed=results.seed,
        errata=results.errata_policy,
        has_answers=run.record is not None,
        sha256={file.name: file.before.sha256 for file in results.identity.files if file.before},
    )
