"""Look inside a script. Only loading it tells what it exports, so its top level runs, and no function is called."""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import msgspec
from msgspec import Struct

from conformance.adapters.base import Target
from conformance.adapters.calls.routes import (
    COMPUTES,
    NOT_PUBLIC,
    REACHES_OUT,
    RECORD,
    SETS,
    SWITCH,
    Made,
    Output,
    Place,
    Route,
    described,
    findings,
    returned_variable,
    word_choices,
)
from conformance.adapters.candidates import Choice, Findings, LeftOut, Looking, Slot, SlotType
from conformance.adapters.javascript import source
from conformance.adapters.javascript.adapter import open_host
from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE, read_text
from conformance.text import Text

_MAX_BYTES = 8 * MEBIBYTE
_OUTSIDE = re.compile(
    r"\b(fs\.|fetch\(|require\(|import\(|process\.|XMLHttpRequest|WebSocket|child_process|net\.c|https?\.)"
)
_ACTS = re.compile(
    r"\b((write|append)File|unlink|createWriteStream|fetch\(|XMLHttpRequest|WebSocket|child_process|net\.c"
    r"|https?\.(get|request)|axios|SerialPort|ModbusRTU)"
)
_LAYOUT = re.compile(r"(?i)jquery|bootstrap|popper|chart|analytics")
_LOADING = Text(
    "Loading {file} in Node.js to see what it offers. The code at its top level will run.",
    "{file} загружается в Node.js, чтобы узнать его состав. Будет выполнен код верхнего уровня.",
)
_USES_PAGE = Text(
    "it works with its page, whose fields a call written by hand can set",
    "работает со своей страницей; значения полей можно задать в вызове, написанном вручную",
)
_NOT_WHOLE = Text("The script is large, and only a part was looked at.", "Сценарий велик и просмотрен лишь частично.")


class _Method(Struct):
    source: str
    getter: bool


class _Item(Struct):
    """A function with its source, or a plain value."""

    path: list[str]
    source: str = ""
    methods: dict[str, list[_Method]] = {}
    """By name: the class's own first, then those of its bases."""
    value: str = ""
    type: str = ""


class _Surveyed(Struct):
    found: list[_Item]
    fixed: list[str]
    internal: list[str]
    whole: bool


