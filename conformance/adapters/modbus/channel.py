"""One operation of a device: write a case, look at the result, read the inputs back."""

from conformance.adapters.modbus.layout import Case, Layout
from conformance.adapters.modbus.link import Link
from conformance.adapters.modbus.registers import Register, Words
from conformance.adapters.modbus.restoring import RestoringWriter


class Channel:
    def __init__(self, layout: Layout, link: Link, writer: RestoringWriter) -> None:
        self.layout = layout
        self._transcript: list[str] | None = None
        self._link = link
        self._writer = writer
        self._seen: dict[Register, Words] = {}

    def transcribe(self, transcript: list[str] | None) -> None:
        """From now on, note each write there, and each read that differs from the one before."""
        self._transcript = transcript
        self._seen.clear()

    def write_constants(self) -> None:
        for register, words in self.layout.constants:
            # No input may reach the device before its test mode is on.
            if self._write({register: words}) and register not in self.layout.write_only:
                self._link.wait_for(register, words)

    def write_case(self, case: Case) -> bool:
        """Returns whether the flag was down when the calculation was started."""
        layout = self.layout
        if layout.trigger and layout.start:
            self._write({layout.trigger: (layout.start.idle,)})
        if layout.flag and layout.ready and layout.ready.clear and self._is_ready():
            (word,), bit = self._seen[layout.flag], layout.ready.bit
            self._write({layout.flag: (int(not word) if bit is None else word ^ (1 << bit),)})
        for registers in layout.requests:
            self._write({register: case[register] for register in registers})
        if not (layout.trigger and layout.start):
            return False
        was_down = not self._is_ready()
        self._write({layout.trigger: (layout.start.value,)})
        return was_down

    def result_if_ready(self) -> float | None:
        """The result in the standard's unit; None while the flag is down."""
        return self.result() if self._is_ready() else None

    def result(self) -> float:
        register = self.layout.result
        return self.layout.binding.result.to_standard(register.decode(self._read(register)))

    def read_back(self) -> Case:
        """What the inputs and the constants hold."""
        readable = [register for register, _ in self.layout.constants if register not in self.layout.write_only]
        found = {register: self._read(register) for register in readable}
        for registers in self.layout.requests:
            first = registers[0]
            words = self._link.read(first, registers[-1].end - first.address)
            for register in registers:
                found[register] = words[register.address - first.address : register.end - first.address]
                self._note_read(register, found[register])
        return found

    def _is_ready(self) -> bool:
        flag, ready = self.layout.flag, self.layout.ready
        if not (flag and ready):
            return True
        (word,) = self._read(flag)
        return (word if ready.bit is None else word >> ready.bit & 1) == ready.value

    def _read(self, register: Register) -> Words:
        words = self._link.read(register)
        self._note_read(register, words)
        return words

    def _note_read(self, register: Register, words: Words) -> None:
        if self._transcript is not None and self._seen.get(register) != words:
            self._transcript.append(f"← {register.name} = {register.show(words)}")
        self._seen[register] = words

    def _write(self, neighbours: Case) -> bool:
        if self._transcript is not None:
            self._transcript += [
                f"→ {register.name} = {register.show(words)}" for register, words in neighbours.items()
            ]
        return self._writer.write(list(neighbours), tuple(word for words in neighbours.values() for word in words))
