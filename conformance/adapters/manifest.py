"""What every manifest shares: identity, scope, units, resolution and ranges. Each kind extends these structs."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np
from msgspec import UNSET, Struct, field

from conformance.adapters.base import Target
from conformance.adapters.binding import Binding
from conformance.adapters.constants import read_constants
from conformance.adapters.manifest_keys import (
    RESULT,
    checked_units,
    declared_operations,
    input_keys,
    known_keys,
    known_name,
    unit_keys,
    unit_slots,
)
from conformance.adapters.proposals import Proposed, Untested, overruling
from conformance.adapters.units import STANDARD_ATMOSPHERE, Unit, parse_atmosphere, parse_unit, standard_unit
from conformance.data.description import Conversion, Description, Note, Positive
from conformance.errors import WrongValueError
from conformance.files.yaml_schema import convert
from conformance.files.yaml_tree import Node
from conformance.standards import (
    STANDARDS,
    Operation,
    Ranges,
    select_operations,
)
from conformance.standards.model import Quantity
from conformance.text import Text

__all__ = [
    "FORMAT", "RESULT", "BaseManifest", "BaseOperation", "Scope", "existing_files", "input_keys", "known_keys",
    "known_name", "read_manifest", "unit_keys",
]  # fmt: skip

FORMAT = 1
_UPGRADE = Text("Upgrade oilcert.", "Обновите oilcert.")
_WRITE_FORMAT = Text('Write "format: {n}".', "Напишите «format: {n}».").format(n=FORMAT)

_INPUT = Text("input of these operations", "входная величина этих операций")
_UNUSED = Text(
    'no operation passes the constant "{name}" to the calculator. Name it where you name the inputs, or delete it.',
    "константа «{name}» не передаётся программе ни в одной операции. Укажите её рядом с входными величинами или "
    "удалите.",
)
_DIFFERS_BY_STANDARD = Text(
    'the "{key}" of {op} must be the same in all its standards. Write a manifest for each.',
    "значение «{key}» операции {op} должно быть одним для всех её стандартов. Составьте манифест для каждого.",
)
_NO_MULTIPLE = Text(
    'no multiple of {step} lies in the range of "{name}". Give the step in the calculator\'s own unit.',
    "в диапазоне «{name}» нет ни одного значения, кратного {step}. Укажите шаг в единицах самой программы.",
)
_IN_STEPS = Text(
    "The calculator takes {name} in steps of {step} {unit}.", "Программа принимает {name} с шагом {step} {unit}."
)
_SWITCHED = Text("For {title}, {name} was set to {value}.", "Для {title} задано {name} = {value}.")
_SEVERAL_UNITS = Text(
    'the operations take "{name}" in several units, so its step is ambiguous. Write a manifest for each unit.',
    "операции принимают «{name}» в разных единицах, поэтому дискретность неоднозначна. Составьте отдельный манифест "
    "для каждой единицы.",
)


class BaseOperation(Struct, kw_only=True):
    """How one operation is reached."""

    units: dict[str, str] = field(default_factory=dict)
    resolution: Positive | None = None
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)


class BaseManifest(Struct, kw_only=True):
    """The keys of every manifest. Ranges and resolutions are in the calculator's own units."""

    adapter: str
    format: int = FORMAT
    name: str = ""
    version: str = ""
    standards: list[str]
    operations: Mapping[str, BaseOperation]
    units: dict[str, str] = field(default_factory=dict)
    atmosphere: str | None = None
    resolution: Positive | dict[str, Positive] | None = None
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    input_resolution: dict[str, Positive] = field(default_factory=dict)
    constants: Mapping[str, str | float | dict[str, str]] = field(default_factory=dict)
    """Values by name; or, under a standard or a family, its own."""
    proposed: Proposed = field(default_factory=Proposed)
    untested: Untested = field(default_factory=Untested)
    overruled: list[str] = field(default_factory=list)


M = TypeVar("M", bound=BaseManifest)
E = TypeVar("E", bound=BaseOperation)


def read_manifest(target: Target, schema: type[M]) -> tuple[M, Node]:
    """The manifest, and its tree for errors that give a line."""
    if target.manifest and (declared := target.manifest.at("format")) is not target.manifest:
        # First, since a later format would otherwise be refused for its unknown keys.
        version = convert(declared, int) if declared.value else FORMAT
        if version != FORMAT:
            advice = _UPGRADE if version > FORMAT else _WRITE_FORMAT
            raise declared.error(
                Text(
                    "this manifest has format {version}, and this oilcert reads {known}. {advice}",
                    "у этого манифеста формат {version}, а эта версия oilcert читает {known}. {advice}",
                ).format(version=version, known=FORMAT, advice=advice)
            )
    manifest = target.read_manifest(schema)
    assert target.manifest is not None
    return manifest, target.manifest


