"""A pymodbus simulator with the habits of real flow computers, on loopback or a pseudo-terminal."""

import asyncio
import os
import select
import struct
import threading
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import yaml
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from conformance.adapters.base import Batch, Target
from conformance.adapters.registry import resolve
from conformance.data.answers import Block
from conformance.standards import find_operation
from conformance.text import Text
from examples.python.calculator import density_at

TOGETHER, APART = {"rho15": 10, "t": 14, "p": 18}, {"rho15": 10, "t": 20, "p": 30}
RESULT, START, READY, MODE = 40, 50, 51, 52
CODES = {"float32": "f", "float64": "d", "int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "int64": "q"}


def shuffled(packed, order):
    """Big-endian bytes in the order that the letters name, or back again."""
    pairs = [packed[place : place + 2] for place in range(0, len(packed), 2)]
    pairs = pairs if order[0] in "AB" else pairs[::-1]
    return b"".join(pair if order[0] in "AC" else pair[::-1] for pair in pairs)


class Device:
    """Computes density_at right after each write. Subclasses are slower, or odder."""

    def __init__(
        self, formula=density_at, inputs=TOGETHER, kind="float64", order="ABCD", factors=(1, 1, 1, 1), delay=0
    ):
        self.formula, self.kind, self.order, self.delay = formula, kind, order, delay
        self.width = struct.calcsize(CODES[kind]) // 2
        self.inputs = (
            {name: 10 + place * self.width for place, name in enumerate(inputs)} if inputs is TOGETHER else inputs
        )
        self.factors = dict(zip([*self.inputs.values(), RESULT], factors, strict=True))
        self.writes = []
        self.registers = None
        self.link = None

    def get(self, address):
        packed = struct.pack(f">{self.width}H", *self.registers[address : address + self.width])
        return struct.unpack(">" + CODES[self.kind], shuffled(packed, self.order))[0] / self.factors[address]

    def set(self, address, value):
        value *= self.factors[address]
        packed = struct.pack(">" + CODES[self.kind], value if "float" in self.kind else round(value))
        self.registers[address : address + self.width] = struct.unpack(f">{self.width}H", shuffled(packed, self.order))

    def compute(self):
        return self.formula(*map(self.get, self.inputs.values()))

    def later(self, seconds, action, *arguments):
        self.loop.call_later(seconds, action, *arguments) if seconds else action(*arguments)

    def switched_on(self):
        pass

    def written(self, address):
        self.later(self.delay, self.set, RESULT, self.compute())

    def refusal(self, function, address, values):
        return None

    async def on_request(self, function, first, address, count, registers, values):
        if refusal := self.refusal(function, address, values):
            return refusal
        if values:
            self.writes.append(address)
            self.loop.call_soon(self.written, address)
        return None

    async def start(self, serial_port=None, **options):
        self.loop = asyncio.get_running_loop()
        data = SimData(0, count=100, values=0, datatype=DataType.REGISTERS)
        device = SimDevice(7, data, action=self.on_request, use_bit_addressing=True)
        if serial_port:
            self.server = ModbusSerialServer(device, port=serial_port, baudrate=115200)
        else:
            self.server = ModbusTcpServer(device, address=("127.0.0.1", 0), **options)
        self.registers = self.server.context.devices[7].block["x"][2]
        self.switch_on()
        await self.server.serve_forever(background=True)
        if not serial_port:
            self.link = {"tcp": {"host": "127.0.0.1", "port": self.server.transport.sockets[0].getsockname()[1]}}

    def switch_on(self):
        for address, value in zip(self.inputs.values(), (861.3, 12.5, 1.25), strict=True):
            self.set(address, value)
        self.set(RESULT, self.compute())
        self.found = self.settings()
        self.switched_on()

    def settings(self):
        """What a run must leave as it found it."""
        return [*self.registers[:RESULT], self.registers[START], *self.registers[MODE:]]

    def call(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop).result(30)

    def manifest(self, entry=None, **changes):
        first = changes.get("first_address", 0)
        operation = {"inputs": {name: place + first for name, place in self.inputs.items()}, "result": RESULT + first}
        keys = {"adapter": "modbus", "standards": ["gost-8.602"], **(self.link or {}), "device": 7, "first_address": 0}
        keys |= {"type": self.kind, "order": self.order, "settle": 0}
        keys |= {"operations": {"density_at": operation | (entry or {})}} | changes
        path = Path("device.yaml")
        text = yaml.safe_dump({key: value for key, value in keys.items() if value is not None}, sort_keys=False)
        path.write_text(text, encoding="utf-8")
        return path


class DirectLink:
    """The adapter's link to a device's registers, with no socket between them."""

    name = Text.verbatim("bench")
    REQUEST_SECONDS = 0.0003

    def __init__(self, device):
        self.device = device

    def read(self, first, count=0):
        self.device.loop.sleep(self.REQUEST_SECONDS)
        return tuple(self.device.registers[first.address : first.address + (count or first.width)])

    def write(self, first, words):
        self.device.loop.sleep(self.REQUEST_SECONDS)
        self.device.registers[first.address : first.address + len(words)] = words
        self.device.written(first.address)

    def disconnect(self):
        pass


@contextmanager
def running(device, **options):
    device.loop = asyncio.new_event_loop()
    thread = threading.Thread(target=device.loop.run_forever, daemon=True)
    thread.start()
    try:
        device.call(device.start(**options))
        yield device
    finally:
        device.call(device.server.shutdown())
        device.loop.call_soon_threadsafe(device.loop.stop)
        thread.join()
        device.loop.close()


@contextmanager
def null_modem():
    """The names of two pseudo-terminals, joined by a cable."""
    import tty

    (one, one_end), (other, other_end) = os.openpty(), os.openpty()
    tty.setraw(one_end)
    tty.setraw(other_end)
    unplugged = threading.Event()

    def carry():
        while not unplugged.is_set():
            for source in select.select([one, other], [], [], 0.05)[0]:
                os.write(other if source == one else one, os.read(source, 1024))

    cable = threading.Thread(target=carry, daemon=True)
    cable.start()
    try:
        yield os.ttyname(one_end), os.ttyname(other_end)
    finally:
        unplugged.set()
        cable.join()
        for descriptor in (one, one_end, other, other_end):
            os.close(descriptor)


@contextmanager
def opened(manifest, timeout=0.4, consent=lambda _: True):
    adapter = resolve(Target(name=str(manifest), timeout=timeout, consent=consent))[1]()
    try:
        adapter.description = adapter.describe()
        yield adapter
    finally:
        adapter.close()


# With a case twice in a row, and neighbours that differ in one input.
CASES = [
    (850.123, 40.007, 2.0004), (850.123, 40.007, 2.0004), (850.123, 40.007, 7), (850.123, 3, 7), (760, 0, 0),
    (914, 100, 10.3), (800, 15, 0), (877.7, 61.2, 4.44),
]  # fmt: skip


def ask(adapter, cases=CASES, op="density_at", transcript=None, standard="gost-8.602"):
    operation = find_operation(standard, op)
    block = Block.unanswered(operation, dict(zip(operation.input_names, np.array(cases, dtype=float).T, strict=True)))
    block.held = adapter.held(standard, op, dict(block.planned))
    batch = Batch(block, slice(0, len(block)), 5, threading.Event())
    batch.transcript = transcript
    adapter.ask(batch)
    return block


def by_formula(block, formula=density_at):
    return [formula(*case) for case in zip(*block.inputs.values(), strict=True)]
