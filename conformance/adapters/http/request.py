"""The request that a manifest describes, and the path to a value in the response."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import quote

from conformance.adapters.manifest import known_name
from conformance.files.yaml_tree import Node, fold
from conformance.text import Text

Values = Mapping[str, float | str]
Filler = Callable[[Values], Any]
MISSING = object()

_PLACEHOLDER = re.compile(r"\{\s*(\w+)\s*(:\s*text\s*)?\}")
_JSON_LITERAL = re.compile(r"true|false|-?(0|[1-9][0-9]{0,30})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?")
_STEP = re.compile(r"\[([0-9]{1,9})\]|\[\"([^\"]*)\"\]|\.([^.\[\]]+)")


class Templates:
    """Turns parts of a manifest into functions of one case. A value is put into a structure, never into its syntax."""

    def __init__(self, op: str, inputs: tuple[str, ...]) -> None:
        self._known = (*inputs, "standard", "op", "token")
        self._what = Text("input of {op}", "входная величина {op}").format(op=op)
        self.used: set[str] = set()

    def json(self, node: Node) -> Filler:
        node = self._with_braces(node)
        if isinstance(node.value, dict):
            members = {key: self.json(child) for key, child in node.value.items()}
            return lambda values: {key: member(values) for key, member in members.items()}
        if isinstance(node.value, list):
            items = [self.json(child) for child in node.value]
            return lambda values: [item(values) for item in items]
        if node.value is None or (not node.quoted and _JSON_LITERAL.fullmatch(node.value)):
            constant = json.loads(node.value or "null")
            return lambda _: constant
        whole = _PLACEHOLDER.fullmatch(node.value)
        if whole and not whole[2]:
            name = self._name(node, whole[1])
            return lambda values: values[name]
        return self.text(node, node.value)

    def fields(self, node: Node) -> Filler:
        """Names with text: a query, a form or headers."""
        if not isinstance(node.value, dict):
            raise node.error(
                Text('this must hold lines of the form "name: value".', "здесь нужны строки вида «имя: значение».")
            )
        members = {}
        for key, child in node.value.items():
            typed = self._with_braces(child).value
            if not isinstance(typed, str | None):
                raise child.error(
                    Text(
                        '"{key}" must be a single value, such as "{{t}}" in quotes.',
                        'у «{key}» должно быть одно значение, например "{{t}}" в кавычках.',
                    ).format(key=key)
                )
            members[key] = self.text(child, typed or "")
        return lambda values: {key: member(values) for key, member in members.items()}

    def text(self, node: Node, typed: str, *, in_url: bool = False) -> Filler:
        names = {found[0]: self._name(node, found[1]) for found in _PLACEHOLDER.finditer(typed)}

        def fill(values: Values) -> str:
            def value(found: re.Match[str]) -> str:
                words = str(values[names[found[0]]])
                return quote(words, safe="") if in_url else words

            return _PLACEHOLDER.sub(value, typed)

        return fill

    def _name(self, node: Node, typed: str) -> str:
        name = known_name(node, typed, self._known, self._what)
        self.used.add(name)
        return name

    def _with_braces(self, node: Node) -> Node:
        """A placeholder that was typed without quotes, which YAML takes for a mapping."""
        if isinstance(node.value, dict) and len(node.value) == 1:
            ((key, child),) = node.value.items()
            # Any other name is a member whose value is null; an input that is misspelt so is refused as not passed.
            if child.value is None and fold(key.partition(":")[0]) in self._known:
                return Node(f"{{{key}}}", node.path, node.line)
        return node


class ValuePath:
    """Such as `result.items[0].density`. `$` is the whole response."""

    def __init__(self, typed: str, node: Node) -> None:
        self.typed = typed
        rest = re.sub(r"^\$(?=$|[.\[])", "", typed.strip())
        rest = rest if rest[:1] in ("", ".", "[") else "." + rest
        if _STEP.sub("", rest):
            raise node.error(
                Text(
                    '"{typed}" is no path. Write one such as result.items[0].density, or $ for all.',
                    "«{typed}» не является путём. Запишите путь вида result.items[0].density или $ для всего ответа.",
                ).format(typed=typed[:60])
            )
        self.steps: list[str] = [index or quoted or key for index, quoted, key in _STEP.findall(rest)]

    def find(self, document: object) -> object:
        for step in self.steps:
            if isinstance(document, dict) and step in document:
                document = document[step]
            elif isinstance(document, list) and re.fullmatch("[0-9]{1,9}", step) and int(step) < len(document):
                document = document[int(step)]
            else:
                return MISSING
        return document


def number_paths(document: object, path: str = "", depth: int = 6) -> list[str]:
    """Where a response holds numbers, to suggest the right path."""
    if isinstance(document, dict) and depth:
        children = [(f"{path}.{key}", child) for key, child in document.items()]
    elif isinstance(document, list) and depth:
        children = [(f"{path}[{index}]", child) for index, child in enumerate(document)]
    else:
        return [path.removeprefix(".") or "$"] if type(document) in (int, float) else []
    return [found for place, child in children[:10] for found in number_paths(child, place, depth - 1)][:10]
