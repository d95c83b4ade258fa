"""The plugin interface: an entry point takes a `Target` and returns an `Adapter`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from conformance.adapters.process import worker
from conformance.data.answers import Block, Message, Status, Wording, text_of
from conformance.data.description import Description, valid_unicode
from conformance.data.identity import Unmeasured
from conformance.data.record import RecordedLevel, Unreached
from conformance.errors import CalculatorError, OilcertError, WrongValueError
from conformance.standards import Columns, Floats, take
from conformance.text import Text

if TYPE_CHECKING:
    from conformance.files.yaml_tree import Node

T = TypeVar("T")

DEFAULT_TIMEOUT = 5.0
MAX_BATCH = 1 << 15
_MESSAGE_LENGTH = 1500

TIMED_OUT = Wording("timeout", Text("no answer within {seconds:g} s", "нет ответа за {seconds:g} с"))
NOT_FINITE = Wording(
    "not_finite", Text("the value is {value}, not a finite number", "получено {value}, а не конечное число")
)
NUMBER_WORDINGS = (
    NOT_FINITE,
    Wording("no_number", Text("the value {value} is no number", "получено {value}, а не число")),
    Wording(
        "decimal_comma",
        Text(
            "the value {value} is text with a comma: give a number, with a decimal point",
            "получен текст с запятой {value}, а нужно число",
        ),
    ),
)


def worded(reason: str | list[Any], wordings: Iterable[Wording] = NUMBER_WORDINGS) -> Message | str:
    """A worker's reason: the calculator's own words, or the code and values of a `worker.Refusal`."""
    if isinstance(reason, str):
        return reason
    code, values = reason
    return next(wording for wording in wordings if wording.code == code)(**values)


def as_number(value: object) -> float:
    """A finite float, or WrongValueError with the reason."""
    try:
        return worker.as_number(value)
    except worker.Refusal as refusal:
        raise WrongValueError(text_of(worded(refusal.oilcert_refusal))) from None


def _no_consent(_: Text | str) -> bool:
    return False


@dataclass(frozen=True, kw_only=True)
class Target:
    """The calculator that the user named, and the options that bear on reaching it."""

    name: str
    """As typed: a file, a module, or the first word of a command."""
    command: tuple[str, ...] = ()
    manifest: "Node | None" = None
    timeout: float = DEFAULT_TIMEOUT
    python: str | None = None
    coverage: bool = False
    standards: tuple[str, ...] = ()
    ops: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    """For a log: the column that holds each input, and `value`."""
    worksheet: str | None = None
    consent: Callable[[Text | str], bool] = _no_consent
    """Shows the user what will be written to equipment, and returns whether they agree."""
    macro_consent: Callable[[Text | str], bool] = _no_consent
    """Shows the user which macros would run, and returns whether they agree."""

    def read_manifest(self, schema: type[T]) -> T:
        """The manifest as a dataclass or msgspec struct. A wrong one is refused with file, line and nearest name."""
        from conformance.files.yaml_schema import convert

        if self.manifest is None:
            raise OilcertError(
                Text(
                    "{name}: this adapter is set up by a YAML manifest.",
                    "{name}: этот адаптер настраивается манифестом YAML.",
                ).format(name=self.name)
            )
        return convert(self.manifest, schema)

    def beside(self, file: str) -> Path:
        """A path that the manifest gives, which is relative to the manifest."""
        return Path(self.name).parent / Path(file.replace("\\", "/")).expanduser()


class Batch:
    """Cases of one operation to answer. It holds no expected values.

    A case that gets neither `answer` nor `fail` stays unanswered, which makes the run inconclusive.
    """

    def __init__(self, block: Block, rows: slice, timeout: float, cancelled: Event) -> None:
        self.standard = block.operation.standard
        self.op = block.operation.name
        self.inputs: Columns = take(block.inputs, rows)
        """Views of the record: an adapter that has `held` inputs may correct them to what it reads back."""
        self.timeout = timeout
        """Seconds to wait for one case."""
        self.transcript: list[str] | None = None
        """Under `--smoke`, a list to which the adapter adds what it sends and receives."""
        self._block = block
        self._start: int = rows.start
        self._values = block.values[rows]
        self._status = block.status[rows]
        self._cancelled = cancelled

    def __len__(self) -> int:
        return len(self._values)

    @property
    def cancelled(self) -> bool:
        """The run is ending: return at once."""
        return self._cancelled.is_set()

    def columns(self) -> dict[str, list[float]]:
        """The inputs as Python numbers, with `table` and `t_cal` as integers."""
        return {
            item.name: self.inputs[item.name].astype(int if item.choices else float).tolist()
            for item in self._block.operation.inputs
        }

    def cases(self) -> Iterator[tuple[int, dict[str, float]]]:
        """Each index with its inputs, until the run is cancelled."""
        columns = self.columns()
        for index, row in enumerate(zip(*columns.values(), strict=True)):
            if self.cancelled:
                return
            yield index, dict(zip(columns, row, strict=True))

    def answer(self, index: int, value: object) -> None:
        """Anything but a finite number fails the case."""
        try:
            self._values[index] = worker.as_number(value)
        except worker.Refusal as refusal:
            self.fail(index, worded(refusal.oilcert_refusal))
        else:
            self._status[index] = Status.ANSWERED
            self._block.messages.pop(self._start + index, None)

    def answer_many(self, start: int, values: Floats) -> None:
        """Answers to consecutive cases."""
        finite = np.isfinite(values)
        rows = slice(start, start + len(values))
        self._values[rows] = values
        self._status[rows] = Status.ANSWERED
        for offset in np.flatnonzero(~finite).tolist():
            self.answer(start + offset, float(values[offset]))

    def fail(self, index: int, message: Message | str) -> None:
        """The calculator refused the case, or gave no number."""
        self._mark(index, Status.ERROR, message)

    def crashed(self, index: int, message: Message | str) -> None:
        """Return from `ask` after this. The runner asks again from the first unanswered case."""
        self._mark(index, Status.CRASH, message)

    def timed_out(self, index: int, message: Message | str) -> None:
        """Return from `ask` after this, as after a crash."""
        self._mark(index, Status.TIMEOUT, message)

    def leave(self, index: int, reason: Message | str) -> None:
        """No answer could be had, through no fault of the calculator's arithmetic."""
        self._mark(index, Status.UNANSWERED, reason)

    def _mark(self, index: int, status: Status, message: Message | str) -> None:
        self._values[index] = np.nan
        self._status[index] = status
        self._block.messages[self._start + index] = _storable(message)


