"""Ask a device, with consent, and leave it as it was found."""

from collections.abc import Iterable

from msgspec.structs import replace

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.manifest import Scope
from conformance.adapters.modbus.channel import Channel
from conformance.adapters.modbus.consent import consented_writer
from conformance.adapters.modbus.freshness import FreshReader, StaleError
from conformance.adapters.modbus.layout import Case, Layout
from conformance.adapters.modbus.link import Link, RefusedWriteError
from conformance.adapters.modbus.restoring import RestoringWriter
from conformance.adapters.modbus.schema import Manifest
from conformance.data.answers import Message, Wording
from conformance.data.description import Description
from conformance.files.yaml_tree import Node
from conformance.plan.domain import Domain
from conformance.standards import Columns, Operation
from conformance.text import Text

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
# Its value may be a password.
_WRITE_ONLY = Text(
    "For {op}, a constant was written to address {address}, and could not be read back.",
    "Для {op} по адресу {address} записана константа, которую нельзя считать обратно.",
)
_STEPS_DIFFER = Text(
    "the result of {op} must have the same step in all its standards. Write a manifest for each.",
    "дискретность результата {op} должна быть одной для всех стандартов. Составьте манифест для каждого.",
)
_GIVEN_UP = Wording(
    "given_up",
    Text(
        "not asked, after {count} readings that were not fresh: {reason}",
        "точка не запрашивалась, так как актуальность показаний не подтвердилась (таких показаний: {count}): {reason}",
    ),
)
_ALTERED = Wording(
    "input_altered",
    Text(
        "{written} was written to {register}, but {found} was read back: the device limits this value, or "
        "overwrites it",
        "в {register} записано {written}, а считано {found}: устройство ограничивает или перезаписывает это значение",
    ),
)
_NOT_KEPT = Wording(
    "constant_not_kept",
    Text(
        "{register} reads as {found}, not as the constant that was written. If it is a password, or another register "
        'that does not show what it holds, give it "write_only: true"',
        "{register}: считано {found}, а не записанная константа. Если это пароль или другой регистр, который не "
        "показывает своего значения, укажите для него «write_only: true»",
    ),
)


class _OperationState:
    def __init__(self, channel: Channel, timeout: float) -> None:
        operation = channel.layout.binding.operation
        self.channel = channel
        self.reader = FreshReader(channel, lambda value: _tolerance(operation, value), timeout)
        self.delays_measured = False
        self.stale_readings = 0
        self.given_up: Message | None = None


