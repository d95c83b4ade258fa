"""The cases of a sheet that somebody is to fill in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from conformance.adapters.sheets.ids import SheetPlan
from conformance.adapters.sheets.names import INPUTS
from conformance.errors import OilcertError, suggest
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import Columns, Operation, Ranges, length
from conformance.text import Text

_NOT_IN_SHEET = Text(
    '{flag} names "{name}", which this sheet does not have. {advice}',
    "В {flag} указано имя «{name}», которого нет в этом бланке. {advice}",
)
_NO_CASES = Text(
    "No case of {op} lies in these ranges. Widen --range, or choose with --op.",
    "В этих диапазонах нет ни одной точки {op}. Расширьте --range или выберите операции ключом --op.",
)


class BlankRow(NamedTuple):
    id: str
    operation: Operation
    inputs: dict[str, float]


@dataclass(frozen=True)
class BlankSheet:
    plan: SheetPlan
    cases: Mapping[Operation, Columns]

    @cached_property
    def rows(self) -> list[BlankRow]:
        listed = [(op, op.row(cases, index)) for op, cases in self.cases.items() for index in range(length(cases))]
        return [BlankRow(self.plan.row_id(place, *case), *case) for place, case in enumerate(listed, 1)]

    @property
    def input_names(self) -> list[str]:
        """In the order of typing, as far as one order serves all the operations."""
        kinds = {item.name: item.quantity for operation in self.plan.counts for item in operation.inputs}
        names = sorted(kinds, key=INPUTS.index)
        return sorted(names, key=lambda name: (kinds[name] not in ("choice", "volume"), kinds[name] != "density"))


def plan_sheet(
    operations: Iterable[Operation],
    count: int,
    seed: int,
    fresh_seed: bool,
    resolution: Mapping[str, float],
    ranges: Ranges,
) -> BlankSheet:
    cases = {item: sheet_cases(item, count, seed, ranges, resolution.get(item.name)) for item in operations}
    names = dict.fromkeys(operation.name for operation in cases)
    inputs = dict.fromkeys(key for op in cases for item in op.inputs for key in (item.name, item.family) if key)
    for flag, given, known in (("--resolution", resolution, names), ("--range", ranges, inputs)):
        for name in given:
            if name not in known:
                raise OilcertError(_NOT_IN_SHEET.format(flag=flag, name=name, advice=suggest(name, known)))
    for operation, columns in cases.items():
        if not length(columns):
            raise OilcertError(_NO_CASES.format(op=operation.id))
    plan = SheetPlan({item: length(columns) for item, columns in cases.items()}, seed, fresh_seed, resolution, ranges)
    return BlankSheet(plan, cases)
