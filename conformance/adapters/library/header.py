"""Read C declarations: types, named numbers, functions and globals. What is unreadable is set aside, with why."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from conformance.adapters.library.binary import Build
from conformance.adapters.library.c_types import BUILT_IN, CType, Names, Structure, Variable, whole_number
from conformance.adapters.library.preprocessor import COMMENT, LITERAL, PACK, Preprocessor
from conformance.adapters.library.prototype import (
    Prototype,
    parse_prototype,
    parse_type,
    parse_variable,
    split_prototype,
)
from conformance.errors import WrongValueError
from conformance.text import Text

NAMELESS = "arg_"
"""Begins the name given to a parameter that has none."""

_LONGEST_DECLARATION = 4000
_MOST_LEAVES = 2000
_PREDEFINED = {
    "PE": ["_WIN32", "WIN32"],
    "ELF": ["__linux__", "__unix__", "__GNUC__"],
    "Mach-O": ["__APPLE__", "__GNUC__"],
}
_MARKS = r"(?:[ \t]*\x01\d+\x02){1,20}"
_PUNCTUATION = re.compile(rf"{LITERAL}|[{{}};]")
_TRANSPARENT = re.compile(r'\s*(extern\s*"C(\+\+)?"|namespace\b[\w\s:]*)\s*')
_COMPOUND = re.compile(r"\b(struct|union|enum|class)\b([^{}]*)\{(.*)\}(.*)", re.DOTALL)
_PACKED = re.compile(r"__attribute__\s*\(\(\s*_*packed_*\s*\)\)|\b__packed\b")
_NOT_PLAIN = Text(
    "only structures of plain fields can be passed, without unions, bit fields, methods or alignment of their own.",
    "передать можно лишь структуру из простых полей: без объединений, битовых полей, методов и особого выравнивания.",
)
_NO_VALUE = Text('the value of "{name}" is not known.', "значение «{name}» неизвестно.")
_NOT_READ = Text('"{typed}" is no declaration of a type.', "«{typed}» — не объявление типа.")


@dataclass(frozen=True)
class Declared:
    """A function of a header."""

    name: str
    prototype: Prototype | Text
    """Or why it cannot be called."""
    about: str
    texts: tuple[str, ...]
    """The string literals of its body, where the file has that."""


class Header:
    """The declarations of one library, as its compiler saw them."""

    def __init__(self, build: Build | None = None) -> None:
        predefined = _PREDEFINED[build.format] if build else []
        wide = ["_WIN64"] if build and build.format == "PE" else ["__x86_64__", "__LP64__"]
        self._preprocessor = Preprocessor([*predefined, *(wide if build and build.bits == 64 else [])])
        self._pack = 0
        self.names = Names()
        self.functions: list[Declared] = []
        self.globals: dict[str, Variable] = {}
        self.problems: list[Text] = []

    @property
    def about(self) -> str:
        return next(iter(self._preprocessor.comments), "")

    def read_file(self, path: Path) -> None:
        self._read(self._preprocessor.read(path))

    def read_text(self, source: str) -> None:
        self._read(self._preprocessor.run(source + "\n;"))

    def expand(self, typed: str) -> str:
        """A manifest's declaration, without comments and with the header's macros expanded."""
        return COMMENT.sub(" ", self._preprocessor.run(typed))

    def _read(self, code: str) -> None:
        for name, macro in self._preprocessor.macros.items():
            if macro.parameters is None and not name.startswith("_") and name != "WIN32":
                number = whole_number(self._preprocessor.expand(macro.body), {})
                self.names.numbers |= {} if number is None else {name: number}
        # A comment belongs to what it follows on its line, or else to what follows it without a gap.
        code = re.sub(rf"([;,])({_MARKS})", r"\2\1", code)
        code = re.sub(rf"(?m)^(?:{_MARKS}[ \t]*\n){{1,200}}+(?=[ \t]*\n)", "", code)
        for statement in _statements(re.sub(r"\s{4,}", " ", code)):
            try:
                self._take(statement)
            except WrongValueError as error:
                self.problems.append(error.text)

    def _about(self, code: str) -> str:
        return "\n".join(self._preprocessor.comments[int(place)] for place in COMMENT.findall(code))

    def _take(self, statement: str) -> None:
        bare = " ".join(COMMENT.sub(" ", statement).split())
        opening = bare.partition("{")[0]
        if bare.startswith(PACK):
            self._pack = int(bare[1:])
        elif len(opening) > _LONGEST_DECLARATION or len(bare) > 50 * _LONGEST_DECLARATION:
            raise WrongValueError(_NOT_READ.format(typed=bare[:60]))
        elif not bare or re.match(r"(static|template)\b", bare):
            return
        elif alias := re.fullmatch(r"using\s+(\w+)\s*=(.*)", bare, re.DOTALL):
            self._define(f"{alias[2]} {alias[1]}")
        elif re.search(r"\btypedef\b", opening):
            self._define(re.sub(r"\btypedef\b", " ", self._without_bodies(statement), count=1))
        elif "{" in bare and re.search(r"\)[\w\s]*$", _PACKED.sub("", opening)):
            self._function(statement.partition("{")[0], bare.partition("{")[2])
        elif "{" not in bare and re.search(r"\)[\w\s]*$", bare.partition("=")[0] if _is_set(bare) else bare):
            self._function(statement, "")
        else:
            self._global(statement, bare)

    def _global(self, statement: str, bare: str) -> None:
        declaration = self._without_bodies(statement.partition("=")[0] if _is_set(bare) else statement)
        words = COMMENT.sub(" ", declaration).split()
        if "{" in bare and len(words) == 1:
            return
        if len(words) < 2:
            raise WrongValueError(_NOT_READ.format(typed=bare[:60]))
        if len(words) > 2 or words[0] not in ("struct", "class", "enum"):
            self.globals |= {variable.name: variable for variable in self._variables(declaration)}

    def _define(self, declaration: str) -> None:
        bare = COMMENT.sub(" ", declaration)
        if callback := re.search(r"\([\w\s]*\*\s*(\w+)\s*\)\s*\(", bare):
            self.names.types[callback[1]] = CType("opaque", 1)
            return
        if (later := re.fullmatch(r"\s*(?:struct|enum)\s+(\w+)\s+(\w+)\s*", bare)) and later[1] not in self.names.types:
            # As in "typedef struct Oil Oil;", before the structure itself.
            self.names.aliases[later[2]] = later[1]
        try:
            defined = self._variables(declaration)
        except WrongValueError as error:
            self.names.unusable |= dict.fromkeys(re.findall(r"(\w+)\s*(?:,|$|\[)", bare.strip()), error.text)
            if not later:
                raise
            return
        for variable in defined:
            if variable.length:
                self.names.unusable[variable.name] = _NOT_PLAIN
            elif variable.name in BUILT_IN:
                self.names.types[variable.name] = replace(variable.type, truth=BUILT_IN[variable.name].truth)
            else:
                self.names.types[variable.name] = variable.type

    def _variables(self, declaration: str) -> list[Variable]:
        """Those of "double rho, *t", each with the comments beside it."""
        first, *others = declaration.split(",")
        shared = re.sub(r"[\s*&]*\w+\s*(\[.*)?$", "", COMMENT.sub(" ", first).partition("=")[0].strip(), count=1)
        # One comment after "double t1, t2" is for both, but after "double t, p" it is for the last alone.
        stems = {tuple(re.findall(r"[^\W\d]+", part)[-1:]) for part in (first, *others)}
        for_all = declaration if len(stems) == 1 else ""
        variables = []
        for part in (first, *(f"{shared} {other}" for other in others)):
            typed = COMMENT.sub(" ", part)
            if callback := re.search(r"\([\w\s]*\*\s*(\w+)\s*\)\s*\(", typed):
                return [Variable(callback[1], CType("opaque", 1))]
            try:
                variable = parse_variable(typed, self.names)
            except WrongValueError:
                if "*" not in typed:
                    raise
                # Any pointer takes the same room.
                variable = replace(parse_variable(typed + " = NULL", self.names), fixed=False)
            variables.append(replace(variable, about=self._about(part) or self._about(for_all)))
        return variables

    def _without_bodies(self, statement: str, depth: int = 0) -> str:
        """Defines the structure or enum that it spells out, and puts that type's name in its place."""
        if not (found := _COMPOUND.search(statement)):
            return statement
        keyword, heading, body, rest = found.groups()
        tag, _, underlying = _PACKED.sub(" ", COMMENT.sub(" ", heading)).partition(":")
        name = [f"unnamed{len(self.names.types) + len(self.names.unusable)}", *re.findall(r"\w+", tag)][-1]
        try:
            if keyword == "enum":
                kind = self._enum(body, underlying)
            elif (
                keyword != "struct" or underlying or depth > 8 or re.search(r"(?i)\b_*align(as|ed)?_*\s*\(", statement)
            ):
                raise WrongValueError(_NOT_PLAIN)
            else:
                kind = self._structure(body, 1 if _PACKED.search(heading + rest) else self._pack, depth)
        except WrongValueError as error:
            self.names.unusable |= dict.fromkeys([name, *re.findall(r"\w+", COMMENT.sub(" ", rest))], error.text)
            raise
        for alias in (name, *(alias for alias, tag in self.names.aliases.items() if tag == name)):
            self.names.types[alias] = kind
        return f"{statement[: found.start()]} {name} {_PACKED.sub(' ', rest)}"

    def _enum(self, body: str, underlying: str) -> CType:
        members: dict[str, int] = {}
        value: int | None = -1
        for member in filter(str.strip, COMMENT.sub(" ", body).split(",")):
            name, equals, expression = (part.strip() for part in member.partition("="))
            value = whole_number(expression, self.names.numbers) if equals else value if value is None else value + 1
            if value is None or not name.isidentifier():
                raise WrongValueError(_NO_VALUE.format(name=name[:60]))
            members[name] = self.names.numbers[name] = value
        kind = parse_type(underlying.split() or ["int"], self.names)
        return replace(kind, members=tuple(members.items()))

    def _structure(self, body: str, pack: int, depth: int) -> CType:
        fields: list[Variable] = []
        for statement in _statements(body + ";"):
            if len(statement.partition("{")[0]) > _LONGEST_DECLARATION:
                raise WrongValueError(_NOT_PLAIN)
            if COMMENT.sub(" ", statement).strip():
                declaration = self._without_bodies(statement, depth + 1)
                if re.search(r"(?<!:):(?!:)|\bstatic\b|\((?![\w\s]*\*)", re.sub(r"\[.*?\]|\)\s*\(.*", "", declaration)):
                    raise WrongValueError(_NOT_PLAIN)
                fields += self._variables(declaration)
        structure = Structure(tuple(fields), pack)
        hollow = any(item.type.base in ("void", "opaque") and not item.type.pointers for item in fields)
        if not fields or hollow or len({item.name for item in fields}) < len(fields) or structure.weight > _MOST_LEAVES:
            raise WrongValueError(_NOT_PLAIN)
        return CType(structure)

    def _function(self, statement: str, body: str) -> None:
        bare = COMMENT.sub(" ", statement)
        head, listed = split_prototype(bare, self.names)
        name = re.findall(r"\w+|$", head)[-2:][0]
        opening = re.search(rf"\b{name}\s*\(", statement)
        lead, inside = (statement[: opening.start()], statement[opening.end() :]) if opening else (statement, "")
        about, remarks = self._about(lead), [self._about(part) for part in inside.rpartition(")")[0].split(",")]
        about = "\n".join(filter(None, [about, self._about(inside.rpartition(")")[2])]))
        prototype: Prototype | Text
        try:
            named = [self._named(item, place) for place, item in enumerate(listed, 1)]
            prototype = parse_prototype(f"{head}({', '.join(named)})", self.names)
            # The head has lost its attributes, which may name the convention.
            prototype = replace(
                prototype, stdcall=prototype.stdcall or "stdcall" in bare.partition(prototype.symbol)[0]
            )
            remarks += [""] * len(listed)
            prototype.parameters[:] = [
                replace(item, about=remark or _documented(item.name, about))
                for item, remark in zip(prototype.parameters, remarks, strict=False)
            ]
        except WrongValueError as error:
            prototype = error.text
        self.functions.append(Declared(name, prototype, about, tuple(re.findall(r'"([^"\\%]{1,30})"', body))))

    def _named(self, parameter: str, place: int) -> str:
        last = re.findall(r"\w+|[*&\]]|$", parameter.partition("=")[0])[-2:][0]
        is_type = last in ("*", "&") or last in self.names.types
        return f"{parameter} {NAMELESS}{place}" if is_type and "=" not in parameter else parameter


