"""What someone who implements an operation needs to know about it, in words. For templates, vectors and the manual."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from conformance.plan import plan_cases
from conformance.plan.domain import SMALLEST_AMOUNT, Domain
from conformance.standards import STANDARDS, Input, Operation
from conformance.text import Language, Text, number

# Of each input's range: no two inputs of an example come out equal, so a swap shows.
_SHARES = np.array([[0.5845, 0.4, 0.194, 0.8, 0.1, 0.33]])


def limits(item: Input, lang: Language = "en") -> str:
    """The values that an input takes.

    >>> from conformance.standards import inputs
    >>> limits(inputs.T_CAL), limits(inputs.T2_NEAR)
    ('15 or 20', '0 to 100, within 5 of t1')
    """
    if len(item.choices) == 2:
        return Text(" or ", " или ").in_language(lang).join(map(str, item.choices))
    low = SMALLEST_AMOUNT if item.is_amount else item.low
    span = Text("{low} to {high}", "от {low} до {high}").format(low=low, high=item.high)
    if item.step_from:
        origin, step = item.step_from
        span += Text(", within {step} of {origin}", ", не далее {step} от {origin}").format(step=step, origin=origin)
    elif item.on_grid:
        span += Text(", in steps of {step}", ", с шагом {step}").format(step=10.0**-item.decimals)
    elif item.at_most:
        span += Text(", at most {other}", ", не более {other}").format(other=item.at_most)
    return span.in_language(lang)


def tolerance(operation: Operation, lang: Language = "en") -> str:
    return f"{number(operation.tolerance, lang)} {operation.error_unit.in_language(lang)}".strip()


@dataclass(frozen=True)
class InputGuide:
    name: str
    note: str
    is_whole: bool

    @staticmethod
    def of(item: Input, lang: Language = "en") -> "InputGuide":
        words = ", ".join(filter(None, [item.meaning.in_language(lang), item.unit.in_language(lang)]))
        return InputGuide(item.name, f"{words} ({limits(item, lang)})", bool(item.choices))


@dataclass(frozen=True)
class OperationGuide:
    """One operation, in all the chosen standards that have it."""

    editions: list[Operation]
    lang: Language = "en"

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
            InputGuide.of(
                replace(same[0], low=min(item.low for item in same), high=max(item.high for item in same)), self.lang
            )
            for same in zip(*(edition.inputs for edition in self.editions), strict=True)
        ]

    @property
    def summary(self) -> str:
        cited = ((STANDARDS[item.standard], item.clause.in_language(self.lang)) for item in self.editions)
        clauses = "; ".join(
            dict.fromkeys(
                f"{(each.family_title or each.title).in_language(self.lang)}: {clause}" for each, clause in cited
            )
        )
        # Apart from its letter, a subscript survives being spelt in ASCII.
        meaning = re.sub(r"([βγ])t\b", r"\1_t", self.operation.meaning.in_language(self.lang))
        return f"{meaning}. {clauses}."

    @property
    def returns(self) -> str:
        unit = self.operation.unit
        what = Text("in {unit}", "в {unit}").format(unit=unit) if unit.en else Text("a pure number", "безразмерный")
        sentence = Text("The result is {what}, to within {limit}.", "Результат {what}, допуск {limit}.")
        return sentence.format(what=what, limit=tolerance(self.operation, self.lang)).in_language(self.lang)

    @property
    def example(self) -> str:
        domain = Domain(self.operation, {})
        case = self.operation.aims.moved_inside(domain.fitted(domain.typed(domain.from_unit(_SHARES))))
        given = ", ".join(f"{name} = {number(value)}" for name, value in self.operation.row(case, 0).items())
        where = Text(" in {id}", " для {id}").format(id=self.operation.standard) if self.differs else ""
        # Its numbers are to be typed into code, so they keep the decimal point.
        sentence = Text("Example{where}: {given} gives {value}.", "Пример{where}: {given} даёт {value}.")
        value = f"{self.operation.expected(case)[0]:.7g}"
        return sentence.format(where=where, given=given, value=value).in_language(self.lang)

    @cached_property
    def differs(self) -> bool:
        """Whether its standards can give different results."""
        if len(self.editions) == 1:
            return False
        if any(edition.inputs != self.operation.inputs for edition in self.editions):
            return True
        cases = plan_cases(self.operation, "quick", 0, version=1)
        return any((edition.expected(cases) != self.operation.expected(cases)).any() for edition in self.editions[1:])


def operation_guides(operations: Iterable[Operation], lang: Language = "en") -> list[OperationGuide]:
    by_name: dict[str, list[Operation]] = {}
    for operation in operations:
        by_name.setdefault(operation.name, []).append(operation)
    return [OperationGuide(editions, lang) for editions in by_name.values()]
