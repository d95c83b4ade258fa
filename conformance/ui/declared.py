"""The fields that several forms share: which operations, and what a calculator's manual declares of them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.keyboard import Device
from conformance.adapters.units import parse_unit
from conformance.discovery import unit_choices
from conformance.errors import WrongValueError
from conformance.standards import Input, Operation
from conformance.standards.model import UNITS, Quantity
from conformance.text import Text
from conformance.ui.forms import Form
from conformance.ui.words import unit_name

QUANTITIES: dict[Quantity, Text] = {
    "density": Text("Density", "Плотность"),
    "temperature": Text("Temperature", "Температура"),
    "pressure": Text("Pressure", "Давление"),
    "pressure_kpa": Text("Pressure, where the standard has kPa", "Давление, где в стандарте кПа"),
    "volume": Text("Volume", "Объём"),
    "mass": Text("Mass", "Масса"),
    "expansion": Text("Expansion coefficient", "Коэффициент расширения"),
    "compressibility": Text("Compressibility", "Коэффициент сжимаемости"),
    "compressibility_kpa": Text("Compressibility, where the standard has 1/kPa", "Сжимаемость, где в стандарте 1/кПа"),
}
_VOLUMES = ("L", "bbl")


def by_name(operations: Iterable[Operation]) -> dict[str, list[Operation]]:
    """Each name with its operation in every standard."""
    named: dict[str, list[Operation]] = {}
    for operation in operations:
        named.setdefault(operation.name, []).append(operation)
    return named


def one_of_each(operations: Iterable[Operation]) -> list[Operation]:
    return [editions[0] for editions in by_name(operations).values()]


def standards_of(operations: Iterable[Operation]) -> list[str]:
    return list(dict.fromkeys(operation.standard for operation in operations))


def ticked(form: Form, offered: Sequence[Operation]) -> list[Operation]:
    """The operations that the boxes `standards` and `ops` choose."""
    in_standards = [operation for operation in offered if operation.standard in form.all("standards")]
    chosen = [operation for operation in in_standards if operation.name in form.all("ops")]
    if not in_standards:
        form.refuse("standards", Text("Tick at least one standard.", "Отметьте хотя бы один стандарт."))
    elif not chosen:
        form.refuse("ops", Text("Tick at least one operation.", "Отметьте хотя бы одну операцию."))
    return chosen


def measured_inputs(operations: Iterable[Operation]) -> list[Input]:
    """Each name once, without those that only select something."""
    found: dict[str, Input] = {}
    for item in (item for operation in operations for item in operation.inputs if not item.choices):
        found.setdefault(item.name, item)
    return list(found.values())


def quantities_of(operations: Sequence[Operation]) -> dict[Quantity, Text]:
    used = {item.quantity for item in measured_inputs(operations)} | {operation.result for operation in operations}
    return {quantity: label for quantity, label in QUANTITIES.items() if quantity in used}


def unit_options(quantity: Quantity, present: str = "") -> dict[str, Text]:
    """An empty name stands for the standard's own unit."""
    options = {"": UNITS[quantity] if UNITS[quantity].en else Text.verbatim("—")}
    for name in _VOLUMES if quantity == "volume" else unit_choices(quantity):
        with suppress(WrongValueError):
            options |= {name: unit_name(name)} if parse_unit(name, quantity).converts else {}
    return options | ({present: unit_name(present)} if present else {})


def read_limits(form: Form, operations: Sequence[Operation]) -> tuple[dict[str, tuple[float, float]], dict[str, float]]:
    """The inputs' ranges and steps, in the calculator's own units."""
    names = [item.name for item in measured_inputs(operations)]
    return (
        {name: span for name in names if (span := form.span(f"range.{name}"))},
        {name: step for name in names if (step := form.number(f"step.{name}", positive=True))},
    )


def read_device(form: Form, operations: Sequence[Operation]) -> Device:
    ranges, steps = read_limits(form, operations)
    return Device(
        units={
            quantity: unit
            for quantity in quantities_of(operations)
            if (unit := form.choice(f"unit.{quantity}", unit_options(quantity), needed=False))
        },
        resolution={
            name: step for name in by_name(operations) if (step := form.number(f"resolution.{name}", positive=True))
        },
        input_resolution=steps,
        ranges=ranges,
    )


def quantities_by_slot(operation: Operation) -> dict[str, Quantity]:
    """For each input that has a unit, and the result."""
    return {item.name: item.quantity for item in operation.inputs if not item.choices} | {RESULT: operation.result}


def narrowed(device: Device, operations: Sequence[Operation]) -> Device:
    """A sheet refuses what is declared of an operation or an input that it does not have."""
    names = {*by_name(operations), *(item.name for item in measured_inputs(operations))}
    return Device(
        units=device.units,
        resolution={name: step for name, step in device.resolution.items() if name in names},
        input_resolution={name: step for name, step in device.input_resolution.items() if name in names},
        ranges={name: span for name, span in device.ranges.items() if name in names},
    )
