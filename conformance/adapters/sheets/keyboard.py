"""A sheet asked one case at a time, in the units of the device whose keyboard and display are under test.

The answers are kept as an ordinary filled sheet in the standards' units, so `oilcert run FILE` judges them.
"""

import csv
import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from conformance.adapters.sheets.blank import BlankRow, BlankSheet, plan_sheet
from conformance.adapters.sheets.ids import MAX_CASES
from conformance.adapters.sheets.names import ID, OP, STANDARD, VALUE
from conformance.adapters.sheets.reader import REFUSALS
from conformance.adapters.units import Unit, parse_unit, standard_unit
from conformance.data.description import Description, check_description
from conformance.errors import OilcertError, WrongValueError
from conformance.files.atomic import write_file
from conformance.files.decoding import MEBIBYTE, read_text
from conformance.files.numbers import parse_number
from conformance.plan.grid import Grid
from conformance.standards import Input, Operation
from conformance.standards.model import UNITS, Quantity
from conformance.text import Text, number

REFUSED = "error"
"""The answer to a case that the device refuses."""
# For an auditor: each case as it was shown, and the answer as it was typed.
_SHOWN, _TYPED = "as shown", "as typed"
_FINEST_DECIMALS = 3
_HARMLESS_STEP = 0.2
"""In tolerances: a rounding of the result that need not be allowed for."""

_NO_NUMBER = Text(
    'Type the number that the display shows, or "error" if the device refuses the case.',
    "Введите число с дисплея или слово «ошибка», если прибор отверг данные.",
)
_UNEVEN_RESULT = Text(
    "A result of {op} that is rounded to {step} {unit} cannot be judged: that step is uneven in the standard's unit. "
    "Have the device show more digits, or another unit.",
    "Результат {op}, округлённый до {step} {unit}, оценить нельзя: в единицах стандарта такой шаг неравномерен. "
    "Выведите на приборе больше разрядов или выберите другую единицу.",
)
_WRONG_COUNT = Text("The number of cases must be from 1 to {most:,}.", "Число точек должно быть от 1 до {most:,}.")
_OTHER_TEST = Text("{path} holds the answers of another test.", "В файле {path} результаты другого испытания.")


@dataclass(frozen=True, kw_only=True)
class Device:
    """What its manual says. All numbers are in its own units."""

    units: Mapping[Quantity, str] = field(default_factory=dict)
    """As in a manifest: {"temperature": "°F", "pressure": "psi", "density": "°API"}. They hold for results too."""
    resolution: Mapping[str, float] = field(default_factory=dict)
    """By operation: the display's last digit."""
    input_resolution: Mapping[str, float] = field(default_factory=dict)
    """By input: the keyboard's last digit."""
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def unit(self, quantity: Quantity) -> Unit:
        return parse_unit(self.units[quantity], quantity) if quantity in self.units else standard_unit(quantity)

    def unit_name(self, quantity: Quantity) -> Text:
        return Text.verbatim(self.units[quantity]) if quantity in self.units else UNITS[quantity]


class Shown(NamedTuple):
    input: Input
    value: float
    unit: Text


class Question(NamedTuple):
    number: int
    """From 1. The cases are to be asked in this order, since some are twins."""
    operation: Operation
    inputs: list[Shown]
    result_unit: Text


@dataclass(frozen=True)
class KeyboardTest:
    sheet: BlankSheet
    device: Device

    @cached_property
    def questions(self) -> list[Question]:
        return [
            Question(place, row.operation, self._shown(row), self.device.unit_name(row.operation.result))
            for place, row in enumerate(self.sheet.rows, 1)
        ]

    def _shown(self, row: BlankRow) -> list[Shown]:
        shown = []
        for item in row.operation.inputs:
            value = self.device.unit(item.quantity).to_calculator(np.array([float(row.inputs[item.name])]))[0]
            shown.append(Shown(item, float(f"{round(value, 9):.10g}") + 0.0, self.device.unit_name(item.quantity)))
        return shown

    def save(self, answers: Mapping[int, str], path: Path) -> None:
        """Write the sheet, whole or not at all, with what was typed for each question's number so far."""
        stream = io.StringIO()
        writer = csv.DictWriter(stream, [ID, STANDARD, OP, *self.sheet.input_names, VALUE, _SHOWN, _TYPED])
        writer.writeheader()
        for row, question in zip(self.sheet.rows, self.questions, strict=True):
            cells = {ID: row.id, STANDARD: row.operation.standard, OP: row.operation.name}
            cells |= {name: number(value) for name, value in row.inputs.items()}
            cells[_SHOWN] = " ".join(f"{x.input.name}={number(x.value)}{x.unit.en}" for x in question.inputs)
            if question.number in answers:
                value = read_answer(answers[question.number])
                unit = self.device.unit(row.operation.result)
                cells[VALUE] = REFUSED if value is None else repr(unit.to_standard(value))
                cells[_TYPED] = REFUSED if value is None else repr(value)
            writer.writerow(cells)
        write_file(path, stream.getvalue())

    def saved(self, path: Path) -> dict[int, str]:
        """The answers that `save` wrote, to go on from."""
        rows = list(csv.DictReader(io.StringIO(read_text(path, 64 * MEBIBYTE))))
        if [row.get(ID) for row in rows] != [row.id for row in self.sheet.rows]:
            raise OilcertError(_OTHER_TEST.format(path=path))
        return {place: row[_TYPED] for place, row in enumerate(rows, 1) if row.get(_TYPED)}


