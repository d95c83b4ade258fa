"""For discovery: a way from numbers to numbers through some code, as a candidate and as the text of a call."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from conformance.adapters.calls.notation import NAME
from conformance.adapters.calls.tree import Mode
from conformance.adapters.candidates import Candidate, Choice, Connection, Findings, LeftOut, Slot
from conformance.standards import OPERATIONS
from conformance.text import Text

MAX_ROUTES = 2000
RECORD = "{}"
COMPUTES = re.compile(
    r"(?i)calc|comput|conver|correct|compens|reduc|normali|eval|exec|process|run|solve|update|^(go|do)$"
    r"|ras+[cs]h|peres[cs]h|prive[ds]|vy[cs]h|рас[сч]|выч|пересч|приве[дс]"
)
"""The name of a function that is worth calling though it returns nothing."""
SWITCH = re.compile(r"(?i)prod|commod|type|kind|group|class|mode|fluid|liquid|medium|table|продук|тип|вид")

SETS = re.compile(r"(?:set|select|use)_?(?P<name>\w+)")
"""The name of a function that sets a global."""

NO_NUMBERS = Text("it takes no number", "не принимает чисел")
NO_RESULT = Text("it gives no number", "не выдаёт чисел")
NOT_PUBLIC = Text("it is not public", "не является открытой")
REACHES_OUT = Text("it works with files, devices or the network", "работает с файлами, устройствами или сетью")
_TOO_MANY = Text(
    "Only the first {limit:,} functions were looked at.", "Просмотрены только первые функции, всего {limit:,}."
).format(limit=MAX_ROUTES)
_OUTSIDE = re.compile(r"(?i)path|file|folder|dir(ectory)?$|host|url|uri$|address|^(com)?port|connection|command|sql")
_STATES = re.compile(
    r"(?i)(?!todo|fixme|note|nb)\w+ *[-–—:] |@|returns?\b|возвращает"
    r"|.*(?:\b(?:[gг][oо][sс][tт]|astm|mpms|api|iso)\b|50\.2\.076)"
    r"|(?:pressure|temperature|density|давлени|температур|плотност)\S*(?: \S+){1,3}$"
)
_UNIT_OF_FACTORY = re.compile(r"\.(?:[fF]rom|[oO]f)_?(\w+)$")
_BASE_DENSITY = re.compile(r"(?i)(?:rho|ro|d|dens\w*?|plotn\w*?|плотн\w*?)_?(?:15|20)")
_STATUS = re.compile(r"(?i)(error|err|status|ok|success|valid|iter(ation)?s?|message)(_?(code|count))?")


@dataclass(frozen=True)
class Output:
    name: str
    access: str = ""
    """What follows its holder in a call: `.Ctl`, `[0]` or `.getCtl()`."""
    about: str = ""


@dataclass(frozen=True)
class Place:
    """A parameter or a field. It takes a `slot`'s value, or an object that is `made`; an `out` takes nothing."""

    name: str
    slot: Slot | None = None
    made: "Made | None" = None
    mode: Mode = ""
    outputs: tuple[Output, ...] = ()
    """What can be read from it after the call."""
    by_name: bool = False
    """It is passed only by its name."""
    setter: str = ""
    """The method that sets this field."""
    gives_object: bool = False
    """That method returns the object to go on with, which may be a new one."""
    cast: str = ""
    """The type to which its value must be converted, as to choose this overload."""


