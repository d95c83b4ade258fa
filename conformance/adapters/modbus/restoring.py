"""Every write goes through here, so that the registers get their earlier values back however the run ends."""

import atexit
import signal
import sys
import threading
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from types import FrameType
from typing import Any

from conformance.adapters.modbus.link import Link
from conformance.adapters.modbus.registers import Register, Words
from conformance.errors import CalculatorError, ConnectionLostError
from conformance.text import Terminal, Text

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_ROUNDS = 3


class RestoringWriter:
    """Make it only with the user's consent."""

    def __init__(
        self,
        link: Link,
        registers: Iterable[Register],
        volatile: Iterable[Register],
        write_only: Mapping[Register, Words | None],
    ) -> None:
        """The device itself changes the `volatile` registers, so restoring them is not checked.

        The `write_only` ones are never read: each gets the words given here, if any.
        """
        self._link = link
        self._write_only = write_only
        self._earlier = {register: link.read(register) for register in registers if register not in write_only}
        self._earlier |= {register: words for register, words in write_only.items() if words is not None}
        self._volatile = set(volatile)
        self._changed: dict[Register, None] = {}
        self._under_way: set[Register] = set()
        self._usual_handlers: dict[int, Any] = {}
        self._guarding = self._ending = False

    def write(self, registers: list[Register], words: Words) -> bool:
        """Neighbouring registers, in one request. Returns whether the device is still carrying it out."""
        if not self._guarding:
            self._guard()
        # Noted first: a write may take effect though its reply is lost.
        self._changed.update({register: None for register in registers if register in self._earlier})
        if in_progress := self._link.write(registers[0], words):
            self._under_way.update(registers)
        return in_progress

    def put_back(self, register: Register) -> None:
        if register in self._changed and not self._is_back(register):
            earlier = self._earlier[register]
            is_checked = register not in self._volatile and register not in self._write_only
            if self._link.write(register, earlier) and is_checked:
                self._link.wait_for(register, earlier)
            if is_checked and self._link.read(register) != earlier:
                raise CalculatorError(
                    Text(
                        "{device} does not keep the value written to {register}.",
                        "Значение, записанное в {register}, не сохраняется ({device}).",
                    ).format(device=self._link.name, register=register.name)
                )
        self._changed.pop(register, None)

    def restore(self) -> None:
        self._ending = True
        try:
            trouble = None
            for attempt in range(_ROUNDS):
                if self._changed:
                    # Ctrl-C may have cut a request short, and left its reply on the way.
                    self._link.disconnect()
                    time.sleep(0.05 + 0.2 * attempt)
                    trouble = self._put_all_back()
            if self._changed:
                self._raise_alarm(trouble)
        finally:
            self._link.disconnect()
            atexit.unregister(self.restore)
            for number, handler in self._usual_handlers.items():
                signal.signal(number, handler)

    def _is_back(self, register: Register) -> bool:
        # A write that the device only accepted may take effect after the register is read.
        if register in self._write_only or register in self._under_way:
            return False
        with suppress(CalculatorError):
            return self._link.read(register) == self._earlier[register]
        return False

    def _put_all_back(self) -> CalculatorError | None:
        """Last changed first, so that a test mode ends only after the inputs are back. None depends on another."""
        trouble = None
        for register in reversed(list(self._changed)):
            try:
                self.put_back(register)
            except CalculatorError as error:
                trouble = error
        return trouble

    def _raise_alarm(self, trouble: CalculatorError | None) -> None:
        setting = Text("{register} to {value}", "{register} = {value}")
        settings = [
            setting.format(register=register.name, value=register.show(self._earlier[register]))
            for register in reversed(self._changed)
        ]
        heading = Text(
            "THE DEVICE WAS NOT RESTORED. {trouble} Before it is used again, set by hand:",
            "ЗНАЧЕНИЯ В УСТРОЙСТВЕ НЕ ВОССТАНОВЛЕНЫ. {trouble} Прежде чем снова его использовать, установите вручную:",
        ).format(trouble=trouble)
        _say(Text.verbatim("\n{list}\n").format(list=Text.verbatim("\n  ").join([heading, *settings])))
        raise ConnectionLostError(
            Text.verbatim("{heading} {list}.").format(heading=heading, list=Text.verbatim("; ").join(settings))
        )

    def _guard(self) -> None:
        self._guarding = True
        atexit.register(self.restore)
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                if (usual := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                    self._usual_handlers[number] = usual
                    signal.signal(number, self._on_signal)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        """The first signal ends the run. No later one may cut the restoring short."""
        if self._ending:
            _say(
                Text(
                    "Restoring the device's registers. Please wait.",
                    "Восстанавливаются значения регистров устройства. Подождите.",
                )
            )
            return
        self._ending = True
        raise KeyboardInterrupt


def _say(message: Text) -> None:
    # The terminal may be gone, or in the middle of another write.
    with suppress(OSError, RuntimeError, ValueError):
        print(message.in_language(Terminal.language()), file=sys.stderr, flush=True)