def read_answer(typed: str) -> float | None:
    """The number typed, with a decimal point or comma; None for a refusal."""
    if typed.strip().casefold() in REFUSALS:
        return None
    try:
        return parse_number(typed)
    except ValueError:
        raise OilcertError(_NO_NUMBER) from None


def keyboard_test(
    operations: Iterable[Operation], count: int, seed: int, fresh_seed: bool, device: Device
) -> KeyboardTest:
    """`count` cases of each operation. The same arguments give the same test."""
    operations = list(operations)
    if not 1 <= count <= MAX_CASES:
        raise OilcertError(_WRONG_COUNT.format(most=MAX_CASES))
    declared = Description(
        supports={operation.standard: [operation.name] for operation in operations},
        resolution=dict(device.resolution),
        ranges=dict(device.ranges),
        input_resolution=dict(device.input_resolution),
    )
    check_description(declared, Text("The device", "Прибор"))
    # A name that no operation here has stays as it is, and is refused with the sheet.
    resolution, steps, ranges = dict(device.resolution), dict(device.input_resolution), dict(device.ranges)
    try:
        grids = {operation: _grids(operation, device) for operation in operations}
        for operation in operations:
            if operation.name in device.resolution and not (step := _result_step(operation, device)):
                resolution.pop(operation.name, None)
            elif operation.name in device.resolution:
                resolution[operation.name] = step
            for item in operation.inputs:
                unit = device.unit(item.quantity)
                for key in {item.name, item.family or ""} & {*device.input_resolution}:
                    steps[key] = _input_step(item, unit, device.input_resolution[key])
                for key in {item.name, item.family or ""} & {*device.ranges}:
                    low, high = sorted(map(unit.to_standard, device.ranges[key]))
                    ranges[key] = (low, high)
    except WrongValueError as error:
        raise OilcertError(error.text) from None
    return KeyboardTest(plan_sheet(operations, count, seed, fresh_seed, resolution, ranges, steps, grids), device)


def _result_step(operation: Operation, device: Device) -> float:
    """In the standard's unit; zero where it is uneven there, but too fine to matter."""
    unit, step = device.unit(operation.result), device.resolution[operation.name]
    if unit.keeps_multiples(step):
        return unit.step_to_standard(step)
    if unit.step_to_standard(step) > _HARMLESS_STEP * operation.tolerance:
        raise OilcertError(_UNEVEN_RESULT.format(op=operation.name, step=step, unit=unit.name))
    return 0.0


def _input_step(item: Input, unit: Unit, step: float) -> float:
    """In the standard's unit. An uneven one is given where it is widest."""
    converted = unit.step_to_standard(step, item.high)
    return float(f"{converted:.2g}") if unit.reciprocal else converted


def _grids(operation: Operation, device: Device) -> dict[str, Grid]:
    grids = {}
    for item in operation.inputs:
        unit = device.unit(item.quantity)
        step = device.input_resolution.get(item.name) or device.input_resolution.get(item.family or "")
        if item.choices or not (step or unit.converts):
            continue
        grid = Grid(0.0, unit.scale, unit.offset, unit.reciprocal)
        if not step:
            # Fine enough for twins, and if that is no more than a few digits, for the standard's zero.
            places = grid.places(_FINEST_DECIMALS, item.high)
            exact = (10.0**-digits for digits in range(places, 7) if unit.keeps_multiples(10.0**-digits))
            step = next(exact, 10.0 ** -(places if unit.reciprocal else 6))
        grids[item.name] = Grid(step, unit.scale, unit.offset, unit.reciprocal)
    return grids
