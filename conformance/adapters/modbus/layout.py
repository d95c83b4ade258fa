"""One operation's registers, checked before anything is written."""

from itertools import combinations, product

import numpy as np

from conformance.adapters.manifest import Binding, known_keys
from conformance.adapters.modbus.registers import Register, Words, adjacent_runs, width_of
from conformance.adapters.modbus.schema import Constant, Entry, Kind, Manifest, Number, Order, Table
from conformance.files.yaml_tree import Node
from conformance.plan.domain import Domain
from conformance.standards import Columns
from conformance.text import number

Case = dict[Register, Words]

_ADDRESSES = 1 << 16
# Far apart in every input, and unlike the round numbers of planned cases.
_WAYPOINT_SHARES = (0.237, 0.761)


class Layout:
    def __init__(self, binding: Binding[Entry], manifest: Manifest, root: Node, domain: Domain) -> None:
        self.binding = binding
        self._manifest = manifest
        entry, node, operation = binding.entry, binding.node, binding.operation
        named = known_keys(node.at("inputs"), entry.inputs, operation.input_names, f"input of {operation.name}")
        binding.check_mapped(named, node.at("inputs"))
        self.inputs = {name: self._number(given, node.at("inputs", name)) for name, given in named.items()}
        self.result = self._number(entry.result, node.at("result"))
        self.constants = [
            self._constant(constant, owner.at("constants", place))
            for constants, owner in ((manifest.constants, root), (entry.constants, node))
            for place, constant in enumerate(constants)
        ]
        self.settle = manifest.settle if entry.settle is None else entry.settle
        self.start, self.ready = entry.start or manifest.start, entry.ready or manifest.ready
        self.trigger = self._trigger((node if entry.start else root).at("start"))
        self.flag = self._flag((node if entry.ready else root).at("ready"))
        if self.settle is None and self.ready is None:
            raise node.error('say when the result may be read: add "settle: SECONDS", or a "ready" flag.')
        self._check_places()
        registers = self.inputs.values()
        self.requests = (
            [[register] for register in registers] if manifest.write_separately else adjacent_runs(registers)
        )
        """The inputs, by the request that writes them."""
        if domain.is_empty:
            raise node.error(f"the declared ranges leave no case of {operation.name}.")
        self._check_ranges(domain)
        self.waypoints = self._waypoints(domain)
        """Two cases that are written only to move the result away from a value."""

    def written(self) -> list[tuple[Register, str]]:
        """Each register that a run changes, and what for."""
        op = self.binding.operation.name
        uses = [(register, f"constant {register.show(words)}") for register, words in self.constants]
        uses += [(register, f"{name} of {op}") for name, register in self.inputs.items()]
        if self.trigger:
            uses.append((self.trigger, "start"))
        if self.flag and self.ready and self.ready.clear:
            uses.append((self.flag, "ready flag, cleared"))
        return uses

    @property
    def writes_at_once(self) -> bool:
        """The device never sees some inputs new and others old."""
        return len(self.requests) == 1

    def held(self, inputs: Columns) -> Columns:
        """The cases as the registers can hold them, each kept inside its range."""
        binding = self.binding
        single = [name for name, register in self.inputs.items() if register.kind == "float32"]
        held = binding.held_in_single(inputs, single)
        sent = binding.to_calculator(inputs)
        for name, register in self.inputs.items():
            if register.is_integer:
                unit, (low, high), counts = binding.units[name], binding.ranges[name], np.rint(sent[name])
                nearest = unit.from_calculator(counts)
                held[name] = unit.from_calculator(counts + (nearest < low) - (nearest > high))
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
                f"the address {address} is not between {first} and {first + _ADDRESSES - width}. "
                "Leave out the leading digit of a number such as 400101."
            )
        if width > 1:
            order = order or self._manifest.order
            if order is None:
                raise node.error(f'a {kind} needs the order of its bytes. Add "order": ABCD, CDAB, BADC or DCBA.')
        return Register(table, address - first, kind, order or "ABCD", first)

    def _number(self, given: int | Number, node: Node) -> Register:
        spec = given if isinstance(given, Number) else Number(address=given)
        kind = spec.type or self._manifest.type
        if kind is None:
            raise node.error('give the "type" of this register, such as float32, here or at the top of the manifest.')
        return self._register(node, spec.table, spec.address, kind, spec.order)

    def _constant(self, constant: Constant, node: Node) -> tuple[Register, Words]:
        kind = "uint16" if constant.table == "coil" else constant.type
        register = self._register(node, constant.table, constant.address, kind, constant.order)
        if not register.fits(constant.value) or (register.is_integer and not constant.value.is_integer()):
            raise node.error(f"{register} cannot hold {number(constant.value)}. Check the value and its type.")
        return register, register.encode(constant.value)

    def _trigger(self, node: Node) -> Register | None:
        if not (start := self.start):
            return None
        register = self._register(node, start.table, start.address)
        if start.value == start.idle or not register.fits(max(start.value, start.idle)):
            raise node.error(f'"value" and "idle" must differ, and fit {register}.')
        return register

    def _flag(self, node: Node) -> Register | None:
        if not (ready := self.ready):
            return None
        register = self._register(node, ready.table, ready.address)
        if register.is_bit and ready.bit:
            raise node.error(f'{register} is a single bit. Remove "bit".')
        if ready.value > 1 and (register.is_bit or ready.bit is not None):
            raise node.error(f"a bit is 0 or 1, never {ready.value}.")
        if ready.clear and ready.table not in ("holding", "coil"):
            raise node.error(f'{register} cannot be written, so remove "clear".')
        return register

    def _check_places(self) -> None:
        node = self.binding.node
        if not self.inputs:
            raise node.at("inputs").error("give the register of at least one input.")
        for name, register in self.inputs.items():
            if register.table != "holding":
                raise node.at("inputs", name).error(f"{register} cannot be written. An input needs a holding register.")
        uses = [*self.written(), (self.result, "result")]
        # A command register often doubles as the flag: the device puts it back to idle when it has finished.
        if self.flag and self.ready and not self.ready.clear and self.flag != self.trigger:
            uses.append((self.flag, "ready flag"))
        for (one, first), (other, second) in combinations(uses, 2):
            if one.overlaps(other):
                raise node.error(f"{one} ({first}) and {other} ({second}) overlap. Check their addresses and types.")

    def _check_ranges(self, domain: Domain) -> None:
        corners = domain.fitted(domain.from_unit(np.array(list(product((0.0, 1.0), repeat=len(domain.ranges))))))
        self.encode(corners)
        self.encode(self.held(corners))
        # A result that overflows its register would fail a device for a slip in its manifest.
        extremes = self.binding.result.to_calculator(domain.operation.expected(corners))
        self._check_fit("result", self.result, extremes.tolist())

    def _check_fit(self, name: str, register: Register, values: list[float]) -> None:
        for value in values:
            if not register.fits(value):
                low, high = register.limits
                node = self.binding.node.at(*(("inputs", name) if name in self.inputs else (name,)))
                raise node.error(
                    f'"{name}" reaches {value:.7g}, which does not fit {register}: {register.kind} holds {low:.10g} to '
                    f'{high:.10g}. Check the type and the factor in "units", or narrow "ranges".'
                )

    def _waypoints(self, domain: Domain) -> list[Case]:
        shares = np.array([[share] * len(domain.ranges) for share in _WAYPOINT_SHARES])
        held = self.held(domain.fitted(domain.typed(domain.from_unit(shares))))
        if not domain.operation.admits(held, domain.ranges).all():
            raise self.binding.node.at("inputs").error(
                f"these registers are too coarse to hold the inputs of {domain.operation.name} inside their ranges. "
                'Check the types, and the factors in "units".'
            )
        return self.encode(held)
