"""YAML as a tree that remembers its lines. Scalars stay text, so `850.10` and `1e-3` arrive as written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import yaml

from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE, read_text
from conformance.text import Text

MAX_BYTES = MEBIBYTE
MAX_DEPTH = 30
MAX_NODES = 100_000  # with aliases expanded

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}

_AT_LINE = Text("{path}, line {line}: {message}", "{path}, строка {line}: {message}")
_TOO_DEEP = Text(
    "nested deeper than the limit of {limit} levels.", "слишком много уровней вложенности: предел — {limit}."
).format(limit=MAX_DEPTH)
_NOT_YAML = Text(
    "this is not YAML ({problem}). Indent with spaces, not tabs, and put text that holds a colon or a backslash in "
    "single quotes.",
    "это не YAML ({problem}). Делайте отступы пробелами, а не табуляцией; текст с двоеточием или обратной косой "
    "чертой заключайте в одинарные кавычки.",
)
# The parser speaks only English: what each of its phrases means.
_CAUSES = {
    "mapping values": "лишнее двоеточие или неверный отступ",
    "any token": "табуляция или недопустимый знак",
    "tab character": "табуляция в отступе",
    "of stream": "не закрыта кавычка",
    "expected ','": "не закрыта скобка или пропущена запятая",
    "expected ':'": "пропущено двоеточие",
    "escape": "обратная косая черта в двойных кавычках",
    "expected key": "неверный отступ или лишний текст",
}
_CONTROL_CHARACTER = Text(
    "{path} holds a control character, which YAML forbids. Remove it.",
    "В файле {path} есть управляющий символ, запрещённый в YAML. Удалите его.",
)
_SECOND_DOCUMENT = Text("a second document starts here. Keep one.", "здесь начинается второй документ. Оставьте один.")
_NO_ANCHOR = Text(
    'no anchor "&{name}" is complete before this alias.', "перед этой ссылкой нет законченного якоря «&{name}»."
)
_TOO_MANY = Text(
    "more than the limit of {limit:,} values, counting what aliases repeat.",
    "слишком много значений с учётом повторов по ссылкам: предел — {limit:,}.",
)
_COMPOUND_KEY = Text(
    "a key must be a plain name. Put text that holds braces in quotes.",
    "ключ должен быть простым именем. Текст с фигурными скобками заключите в кавычки.",
)
_REPEATED = Text(
    '"{key}" is given twice, first on line {line}. Keep one.',
    "ключ «{key}» задан дважды, впервые — в строке {line}. Оставьте один.",
)
_CUT_AT_COMMA = Text(
    'inside {{ }} and [ ] a comma ends a value, so "{whole}" would be cut to "{kept}". Put it in quotes, or write a '
    "number with a decimal point.",
    "внутри {{ }} и [ ] запятая завершает значение, поэтому от «{whole}» осталось бы «{kept}». Заключите его в "
    "кавычки, а число запишите с точкой.",
)
_CUT_AT_HASH = Text(
    'YAML takes "{lost}" for a comment, and reads only "{kept}". If it belongs to the value, put the value in quotes; '
    'if it is a comment, put two spaces before "#" and one after.',
    "YAML считает «{lost}» комментарием и читает только «{kept}». Если это часть значения, заключите значение в "
    "кавычки; если комментарий — поставьте два пробела перед «#» и один после.",
)
# "Tank #2" and "Tank # 2", but not "Tank  # the second".
_DOUBTFUL_COMMENT = re.compile(r" (#[^\s#].*|# \d+ *(?=[\r\n]|$))|[ \t]+(#\d.*)")
_WRONG_MERGE = Text('"<<" merges keys and values only.', "«<<» объединяет только ключи со значениями.")


def _problem(words: str | None) -> Text:
    return Text(str(words), next((ru for en, ru in _CAUSES.items() if en in str(words)), "нарушен синтаксис"))


@dataclass(slots=True)
class Node:
    """A value and the place where it stands. None is an empty value."""

    value: "str | list[Node] | dict[str, Node] | None"
    path: Path
    line: int
    size: int = 1
    height: int = 0
    quoted: bool = False
    cut: Text | None = None
    """What to say if the comment after it looks like a part of it."""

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

    def error(self, message: Text) -> OilcertError:
        return OilcertError(self._at_line(Text.verbatim(" ").join([message, self.cut]) if self.cut else message))

    def cuts(self) -> Iterator[Text]:
        """A message for each value under it that " #" may have cut short."""
        if self.cut:
            yield self._at_line(self.cut)
        if isinstance(self.value, dict | list):
            for child in self.value.values() if isinstance(self.value, dict) else self.value:
                yield from child.cuts()

    def _at_line(self, message: Text) -> Text:
        return _AT_LINE.format(path=self.path, line=self.line, message=message)


def fold(name: str) -> str:
    """Names match whatever their letter case and surrounding spaces."""
    return name.strip().casefold()


def load_yaml(path: Path) -> Node:
    """The file's one document. Duplicate keys and anything past the limits are refused."""
    return parse_yaml(read_text(path, MAX_BYTES), path)


