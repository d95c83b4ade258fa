"""TOML as the tree that YAML is read into, so that both get the same checks and messages."""

import re
import tomllib
from pathlib import Path

from conformance.errors import OilcertError
from conformance.files.yaml_tree import MAX_DEPTH, Node
from conformance.text import Text

MAX_VALUES = 2000

# The parser takes quadratic time over the parts of a dotted key.
_LONG_KEY = re.compile(rf"""(?:\.[ \t]*+[\w"'-]++[ \t]*+){{{MAX_DEPTH}}}""")

_TOO_DEEP = Text(
    "{path} is nested deeper than the limit of {limit} levels.",
    "В файле {path} слишком много уровней вложенности: предел — {limit}.",
)
_NOT_TOML = Text(
    "{path} is not TOML: {error}. Put text, and a key such as gost-8.602/density_at, in straight quotes; write "
    "decimals with a point, and paths with /.",
    "Файл {path} не соответствует формату TOML: {error}. Текст и такие ключи, как gost-8.602/density_at, заключайте "
    "в прямые кавычки; дробные числа пишите с точкой, а пути — через /.",
)
_TOO_LARGE = Text(
    "past the limit of {levels} levels or {values:,} values.",
    "превышен предел числа уровней ({levels}) или значений ({values:,}).",
)
_CONTROL_CHARACTER = Text(
    'a backslash or line break between " " became a control character. Write paths with /.',
    'обратная косая черта или перенос строки внутри " " стали управляющим символом. Пишите пути через /.',
)


def toml_table(text: str, path: Path, *keys: str) -> Node | None:
    """The table under `keys`, if there is one."""
    # Line ends of any system, and spaces pasted from a web page.
    text = re.sub(r"\r+\n?", "\n", text)
    text = re.sub(r"(?m)^[ \xa0]+|\xa0(?==)|(?<==)\xa0", lambda spaces: " " * len(spaces[0]), text)
    too_deep = OilcertError(_TOO_DEEP.format(path=path, limit=MAX_DEPTH))
    if _LONG_KEY.search(text):
        raise too_deep
    try:
        value: object = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise OilcertError(_NOT_TOML.format(path=path, error=_fault(error))) from error
    builder, start = _Builder(text, path), 0
    for key in keys:
        if not isinstance(value, dict) or key not in value:
            return None
        value, start = value[key], builder.find(key, start)
    return builder.node(value, start, 0)


def _fault(error: ValueError) -> Text:
    """The parser speaks only English, so the Russian keeps its place and the commonest cause."""
    place = re.search(r"line (\d+), column (\d+)", str(error))
    cause = "ключ или таблица заданы повторно" if re.search("overwrite|twice|Duplicate", str(error)) else "ошибка"
    return Text(str(error), f"{cause} в строке {place[1]}, позиция {place[2]}" if place else f"{cause} в конце файла")


class _Builder:
    def __init__(self, text: str, path: Path) -> None:
        self._text = re.sub(r"(?m)^[ \t]*#.*", "", text)
        self._path = path
        self._values = 0

    def find(self, key: str, start: int) -> int:
        """Where the key stands. The parser keeps no places, so it is looked for."""
        found = re.compile(rf"""(?<![\w/-]){re.escape(key)}["']?[ \t]*[=.\]]""").search(self._text, start)
        return found.start() if found else start

    def node(self, value: object, start: int, depth: int) -> Node:
        node = Node(None, self._path, self._text.count("\n", 0, start) + 1)
        self._values += 1
        if depth > MAX_DEPTH or self._values > MAX_VALUES:
            raise node.error(_TOO_LARGE.format(levels=MAX_DEPTH, values=MAX_VALUES))
        if isinstance(value, dict):
            node.value = {key: self.node(item, self.find(key, start), depth + 1) for key, item in value.items()}
        elif isinstance(value, list):
            node.value = [self.node(item, start, depth + 1) for item in value]
        else:
            node.value = hex(value) if isinstance(value, int) and value.bit_length() > 64 else str(value)
            if re.search(r"[\0-\x1f]", node.value):
                raise node.error(_CONTROL_CHARACTER)
        return node
