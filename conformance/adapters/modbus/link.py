"""Requests to one device, repeated over a new connection if they get no proper reply."""

import logging
import time
from collections.abc import Callable

from pymodbus import FramerType, ModbusException
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.pdu import ModbusPDU

from conformance.adapters.modbus.registers import Register, Words
from conformance.adapters.modbus.schema import Manifest
from conformance.data.answers import Message, Wording
from conformance.errors import CalculatorError, ConnectionLostError
from conformance.text import Text

_ATTEMPTS = 3
_PAUSE_SECONDS = 0.1
_ILLEGAL_FUNCTION, _ILLEGAL_VALUE, _ACKNOWLEDGE = 1, 3, 5
_REFUSALS = {
    1: Text("illegal function", "недопустимая функция"),
    2: Text("illegal data address", "недопустимый адрес данных"),
    # By the protocol it faults the form of the request, such as its length, and says nothing of the value.
    3: Text(
        'illegal data value: it does not take a request of this form. Check "type", and try "write_separately: true"',
        "недопустимое значение данных: запрос такого вида не принимается. Проверьте «type» и попробуйте "
        "«write_separately: true»",
    ),
    4: Text("device failure", "отказ устройства"),
}
_PASSING = {
    5: Text("it accepts the request, and sends no data", "оно принимает запрос, но не передаёт данных"),
    6: Text("it is busy", "оно занято"),
    10: Text("the gateway has no path to it", "у шлюза нет пути к нему"),
    11: Text("it does not answer the gateway", "оно не отвечает шлюзу"),
}
_READ, _WRITE = Text("read", "прочитать"), Text("write", "записать")
_REFUSED = Wording(
    "device_refuses",
    Text(
        "{device} refuses to {action} {register}: exception {exception}, {meaning}.",
        "Запрос {action} {register} отклонён ({device}): исключение {exception}, {meaning}.",
    ),
)
_READS = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}

# Its log would repeat our messages on stderr.
logging.getLogger("pymodbus").addHandler(logging.NullHandler())


class RefusedError(CalculatorError):
    """The device replied with a Modbus exception."""

    def __init__(self, message: Message, code: int) -> None:
        super().__init__(message.text)
        self.message, self.code = message, code


class RefusedWriteError(RefusedError):
    """The device does not take this write, though it may take others."""