def _is_set(statement: str) -> bool:
    """A variable with its first value, and not a function with a default."""
    return "=" in statement and not re.search(r"\w\s*\([^()]*$", statement.partition("=")[0])


def _documented(name: str, about: str) -> str:
    """What a function's comment says of a parameter: "@param t ..." or "t - ..."."""
    word = re.escape(name)
    found = re.search(
        rf"(?m)[@\\]param\s*(?:\[.*?\])?\s*{word}\b(.*)|(?:^|[,;.]\s){word}(?:\s*[-–—:=]|\s\s)([^;\n]*)", about
    )
    return (found[1] or found[2] or "").strip() if found else ""


def _statements(code: str) -> Iterator[str]:
    """Up to each semicolon or end of a function's body, also inside namespaces and extern "C"."""
    start = depth = 0
    is_function = False
    for found in _PUNCTUATION.finditer(code):
        if found[0] == "{":
            if depth == 0:
                opening = _PACKED.sub("", COMMENT.sub(" ", code[start : found.start()]))
                if _TRANSPARENT.fullmatch(opening):
                    start = found.end()
                    continue
                is_function = bool(re.search(r"\)[\w\s]*$", opening)) and not re.match(
                    r"\s*(typedef|struct)\b[^(]*\b_*align", opening
                )
            depth += 1
        elif found[0] == "}":
            depth -= 1
            if depth < 0 or (depth == 0 and is_function):
                yield code[start : found.end()] if depth == 0 else ""
                start, depth = found.end(), 0
        elif found[0] == ";" and depth == 0:
            yield code[start : found.start()]
            start = found.end()
