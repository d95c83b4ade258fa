"""Look inside a Python module or package. Its source is read, and none of it runs."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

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
from conformance.adapters.candidates import Findings, LeftOut, Looking, Slot, SlotType
from conformance.adapters.python_module.effects import reaches_out
from conformance.adapters.python_module.source import (
    Function,
    Source,
    assignments,
    decorators,
    is_property,
    last_name,
    returned_values,
    statements_in,
)
from conformance.text import Text

_OUTSIDE = {"open", "input", "os", "shutil", "subprocess", "socket", "serial", "requests", "urllib", "httpx", "sqlite3"}
_PARAMETERS = re.compile(r"(?ms)^\s*(?::param|Args:|Parameters\b).*?(?=^\s*(?::returns?:|Returns?:)|\Z)")
_TYPES: dict[str, SlotType] = {"bool": "boolean", "str": "text"}
_NEEDS_NO_MANIFEST = Text(
    "{file} declares STANDARDS, so it also runs as it is: oilcert run {file}",
    "В {file} объявлен список STANDARDS, поэтому файл можно проверить и без манифеста: oilcert run {file}",
)


class _Survey:
    def __init__(self, source: Source) -> None:
        self._source = source
        variables = _declared(source.tree.body)
        switches = [self._place(*item, optional=True) for item in variables if SWITCH.search(item[0])]
        read = tuple(item for item in switches if item.slot and item.slot.choices and item.slot.default is not None)
        sets = [found for name in source.definitions if SWITCH.search(name) and (found := SETS.fullmatch(name))]
        setters = [replace(self._place(found["name"], None, None, optional=True), setter=found[0]) for found in sets]
        self._shared = (
            Made("module", None, tuple(item for item in setters if item.slot and item.slot.choices) or read),
        )

    def routes(self) -> Iterator[Route | LeftOut]:
        for name, node in self._source.definitions.items():
            if isinstance(node, ast.ClassDef):
                for found in self._of_class(name, node) if not self._source.enum_choices(name) else ():
                    yield replace(found, context_about=self._source.about(node)) if isinstance(found, Route) else found
            else:
                yield self._route(name, node, None, "", skip=0)

    def _of_class(self, name: str, node: ast.ClassDef) -> Iterator[Route | LeftOut]:
        made, attributes = self._made(name, node, 1), self._source.attributes(node)
        given = {item.name for item in made.parameters or ()}
        results = tuple(Output(item, f".{item}") for item in attributes if item not in given)
        start = self._source.methods(node).get("__init__")
        is_connected = start is not None and reaches_out(start, self._source)
        if is_connected:
            yield LeftOut(f"{name}()", REACHES_OUT)
        elif results:
            owner, about = Place("", made=made, outputs=results), ast.get_docstring(node) or ""
            title = f"{name}({', '.join(item.name for item in made.parameters or ())})"
            yield Route(title=title, name=name, context=name, about=about, owner=owner, shared=self._shared)
        for method in self._source.methods(node).values():
            if method.name.startswith("__") or is_property(method):
                continue
            marks = decorators(method)
            if is_connected and not marks & {"staticmethod", "classmethod"}:
                continue
            holder = Place("", made=Made(name) if marks & {"staticmethod", "classmethod"} else made)
            if not self._source.returns(method) and COMPUTES.search(method.name):
                holder = replace(holder, outputs=results)
            found = self._route(method.name, method, holder, name, skip="staticmethod" not in marks)
            if isinstance(found, Route) and "cls" in map(last_name, returned_values(method)):
                found = replace(found, returns=tuple(Output(item, f".{item}") for item in attributes))
            yield found

    def _route(self, name: str, node: Function, owner: Place | None, context: str, skip: int) -> Route | LeftOut:
        parameters = self._parameters(node, skip, 1)
        title = f"{context + '.' if context else ''}{name}({', '.join(item.name for item in parameters)})"
        if name.startswith("_"):
            return LeftOut(title, NOT_PUBLIC)
        used = {item.id for item in ast.walk(node) if isinstance(item, ast.Name)}
        if used & _OUTSIDE - {item.name for item in parameters} or reaches_out(node, self._source):
            return LeftOut(title, REACHES_OUT)
        return Route(
            title=title,
            name=name,
            context=context,
            about=_PARAMETERS.sub("", self._source.about(node)).strip()
            + returned_variable(map(ast.unparse, returned_values(node)), [item.name for item in parameters]),
            owner=owner,
            parameters=parameters,
            returns=self._source.returns(node),
            shared=self._shared,
        )

    def _parameters(self, node: Function, skip: int, depth: int) -> tuple[Place, ...]:
        placed = [*node.args.posonlyargs, *node.args.args]
        defaults = [*[None] * (len(placed) - len(node.args.defaults)), *node.args.defaults, *node.args.kw_defaults]
        places = []
        for item, default in list(zip([*placed, *node.args.kwonlyargs], defaults, strict=True))[skip:]:
            place = self._place(item.arg, item.annotation, default, optional=default is not None)
            name = next(iter(re.findall(r"\w+", ast.unparse(item.annotation))), "") if item.annotation else ""
            if depth and name in self._source.definitions and (made := self._source.class_named(name)):
                place = place if self._source.enum_choices(name) else Place(item.arg, made=self._made(name, made, 0))
            elif keys := _keys_read(node, item.arg):
                place = Place(item.arg, made=Made(RECORD, None, tuple(self._place(key, None, None) for key in keys)))
            elif place.slot:
                about = described(item.arg, self._source.about(node)) or self._source.beside(item)
                place = replace(place, slot=replace(place.slot, about=about))
            places.append(replace(place, by_name=item in node.args.kwonlyargs))
        return tuple(places)

    def _place(
        self, name: str, annotation: ast.expr | None, value: ast.expr | None, *, optional: bool = False
    ) -> Place:
        words = re.findall(r"\w+", ast.unparse(annotation)) if annotation else []
        homes = [*words, last_name(value.value) if isinstance(value, ast.Attribute) else ""]
        literals = [str(item.value) for item in ast.walk(annotation or ast.Pass()) if isinstance(item, ast.Constant)]
        choices = next(filter(None, map(self._source.enum_choices, homes)), ())
        choices = choices or (word_choices(literals) if "Literal" in words else self._source.choices(name))
        plain = self._source.variables.get(value.id) if isinstance(value, ast.Name) else value
        constant = plain.value if isinstance(plain, ast.Constant) else None
        kind: SlotType = next((_TYPES[word] for word in (*words, type(constant).__name__) if word in _TYPES), "number")
        if "float" in words:
            kind, choices = "number", ()
        elif choices:
            kind = "enum" if "." in choices[0].value else "integer" if choices[0].value.isdigit() else "text"
        if kind == "text" and isinstance(constant, str):
            choices = tuple(dict.fromkeys([*choices, *word_choices([constant])]))
        default = (
            str(constant) if constant is not None else ast.unparse(value) if isinstance(value, ast.Attribute) else None
        )
        slot = Slot(key="", name=name, type=kind, choices=choices, default=default, optional=optional)
        return Place(name, slot, cast="decimal" if "Decimal" in words and "float" not in words else "")

    def _made(self, name: str, node: ast.ClassDef, depth: int) -> Made:
        start = self._source.methods(node).get("__init__")
        declared = _declared(node.body)
        if start is None and ("dataclass" in decorators(node) or "NamedTuple" in map(last_name, node.bases)):
            fields = [
                self._place(field, annotation, value, optional=value is not None)
                for field, annotation, value in declared
                if annotation and not (value and "init=False" in ast.unparse(value))
            ]
            return Made(name, tuple(replace(self._field(item, node), by_name=True) for item in fields))
        parameters = self._parameters(start, 1, depth) if start else ()
        declared += [
            (target.attr, annotation, value)
            for target, annotation, value in assignments(statements_in(start) if start else [])
            if isinstance(target, ast.Attribute) and isinstance(value, ast.Constant | ast.Attribute)
        ]
        # A name in capitals is one of the calculation's own constants.
        settable = [
            item for item in declared if not item[0].startswith("_") and (len(item[0]) < 2 or not item[0].isupper())
        ]
        places = {item[0]: self._field(self._place(*item, optional=True), node) for item in settable}
        return Made(name, tuple(self._field(item, node) for item in parameters), tuple(places.values()))

    def _field(self, place: Place, owner: ast.ClassDef) -> Place:
        """With what its class's docstring, or the comment where it is first set, says of it."""
        if not place.slot or place.slot.about:
            return place
        start = self._source.methods(owner).get("__init__")
        statements = [*owner.body, *(statements_in(start) if start else ())]
        own = (target for target, _, _ in assignments(statements) if last_name(target) == place.name)
        about = described(place.name, self._source.about(owner)) or next(map(self._source.beside, own), "")
        return replace(place, slot=replace(place.slot, about=about))