def _storable(message: Message | str) -> Message | str:
    if not isinstance(message, Message):
        return _cut(str(message))
    values = {name: _cut(value) if isinstance(value, str) else value for name, value in message.values.items()}
    return Message(message.code, values, Text(_cut(message.text.en), _cut(message.text.ru)))


def _cut(words: str) -> str:
    return valid_unicode(words[:_MESSAGE_LENGTH])


@dataclass(frozen=True)
class Recorded:
    """Answers that were obtained elsewhere: a filled sheet, or a log."""

    level: RecordedLevel
    blocks: list[Block]
    seed: int = 0
    fresh_seed: bool = False
    plan_version: int | None = None
    """That of a sheet's cases."""


@contextmanager
def adapter_at_work() -> Iterator[None]:
    """Whatever a plugin raises means that the calculator could not be read, and is no verdict on it."""
    try:
        yield
    except OilcertError:
        raise
    except Exception as error:
        words = Text("The adapter broke down: {error}.", "Сбой адаптера: {error}.")
        raise CalculatorError(words.format(error=worker.describe_exception(error))) from error


class Adapter(ABC):
    """A way to one calculator. Implement `describe`, and either `calculate` or `ask`.

    Raise `CalculatorError` if it cannot be started or read, and `ConnectionLostError` if the way to it breaks.
    """

    files: tuple[Path, ...] = ()
    """The files under test, to be checksummed. Read after `describe`."""
    parallel = False
    """Whether `--jobs` may open several copies."""
    may_probe = True
    """Whether it is safe to send values outside the range, and NaN."""

    @abstractmethod
    def describe(self) -> Description:
        """Start the calculator and say what it is."""

    def calculate(self, standard: str, op: str, inputs: dict[str, float]) -> object:
        """One answer. An exception fails the case."""
        raise OilcertError(
            Text(
                "The adapter {name} implements neither calculate() nor ask().",
                "В адаптере {name} не реализован ни calculate(), ни ask().",
            ).format(name=type(self).__name__)
        )

    def ask(self, batch: Batch) -> None:
        """Answer the cases in order, recording each at once so that Ctrl-C keeps it."""
        for index, inputs in batch.cases():
            try:
                batch.answer(index, self.calculate(batch.standard, batch.op, inputs))
            except OilcertError:
                raise
            except (Exception, SystemExit) as error:
                batch.fail(index, worker.describe_exception(error))

    def held(self, standard: str, op: str, inputs: Columns) -> Columns | None:
        """The inputs as the calculator will really hold them, if not exactly. It is asked and judged on these."""
        return None

    def recorded(self) -> Recorded | None:
        """Answers that already exist. An adapter that has them is never asked."""
        return None

    def loaded_files(self) -> Iterable[Path | Unmeasured]:
        """The code under test that the calculator has loaded so far, besides `files` and its runtime's own.

        An `Unmeasured` among them says what could not be found out.
        """
        return ()

    def unreached(self) -> list[Unreached] | None:
        """Under `--coverage`: the code that no case has run so far."""
        return None

    def close(self) -> None:  # noqa: B027
        """Release everything. Called once, also after an error or Ctrl-C."""