class _Survey:
    def __init__(self, surveyed: _Surveyed, text: str) -> None:
        self._items, self._text, self._internal = surveyed.found, text, surveyed.internal
        self._values = {".".join(item.path): item for item in self._items if item.type}
        self._code = source.without_comments("\n".join([text, *(item.source for item in self._items)]))
        self._choices = cache(self._compared)
        self._bodies: dict[str, list[str]] = {}
        for item in self._items:
            methods = [(name, each[0].source) for name, each in item.methods.items() if name != "constructor"]
            for name, body in methods or [(item.path[-1], item.source)]:
                self._bodies.setdefault(name, []).append(source.without_comments(body))
        shared: dict[str, list[Place]] = {}
        for item in self._values.values():
            *owner, name = item.path
            if SWITCH.search(name) and self._choices(name) and (owner or name not in surveyed.fixed):
                default = f'"{item.value}"' if item.type == "string" else item.value
                place = self._place(source.Parameter(name, default), {})
                shared.setdefault(".".join(owner) or "module", []).append(place)
        for item in self._items:
            *owner, name = item.path
            sets = SETS.fullmatch(name) if item.source else None
            if sets and SWITCH.search(name) and self._choices(switch := sets["name"][0].lower() + sets["name"][1:]):
                place = replace(self._place(source.Parameter(switch, "undefined"), {}), setter=name)
                others = [each for each in shared.get(".".join(owner) or "module", ()) if each.name != switch]
                shared[".".join(owner) or "module"] = [*others, place]
        self._shared = tuple(Made(owner, None, tuple(places)) for owner, places in shared.items())

    def routes(self) -> Iterator[Route | LeftOut]:
        for item in filter(lambda item: item.source, self._items):
            for found in self._of_item(item):
                yield replace(found, is_internal=item.path[0] in self._internal) if isinstance(found, Route) else found

    def _of_item(self, item: _Item) -> Iterator[Route | LeftOut]:
        text, (*owner, name) = source.without_comments(item.source), item.path
        is_old_class = name[:1].isupper() and source.assigned_to("this", text)
        if re.match(r"class\b", text) or len(item.methods) > 1 or is_old_class:
            about = source.documentation(name, self._text)[0]
            for found in self._of_class(item, text):
                yield replace(found, context_about=about) if isinstance(found, Route) else found
        else:
            holder = ".".join(owner)
            yield self._route(name, item.source, Place("", made=Made(holder)) if owner else None, holder)

    def _of_class(self, item: _Item, text: str) -> Iterator[Route | LeftOut]:
        path, notes = ".".join(item.path), source.documentation("constructor", item.source)[1]
        texts = [text, *(source.without_comments(each.source) for each in item.methods.get("constructor", [])[1:])]
        start = next((found for found in map(source.constructor_of, texts) if found != "(){}"), "(){}")
        if self._reaches_out(start):
            yield LeftOut(f"new {path}", REACHES_OUT)
            return
        parameters = tuple(self._place(each, notes) for each in source.split_function(start)[0])
        given = {each.name for place in parameters for each in (place.made.fields if place.made else (place,))}
        first = source.assigned_to("this", start) | dict(
            re.findall(r"(?m)(?:^|[{;])\s*(\w+)\s*=\s*([^;\n]+)", _fields_of(text))
        )
        plain = [
            name for name, value in first.items() if re.fullmatch(r"""[-\d.]+|null|["'].*["']|[A-Z]\w*\.\w+""", value)
        ]
        fields = tuple(self._place(source.Parameter(name, first[name]), {}) for name in plain if name not in given)
        made = Made(f"new {path}", parameters, fields)
        methods = {name: each[0] for name, each in item.methods.items() if name != "constructor"}
        everything = "\n".join([*texts, *(method.source for method in methods.values())])
        names = [*source.assigned_to("this", everything), *(name for name, each in methods.items() if each.getter)]
        kept = [
            name for name in dict.fromkeys(names) if name not in given and name[0] != "_" and not self._choices(name)
        ]
        results = tuple(Output(name, f".{name}") for name in kept)
        if results:
            owner, title = Place("", made=made, outputs=results), f"new {path}({', '.join(sorted(given))})"
            yield Route(
                title=title, name=item.path[-1], context=path, owner=owner, shared=self._shared, gap="undefined"
            )
        for name, method in methods.items():
            body = source.without_comments(method.source)
            computes = COMPUTES.search(name) and not source.returns(body, self._code)
            if not method.getter:
                yield self._route(name, method.source, Place("", made=made, outputs=results if computes else ()), path)

    def _route(self, name: str, text: str, owner: Place | None, context: str) -> Route | LeftOut:
        about, notes = source.documentation(name, self._text)
        about = f"{about}\n{source.opening_comment(text)}".strip()
        notes, text = source.beside_parameters(text) | notes, source.without_comments(text)
        parameters, body = source.split_function(text)
        notes = {item.name: described(item.name, about) for item in parameters if item.name} | notes
        shown = [item.name or "{" + ", ".join(field.name for field in item.fields) + "}" for item in parameters]
        title = f"{context + '.' if context else ''}{name}({', '.join(shown)})"
        if name.startswith("_"):
            return LeftOut(title, NOT_PUBLIC)
        if _OUTSIDE.search(body) or self._reaches_out(body) or "document." in body:
            return LeftOut(title, _USES_PAGE if "document." in body else REACHES_OUT)
        own_name = re.match(r"(?:async\s+)?function\s+([\w$]+)", text)
        return Route(
            title=title,
            name=name,
            context=context or (own_name[1] if own_name and name == "default" else ""),
            about=about + returned_variable(re.findall(r"\breturn\b\s*([^;\n}]*\w)", body), shown),
            owner=owner,
            parameters=tuple(self._place(item, notes) for item in parameters),
            returns=source.returns(text, self._code),
            shared=self._shared,
            gap="undefined",
        )

    def _reaches_out(self, body: str) -> bool:
        """Whether it, or a function that it calls, writes a file or uses a device or the network."""
        waiting, seen = [body], set[str]()
        while waiting:
            text = waiting.pop()
            if _ACTS.search(text):
                return True
            called = set(re.findall(r"(?<![\w$])([\w$]+)\s*\(", text)) & self._bodies.keys() - seen
            seen |= called
            waiting += [each for name in called for each in self._bodies[name]]
        return False

    def _place(self, parameter: source.Parameter, notes: dict[str, str]) -> Place:
        name, default, fields = parameter
        if fields:
            return Place(name, made=Made(RECORD, None, tuple(self._place(field, notes) for field in fields)))
        choices, kind = self._choices(name), _type_of(default or "0")
        if default and default in self._values and "." in default:
            choices = self._members(default.rpartition(".")[0])
        if choices:
            kind = "enum" if "." in choices[0].value else "integer" if choices[0].value.isdigit() else "text"
        elif SWITCH.search(name) and default is None:
            kind = "text"
        default = default and default.strip("\"'`")
        if kind == "text" and default:
            choices = tuple(dict.fromkeys([*choices, *word_choices([default])]))
        slot = Slot(key="", name=name, type=kind, about=notes.get(name, ""), choices=choices, default=default)
        return Place(name, replace(slot, optional=default is not None))

    def _members(self, owner: str) -> tuple[Choice, ...]:
        return tuple(
            Choice(item.path[-1], path) for path, item in self._values.items() if item.path[:-1] == owner.split(".")
        )

    def _compared(self, name: str) -> tuple[Choice, ...]:
        values, tables = source.compared_with(name, self._code)
        choices: list[Choice] = []
        for value in values:
            if value[0] in "\"'`":
                choices += word_choices({value[1:-1]} - {"number", "string", "undefined", "object", "function"})
            elif value in self._values:
                owner = value.rpartition(".")[0]
                choices += self._members(owner) if owner else [Choice(value, self._values[value].value)]
        for table in tables:
            literal = source.definition(table, self._code)
            choices += word_choices(source.keys(literal) if literal.startswith("{") else ())
            for owner in re.findall(r"\[([\w$]+)\.[\w$]+\]\s*:", literal):
                choices += self._members(owner)
        return tuple(dict.fromkeys(choices))