class ModbusAdapter(Adapter):
    may_probe = False

    def __init__(self, target: Target, manifest: Manifest, node: Node) -> None:
        self._target = target
        self._scope = scope = Scope(manifest, node, manifest.operations)
        self._layouts = {
            binding.key: Layout(binding, manifest, node, Domain(binding.operation, scope.ranges))
            for binding in scope.selected(target)
        }
        if len(self._layouts) == len(scope.bound):
            scope.check_constants_used({name for layout in self._layouts.values() for name in layout.switches})
        self._link = Link(manifest, target.timeout)
        self._writer: RestoringWriter | None = None
        self._states: dict[tuple[str, str], _OperationState] = {}
        self._current: Layout | None = None

    def describe(self) -> Description:
        """Where the standards of an operation differ in a register or a constant, the note names each."""
        notes = [_HELD]
        for (_, op), layout in self._layouts.items():
            others = [other for (_, name), other in self._layouts.items() if name == op]
            for shared, own in zip(_notes(layout, op), _notes(layout, layout.binding.operation.id), strict=True):
                notes.append(shared if all(shared in _notes(other, op) for other in others) else own)
        steps = _result_steps(self._layouts.values())
        if self._layouts:
            self._obtain_consent()
        description = self._scope.description(dict.fromkeys(notes))
        return replace(description, resolution=steps | description.resolution)

    def held(self, standard: str, op: str, inputs: Columns) -> Columns:
        return self._layouts[standard, op].held(inputs)

    def ask(self, batch: Batch) -> None:
        state = self._states[batch.standard, batch.op]
        cases = state.channel.layout.encode(batch.inputs)
        if not state.given_up:
            self._switch_to(state)
        state.channel.transcribe(batch.transcript)
        for index, _ in batch.cases():
            if state.given_up:
                batch.leave(index, state.given_up)
                continue
            try:
                self._answer(state, batch, index, cases[index])
            except StaleError as error:
                batch.leave(index, error.message)
                state.stale_readings += 1
                if state.stale_readings >= _STALE_READINGS:
                    state.given_up = _GIVEN_UP(count=_STALE_READINGS, reason=error.message.text)

    def close(self) -> None:
        if self._writer:
            self._writer.restore()
        self._link.disconnect()

    def _obtain_consent(self) -> None:
        self._writer = writer = consented_writer(self._link, list(self._layouts.values()), self._target)
        self._states = {
            key: _OperationState(Channel(layout, self._link, writer), self._target.timeout)
            for key, layout in self._layouts.items()
        }

    def _switch_to(self, state: _OperationState) -> None:
        layout = state.channel.layout
        if self._current is not layout:
            assert self._writer is not None
            # What another operation has set must not colour this one.
            own = dict(layout.written_registers())
            for register, _ in reversed(self._current.written_registers() if self._current else []):
                if register not in own:
                    self._writer.put_back(register)
            self._current = layout
            state.channel.write_constants()
            state.reader.forget_last_reading()
        if not state.delays_measured:
            state.delays_measured = True
            try:
                state.reader.measure_delays()
            except StaleError as error:
                state.given_up = error.message

    def _answer(self, state: _OperationState, batch: Batch, index: int, case: Case) -> None:
        layout = state.channel.layout
        try:
            value = state.reader.read(case)
        except RefusedWriteError as error:
            batch.leave(index, error.message)
            return
        found = state.channel.read_back()
        wanted = dict(layout.constants) | case
        items = {layout.inputs.get(item.name): item for item in layout.binding.operation.inputs}
        stored = {}
        for register, words in found.items():
            if words == wanted[register]:
                continue
            if register not in items:
                batch.leave(index, _NOT_KEPT(register=register.name, found=register.show(words)))
                return
            # A device may keep fewer digits than it is sent. Any larger change makes this another case.
            item = items[register]
            kept = layout.binding.units[item.name].to_standard(register.decode(words))
            if abs(kept - batch.inputs[item.name][index]) <= 0.5001 * 10**-item.decimals:
                stored[item.name] = kept
                continue
            batch.leave(
                index,
                _ALTERED(written=register.show(wanted[register]), register=register.name, found=register.show(words)),
            )
            return
        for name, kept in stored.items():
            batch.inputs[name][index] = kept
        batch.answer(index, value)


def _notes(layout: Layout, op: str) -> list[Text]:
    types = ", ".join(f"{name} {item.kind}" for name, item in (layout.inputs | {"→": layout.result}).items())
    return [
        _TYPES.format(op=op, types=types.replace(", →", " →")),
        *(
            (_WRITE_ONLY if register in layout.write_only else _CONSTANT).format(
                op=op, address=register.address + register.first_address, value=register.decode(words)
            )
            for register, words in layout.constants
        ),
    ]


def _result_steps(layouts: Iterable[Layout]) -> dict[str, float]:
    """By operation: one count of an integer result. A declared resolution holds for all of an operation's standards."""
    steps: dict[str, float | None] = {}
    for layout in layouts:
        binding = layout.binding
        step = binding.result.step_to_standard(1) if layout.result.is_integer else None
        if steps.setdefault(binding.operation.name, step) != step:
            raise binding.node.at("result").error(_STEPS_DIFFER.format(op=binding.operation.name))
    return {op: step for op, step in steps.items() if step}


def _tolerance(operation: Operation, value: float) -> float:
    return abs(value) * operation.tolerance / 100 if operation.relative else operation.tolerance
