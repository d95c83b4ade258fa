"""The JSON Lines protocol: its messages, and what to say about a line that breaks it."""

import json
import re
from functools import cache
from itertools import repeat
from typing import Any

import msgspec

from conformance.adapters.base import NOT_FINITE
from conformance.data.answers import Message, Wording
from conformance.errors import CalculatorError
from conformance.standards import FAMILIES
from conformance.text import Text, printable

DESCRIBE = b'{"id":0,"op":"describe"}\n'

_ID = re.compile(r'\{.*?"id"\s*:\s*([0-9]{1,18})\s*[,}]')
_DECIMAL_COMMA = re.compile(r'"value"\s*:\s*-?[0-9]+,[0-9]')
_BARE_WORD = re.compile(r'"value"\s*:\s*([^\s,}]{0,40})')

_NOT_JSON = Wording("not_json", Text("the answer {answer} is not JSON: {advice}", "ответ {answer} — не JSON: {advice}"))
_ESCAPE = Text(
    "write one JSON object a line, and escape quotes and backslashes in an error",
    "выводите по одному объекту JSON в строке, а кавычки и обратную косую черту в тексте ошибки экранируйте",
)
_HAS_COMMA = Text(
    "it has a decimal comma. Format numbers with a decimal point, in the C or invariant locale",
    "в нём десятичная запятая. Выводите числа с десятичной точкой, в локали C или инвариантной",
)
_USE_POINT = Text(
    " Write numbers with a decimal point, not a comma.", " Пишите числа с десятичной точкой, а не запятой."
)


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
        comma = _USE_POINT if re.search(r":\s*[0-9]+,[0-9]", text) else ""
        raise CalculatorError(
            Text(
                'The calculator wrote "{line}", which is not a JSON object. Standard output is for answers alone, '
                "one object a line in UTF-8; send anything else to stderr.{comma}",
                "Программа вывела «{line}», а это не объект JSON. Стандартный вывод предназначен только для "
                "ответов, по объекту в строке в UTF-8; всё остальное направляйте в поток ошибок.{comma}",
            ).format(line=printable(text, 120), comma=comma)
        )
    return message


def with_families_spelt_out(description: dict[str, Any]) -> dict[str, Any]:
    """In "supports", a family stands for each of its standards that has no entry of its own."""
    if not isinstance(supports := description.get("supports"), dict):
        return description
    spelt = {name: supports.get(name, ops) for key, ops in supports.items() for name in FAMILIES.get(key, [key])}
    return description | {"supports": spelt}


def read_reply(line: bytes) -> tuple[int, object, Message | str | None]:
    """The id, the value and the error. A malformed value fails its case; a line without an id is unreadable."""
    text = _text(line)
    try:
        message = read_object(line)
    except CalculatorError:
        known, value = _ID.match(text), _BARE_WORD.search(text)
        if not known:
            raise
        advice = _ESCAPE
        if _DECIMAL_COMMA.search(text):
            advice = _HAS_COMMA
        elif value and re.search("(?i)nan|inf|ind", value[1]):
            advice = NOT_FINITE(value=value[1]).text
        return int(known[1]), None, _NOT_JSON(answer=text[:120], advice=advice)
    case = message.get("id")
    if isinstance(case, bool) or not isinstance(case, int | float) or case % 1 != 0:
        raise CalculatorError(
            Text(
                'The calculator wrote {line}, which has no whole number as "id". Copy the id of each request into '
                "its answer.",
                "Программа вывела {line}, где «id» — не целое число. Копируйте id каждого запроса в ответ на него.",
            ).format(line=printable(text, 120))
        )
    error = message.get("error")
    return int(case), message.get("value"), str(error) if error else None


def _text(line: bytes) -> str:
    return line.decode("utf-8-sig", "replace").strip()
