"""A manifest's `constants`: named values that go to the calculator beside the inputs, such as a product switch."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from conformance.errors import suggest
from conformance.files.numbers import parse_number
from conformance.files.yaml_tree import Node, fold
from conformance.standards import STANDARDS
from conformance.text import Text

_BOOLEANS = {"true": True, "false": False}
_NOT_LISTED = Text(
    '"{typed}" is none of this manifest\'s standards. {advice}', "«{typed}» нет среди стандартов манифеста. {advice}"
)
_NO_VALUE = Text('the constant "{name}" needs a single value.', "для константы «{name}» нужно одно значение.")
_LACKING = Text(
    'the constant "{name}" has no value for {standard}. Give it one there.',
    "для константы «{name}» не задано значение в {standard}. Укажите его.",
)


@dataclass(frozen=True)
class Constant:
    text: str
    """As typed."""
    node: Node

    @property
    def value(self) -> bool | int | float | str:
        """What it looks like; in quotes it is always text."""
        if self.node.quoted:
            return self.text
        if fold(self.text) in _BOOLEANS:
            return _BOOLEANS[fold(self.text)]
        if whole := re.fullmatch(r"[+-]?[0-9]{1,20}|(0[xX][0-9a-fA-F]{1,16})", self.text):
            return int(self.text, 16 if whole[1] else 10)
        try:
            return parse_number(self.text)
        except ValueError:
            return self.text


def family_of(standard: str) -> str:
    return STANDARDS[standard].family or standard


def class_of(standard: str) -> str:
    return standard.removeprefix(family_of(standard)).lstrip("-") or "crude"


def standards_named(typed: str, among: Collection[str]) -> list[str]:
    """Those that an id or a family stands for."""
    return [standard for standard in among if fold(typed) in (standard, family_of(standard))]


def read_constants(root: Node, standards: Collection[str]) -> dict[str, dict[str, Constant]]:
    """By standard, then by name. A standard's own value comes before its family's, and that before a shared one."""
    node = root.at("constants")
    entries = node.value if node is not root and isinstance(node.value, dict) else {}
    shared = {name: _constant(name, child) for name, child in entries.items() if not isinstance(child.value, dict)}
    constants = {standard: dict(shared) for standard in standards}
    for typed, child in sorted(entries.items(), key=lambda entry: fold(entry[0]) in standards):
        if not isinstance(child.value, dict):
            continue
        if not (named := standards_named(typed, standards)):
            raise child.error(_NOT_LISTED.format(typed=typed[:60], advice=suggest(typed, standards)))
        for standard in named:
            constants[standard] |= {name: _constant(name, value) for name, value in child.value.items()}
    for name in dict.fromkeys(name for own in constants.values() for name in own):
        for standard in standards:
            if name not in constants[standard]:
                raise node.error(_LACKING.format(name=name, standard=standard))
    return constants


def _constant(name: str, node: Node) -> Constant:
    if not isinstance(node.value, str):
        raise node.error(_NO_VALUE.format(name=name))
    return Constant(node.value, node)