def _declared(body: list[ast.stmt]) -> list[tuple[str, ast.expr | None, ast.expr | None]]:
    return [(last_name(target), annotation, value) for target, annotation, value in assignments(body)]


def _keys_read(function: Function, name: str) -> list[str]:
    keys = []
    for node in ast.walk(function):
        match node:
            case ast.Subscript(ast.Name(own), ast.Constant(str(key))) if own == name:
                keys.append(key)
            case ast.Call(ast.Attribute(ast.Name(own), "get"), [ast.Constant(str(key)), *_]) if own == name:
                keys.append(key)
    return list(dict.fromkeys(keys))


def discover(path: Path, looking: Looking) -> Findings | None:
    file = path / "__init__.py" if path.is_dir() else path
    if not file.is_file():
        return None
    source = Source(file.resolve())
    head: dict[str, Any] = {"file": looking.relative(path)}
    if looking.python:
        head["runtime"] = looking.relative(Path(looking.python)) if Path(looking.python).is_file() else looking.python
    version = source.variables.get("__version__") or source.variables.get("VERSION")
    return findings(
        head,
        _Survey(source).routes(),
        name=path.resolve().stem,
        version=str(version.value) if isinstance(version, ast.Constant) else "",
        about=source.about(source.tree),
        notes=[_NEEDS_NO_MANIFEST.format(file=path.name)] if "STANDARDS" in source.variables else [],
    )
