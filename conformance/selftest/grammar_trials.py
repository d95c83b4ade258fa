"""Put the grammar's faults to the planned cases of each kind of check."""

from typing import Literal

import numpy as np

from conformance.data.record import Level
from conformance.judge.cases import Rules, judge
from conformance.plan import plan_cases
from conformance.plan.sheet_cases import sheet_cases
from conformance.selftest.grammar import Fault
from conformance.standards import Operation, take

SHEET_CASES = 30
_JUDGED = 400
"""Only so many of the answers that are most wrong go to the judge."""


class Bench:
    """The cases of one check of one operation. With a `resolution`, each calculator rounds its answers and says so."""

    def __init__(
        self, operation: Operation, level: Level | Literal["sheet"], version: int, seed: int, resolution: float | None
    ) -> None:
        self._rules = Rules(operation, operation.tolerance, resolution=resolution)
        self._cases = (
            sheet_cases(operation, SHEET_CASES, seed, resolution=resolution, version=version)
            if level == "sheet"
            else plan_cases(operation, level, seed, resolution=resolution, version=version)
        )
        self._right = operation.expected(self._cases)

    def catches(self, fault: Fault) -> bool:
        answers = fault.answers(self._cases, self._right)
        rows = np.flatnonzero(answers != self._right)
        if step := self._rules.resolution:
            answers = np.round(answers / step) * step
        errors = (np.abs(answers - self._right) - (step or 0) / 2) / fault.operation.allowance(self._right)
        rows = rows[errors[rows] > 0.9]
        rows = rows[np.argsort(-errors[rows])[:_JUDGED]]
        return bool(len(rows) and judge(self._rules, take(self._cases, rows), answers[rows]).failed.any())
