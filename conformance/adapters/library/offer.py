"""A C function as a candidate for discovery, and the manifest's entry for it once it is wired."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from conformance.adapters.candidates import Candidate, Choice, Connection, Slot, SlotType
from conformance.adapters.library.c_types import Names, Structure, Variable
from conformance.adapters.library.header import NAMELESS
from conformance.adapters.library.places import Place, buffer_sizes, places_of
from conformance.adapters.library.prototype import Prototype

_STATUS = re.compile(r"(?i)(^|_|^[pl]+)(status|err(or|no)?|ok|success|valid|rc|ret)(_?code)?$")
_FAULT = re.compile(r"(?i)err|fail|fault")
_SUCCESS = re.compile(r"(?i)(^|_)(ok|success|no_?err(or)?|none)$")
_ONE_IS_SUCCESS = re.compile(
    r"(?i)\b(1|true|non-?zero)\W{1,4}(on |if |for |при |в случае )?(success|ok\b|успе)"
    r"|\b0\W{1,4}(on |if |при )?(error|fail|ошиб)"
)
_PRODUCT = re.compile(r"(?i)crude|fuel|gasoline|diesel|jet|lub|refined|neft|benzin|mazut|masl")


@dataclass(frozen=True)
class Offer:
    """A function, with what its header says around it."""

    symbol: str
    prototype: Prototype
    exported: Sequence[Variable]
    names: Names
    about: str = ""
    texts: Sequence[str] = ()

    def places(self) -> list[Place]:
        return places_of(self.prototype, self.exported)

    def _status(self, places: list[Place]) -> Place | None:
        numbers = [place for place in places if place.is_output and not place.variable.is_text]
        named = [place for place in numbers if place.is_whole and _STATUS.search(place.variable.name)]
        returned = [place for place in numbers if place.key == "return" and place.is_whole]
        has_other_output = any(not place.is_whole or place.home == "parameter" for place in numbers)
        own = [place for place in named if place.home != "global"]
        return next(iter(own + [place for place in returned if has_other_output or place.variable.type.truth]), None)

    def candidate(self, name: str, context: str) -> Candidate:
        places = self.places()
        status, sizes = self._status(places), buffer_sizes(places)
        free = [place for place in places if place != status and place not in sizes and not place.takes_message]
        free = [place for place in free if place.variable.type.base not in ("void", "opaque")]
        own = [place for place in free if place.home != "global"]
        shared = [place for place in free if place.home == "global"]
        outputs = [place for place in own if place.is_output and not place.variable.is_text]
        # A pointer is an input too only where nothing else could be, as in Fortran or with one structure for all.
        has_plain_inputs = any(not (place.is_output or place.is_whole) for place in own)
        inputs = [
            place for place in own if place.home != "return" and not (has_plain_inputs and _is_bare_output(place))
        ]
        inputs += _globals_read(inputs, shared)
        outputs = outputs or [place for place in shared if place.is_output]
        has_fractions = any(not place.is_whole for place in outputs)
        return Candidate(
            key=self.written(),
            name=name,
            context=context,
            about=self.about,
            inputs=tuple(_with_holders(list(map(self._slot, inputs)))),
            outputs=tuple(self._slot(place) for place in outputs if not (has_fractions and place.is_whole)),
            detail=self,
        )

    def _slot(self, place: Place) -> Slot:
        item = place.variable
        kind: SlotType = "text" if item.is_text else "boolean" if item.type.truth else "enum"
        if not (item.is_text or item.type.truth or item.type.members):
            kind = "integer" if place.is_whole else "number"
        return Slot(
            key=place.key,
            name="" if place.key == "return" or item.name.startswith(NAMELESS) else item.name,
            type=kind,
            about=item.about,
            choices=self._choices(place, kind),
            default=None if item.constant is None else str(item.constant),
            optional=item.fixed or place.is_field or place.home == "global" or (place.is_output and not item.is_text),
        )

    def _choices(self, place: Place, kind: SlotType) -> tuple[Choice, ...]:
        names: Sequence[str] = [name for name, _ in place.variable.type.members]
        if kind == "text":
            names = [*self.texts, *re.findall(r'"([^"\\]{1,30})"', place.variable.about or self.about)]
        elif kind == "integer":
            word = place.variable.name.casefold().removeprefix("g_")
            names = [name for name in self.names.numbers if len(word) > 3 and word in name.casefold()]
            names = [name for name in names if not _FAULT.search(name) and "unknown" not in name.casefold()]
            products = [name for name in self.names.numbers if _PRODUCT.search(name)]
            if re.search("prod|kind|type|liquid|fluid|group|commod|class|oil|mode", word):
                names = [*products, *names]
            if not names:
                # As in "1 = crude oil, 2 = gasoline".
                listed = re.findall(r"(-?\d+)\s*[-–—=:]\s*([^\W\d][\w ]*)", place.variable.about)
                return tuple(Choice(name.strip(), value) for value, name in listed)
        return tuple(Choice(name, name) for name in dict.fromkeys(names))

    def written(self, connected: Sequence[str] | None = None) -> str:
        """The prototype under its exported name. With `connected`, each other parameter has a constant."""
        places = self.places()
        status, sizes = self._status(places), buffer_sizes(places)
        managed = {place.key for place in places if place == status or place in sizes or place.takes_message}
        parameters = []
        for item in self.prototype.parameters:
            is_set = connected is None or item.name in (*connected, *managed)
            is_set = is_set or (isinstance(item.type.base, Structure) and not item.fixed)
            parameters.append(item.declaration if is_set else f"{item.declaration} = {_constant(item)}")
        returns = re.sub(r"\b(extern|inline|_*stdcall|_*cdecl)\b", "", self.prototype.returns.declaration).split()
        head = " ".join([*returns, *["__stdcall"] * self.prototype.stdcall, self.symbol])
        return f"{head}({', '.join(parameters) or 'void'})"

    def entry(self, connection: Connection) -> dict[str, Any]:
        passed = {**connection.inputs, **connection.constants}
        connected = [*passed, connection.result]
        entry: dict[str, Any] = {"function": self.written(connected)}
        roots = {key.partition(".")[0] for key in connected} - {item.name for item in self.prototype.parameters}
        if exported := [item.declaration.removeprefix("extern ") for item in self.exported if item.name in roots]:
            entry["globals"] = exported
        entry |= {"inputs": {name: key for key, name in passed.items()}, "result": connection.result}
        if (status := self._status(self.places())) and status.key not in connected:
            entry |= {} if status.key in ("return", "status") else {"status": status.key}
            entry |= {} if (ok := self._success(status)) is None else {"ok": [ok]}
        return entry

    def _success(self, status: Place) -> int | None:
        """The status of success, where the header says that it is not the usual one."""
        item = status.variable
        if item.type.truth:
            return 0 if _FAULT.search(item.name) else None
        if named := [value for name, value in item.type.members if _SUCCESS.search(name)]:
            return named[0] or None
        is_one = re.search("(?i)ok|success|valid", item.name) or _ONE_IS_SUCCESS.search(item.about or self.about)
        return 1 if is_one else None


def _with_holders(slots: list[Slot]) -> Iterator[Slot]:
    counts = Counter(slot.name for slot in slots)
    for slot in slots:
        yield replace(slot, holder=["", *slot.key.split(".")][-2]) if counts[slot.name] > 1 else slot


def _is_bare_output(place: Place) -> bool:
    """A number behind a pointer, or in a structure that says it is for output."""
    for_output = not place.is_field or re.search("(?i)out|res|answer", place.root.declaration)
    return place.is_output and not place.variable.is_text and bool(for_output)


def _globals_read(own: list[Place], shared: list[Place]) -> list[Place]:
    """Nothing tells which globals a function reads: those are offered that give what its parameters do not."""
    if sum(not place.is_whole for place in own) < 2:
        return shared
    switches = [] if any(place.is_whole for place in own) else [place for place in shared if place.is_whole]
    return [place for place in switches if not place.is_field] or switches


def _constant(item: Variable) -> str:
    if item.fixed and item.constant is None:
        return "NULL"
    return f'"{item.constant or ""}"' if item.is_text else repr(item.constant or 0)


def entry_for(connection: Connection) -> dict[str, Any]:
    offer: Offer = connection.candidate.detail
    return offer.entry(connection)
