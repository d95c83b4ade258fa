"""Put the catalogue's calculators to each kind of check, and see which are caught."""

import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context
from typing import Literal, NamedTuple

import numpy as np

from conformance.data.record import Level
from conformance.job.check import check
from conformance.judge.cases import Rules, judge
from conformance.plan.domain import Domain
from conformance.plan.printed_cases import printed_cases
from conformance.plan.sheet_cases import sheet_cases
from conformance.selftest.all_specimens import SPECIMENS
from conformance.selftest.specimen import Specimen, SpecimenAdapter
from conformance.standards import Operation, take

SHEET_CASES = 30

Method = Level | Literal["print", "sheet"]


class Trial(NamedTuple):
    specimen_id: str
    method: Method
    seed: int = 0

    @property
    def specimen(self) -> Specimen:
        return SPECIMENS[self.specimen_id]


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    failed: list[str]
    """The ids of the operations that failed."""
    doubts: list[str] = field(default_factory=list)
    """The ids of inconclusive operations and of failed properties."""
    causes: dict[str, str] = field(default_factory=dict)
    """The diagnosis, by operation."""

    @property
    def passed(self) -> list[str]:
        return [operation.id for operation in self.trial.specimen.operations if operation.id not in self.failed]

    @property
    def is_named(self) -> bool:
        """Every operation that failed was given the right cause."""
        return bool(self.failed) and all(self.causes.get(op) == self.trial.specimen.cause for op in self.failed)


def trials(specimens: Sequence[Specimen], levels: Sequence[Level], seeds: int) -> list[Trial]:
    """A fault meets each check once, with the default seed. An honest calculator meets them with every seed."""
    methods: tuple[Method, ...] = ("sheet", *levels)
    return [
        Trial(specimen.id, method, seed)
        for specimen in specimens
        for method in (("print", *methods) if specimen.cause else methods)
        for seed in range(1 if specimen.cause else seeds)
    ]


def attempt_all(planned: Sequence[Trial]) -> Iterator[Outcome]:
    """In order, on all processors. Ctrl-C is left to this process, which drops the trials that still wait."""
    ignore_interrupt = (signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(mp_context=get_context("spawn"), initializer=signal.signal, initargs=ignore_interrupt)
    try:
        yield from pool.map(attempt, planned)
    finally:
        pool.shutdown(cancel_futures=True)


def attempt(trial: Trial) -> Outcome:
    specimen = trial.specimen
    if trial.method == "print":
        return Outcome(trial, [each.id for each in specimen.operations if _differs_from_print(specimen, each)])
    if trial.method == "sheet":
        return _on_sheet(trial)
    results = check(SpecimenAdapter(specimen), level=trial.method, seed=trial.seed)
    return Outcome(
        trial,
        failed=[each.id for each in results.checks if each.verdict == "fail"],
        doubts=[
            *(each.id for each in results.checks if each.verdict == "inconclusive"),
            *(each.id for each in results.properties if each.failed),
        ],
        causes={f"{each.standard}/{each.op}": each.cause for each in results.diagnosis},
    )


def _differs_from_print(specimen: Specimen, operation: Operation) -> bool:
    """What a laboratory could see with the standard's pages alone, if it knew which values to distrust."""
    printed = printed_cases(operation)
    rows = (printed.erratum < 0) & Domain(operation, specimen.ranges).contains(printed.inputs)
    if not rows.any():
        return False
    answers = SpecimenAdapter(specimen).answers(operation, take(printed.inputs, rows))
    rounding = printed.last_digit[rows] + (specimen.resolution(operation) or 0)
    return not (np.abs(answers - printed.value[rows]) <= rounding / 2 + operation.allowance(printed.value[rows])).all()


def _on_sheet(trial: Trial) -> Outcome:
    specimen, outcome = trial.specimen, Outcome(trial, [])
    adapter = SpecimenAdapter(specimen)
    for operation in specimen.operations:
        rules = Rules(operation, operation.tolerance, resolution=specimen.resolution(operation), ranges=specimen.ranges)
        cases = sheet_cases(operation, SHEET_CASES, trial.seed, rules.ranges, rules.resolution)
        judged = judge(rules, cases, adapter.answers(operation, cases))
        if judged.failed.any():
            outcome.failed.append(operation.id)
        elif judged.inconclusive.any():
            outcome.doubts.append(operation.id)
    return outcome
