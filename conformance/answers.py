"""Cases and the answers to them, as columns."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from conformance.operations import Columns, Floats, Indexes, Mask, Operation, length

Stage = Literal["plan", "property", "search", "reduce", "probe"]

MESSAGES_KEPT = 1000
"""Per block. Later errors keep their status but not their text."""


class Status(IntEnum):
    UNANSWERED = 0
    ANSWERED = 1
    ERROR = 2
    CRASH = 3
    TIMEOUT = 4


@dataclass
class Block:
    """Cases of one operation, in the order in which they were asked, and what came back."""

    operation: Operation
    planned: Columns
    values: Floats
    """NaN unless the status is ANSWERED."""
    status: NDArray[np.uint8]
    stage: Stage = "plan"
    messages: dict[int, str] = field(default_factory=dict)
    held: Columns | None = None
    """The inputs as the calculator really held them, where it cannot hold the planned ones."""
    label: str = ""
    """For a property: its name."""
    rows: Indexes | None = None
    """For a property: the point that each case belongs to. For a sheet or log: its row in the file."""

    @staticmethod
    def unanswered(operation: Operation, inputs: Columns, stage: Stage = "plan") -> "Block":
        size = length(inputs)
        return Block(operation, inputs, np.full(size, np.nan), np.zeros(size, dtype=np.uint8), stage)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def inputs(self) -> Columns:
        return self.held or self.planned

    @property
    def breakdowns(self) -> Mask:
        """Where the calculator crashed or hung."""
        return self.status >= Status.CRASH
