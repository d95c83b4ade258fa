"""Cases and the answers to them, as columns."""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import accumulate
from typing import Any, Literal

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from conformance.standards import Columns, Floats, Indexes, Mask, Operation, concatenate, length
from conformance.text import Text

Stage = Literal["plan", "property", "search", "reduce", "probe"]

MESSAGES_KEPT = 1000
"""Per block. Later errors keep their status but not their text."""


class Status(IntEnum):
    UNANSWERED = 0
    ANSWERED = 1
    ERROR = 2
    CRASH = 3
    TIMEOUT = 4


class Message(Struct, frozen=True):
    """An adapter's words about a case.

    Programs read the code and its values. The text is stored too, so that rewording it cannot change old evidence.
    """

    code: str
    values: dict[str, int | float | str]
    text: Text


@dataclass(frozen=True)
class Wording:
    """A kind of message, declared where it is raised.

    >>> Wording("timeout", Text("no answer within {s} s", "нет ответа за {s} с"))(s=0.5).text.ru
    'нет ответа за 0,5 с'
    """

    code: str
    template: Text

    def __call__(self, **values: object) -> Message:
        plain = {name: value if isinstance(value, int | float) else str(value) for name, value in values.items()}
        return Message(self.code, plain, self.template.format(**values))


def text_of(message: Message | str) -> Text:
    return message.text if isinstance(message, Message) else Text.verbatim(message)


@dataclass
class Block:
    """Cases of one operation, in the order in which they were asked, and what came back."""

    operation: Operation
    planned: Columns
    values: Floats
    """NaN unless the status is ANSWERED."""
    status: NDArray[np.uint8]
    stage: Stage = "plan"
    messages: dict[int, Message | str] = field(default_factory=dict)
    """By case. A string is the calculator's own words."""
    held: Columns | None = None
    """The inputs as the calculator really held them, where it cannot hold the planned ones."""
    label: str = ""
    """For a property: its name."""
    rows: Indexes | None = None
    """For a property: the point that each case belongs to. For a sheet or log: its row in the file, or 0."""
    ahead: dict[object, Any] = field(default_factory=dict, repr=False, compare=False)
    """What later stages worked out from the planned inputs alone, while the calculator answered. Each takes its own."""

    @staticmethod
    def unanswered(operation: Operation, inputs: Columns, stage: Stage = "plan") -> "Block":
        size = length(inputs)
        return Block(operation, inputs, np.full(size, np.nan), np.zeros(size, dtype=np.uint8), stage)

    @staticmethod
    def joined(parts: list["Block"]) -> "Block":
        """Consecutive blocks of one operation and stage, as one."""
        starts = accumulate(map(len, parts), initial=0)
        rows = [part.rows for part in parts if part.rows is not None]
        return replace(
            parts[0],
            planned=concatenate([part.planned for part in parts]),
            values=np.concatenate([part.values for part in parts]),
            status=np.concatenate([part.status for part in parts]),
            messages={
                start + index: text
                for start, part in zip(starts, parts, strict=False)
                for index, text in part.messages.items()
            },
            held=concatenate([part.inputs for part in parts]) if any(part.held for part in parts) else None,
            rows=np.concatenate(rows) if len(rows) == len(parts) else None,
        )

    def __len__(self) -> int:
        return len(self.values)

    @property
    def inputs(self) -> Columns:
        return self.held or self.planned

    @property
    def breakdowns(self) -> Mask:
        """Where the calculator crashed or hung."""
        return self.status >= Status.CRASH
