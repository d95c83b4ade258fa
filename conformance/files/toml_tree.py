"""TOML as the tree that YAML is read into, so that both get the same checks and messages."""

import re
import tomllib
from pathlib import Path

from conformance.errors import OilcertError
from conformance.files.yaml_tree import MAX_DEPTH, Node

MAX_VALUES = 2000

# The parser takes quadratic time over the parts of a dotted key.
_LONG_KEY = re.compile(rf"""(?:\.[ \t]*+[\w"'-]++[ \t]*+){{{MAX_DEPTH}}}""")


def toml_table(text: str, path: Path, *keys: str) -> Node | None:
    """The table under `keys`, if there is one."""
    # Line ends of any system, and spaces pasted from a web page.
    text = re.sub(r"\r+\n?", "\n", text)
    text = re.sub(r"(?m)^[ \xa0]+|\xa0(?==)|(?<==)\xa0", lambda spaces: " " * len(spaces[0]), text)
    too_deep = OilcertError(f"{path} is nested deeper than the limit of {MAX_DEPTH} levels.")
    if _LONG_KEY.search(text):
        raise too_deep
    try:
        value: object = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise OilcertError(
            f"{path} is not TOML: {error}. Put text, and a key such as gost-8.602/density_at, in straight quotes; "
            "write decimals with a point, and paths with /."
        ) from error
    builder, start = _Builder(text, path), 0
    for key in keys:
        if not isinstance(value, dict) or key not in value:
            return None
        value, start = value[key], builder.find(key, start)
    return builder.node(value, start, 0)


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
            raise node.error(f"past the limit of {MAX_DEPTH} levels or {MAX_VALUES:,} values.")
        if isinstance(value, dict):
            node.value = {key: self.node(item, self.find(key, start), depth + 1) for key, item in value.items()}
        elif isinstance(value, list):
            node.value = [self.node(item, start, depth + 1) for item in value]
        else:
            node.value = hex(value) if isinstance(value, int) and value.bit_length() > 64 else str(value)
            if re.search(r"[\0-\x1f]", node.value):
                raise node.error(
                    'a backslash or line break between " " became a control character. Write paths with /.'
                )
        return node
