"""Ask a device, with consent, and leave it as it was found."""

from msgspec.structs import replace

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.chosen import chosen_bindings
from conformance.adapters.manifest import Scope
from conformance.adapters.modbus.channel import Channel
from conformance.adapters.modbus.freshness import FreshReader, StaleError
from conformance.adapters.modbus.layout import Case, Layout
from conformance.adapters.modbus.link import Link, RefusedValueError
from conformance.adapters.modbus.registers import Register
from conformance.adapters.modbus.restoring import Keeper
from conformance.adapters.modbus.schema import Manifest
from conformance.data.description import Description
from conformance.errors import CalculatorError, OilcertError
from conformance.files.yaml_tree import Node
from conformance.plan.domain import Domain
from conformance.standards import Columns, Operation
from conformance.text import Text, printable

_STALE_READINGS = 5
"""Each costs time-outs, so after so many an operation is given up."""

_HELD = Text(
    "Answers were read over Modbus, and judged against the inputs as the registers held them, read back for each case.",
    "Результаты считаны по Modbus и оценены для тех значений входных величин, которые хранились в регистрах; "
    "эти значения считывались в каждой точке.",
)
_TYPES = Text("Registers of {op}: {types}.", "Регистры для {op}: {types}.")
_CONSTANT = Text(
    "For {op}, {value} was written to address {address}.", "Для {op} по адресу {address} записано {value}."
)


class _Station:
    """One operation during a run."""

    def __init__(self, channel: Channel, timeout: float) -> None:
        operation = channel.layout.binding.operation
        self.channel = channel
        self.reader = FreshReader(channel, lambda value: _tolerance(operation, value), timeout)
        self.studied = False
        self.stale_readings = 0
        self.given_up: str | None = None


class ModbusAdapter(Adapter):
    may_probe = False

    def __init__(self, target: Target, manifest: Manifest, node: Node) -> None:
        self._target = target
        self._scope = scope = Scope(manifest, node, manifest.operations)
        self._layouts = {
            binding.operation.name: Layout(binding, manifest, node, Domain(binding.operation, scope.ranges))
            for binding in chosen_bindings(scope, target)
        }
        self._link = Link(manifest, target.timeout)
        self._keeper: Keeper | None = None
        self._stations: dict[str, _Station] = {}
        self._current: Layout | None = None

    def describe(self) -> Description:
        notes, steps = [_HELD], {}
        for op, layout in self._layouts.items():
            types = ", ".join(f"{name} {item.kind}" for name, item in (layout.inputs | {"→": layout.result}).items())
            notes.append(_TYPES.format(op=op, types=types.replace(", →", " →")))
            notes += [
                _CONSTANT.format(op=op, address=register.address + register.first_address, value=register.decode(words))
                for register, words in layout.constants
            ]
            if layout.result.is_integer:
                steps[op] = layout.binding.result.step_to_standard(1)
        if self._layouts:
            self._obtain_consent()
        description = self._scope.description(notes)
        return replace(description, resolution=steps | description.resolution)

    def held(self, standard: str, op: str, inputs: Columns) -> Columns:
        return self._layouts[op].held(inputs)

    def ask(self, batch: Batch) -> None:
        station = self._stations[batch.op]
        cases = station.channel.layout.encode(batch.inputs)
        if not station.given_up:
            self._turn_to(station)
        station.channel.transcribe(batch.transcript)
        for index, _ in batch.cases():
            if station.given_up:
                batch.leave(index, station.given_up)
                continue
            try:
                self._answer(station, batch, index, cases[index])
            except StaleError as error:
                batch.leave(index, str(error))
                station.stale_readings += 1
                if station.stale_readings >= _STALE_READINGS:
                    station.given_up = f"not asked, after {_STALE_READINGS} readings that were not fresh: {error}"

    def close(self) -> None:
        if self._keeper:
            self._keeper.restore()
        self._link.disconnect()

    def _obtain_consent(self) -> None:
        layouts = self._layouts.values()
        uses: dict[Register, dict[str, None]] = {}
        for layout in layouts:
            for register, use in layout.written():
                uses.setdefault(register, {})[use] = None
        try:
            lines = [
                f"  {register}, now {register.show(self._link.read(register))}: {', '.join(purposes)}"
                for register, purposes in uses.items()
            ]
            for layout in layouts:
                for register in filter(None, (layout.result, layout.flag)):
                    self._link.read(register)
        except CalculatorError as error:
            raise CalculatorError(
                f"{error} Nothing was written. Check the connection's settings, and the addresses and first_address "
                f"in {self._target.name}."
            ) from error
        notice = [
            f"oilcert will write test values to {printable(self._link.name)}:",
            *lines,
            "The device must be out of service. The values above are put back at the end, also after Ctrl-C.",
        ]
        if not self._target.consent("\n".join(notice)):
            raise OilcertError(
                "Nothing was written, since writing to the device needs your consent. "
                "Answer yes at the prompt, or give --allow-writes."
            )
        # The values are read again: the answer may have taken a while.
        signals = [register for layout in layouts for register in (layout.trigger, layout.flag) if register]
        self._keeper = keeper = Keeper(self._link, uses, signals)
        self._stations = {
            op: _Station(Channel(layout, self._link, keeper), self._target.timeout)
            for op, layout in self._layouts.items()
        }

    def _turn_to(self, station: _Station) -> None:
        layout = station.channel.layout
        if self._current is not layout:
            assert self._keeper is not None
            # What another operation has set must not colour this one.
            own = dict(layout.written())
            for register, _ in reversed(self._current.written() if self._current else []):
                if register not in own:
                    self._keeper.put_back(register)
            self._current = layout
            station.channel.prepare()
            station.reader.forget()
        if not station.studied:
            station.studied = True
            try:
                station.reader.study()
            except StaleError as error:
                station.given_up = str(error)

    def _answer(self, station: _Station, batch: Batch, index: int, case: Case) -> None:
        layout = station.channel.layout
        try:
            value = station.reader.read(case)
        except RefusedValueError as error:
            # Of inputs written one by one, it may have refused a mixture of two cases.
            (batch.fail if layout.writes_at_once else batch.leave)(index, str(error))
            return
        found = station.channel.read_back()
        wanted = dict(layout.constants) | case
        items = {layout.inputs.get(item.name): item for item in layout.binding.operation.inputs}
        stored = {}
        for register, words in found.items():
            if words == wanted[register]:
                continue
            # A device may keep fewer digits than it is sent. Any larger change makes this another case.
            if item := items.get(register):
                kept = layout.binding.units[item.name].to_standard(register.decode(words))
                if abs(kept - batch.inputs[item.name][index]) <= 0.5001 * 10**-item.decimals:
                    stored[item.name] = kept
                    continue
            batch.leave(
                index,
                f"{register.show(wanted[register])} was written to {register}, but {register.show(words)} was "
                "read back: the device limits this value, or overwrites it",
            )
            return
        for name, kept in stored.items():
            batch.inputs[name][index] = kept
        batch.answer(index, value)


def _tolerance(operation: Operation, value: float) -> float:
    return abs(value) * operation.tolerance / 100 if operation.relative else operation.tolerance