def existing_files(target: Target, node: Node, names: list[str]) -> list[Path]:
    """The files that the manifest names at `node`, which are relative to it."""
    paths = [target.beside(name.strip()) for name in names]
    for place, path in enumerate(paths):
        # Unlike Path.is_file, this is also silent about a name that no file could have.
        if not os.path.isfile(path):  # noqa: PTH113
            raise node.at(place).error(
                Text(
                    "there is no file {path}. A path is counted from the manifest's folder.",
                    "нет файла {path}. Путь отсчитывается от папки манифеста.",
                ).format(path=path)
            )
    return paths


class Scope(Generic[E]):
    """A manifest's shared part, checked. Build it as `Scope(manifest, node, manifest.operations)`."""

    def __init__(self, manifest: BaseManifest, node: Node, entries: Mapping[str, E]) -> None:
        self._manifest, self._node = manifest, node
        self.supports, declared = declared_operations(manifest.standards, entries, node)
        operations = [operation for operation, _, _ in declared]
        constants = read_constants(node, self.supports)
        self._atmosphere = STANDARD_ATMOSPHERE
        if manifest.atmosphere:
            try:
                self._atmosphere = parse_atmosphere(manifest.atmosphere)
            except WrongValueError as error:
                raise node.at("atmosphere").error(error.text) from None
        self._shared = checked_units(node.at("units"), manifest.units, operations)
        units = {operation.id: self._units_of(operation, entry, place) for operation, entry, place in declared}
        self.ranges = self._ranges(operations, units, manifest.ranges, node.at("ranges"))
        for operation, entry, place in declared:
            own = self._ranges([operation], units, entry.ranges, place.at("ranges"), in_shared_units=False)
            for name, limits in own.items():
                if self.ranges.setdefault(f"{operation.name}.{name}", limits) != limits:
                    raise place.at("ranges").error(_DIFFERS_BY_STANDARD.format(key="ranges", op=operation.name))
        self.input_resolution, uneven = self._input_resolution(operations, units)
        self.bound = {
            (operation.standard, operation.name): Binding(
                operation,
                entry,
                place,
                {key: unit for key, unit in units[operation.id].items() if key != RESULT},
                units[operation.id][RESULT],
                operation.narrowed(self.ranges),
                constants[operation.standard],
                uneven[operation.id],
            )
            for operation, entry, place in declared
        }
        """By standard and operation."""
        self.resolution = self._resolution()

    def selected(self, target: Target) -> list[Binding[E]]:
        """Those that `--standard` and `--op` leave in, for adapters that must prepare before the run starts."""
        chosen = {operation.id for operation in select_operations(target.standards, target.ops)}
        return [binding for binding in self.bound.values() if binding.operation.id in chosen]

    def check_constants_used(self, used: Collection[str]) -> None:
        """Refuse a constant that no operation passes on: the switch would stay as it is."""
        for binding in self.bound.values():
            for name, constant in binding.constants.items():
                if name not in used:
                    raise constant.node.error(_UNUSED.format(name=name))

    def description(self, notes: Iterable[Text] = ()) -> Description:
        conversions = (
            Conversion(op, name, unit.name, unit.scale, unit.offset, unit.reciprocal or UNSET)
            for (_, op), binding in self.bound.items()
            for name, unit in (binding.units | {RESULT: binding.result}).items()
            if unit.converts
        )
        in_steps = (
            _IN_STEPS.format(name=name, step=step, unit=binding.units[name].name)
            for binding in self.bound.values()
            for name, step in binding.steps.items()
        )
        return Description(
            supports=self.supports,
            name=self._manifest.name,
            version=self._manifest.version,
            resolution=self.resolution,
            ranges=self.ranges,
            input_resolution=self.input_resolution,
            conversions=list(dict.fromkeys(conversions)),
            notes=[*notes, *self._switch_notes(), *dict.fromkeys(in_steps)],
            reservations=[
                *self._manifest.proposed.reservations(),
                *self._manifest.untested.reservations(),
                *overruling(self._manifest.overruled),
                *(Note("cut-value", cut) for cut in islice(self._node.cuts(), 3)),
            ],
        )

    def _switch_notes(self) -> Iterator[Text]:
        """The constants that differ by standard, without which nobody could repeat the run."""
        own = {standard: binding.constants for (standard, _), binding in self.bound.items()}
        for standard, constants in own.items():
            for name, constant in constants.items():
                if any(other[name].text != constant.text for other in own.values()):
                    yield _SWITCHED.format(title=STANDARDS[standard].title, name=name, value=constant.text)

    def _input_resolution(
        self, operations: list[Operation], units: dict[str, dict[str, Unit]]
    ) -> tuple[dict[str, float], dict[str, dict[str, float]]]:
        """The steps that a plan can keep to, in the standard's units; and by operation, the calculator's other ones."""
        node = self._node.at("input_resolution")
        known = dict.fromkeys(key for operation in operations for item in operation.inputs for key in input_keys(item))
        declared = known_keys(node, self._manifest.input_resolution, known, _INPUT)
        even: dict[str, float] = {}
        uneven: dict[str, dict[str, float]] = {operation.id: {} for operation in operations}
        for operation in operations:
            for item in operation.inputs:
                step = next((declared[key] for key in input_keys(item) if key in declared), None)
                if step is None:
                    continue
                unit = units[operation.id][item.name]
                if not unit.keeps_multiples(step):
                    low, high = np.sort(unit.to_calculator(np.array(operation.narrowed(self.ranges)[item.name])))
                    if not 1e-30 < step < 1e30 or np.ceil(low / step - 1e-9) > np.floor(high / step + 1e-9):
                        raise node.error(_NO_MULTIPLE.format(step=step, name=item.name))
                    uneven[operation.id][item.name] = step
                elif even.setdefault(item.name, unit.step_to_standard(step)) != unit.step_to_standard(step):
                    raise node.error(_SEVERAL_UNITS.format(name=item.name))
        return even, uneven

    def _units_of(self, operation: Operation, entry: E, place: Node) -> dict[str, Unit]:
        node = place.at("units")
        own = checked_units(node, entry.units, [operation])
        return {
            name: self._unit(name, quantity, keys, (own, node), (self._shared, self._node.at("units")))
            for name, (quantity, keys) in unit_slots(operation).items()
        }

    def _unit(self, name: str, quantity: Quantity, keys: list[str], *places: tuple[dict[str, str], Node]) -> Unit:
        for declared, node in places:
            for key in filter(declared.__contains__, keys):
                try:
                    return parse_unit(declared[key], quantity, self._atmosphere)
                except WrongValueError as error:
                    raise node.at(key).error(
                        Text('for "{name}", {error}', "для «{name}»: {error}").format(name=name, error=error)
                    ) from None
        return standard_unit(quantity)

    def _ranges(
        self,
        operations: list[Operation],
        units: dict[str, dict[str, Unit]],
        typed: Ranges,
        node: Node,
        in_shared_units: bool = True,
    ) -> dict[str, tuple[float, float]]:
        items = [(operation, item) for operation in operations for item in operation.inputs]
        known = dict.fromkeys(key for _, item in items for key in input_keys(item))
        declared = known_keys(node, typed, known, _INPUT)
        ranges: dict[str, tuple[float, float]] = {}
        for operation, item in items:
            key = next(filter(declared.__contains__, input_keys(item)), None)
            if key is None:
                continue
            low, high = declared[key]
            if low > high:
                raise node.at(key).error(
                    Text(
                        'the range of "{key}" must be [lowest, highest], not [{low:g}, {high:g}].',
                        "диапазон «{key}» задаётся как [наименьшее, наибольшее], а не [{low:g}; {high:g}].",
                    ).format(key=key, low=low, high=high)
                )
            unit = units[operation.id][item.name]
            if in_shared_units and self._shared.keys() & input_keys(item):
                unit = self._unit(item.name, item.quantity, input_keys(item), (self._shared, self._node.at("units")))
            ends = (unit.to_standard(low), unit.to_standard(high))
            converted = (min(ends), max(ends))
            if ranges.setdefault(item.name, converted) != converted:
                raise node.at(key).error(
                    Text(
                        'the operations take "{name}" in different units, so its range is ambiguous. Give the unit '
                        'of the range under the top-level "units".',
                        "операции принимают «{name}» в разных единицах, поэтому диапазон неоднозначен. Укажите "
                        "единицу диапазона в «units» верхнего уровня.",
                    ).format(name=item.name)
                )
            if converted[0] > item.high or converted[1] < item.low:
                raise node.at(key).error(
                    Text(
                        'the range of "{key}" is read as {low:g} to {high:g} {unit}, which leaves nothing of the '
                        "{least:g} to {most:g} {standard_unit} of {op}. Write it in the calculator's own units.",
                        "диапазон «{key}» прочитан как от {low:g} до {high:g} {unit} и не пересекается с диапазоном"
                        " {op}: от {least:g} до {most:g} {standard_unit}. Запишите его в единицах самой программы.",
                    ).format(
                        key=key,
                        low=low,
                        high=high,
                        unit=unit.name,
                        least=item.low,
                        most=item.high,
                        standard_unit=item.unit,
                        op=operation.name,
                    )
                )
        return ranges

    def _resolution(self) -> dict[str, float]:
        node, declared = self._node.at("resolution"), self._manifest.resolution or {}
        results = {op: binding.operation.result for (_, op), binding in self.bound.items()}
        if isinstance(declared, dict):
            steps = known_keys(node, declared, results, Text("operation of this manifest", "операция этого манифеста"))
        else:
            densities = [op for op, result in results.items() if result == "density"]
            if not densities and len(results) > 1 and set(results.values()) != {"factor"}:
                raise node.error(
                    Text(
                        'a single resolution is for densities. Put "resolution" under each operation.',
                        "единая дискретность относится только к плотностям. Укажите «resolution» в каждой операции.",
                    )
                )
            steps = dict.fromkeys(densities or results, declared)
        resolution: dict[str, float] = {}
        for (_, op), binding in self.bound.items():
            if step := binding.entry.resolution or steps.get(op):
                converted = binding.result.step_to_standard(step)
                if resolution.setdefault(op, converted) != converted:
                    raise binding.node.error(_DIFFERS_BY_STANDARD.format(key="resolution", op=op))
        return resolution