def _fields_of(text: str) -> str:
    """The start of a class's body, where its fields are declared."""
    return text.partition("(")[0] if re.match(r"class\b", text) else ""


def _type_of(literal: str) -> SlotType:
    return "text" if literal[0] in "\"'`" else "boolean" if literal in ("true", "false") else "number"


def _earlier_on_its_page(path: Path) -> list[Path]:
    """The files that a page in the script's folder, or in the one above, loads before it, but for layout."""
    for page in (page for folder in path.resolve().parents[:2] for page in sorted(folder.glob("*.htm*"))[:20]):
        with suppress(OilcertError, OSError, ValueError):
            sources = re.findall(r"""(?i)<script[^<>]*\bsrc=["']([^"':?#]+)[?#"']""", read_text(page, _MAX_BYTES))
            files = [(page.parent / name).resolve() for name in sources if not name.startswith("/")]
            earlier = files[: files.index(path.resolve())]
            return [file for file in earlier if file.is_file() and not _LAYOUT.search(file.name)]
    return []


def discover(path: Path, looking: Looking) -> Findings:
    text = ""
    with suppress(OilcertError):
        text = read_text(path, _MAX_BYTES)
    earlier = _earlier_on_its_page(path)
    with closing(open_host(Target(name=path.name, timeout=looking.timeout))) as host:
        looking.announce(_LOADING.format(file=", ".join(file.name for file in (*earlier, path))))
        host.do("load", *(str(file.resolve()) for file in (path, *earlier)))
        surveyed = msgspec.convert(host.do("survey"), _Surveyed)
    heading = re.match(r"\s*(/\*.*?\*/|(?://[^\n]*\s*)+)", text, re.DOTALL)
    return findings(
        {"file": looking.relative(path)} | ({"dependencies": [*map(looking.relative, earlier)]} if earlier else {}),
        _Survey(surveyed, text).routes(),
        name=path.stem,
        about=" ".join(re.sub(r"[/*]{2,}|(?m:^\s*\*)", " ", heading[1]).split())[:1000] if heading else "",
        notes=[] if surveyed.whole else [_NOT_WHOLE],
    )
