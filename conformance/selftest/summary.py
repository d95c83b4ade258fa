"""The outcomes of the trials, as the tables and lists that `oilcert selftest --faults` prints."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator

from tabulate import tabulate

from conformance.selftest.power import SHEET_CASES, Method, Outcome
from conformance.standards import OPERATIONS

_LABELS: dict[Method, str] = {
    "print": "printed tables and examples",
    "sheet": f"sheet of {SHEET_CASES} cases",
    "quick": "quick",
    "standard": "standard",
    "exhaustive": "exhaustive",
}
_LEVELS = ("quick", "standard", "exhaustive")
_WIDTH = 110


def broken_promises(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """An honest calculator that did not conform, or a fault that passed an operation at `standard` or above."""
    return [
        outcome
        for outcome in outcomes
        if (
            outcome.passed and outcome.trial.method in _LEVELS[1:]
            if outcome.trial.specimen.cause
            else _wronged(outcome)
        )
    ]


def _wronged(outcome: Outcome) -> list[str]:
    return outcome.failed + outcome.doubts


def sheet_shares(outcomes: Iterable[Outcome]) -> dict[str, tuple[int, int]]:
    """By the name of an operation: how many of its faults a sheet caught, and how many there are."""
    caught: Counter[str] = Counter()
    faults: Counter[str] = Counter()
    for outcome in outcomes:
        if outcome.trial.method == "sheet" and outcome.trial.specimen.cause:
            for operation in outcome.trial.specimen.operations:
                faults[operation.name] += 1
                caught[operation.name] += operation.id in outcome.failed
    return {each.name: (caught[each.name], faults[each.name]) for each in OPERATIONS if faults[each.name]}


def summary(outcomes: list[Outcome]) -> Iterator[str]:
    faulty = [outcome for outcome in outcomes if outcome.trial.specimen.cause]
    honest = [outcome for outcome in outcomes if not outcome.trial.specimen.cause]
    seeds = len({outcome.trial.seed for outcome in honest})
    yield (
        f"{_calculators(faulty)} faulty calculators; {_calculators(honest)} honest ones, "
        f"each on {seeds} seed{'s' * (seeds != 1)}.\n"
    )
    rows = [_row(method, faulty, honest) for method in _LABELS if _by(method, outcomes)]
    yield _table(["Check", "Faults caught", "Cause named", "Honest runs that conform"], rows)
    yield ""
    rows = [[name, _share(*counts)] for name, counts in sheet_shares(faulty).items()]
    yield _table(["Operation", "Its faults that a sheet catches"], rows)
    yield from _listed(
        "Passed on a sheet", [_with_ops(each, each.passed) for each in _by("sheet", faulty) if each.passed]
    )
    for level in _LEVELS:
        at_level = [outcome for outcome in faulty if outcome.trial.method == level]
        yield from _listed(f"Passed at {level}", [_with_ops(each, each.passed) for each in at_level if each.passed])
        yield from _listed(
            f"Not named at {level}", [_misnamed(each) for each in at_level if each.failed and not each.is_named]
        )
    yield from _listed(
        "Honest, and did not conform",
        [
            f"{_with_ops(each, _wronged(each))}; {_LABELS[each.trial.method]}, seed {each.trial.seed}"
            for each in honest
            if _wronged(each)
        ],
    )


def _by(method: Method, outcomes: list[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.trial.method == method]


def _calculators(outcomes: list[Outcome]) -> int:
    return len({outcome.trial.specimen_id for outcome in outcomes})


def _row(method: Method, faulty: list[Outcome], honest: list[Outcome]) -> list[str]:
    faulty, honest = _by(method, faulty), _by(method, honest)
    return [
        _LABELS[method],
        _share(sum(bool(outcome.failed) for outcome in faulty), len(faulty)),
        _share(sum(outcome.is_named for outcome in faulty), len(faulty)) if method in _LEVELS else "",
        _share(sum(not _wronged(outcome) for outcome in honest), len(honest)),
    ]


def _share(part: int, whole: int) -> str:
    # Rounded down, so that only all of them make 100 %.
    return f"{part} of {whole} ({100 * part // whole:3} %)" if whole else ""


def _table(headers: list[str], rows: list[list[str]]) -> str:
    return tabulate(rows, headers, colalign=["left", *["right"] * (len(headers) - 1)], disable_numparse=True)


def _with_ops(outcome: Outcome, ids: list[str]) -> str:
    specimen = outcome.trial.specimen
    return f"{specimen.id} ({specimen.description}): {', '.join(each.partition('/')[2] for each in ids)}"


def _misnamed(outcome: Outcome) -> str:
    cause = outcome.trial.specimen.cause
    wrong = [f"{op} as {given}" for op in outcome.failed if (given := outcome.causes.get(op, "unknown")) != cause]
    return f"{_with_ops(outcome, wrong)}, for {cause}"


def _listed(title: str, entries: list[str]) -> Iterator[str]:
    if entries:
        yield f"\n{title}:"
    for entry in entries:
        yield textwrap.fill(entry, _WIDTH, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)