class Link:
    def __init__(self, manifest: Manifest, timeout: float) -> None:
        self._device = manifest.device
        self._timeout = timeout
        self._is_silent = False
        self._client: ModbusTcpClient | ModbusSerialClient
        tcp, rtu = manifest.tcp, manifest.rtu
        self._numbers_replies = bool(tcp and tcp.framing == "tcp")
        if tcp:
            framer = FramerType.SOCKET if self._numbers_replies else FramerType.RTU
            self._client = ModbusTcpClient(tcp.host.strip(), port=tcp.port, framer=framer, timeout=timeout, retries=0)
            self.name = Text(
                "Modbus device {device} at {host}:{port}", "устройство Modbus {device} по адресу {host}:{port}"
            ).format(device=manifest.device, host=tcp.host, port=tcp.port)
        else:
            assert rtu is not None
            self._client = ModbusSerialClient(
                rtu.port,
                baudrate=rtu.baud,
                parity=rtu.parity[0].upper(),
                stopbits=rtu.stop_bits,
                timeout=timeout,
                retries=0,
            )
            self.name = Text("Modbus device {device} on {port}", "устройство Modbus {device} на порту {port}").format(
                device=manifest.device, port=rtu.port
            )
        # RTU frames are told apart by a silence of 3.5 characters.
        self._silence = max(3.5 * 11 / rtu.baud, 0.00175) if rtu else 0.0

    def read(self, first: Register, count: int = 0) -> Words:
        """The register's words, or `count` words from its address on."""
        count, client = count or first.width, self._client
        send: Callable[..., ModbusPDU] = {
            "coil": client.read_coils,
            "discrete": client.read_discrete_inputs,
            "holding": client.read_holding_registers,
            "input": client.read_input_registers,
        }[first.table]

        def words(reply: ModbusPDU) -> Words:
            return tuple(map(int, reply.bits[:count] if first.is_bit else reply.registers))

        return words(
            self._request(
                _READ,
                first,
                lambda: send(first.address, count=count, device_id=self._device),
                lambda reply: reply.function_code == _READS[first.table] and len(words(reply)) == count,
            )
        )

    def write(self, first: Register, words: Words) -> bool:
        """Returns whether the device is still carrying it out."""
        client, address, device = self._client, first.address, self._device

        def request(function: int, send: Callable[[], ModbusPDU]) -> bool:
            return self._request(
                _WRITE, first, send, lambda reply: (reply.function_code, reply.address) == (function, address)
            ).isError()

        if first.is_bit:
            return request(5, lambda: client.write_coil(address, bool(words[0]), device_id=device))
        try:
            return request(16, lambda: client.write_registers(address, list(words), device_id=device))
        except RefusedError as error:
            if error.code not in (_ILLEGAL_FUNCTION, _ILLEGAL_VALUE) or len(words) > 1:
                raise
            return request(6, lambda: client.write_register(address, words[0], device_id=device))

    def wait_for(self, register: Register, words: Words) -> None:
        """Until the register holds these words, or the time-out has passed."""
        deadline = time.monotonic() + self._timeout
        while self.read(register) != words and time.monotonic() < deadline:
            time.sleep(_PAUSE_SECONDS / 10)

    def disconnect(self) -> None:
        """The next request connects again, and gets all its attempts."""
        self._is_silent = False
        self._client.close()  # type: ignore[no-untyped-call]

    def _request(
        self, action: Text, first: Register, send: Callable[[], ModbusPDU], is_proper: Callable[[ModbusPDU], bool]
    ) -> ModbusPDU:
        deadline = time.monotonic() + self._timeout
        failures = 0
        reply_may_follow = False
        while True:
            time.sleep(self._silence)
            try:
                reply = send()
            except (ModbusException, OSError, UnicodeError):
                trouble = (
                    Text("it does not answer", "оно не отвечает")
                    if self._client.connected
                    else Text("there is no connection", "нет соединения")
                )
                reply_may_follow = True
            else:
                self._is_silent = False
                code = reply.exception_code if reply.isError() else None
                # A write that is accepted and in progress must not be sent again.
                if is_proper(reply) if code is None else (code == _ACKNOWLEDGE and action is _WRITE):
                    break
                if code is not None and code not in _PASSING:
                    meaning = _REFUSALS.get(code, Text("unknown", "неизвестный код"))
                    refusal = RefusedWriteError if code == _ILLEGAL_VALUE and action is _WRITE else RefusedError
                    raise refusal(
                        _REFUSED(device=self.name, action=action, register=first.name, exception=code, meaning=meaning),
                        code,
                    )
                trouble = _PASSING.get(
                    code or 0, Text("its reply does not match the request", "его ответ не соответствует запросу")
                )
                reply_may_follow |= code is None
            failures += 1
            # Once the device has fallen silent, each further register gets one attempt, so that the alarm comes soon.
            give_up = self._is_silent or (failures >= _ATTEMPTS and time.monotonic() > deadline)
            if reply_may_follow:
                self.disconnect()
            if give_up:
                self._is_silent = reply_may_follow
                raise ConnectionLostError(
                    Text(
                        "Cannot {action} {register} of {device}: {trouble}.",
                        "Не удаётся {action} {register} ({device}): {trouble}.",
                    ).format(action=action, register=first.name, device=self.name, trouble=trouble)
                )
            time.sleep(_PAUSE_SECONDS)
        if reply_may_follow and not self._numbers_replies:
            # An RTU reply does not name its request, so a late one must pass before the next is sent.
            time.sleep(self._timeout)
            self.disconnect()
        return reply
