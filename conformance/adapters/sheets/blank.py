"""Plan a sheet, and write it for somebody to fill in."""

import csv
import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from conformance.adapters.sheets.ids import SheetPlan
from conformance.adapters.sheets.names import ID, INPUTS, OP, STANDARD, VALUE
from conformance.errors import OilcertError, require_extra, suggest
from conformance.files.atomic import write_file
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import Columns, Operation, Ranges, length
from conformance.text import Language, number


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
                raise OilcertError(f'{flag} names "{name}", which this sheet does not have. {suggest(name, known)}')
    for operation, columns in cases.items():
        if not length(columns):
            raise OilcertError(f"No case of {operation.id} lies in these ranges. Widen --range, or choose with --op.")
    plan = SheetPlan({item: length(columns) for item, columns in cases.items()}, seed, fresh_seed, resolution, ranges)
    return BlankSheet(plan, cases)


def write_sheet(sheet: BlankSheet, path: Path, lang: Language) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise OilcertError(f"{path}: a sheet is written as CSV or XLSX. End its name with .csv or .xlsx.")
    if path.exists():
        raise OilcertError(f"{path} exists, and may hold answers. Choose another name, or delete it first.")
    if suffix == ".csv":
        write_file(path, _as_csv(sheet))
        return
    require_extra("sheets", "Writing an XLSX sheet", "xlsxwriter")
    from conformance.adapters.sheets.blank_xlsx import as_xlsx

    write_file(path, as_xlsx(sheet, lang))


def _as_csv(sheet: BlankSheet) -> str:
    stream = io.StringIO()
    writer = csv.DictWriter(stream, [ID, STANDARD, OP, *sheet.input_names, VALUE])
    writer.writeheader()
    for row in sheet.rows:
        typed = {name: number(value) for name, value in row.inputs.items()}
        writer.writerow({ID: row.id, STANDARD: row.operation.standard, OP: row.operation.name, **typed})
    return stream.getvalue()
