"""The JSON Lines protocol: its messages, and what to say about a line that breaks it."""

import json
import re
from functools import cache
from itertools import repeat
from typing import Any

import msgspec

from conformance.errors import CalculatorError
from conformance.text import printable

DESCRIBE = b'{"id":0,"op":"describe"}\n'

_ID = re.compile(r'\{.*?"id"\s*:\s*([0-9]{1,18})\s*[,}]')
_DECIMAL_COMMA = re.compile(r'"value"\s*:\s*-?[0-9]+,[0-9]')
_BARE_WORD = re.compile(r'"value"\s*:\s*([^\s,}]{0,40})')


class Reply(msgspec.Struct, gc=False):
    """The answer to one case: a value, or an error."""

    id: int
    value: float | None = None
    error: str | None = None


_ENCODER = msgspec.json.Encoder()
_DECODER = msgspec.json.Decoder(Reply)


@cache
def _request_type(inputs: tuple[str, ...]) -> Any:
    return msgspec.defstruct("Request", ["id", "standard", "op", *inputs], gc=False)


def requests(ids: range, standard: str, op: str, columns: dict[str, list[float]]) -> bytes:
    request = _request_type(tuple(columns))
    return _ENCODER.encode_lines(map(request, ids, repeat(standard), repeat(op), *columns.values()))


def well_formed_replies(lines: bytes) -> list[Reply] | None:
    """All the lines at once, or None if any needs a closer look."""
    try:
        return _DECODER.decode_lines(lines)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        return None


def read_object(line: bytes) -> dict[str, Any]:
    text = _text(line)
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        comma = " Write numbers with a decimal point, not a comma." if re.search(r":\s*[0-9]+,[0-9]", text) else ""
        raise CalculatorError(
            f'The calculator wrote "{printable(text, 120)}", which is not a JSON object. Standard output is for '
            f"answers alone, one object a line in UTF-8; send anything else to stderr.{comma}"
        )
    return message


def read_reply(line: bytes) -> tuple[int, object, str | None]:
    """The id, the value and the error. A malformed value fails its case; a line without an id is unreadable."""
    text = _text(line)
    try:
        message = read_object(line)
    except CalculatorError:
        known, value = _ID.match(text), _BARE_WORD.search(text)
        if not known:
            raise
        advice = "write one JSON object a line, and escape quotes and backslashes in an error"
        if _DECIMAL_COMMA.search(text):
            advice = "it has a decimal comma. Format numbers with a decimal point, in the C or invariant locale"
        elif value and re.search("(?i)nan|inf|ind", value[1]):
            advice = f"the value is {value[1]}, not a finite number"
        return int(known[1]), None, f"the answer {text[:120]} is not JSON: {advice}"
    case = message.get("id")
    if isinstance(case, bool) or not isinstance(case, int | float) or case % 1 != 0:
        raise CalculatorError(
            f'The calculator wrote {printable(text, 120)}, which has no whole number as "id". '
            "Copy the id of each request into its answer."
        )
    error = message.get("error")
    return int(case), message.get("value"), str(error) if error else None


def _text(line: bytes) -> str:
    return line.decode("utf-8-sig", "replace").strip()
