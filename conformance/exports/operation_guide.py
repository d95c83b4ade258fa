"""What someone who implements an operation needs to know about it, in words. For templates, vectors and the manual."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from conformance.plan import plan_cases
from conformance.plan.domain import Domain
from conformance.standards import STANDARDS, Input, Operation
from conformance.text import number

# Of each input's range: no two inputs of an example come out equal, so a swap shows.
_SHARES = np.array([[0.5845, 0.4, 0.194, 0.8, 0.1, 0.33]])


def limits(item: Input) -> str:
    """The values that an input takes.

    >>> from conformance.standards import inputs
    >>> limits(inputs.T_CAL), limits(inputs.T2_NEAR)
    ('15 or 20', '0 to 100, within 5 of t1')
    """
    if len(item.choices) == 2:
        return " or ".join(map(str, item.choices))
    span = f"{number(item.low)} to {number(item.high)}"
    if item.step_from:
        return f"{span}, within {number(item.step_from[1])} of {item.step_from[0]}"
    if item.on_grid:
        return f"{span}, in steps of {number(10.0**-item.decimals)}"
    return f"{span}, at most {item.at_most}" if item.at_most else span


def tolerance(operation: Operation) -> str:
    return f"{number(operation.tolerance)} {operation.error_unit.en}".strip()


@dataclass(frozen=True)
class InputGuide:
    name: str
    note: str
    is_whole: bool

    @staticmethod
    def of(item: Input) -> "InputGuide":
        words = ", ".join(filter(None, [item.meaning.en, item.unit.en]))
        return InputGuide(item.name, f"{words} ({limits(item)})", bool(item.choices))


@dataclass(frozen=True)
class OperationGuide:
    """One operation, in all the chosen standards that have it."""

    editions: list[Operation]

    @property
    def operation(self) -> Operation:
        return self.editions[0]

    @property
    def name(self) -> str:
        return self.operation.name

    @property
    def standards(self) -> list[str]:
        return [edition.standard for edition in self.editions]

    @property
    def input_names(self) -> tuple[str, ...]:
        return self.operation.input_names

    @property
    def inputs(self) -> list[InputGuide]:
        """Where ranges differ between the standards, each input has the widest."""
        return [
            InputGuide.of(replace(same[0], low=min(item.low for item in same), high=max(item.high for item in same)))
            for same in zip(*(edition.inputs for edition in self.editions), strict=True)
        ]

    @property
    def summary(self) -> str:
        cited = ((STANDARDS[item.standard], item.clause.en) for item in self.editions)
        clauses = "; ".join(
            dict.fromkeys(f"{(each.family_title or each.title).en}: {clause}" for each, clause in cited)
        )
        # Apart from its letter, a subscript survives being spelt in ASCII.
        meaning = re.sub(r"([βγ])t\b", r"\1_t", self.operation.meaning.en)
        return f"{meaning}. {clauses}."

    @property
    def returns(self) -> str:
        unit = self.operation.unit.en
        return f"The result is {f'in {unit}' if unit else 'a pure number'}, to within {tolerance(self.operation)}."

    @property
    def example(self) -> str:
        domain = Domain(self.operation, {})
        case = self.operation.aims.moved_inside(domain.fitted(domain.typed(domain.from_unit(_SHARES))))
        given = ", ".join(f"{name} = {number(value)}" for name, value in self.operation.row(case, 0).items())
        where = f" in {self.operation.standard}" if self.differs else ""
        return f"Example{where}: {given} gives {self.operation.expected(case)[0]:.7g}."

    @cached_property
    def differs(self) -> bool:
        """Whether its standards can give different results."""
        if len(self.editions) == 1:
            return False
        if any(edition.inputs != self.operation.inputs for edition in self.editions):
            return True
        cases = plan_cases(self.operation, "quick", 0)
        return any((edition.expected(cases) != self.operation.expected(cases)).any() for edition in self.editions[1:])


def operation_guides(operations: Iterable[Operation]) -> list[OperationGuide]:
    by_name: dict[str, list[Operation]] = {}
    for operation in operations:
        by_name.setdefault(operation.name, []).append(operation)
    return [OperationGuide(editions) for editions in by_name.values()]
