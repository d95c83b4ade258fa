"""YAML as a tree that remembers its lines. Scalars stay text, so `850.10` and `1e-3` arrive as written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml

from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE, read_text

MAX_BYTES = MEBIBYTE
MAX_DEPTH = 30
MAX_NODES = 100_000  # with aliases expanded

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels."
_NULLS = {"", "~", "null", "Null", "NULL"}


@dataclass(slots=True)
class Node:
    """A value and the place where it stands. None is an empty value."""

    value: "str | list[Node] | dict[str, Node] | None"
    path: Path
    line: int
    size: int = 1
    height: int = 0
    quoted: bool = False

    def at(self, *steps: str | int) -> "Node":
        """The node under these keys and indexes, or the nearest one above it that exists."""
        node = self
        for step in steps:
            if isinstance(node.value, dict):
                found = next((child for key, child in node.value.items() if fold(key) == fold(str(step))), None)
            elif isinstance(node.value, list) and isinstance(step, int) and step < len(node.value):
                found = node.value[step]
            else:
                found = None
            if found is None:
                break
            node = found
        return node

    def error(self, message: str) -> OilcertError:
        return OilcertError(f"{self.path}, line {self.line}: {message}")


def fold(name: str) -> str:
    """Names match whatever their letter case and surrounding spaces."""
    return name.strip().casefold()


def load_yaml(path: Path) -> Node:
    """The file's one document. Duplicate keys and anything past the limits are refused."""
    text = read_text(path, MAX_BYTES)
    # Indentation pasted from a web page or a word processor.
    text = re.sub(r"(?m)^[ \xa0]+|(?<=[:-])\xa0", lambda spaces: " " * len(spaces[0]), text)
    try:
        return _Builder(path, yaml.parse(text, Loader=_PARSER)).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        if "nesting depth" in str(error.problem):
            raise OilcertError(f"{path}, line {line}: {_TOO_DEEP}") from error
        raise OilcertError(
            f"{path}, line {line}: this is not YAML ({error.problem}). Indent with spaces, not tabs, "
            "and put text that holds a colon or a backslash in single quotes."
        ) from error
    except yaml.reader.ReaderError as error:
        raise OilcertError(f"{path} holds a control character, which YAML forbids. Remove it.") from error


class _Builder:
    def __init__(self, path: Path, events: Iterator[yaml.Event]) -> None:
        self.path = path
        self.events = events
        self.anchors: dict[str | None, Node] = {}

    def document(self) -> Node:
        root = Node(None, self.path, 1)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, 0)
                if root.value is None:
                    root = node
                elif node.value is not None:
                    raise node.error("a second document starts here. Keep one.")
        return root

    def _node(self, event: yaml.Event, depth: int) -> Node:
        node = Node(None, self.path, event.start_mark.line + 1 if event.start_mark else 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise node.error(f'no anchor "&{event.anchor}" is complete before this alias.')
            anchored = self.anchors[event.anchor]
            node.value, node.size, node.height = anchored.value, anchored.size, anchored.height
            node.quoted = anchored.quoted
        if depth + node.height > MAX_DEPTH:
            raise node.error(_TOO_DEEP)
        if isinstance(event, yaml.ScalarEvent):
            node.quoted = bool(event.style)
            node.value = None if not node.quoted and event.value in _NULLS else event.value
        elif isinstance(event, yaml.CollectionStartEvent):
            children = self._children(node, depth + 1)
            node.value = children if isinstance(event, yaml.SequenceStartEvent) else _mapping(children)
        if isinstance(event, yaml.ScalarEvent | yaml.CollectionStartEvent) and event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _children(self, parent: Node, depth: int) -> list[Node]:
        children = []
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            child = self._node(event, depth)
            children.append(child)
            parent.size += child.size
            parent.height = max(parent.height, child.height + 1)
            if parent.size > MAX_NODES:
                raise child.error(f"more than the limit of {MAX_NODES:,} values, counting what aliases repeat.")
        return children


def _mapping(children: list[Node]) -> dict[str, Node]:
    own: dict[str, Node] = {}
    merged: dict[str, Node] = {}
    for key, child in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key.value, str):
            raise key.error("a key must be a plain name. Put text that holds braces in quotes.")
        if key.value in own:
            raise key.error(f'"{key.value}" is given twice, first on line {own[key.value].line}. Keep one.')
        # An error about an entry points at its key.
        child.line = key.line
        if key.value != "<<":
            own[key.value] = child
            continue
        for source in child.value if isinstance(child.value, list) else [child]:
            if not isinstance(source.value, dict):
                raise source.error('"<<" merges keys and values only.')
            merged = source.value | merged
    return merged | own
