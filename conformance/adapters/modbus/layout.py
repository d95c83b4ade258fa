"""One operation's registers, checked before anything is written."""

from itertools import combinations, product

import numpy as np

from conformance.adapters.binding import Binding
from conformance.adapters.manifest import known_keys
from conformance.adapters.modbus.registers import Register, Words, adjacent_runs, width_of
from conformance.adapters.modbus.schema import Constant, Entry, Kind, Manifest, Number, Order, Table
from conformance.files.yaml_tree import Node
from conformance.plan.domain import Domain
from conformance.standards import Columns
from conformance.text import Text

Case = dict[Register, Words]

_ADDRESSES = 1 << 16
# Far apart in every input, and unlike the round numbers of planned cases.
_DETOUR_SHARES = (0.237, 0.761)


class Layout:
    def __init__(self, binding: Binding[Entry], manifest: Manifest, root: Node, domain: Domain) -> None:
        self.binding = binding
        self._manifest = manifest
        entry, node, operation = binding.entry, binding.node, binding.operation
        named = known_keys(
            node.at("inputs"),
            entry.inputs,
            (*operation.input_names, *binding.constants),
            Text("input of {op}", "входная величина {op}").format(op=operation.name),
        )
        binding.check_mapped(named, node.at("inputs"))
        numbers = {name: self._number(given, node.at("inputs", name)) for name, given in named.items()}
        self.inputs = {name: register for name, register in numbers.items() if name not in binding.constants}
        self.switches = {name: register for name, register in numbers.items() if name in binding.constants}
        self.result = self._number(entry.result, node.at("result"))
        self.write_only: dict[Register, Words | None] = {}
        """The constants that cannot be read back, each with what it gets at the end."""
        self.constants = [
            self._constant(constant, owner.at("constants", place))
            for constants, owner in (
                (manifest.constants if isinstance(manifest.constants, list) else [], root),
                (entry.constants, node),
            )
            for place, constant in enumerate(constants)
        ]
        self.constants += [self._switch(register, name) for name, register in self.switches.items()]
        self.settle = manifest.settle if entry.settle is None else entry.settle
        self.start, self.ready = entry.start or manifest.start, entry.ready or manifest.ready
        self.trigger = self._trigger((node if entry.start else root).at("start"))
        self.flag = self._flag((node if entry.ready else root).at("ready"))
        if self.settle is None and self.ready is None:
            raise node.error(
                Text(
                    'say when the result may be read: add "settle: SECONDS", or a "ready" flag.',
                    "укажите, когда можно считывать результат: добавьте «settle: СЕКУНДЫ» или флаг «ready».",
                )
            )
        self._check_places()
        registers = self.inputs.values()
        self.requests = (
            [[register] for register in registers] if manifest.write_separately else adjacent_runs(registers)
        )
        """The inputs, by the request that writes them."""
        if domain.is_empty:
            raise node.error(
                Text(
                    "the declared ranges leave no case of {op}.", "в заявленных диапазонах нет ни одной точки для {op}."
                ).format(op=operation.name)
            )
        self._check_ranges(domain)
        self.detours = self._detours(domain)
        """Two cases that are written only to move the result away from a value."""

    def written_registers(self) -> list[tuple[Register, Text]]:
        """Each register that a run changes, and what for."""
        op = self.binding.operation.name
        uses = [
            (register, Text("constant {value}", "константа {value}").format(value=register.show(words)))
            for register, words in self.constants
        ]
        uses += [
            (register, Text("{name} of {op}", "{name} для {op}").format(name=name, op=op))
            for name, register in self.inputs.items()
        ]
        if self.trigger:
            uses.append((self.trigger, Text("start", "пуск")))
        if self.flag and self.ready and self.ready.clear:
            uses.append((self.flag, Text("ready flag, cleared", "сброс флага готовности")))
        return uses

    @property
    def writes_at_once(self) -> bool:
        """The device never sees some inputs new and others old."""
        return len(self.requests) == 1

    def held(self, inputs: Columns) -> Columns:
        """The cases as the registers can hold them, each kept inside its range."""
        binding = self.binding
        inputs = binding.held(inputs) or inputs
        single = [name for name, register in self.inputs.items() if register.kind == "float32"]
        held = binding.held_in_single(inputs, single)
        sent = binding.to_calculator(inputs)
        for name, register in self.inputs.items():
            if register.is_integer:
                unit, (low, high), counts = binding.units[name], binding.ranges[name], np.rint(sent[name])
                nearest = unit.from_calculator(counts)
                held[name] = unit.from_calculator(counts + unit.direction * ((nearest < low) * 1 - (nearest > high)))
        # Copies, since reading back may correct them.
        return {name: values.copy() for name, values in held.items()}

    def encode(self, inputs: Columns) -> list[Case]:
        sent = self.binding.to_calculator(inputs)
        columns = []
        for name, register in self.inputs.items():
            values = sent[name].tolist()
            self._check_fit(name, register, values)
            columns.append([register.encode(value) for value in values])
        return [dict(zip(self.inputs.values(), row, strict=True)) for row in zip(*columns, strict=True)]

    def _register(
        self, node: Node, table: Table, address: int, kind: Kind = "uint16", order: Order | None = None
    ) -> Register:
        first, width = self._manifest.first_address, width_of(kind)
        if not first <= address <= first + _ADDRESSES - width:
            raise node.error(
                Text(
                    "the address {address} is not between {first} and {last}. Leave out the leading digit of a number "
                    "such as 400101.",
                    "адрес {address} не лежит в пределах от {first} до {last}. В номере вида 400101 опустите первую "
                    "цифру.",
                ).format(address=address, first=first, last=first + _ADDRESSES - width)
            )
        if width > 1:
            order = order or self._manifest.order
            if order is None:
                raise node.error(
                    Text(
                        'a {kind} needs the order of its bytes. Add "order": ABCD, CDAB, BADC or DCBA.',
                        "для {kind} нужен порядок байтов. Добавьте «order»: ABCD, CDAB, BADC или DCBA.",
                    ).format(kind=kind)
                )
        return Register(table, address - first, kind, order or "ABCD", first)

    def _number(self, given: int | Number, node: Node) -> Register:
        spec = given if isinstance(given, Number) else Number(address=given)
        kind = spec.type or self._manifest.type
        if kind is None:
            raise node.error(
                Text(
                    'give the "type" of this register, such as float32, here or at the top of the manifest.',
                    "укажите «type» этого регистра, например float32, здесь или в начале манифеста.",
                )
            )
        return self._register(node, spec.table, spec.address, kind, spec.order)

    def _constant(self, constant: Constant, node: Node) -> tuple[Register, Words]:
        kind = "uint16" if constant.table == "coil" else constant.type
        register = self._register(node, constant.table, constant.address, kind, constant.order)

        def encoded(value: float) -> Words:
            if not register.fits(value) or (register.is_integer and not value.is_integer()):
                raise node.error(
                    Text(
                        "{register} cannot hold {value}. Check the value and its type.",
                        "{register}: сюда нельзя записать {value}. Проверьте значение и его тип.",
                    ).format(register=register.name, value=value)
                )
            return register.encode(value)

        if constant.write_only:
            self.write_only[register] = None if constant.restore is None else encoded(constant.restore)
        return register, encoded(constant.value)

    def _switch(self, register: Register, name: str) -> tuple[Register, Words]:
        constant = self.binding.constants[name]
        if isinstance(constant.value, str) or register.table != "holding":
            raise constant.node.error(
                Text(
                    'the constant "{name}" must be a number, and go to a holding register.',
                    "константа «{name}» должна быть числом и записываться в регистр хранения.",
                ).format(name=name)
            )
        address = register.address + register.first_address
        given = Constant(address=address, type=register.kind, order=register.order, value=float(constant.value))
        return self._constant(given, constant.node)

    def _trigger(self, node: Node) -> Register | None:
        if not (start := self.start):
            return None
        register = self._register(node, start.table, start.address)
        if start.value == start.idle or not register.fits(max(start.value, start.idle)):
            raise node.error(
                Text(
                    '"value" and "idle" must differ, and fit {register}.',
                    "«value» и «idle» должны различаться и помещаться в {register}.",
                ).format(register=register.name)
            )
        return register

    def _flag(self, node: Node) -> Register | None:
        if not (ready := self.ready):
            return None
        register = self._register(node, ready.table, ready.address)
        if register.is_bit and ready.bit:
            raise node.error(
                Text(
                    '{register} is a single bit. Remove "bit".', "{register} состоит из одного бита. Уберите «bit»."
                ).format(register=register.name)
            )
        if ready.value > 1 and (register.is_bit or ready.bit is not None):
            raise node.error(
                Text("a bit is 0 or 1, never {value}.", "бит равен 0 или 1, но не {value}.").format(value=ready.value)
            )
        if ready.clear and ready.table not in ("holding", "coil"):
            raise node.error(
                Text(
                    '{register} cannot be written, so remove "clear".',
                    "запись в {register} невозможна, поэтому уберите «clear».",
                ).format(register=register.name)
            )
        return register

    def _check_places(self) -> None:
        node = self.binding.node
        if not self.inputs:
            raise node.at("inputs").error(
                Text("give the register of at least one input.", "укажите регистр хотя бы одной входной величины.")
            )
        for name, register in self.inputs.items():
            if register.table != "holding":
                raise node.at("inputs", name).error(
                    Text(
                        "{register} cannot be written. An input needs a holding register.",
                        "запись в {register} невозможна. Для входной величины нужен регистр хранения.",
                    ).format(register=register.name)
                )
        uses = [*self.written_registers(), (self.result, Text("result", "результат"))]
        # A command register often doubles as the flag: the device puts it back to idle when it has finished.
        if self.flag and self.ready and not self.ready.clear and self.flag != self.trigger:
            uses.append((self.flag, Text("ready flag", "флаг готовности")))
        for (one, first), (other, second) in combinations(uses, 2):
            if one.overlaps(other):
                raise node.error(
                    Text(
                        "{one} ({first}) and {other} ({second}) overlap. Check their addresses and types.",
                        "{one} ({first}) и {other} ({second}) перекрываются. Проверьте их адреса и типы.",
                    ).format(one=one.name, first=first, other=other.name, second=second)
                )

    def _check_ranges(self, domain: Domain) -> None:
        corners = domain.fitted(domain.from_unit(np.array(list(product((0.0, 1.0), repeat=len(domain.ranges))))))
        self.encode(corners)
        self.encode(self.held(corners))
        # A result that overflows its register would fail a device for a slip in its manifest.
        extremes = self.binding.result.to_calculator(domain.operation.expected(corners))
        self._check_fit("result", self.result, extremes[np.isfinite(extremes)].tolist())

    def _check_fit(self, name: str, register: Register, values: list[float]) -> None:
        for value in values:
            if not register.fits(value):
                low, high = register.limits
                node = self.binding.node.at(*(("inputs", name) if name in self.inputs else (name,)))
                raise node.error(
                    Text(
                        '"{name}" reaches {value:.7g}, which does not fit {register}: {kind} holds {low:.10g} to '
                        '{high:.10g}. Check the type and the factor in "units", or narrow "ranges".',
                        "«{name}» достигает значения {value:.7g}, которое не помещается в {register}: "
                        "{kind} вмещает от "
                        "{low:.10g} до {high:.10g}. Проверьте тип и множитель в «units» или сузьте «ranges».",
                    ).format(name=name, value=value, register=register.name, kind=register.kind, low=low, high=high)
                )

    def _detours(self, domain: Domain) -> list[Case]:
        shares = np.array([[share] * len(domain.ranges) for share in _DETOUR_SHARES])
        held = self.held(domain.fitted(domain.typed(domain.from_unit(shares))))
        if not domain.operation.admits(held, domain.ranges).all():
            raise self.binding.node.at("inputs").error(
                Text(
                    "these registers are too coarse to hold the inputs of {op} inside their ranges. Check the types, "
                    'and the factors in "units".',
                    "шаг этих регистров слишком велик, чтобы входные величины {op} оставались в своих диапазонах. "
                    "Проверьте типы и множители в «units».",
                ).format(op=domain.operation.name)
            )
        return self.encode(held)
