"""The cases of a sheet that somebody is to fill in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from conformance.adapters.sheets.ids import SheetPlan
from conformance.adapters.sheets.names import INPUTS
from conformance.data.description import Description
from conformance.errors import OilcertError, suggest
from conformance.plan.grid import FEWEST_STEPS, Grid, Grids, coarse_inputs, declared_steps
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import Columns, Operation, Ranges, length
from conformance.text import Text

_NOT_IN_SHEET = Text(
    '{flag} names "{name}", which this sheet does not have. {advice}',
    "В {flag} указано имя «{name}», которого нет в этом бланке. {advice}",
)
_TOO_COARSE = Text(
    'The step of "{name}" fits fewer than {n} times into the range of the standard, so right answers would be '
    "inconclusive. Give a finer --input-resolution.",
    "Шаг «{name}» укладывается в диапазон стандарта меньше {n} раз, поэтому даже верные результаты остались бы без "
    "заключения. Задайте в --input-resolution более мелкий шаг.",
)
_NO_CASES = Text(
    "No case of {op} lies in these ranges. Widen --range, or choose with --op.",
    "В этих диапазонах нет ни одной точки {op}. Расширьте --range или выберите операции параметром --op.",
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
    input_resolution: Mapping[str, float] | None = None,
    grids: Mapping[Operation, Grids] | None = None,
) -> BlankSheet:
    """Numbers are in the standards' units. `grids` are for a calculator that has other units, and hold its steps."""
    steps, cases = dict(input_resolution or {}), {}
    for item in operations:
        own = grids[item] if grids else {name: Grid(step) for name, step in declared_steps(item, steps).items()}
        cases[item] = sheet_cases(item, count, seed, ranges, resolution.get(item.name), grids=own)
    names = dict.fromkeys(operation.name for operation in cases)
    inputs = dict.fromkeys(key for op in cases for item in op.inputs for key in (item.name, item.family) if key)
    flags = (("--resolution", resolution, names), ("--range", ranges, inputs), ("--input-resolution", steps, inputs))
    for flag, given, known in flags:
        for name in given:
            if name not in known:
                raise OilcertError(_NOT_IN_SHEET.format(flag=flag, name=name, advice=suggest(name, known)))
    for operation, columns in cases.items():
        for name in coarse_inputs(operation, Description(supports={}, input_resolution=steps)):
            raise OilcertError(_TOO_COARSE.format(name=name, n=FEWEST_STEPS))
        if not length(columns):
            raise OilcertError(_NO_CASES.format(op=operation.id))
    counts = {item: length(columns) for item, columns in cases.items()}
    return BlankSheet(SheetPlan(counts, seed, fresh_seed, resolution, ranges, steps), cases)
