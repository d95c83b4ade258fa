"""What the answers outside the range show. This is information, and never part of the verdict."""

import math
from collections.abc import Iterator
from typing import Literal

from conformance.data.answers import Block, Status
from conformance.data.results import Probe
from conformance.standards import take
from reference_impl import OutOfRangeError

Behaviour = Literal["refuses", "extrapolates", "silent-wrong-number", "crashes", "hangs"]

_WITHOUT_NUMBER: dict[int, Behaviour] = {Status.ERROR: "refuses", Status.CRASH: "crashes", Status.TIMEOUT: "hangs"}
# Far from the range an honest stop rule ends further from the root, so only a plain difference counts as wrong.
_TOLERANCES = 10


def probe_results(block: Block, resolution: float | None) -> Iterator[Probe]:
    """The block's `rows` give the place of the input that each case puts outside."""
    operation = block.operation
    for index, place in enumerate([] if block.rows is None else block.rows.tolist()):
        status = int(block.status[index])
        if status != Status.UNANSWERED:
            name = operation.input_names[place]
            given, value = float(block.inputs[name][index]), float(block.values[index])
            yield Probe(
                standard=operation.standard,
                op=operation.name,
                input=name,
                given=None if math.isnan(given) else given,
                behaviour=_WITHOUT_NUMBER.get(status) or _with_number(block, index, resolution),
                value=None if math.isnan(value) else value,
            )


def _with_number(block: Block, index: int, resolution: float | None) -> Behaviour:
    operation = block.operation
    try:
        expected = operation.expected(take(block.inputs, slice(index, index + 1)))
    except OutOfRangeError:
        # Just past the end of a table there is no reference to compare with.
        return "extrapolates" if operation.is_lookup and block.label == "beyond" else "silent-wrong-number"
    limit = _TOLERANCES * operation.allowance(expected)[0] + (resolution or 0)
    return "extrapolates" if abs(block.values[index] - expected[0]) <= limit else "silent-wrong-number"