def parse_yaml(text: str, path: Path) -> Node:
    """`path` is the name by which errors call the text."""
    text = text.removeprefix("\ufeff")
    # Indentation pasted from a web page or a word processor.
    text = re.sub(r"(?m)^[ \xa0]+|(?<=[:-])\xa0", lambda spaces: " " * len(spaces[0]), text)
    try:
        return _Builder(path, text).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        message = (
            _TOO_DEEP if "nesting depth" in str(error.problem) else _NOT_YAML.format(problem=_problem(error.problem))
        )
        raise Node(None, path, line).error(message) from error
    except yaml.reader.ReaderError as error:
        raise OilcertError(_CONTROL_CHARACTER.format(path=path)) from error


class _Builder:
    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.text = text
        self.events: Iterator[yaml.Event] = yaml.parse(text, Loader=_PARSER)
        self.anchors: dict[str | None, Node] = {}

    def document(self) -> Node:
        root = Node(None, self.path, 1)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, 0)
                if root.value is None:
                    root = node
                elif node.value is not None:
                    raise node.error(_SECOND_DOCUMENT)
        return root

    def _node(self, event: yaml.Event, depth: int) -> Node:
        node = Node(None, self.path, event.start_mark.line + 1 if event.start_mark else 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise node.error(_NO_ANCHOR.format(name=event.anchor))
            anchored = self.anchors[event.anchor]
            node.value, node.size, node.height = anchored.value, anchored.size, anchored.height
            node.quoted = anchored.quoted
        if depth + node.height > MAX_DEPTH:
            raise node.error(_TOO_DEEP)
        if isinstance(event, yaml.ScalarEvent):
            node.quoted = bool(event.style)
            node.value = None if not node.quoted and event.value in _NULLS else event.value
            if not node.quoted and (comment := _DOUBTFUL_COMMENT.match(self.text, _span(event)[1])):
                node.cut = _CUT_AT_HASH.format(lost=(comment[1] or comment[2]).strip()[:60], kept=event.value[-60:])
        elif isinstance(event, yaml.CollectionStartEvent):
            children, spans = self._children(node, depth + 1)
            if event.flow_style:
                self._refuse_cut_at_comma(children, spans, isinstance(event, yaml.MappingStartEvent))
            node.value = children if isinstance(event, yaml.SequenceStartEvent) else _mapping(children)
        if isinstance(event, yaml.ScalarEvent | yaml.CollectionStartEvent) and event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _children(self, parent: Node, depth: int) -> tuple[list[Node], list[tuple[int, int]]]:
        children, spans = [], []
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            child = self._node(event, depth)
            children.append(child)
            spans.append(_span(event))
            parent.size += child.size
            parent.height = max(parent.height, child.height + 1)
            if parent.size > MAX_NODES:
                raise child.error(_TOO_MANY.format(limit=MAX_NODES))
        return children, spans

    def _refuse_cut_at_comma(self, children: list[Node], spans: list[tuple[int, int]], is_mapping: bool) -> None:
        """What follows the comma shows it: a key with no colon, or the end of a bracket that the value opened."""
        for place, (value, rest) in enumerate(pairwise(children)):
            if value.quoted or rest.quoted or not (isinstance(value.value, str) and isinstance(rest.value, str)):
                continue
            end = spans[place + 1][1]
            if is_mapping:
                is_cut = place % 2 == 1 and not self.text[end : end + 80].lstrip().startswith(":")
            else:
                is_cut = value.value.count("(") > value.value.count(")")
            if is_cut:
                whole = " ".join(self.text[spans[place][0] : end].split())
                raise value.error(_CUT_AT_COMMA.format(whole=whole[:120], kept=value.value[:60]))


def _span(event: yaml.Event) -> tuple[int, int]:
    return (event.start_mark.index, event.end_mark.index) if event.start_mark and event.end_mark else (0, 0)


def _mapping(children: list[Node]) -> dict[str, Node]:
    own: dict[str, Node] = {}
    merged: dict[str, Node] = {}
    for key, child in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key.value, str):
            raise key.error(_COMPOUND_KEY)
        if key.value in own:
            raise key.error(_REPEATED.format(key=key.value, line=own[key.value].line))
        # An error about an entry points at its key.
        child.line = key.line
        if key.value != "<<":
            own[key.value] = child
            continue
        for source in child.value if isinstance(child.value, list) else [child]:
            if not isinstance(source.value, dict):
                raise source.error(_WRONG_MERGE)
            merged = source.value | merged
    return merged | own
