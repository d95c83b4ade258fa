"""Ask a device, with consent, and leave it as it was found."""

from msgspec.structs import replace

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.manifest import Scope, selected_bindings
from conformance.adapters.modbus.channel import Channel
from conformance.adapters.modbus.freshness import FreshReader, StaleError
from conformance.adapters.modbus.layout import Case, Layout
from conformance.adapters.modbus.link import Link, RefusedValueError
from conformance.adapters.modbus.registers import Register
from conformance.adapters.modbus.restoring import RestoringWriter
from conformance.adapters.modbus.schema import Manifest
from conformance.data.answers import Message, Wording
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
            binding.operation.name: Layout(binding, manifest, node, Domain(binding.operation, scope.ranges))
            for binding in selected_bindings(scope, target)
        }
        self._link = Link(manifest, target.timeout)
        self._writer: RestoringWriter | None = None
        self._states: dict[str, _OperationState] = {}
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
        state = self._states[batch.op]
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
        layouts = self._layouts.values()
        uses: dict[Register, dict[Text, None]] = {}
        for layout in layouts:
            for register, use in layout.written_registers():
                uses.setdefault(register, {})[use] = None
        try:
            lines = [
                Text("  {register}, now {value}: {uses}", "  {register}, сейчас {value}: {uses}").format(
                    register=register.name,
                    value=register.show(self._link.read(register)),
                    uses=Text.verbatim(", ").join(purposes),
                )
                for register, purposes in uses.items()
            ]
            for layout in layouts:
                for register in filter(None, (layout.result, layout.flag)):
                    self._link.read(register)
        except CalculatorError as error:
            raise CalculatorError(
                Text(
                    "{error} Nothing was written. Check the connection's settings, and the addresses and "
                    "first_address in {manifest}.",
                    "{error} Ничего не записано. Проверьте параметры соединения, а также адреса и first_address в "
                    "{manifest}.",
                ).format(error=error, manifest=self._target.name)
            ) from error
        device = Text(printable(self._link.name.en), printable(self._link.name.ru))
        notice = [
            Text(
                "oilcert will write test values to {device}:", "oilcert запишет проверочные значения в {device}:"
            ).format(device=device),
            *lines,
            Text(
                "The device must be out of service. The values above are put back at the end, also after Ctrl-C.",
                "Устройство должно быть выведено из работы. Указанные выше значения будут восстановлены по "
                "окончании, в том числе после Ctrl-C.",
            ),
        ]
        if not self._target.consent(Text.verbatim("\n").join(notice)):
            raise OilcertError(
                Text(
                    "Nothing was written, since writing to the device needs your consent. Answer yes at the prompt, "
                    "or give --allow-writes.",
                    "Ничего не записано: для записи в устройство нужно ваше согласие. Ответьте утвердительно на "
                    "запрос или укажите --allow-writes.",
                )
            )
        # The values are read again: the answer may have taken a while.
        signals = [register for layout in layouts for register in (layout.trigger, layout.flag) if register]
        self._writer = writer = RestoringWriter(self._link, uses, signals)
        self._states = {
            op: _OperationState(Channel(layout, self._link, writer), self._target.timeout)
            for op, layout in self._layouts.items()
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
        except RefusedValueError as error:
            # Of inputs written one by one, it may have refused a mixture of two cases.
            (batch.fail if layout.writes_at_once else batch.leave)(index, error.message)
            return
        found = state.channel.read_back()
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
                _ALTERED(written=register.show(wanted[register]), register=register.name, found=register.show(words)),
            )
            return
        for name, kept in stored.items():
            batch.inputs[name][index] = kept
        batch.answer(index, value)


def _tolerance(operation: Operation, value: float) -> float:
    return abs(value) * operation.tolerance / 100 if operation.relative else operation.tolerance
