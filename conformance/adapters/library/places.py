"""The places through which a call passes values: its parameters, the returned value, globals, and their fields."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from conformance.adapters.library.c_types import FLOATS, Structure, Variable
from conformance.adapters.library.prototype import Prototype
from conformance.adapters.library.worker import limits

Home = Literal["parameter", "return", "global"]

_MESSAGE = re.compile(r"(?i)msg|mess|err|text|buf|why|reason|descr|info|comment|diag")
_SIZE = re.compile(r"(?i)size|len|cap|max|count|^n$|^c[bc]h?")


@dataclass(frozen=True)
class Place:
    path: tuple[str, ...]
    """A variable's name, then those of the fields."""
    variable: Variable
    root: Variable
    home: Home

    @property
    def key(self) -> str:
        return ".".join(self.path)

    @property
    def is_field(self) -> bool:
        return len(self.path) > 1

    @property
    def number_type(self) -> str:
        return "byte" if self.variable.type.base == "char" else str(self.variable.type.base)

    @property
    def is_whole(self) -> bool:
        return self.number_type not in FLOATS

    @property
    def is_output(self) -> bool:
        """The library can leave something there."""
        if self.variable.fixed or self.variable.length:
            return False
        return self.home == "return" or (not self.root.type.readonly and (self.home == "global" or self.by_pointer))

    @property
    def by_pointer(self) -> bool:
        return bool(self.root.type.pointers or self.root.length)

    @property
    def takes_message(self) -> bool:
        """A text that the library may write, as far as its declaration tells."""
        item = self.variable
        if not item.is_text or item.type.readonly or (self.is_field and not item.length):
            return False
        if item.fixed:
            return item.constant == ""
        return bool(_MESSAGE.search(item.name)) or (bool(item.length) and not self.is_field)


def places_of(prototype: Prototype, exported: Iterable[Variable] = ()) -> list[Place]:
    names = {item.name for item in prototype.parameters}
    roots: list[tuple[Variable, Home]] = [(item, "parameter") for item in prototype.parameters]
    roots += [(prototype.returns, "return")] if prototype.returns.type.base != "void" else []
    roots += [(item, "global") for item in exported if item.name not in names]
    return [place for root, home in roots for place in _places_in(root, home)]


def _places_in(root: Variable, home: Home) -> Iterator[Place]:
    if isinstance(root.type.base, Structure) and not root.fixed:
        yield from (Place(path, item, root, home) for path, item in root.type.base.leaves((root.name,)))
    else:
        yield Place((root.name,), root, root, home)


def buffer_sizes(places: list[Place]) -> dict[Place, int]:
    """The parameters that tell the length of the message's buffer before them."""
    return {
        size: buffer.variable.length or min(256, limits(size.number_type)[1])
        for buffer, size in pairwise(places)
        if buffer.takes_message and size.home == "parameter" and not size.is_field and not size.variable.fixed
        if size.is_whole and not size.variable.is_text and _SIZE.search(size.variable.name)
    }


def layout(variable: Variable, *, in_memory: bool) -> Any:
    """Its type as the worker builds it. Unless it lies `in_memory`, as fields and globals do, a pointer is followed."""
    base = variable.type.base
    kind: Any = "byte" if base == "char" and not variable.is_text else base
    if in_memory and variable.type.pointers:
        kind = f"{base}_p" if variable.is_text else "void_p"
    elif isinstance(base, Structure):
        kind = {"fields": [[item.name, layout(item, in_memory=True)] for item in base.fields], "pack": base.pack}
    return {"item": kind, "length": variable.length} if variable.length else kind