@dataclass(frozen=True)
class Made:
    """An object: `constructor(parameters)`; without parameters, one that exists; or a `RECORD` of its fields."""

    constructor: str
    parameters: tuple[Place, ...] | None = None
    fields: tuple[Place, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Route:
    title: str
    name: str
    context: str = ""
    about: str = ""
    context_about: str = ""
    owner: Place | None = None
    parameters: tuple[Place, ...] | None = None
    """None where the owner's own outputs are read, and no method is called."""
    returns: tuple[Output, ...] = ()
    tells_success: bool = False
    is_internal: bool = False
    shared: tuple[Made, ...] = ()
    """The holders of global variables."""
    gap: str = ""
    """What stands for an argument that is left out, in a language without named ones."""


def access(name: str) -> str:
    """How a call reads a field or key."""
    return f".{name}" if re.fullmatch(NAME, name) else f"[{json.dumps(name, ensure_ascii=False)}]"


def word_choices(texts: Iterable[str]) -> tuple[Choice, ...]:
    """Of the strings in some code, those that could be the value of a switch."""
    words = [text for text in dict.fromkeys(texts) if re.fullmatch(r"\w[\w-]{0,24}( \w+)?", text)]
    return tuple(Choice(word, word) for word in words[:40])


def described(name: str, comment: str) -> str:
    """A value's line in a comment, in any of the usual styles.

    >>> described("t", "p - pressure, bar; t - temperature, °F"), described("p", ":param float p: in MPa")
    ('temperature, °F', 'in MPa')
    """
    lead = r"(?m)(?:^|;)\s*(?::param (?:\w+ )?)?"
    words = r"((?:(?!; *[^\W\d]+ *[-:—–]).)+)"
    found = re.search(rf"{lead}{re.escape(name)} *(?:\([^)\n]*\))? *(?::|--?|—|–)\s*(?:float\s*\n)?{words}", comment)
    return found[1].strip() if found else ""


def statements_of(comment: str) -> str:
    """A comment that is no documentation may speak of anything, so only its lines of a set form count.

    >>> statements_of("The sensor gives bar, so convert first.\\nPressure in MPa\\nt - °C").splitlines()
    ['Pressure in MPa', 't - °C']
    """
    return "\n".join(line for line in map(str.strip, comment.splitlines()) if _STATES.match(line))


def returned_variable(names: Iterable[str], parameters: Iterable[str]) -> str:
    """A line for a function's comment, if all that it returns is its own variable `rho15` or the like."""
    name, *others = {*names} or {""}
    return f"\nReturns {name}." if not others and _BASE_DENSITY.fullmatch(name) and name not in parameters else ""


def _holders(route: Route) -> Iterator[tuple[str, Place]]:
    """Each place, under the key that its slot and outputs go by."""

    def within(key: str, place: Place) -> Iterator[tuple[str, Place]]:
        yield key, place
        for position, item in enumerate(place.made.parameters or () if place.made else ()):
            yield from within(f"{key}.{position}", item)
        for item in place.made.fields if place.made else ():
            yield from within(f"{key}.{item.name}", item)

    if route.owner:
        yield from within("owner", route.owner)
    for position, place in enumerate(route.parameters or ()):
        yield from within(str(position), place)
    for position, made in enumerate(route.shared):
        yield from within(f"shared{position}", Place("", made=made))


def _inputs(places: dict[str, Place]) -> Iterator[Slot]:
    """An object's name tells its fields from others (`meter.t`), and says what its only value is."""
    slots = {key: place.slot for key, place in places.items() if place.slot}
    counts = Counter(slot.name for slot in slots.values())
    for key, slot in slots.items():
        holder = places.get(key.rpartition(".")[0])
        own = replace(slot, key=key)
        if holder and holder.made:
            is_only = slot.type == "number" and len(holder.made.parameters or ()) + len(holder.made.fields) == 1
            if is_only and (unit := _UNIT_OF_FACTORY.search(holder.made.constructor)):
                own = replace(own, unit=unit[1])
            if is_only or counts[slot.name] > 1:
                own = replace(own, holder=holder.name)
        yield own


def _candidate(route: Route) -> Candidate | LeftOut:
    holders = list(_holders(route))
    inputs = tuple(_inputs(dict(holders)))
    sources = [("return", route.returns), *((key, place.outputs) for key, place in holders)]
    outputs = tuple(
        Slot(key=f"{key}:{item.access}", name=item.name, about=item.about)
        for key, items in sources
        for item in items
        if not _STATUS.fullmatch(item.name)
    )
    if any(slot.type == "text" and not slot.optional and _OUTSIDE.search(slot.name) for slot in inputs):
        return LeftOut(route.title, REACHES_OUT)
    if not any(slot.type in ("number", "integer") for slot in inputs):
        return LeftOut(route.title, NO_NUMBERS)
    if not outputs:
        return LeftOut(route.title, NO_RESULT)
    return Candidate(
        key=route.title,
        name=route.name,
        context=route.context,
        about=route.about,
        context_about=route.context_about,
        inputs=inputs,
        outputs=outputs,
        is_getter=not route.parameters and (route.parameters is None or bool(route.returns)),
        is_internal=route.is_internal,
        detail=route,
    )


def findings(head: Mapping[str, Any], found: Iterable[Route | LeftOut], **more: Any) -> Findings:
    candidates: dict[str, Candidate] = {}
    left_out, notes = [], list(more.pop("notes", ()))
    for item in found:
        if len(candidates) >= MAX_ROUTES:
            notes.append(_TOO_MANY)
            break
        judged = _candidate(item) if isinstance(item, Route) else item
        if isinstance(judged, Candidate):
            candidates.setdefault(judged.key, judged)
        else:
            left_out.append(judged)
    return Findings(head=head, candidates=[*candidates.values()], entry=entry, left_out=left_out, notes=notes, **more)


def entry(connection: Connection) -> dict[str, str]:
    return {"call": _Writer(connection).call()}


class _Writer:
    def __init__(self, connection: Connection) -> None:
        self._route: Route = connection.candidate.detail
        self._values = {**connection.constants, **connection.inputs}
        self._holder, _, self._access = connection.result.partition(":")
        self._statements: list[str] = []
        self._read = ""
        inputs = (name for each in OPERATIONS if each.name == connection.op for name in each.input_names)
        self._taken = {*inputs, *connection.constants.values()}

    def call(self) -> str:
        route = self._route
        for position, made in enumerate(route.shared):
            self._object(f"shared{position}", made)
        is_read_alone = route.parameters is None
        owner = self._value("owner", route.owner, inline=is_read_alone) if route.owner else ""
        if route.parameters is None:
            return "; ".join([*self._statements, f"{owner}{self._access}"])
        call = f"{owner + '.' if owner else ''}{route.name}({self._arguments('', route.parameters)})"
        if self._holder == "return":
            return "; ".join([*self._statements, call + self._access])
        last = [] if self._read + self._access == "result" else [self._read + self._access]
        return "; ".join([*self._statements, f"{call} == true" if route.tells_success else call, *last])

    def _arguments(self, prefix: str, parameters: tuple[Place, ...]) -> str:
        written: list[str] = []
        skipped = 0
        for position, place in enumerate(parameters):
            value = self._value(f"{prefix}{position}", place)
            if value is None and place.slot and not place.slot.optional:
                value = "FILL_IN"
            if value is None:
                skipped += 1
            elif self._route.gap:
                written, skipped = [*written, *[self._route.gap] * skipped, value], 0
            else:
                written.append(f"{place.name} = {value}" if skipped or place.by_name else value)
        return ", ".join(written)

    def _value(self, key: str, place: Place, *, inline: bool = False) -> str | None:
        is_read = key == self._holder
        value = self._values.get(key)
        if place.made:
            value = self._object(key, place.made, keep=bool(place.mode) or (is_read and not inline))
        elif place.mode and value is None:
            value = "_" if not is_read else "answer" if self._access else "result"
        elif place.cast and value and not place.mode:
            value = f"({place.cast}){value}"
        if is_read and value:
            self._read = value
        return f"{place.mode} {value}" if place.mode else value

    def _object(self, key: str, made: Made, *, keep: bool = False) -> str | None:
        fields = [(item, self._value(f"{key}.{item.name}", item)) for item in made.fields]
        given = [(item, value) for item, value in fields if value is not None]
        if made.constructor == RECORD:
            pairs = (
                f"{item.name if access(item.name)[0] == '.' else json.dumps(item.name)} = {value}"
                for item, value in given
            )
            text, given = "{" + ", ".join(pairs) + "}", []
        elif made.parameters is None:
            text = self._unhidden(made.constructor)
        else:
            text = f"{self._unhidden(made.constructor)}({self._arguments(key + '.', made.parameters)})"
        if (given or keep) and (made.parameters is not None or made.constructor == RECORD):
            variable = "it" if key == "owner" else f"arg{len(self._statements) + 1}"
            self._statements.append(f"{variable} = {text}")
            text = variable
        for item, value in given:
            setting = f"{text}.{item.setter}({value})" if item.setter else f"{text}.{item.name} = {value}"
            self._statements.append(f"{text} = {setting}" if item.gives_object and text.isidentifier() else setting)
        return text

    def _unhidden(self, path: str) -> str:
        """In a call `mass` is the input, so a script's object of that name is reached through its module."""
        new, space, name = path.rpartition(" ")
        return f"{new}{space}module.{name}" if name.partition(".")[0] in self._taken else path
