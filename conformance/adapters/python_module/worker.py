"""Run the trees of calls on a Python module. This runs in the child process, on Python 3.8 and the standard library."""

from __future__ import annotations

import importlib
import inspect
import numbers
import re
import sys
import types
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Callable, Dict

Inputs = Dict[str, Any]
Step = Callable[[Inputs], Any]

_NUMERAL = re.compile(r"\s*[-+]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?\s*")
_CASTS: dict[str, Callable[[Any], Any]] = {"double": float, "string": str, "decimal": lambda value: Decimal(str(value))}


class CallError(Exception):
    """A code and its values, like `Refusal` of the worker that this file runs in."""

    def __init__(self, code: str, **values: Any) -> None:
        super().__init__(code, values)
        self.oilcert_refusal = [code, values]


def _names(owner: Any) -> list[str]:
    if isinstance(owner, Mapping):
        return [str(key) for key in owner]
    if isinstance(owner, (tuple, list)):
        return list(getattr(owner, "_fields", ())) or [f"[{place}]" for place in range(len(owner))]
    return [name for name in dir(owner) if not name.startswith("_")]


def _missing(owner: Any, name: Any) -> CallError:
    if owner is None:
        return CallError("no_number", value="None")
    return CallError("no_member", name=str(name), known=", ".join(_names(owner)[:40]))


def _member(owner: Any, name: str) -> Any:
    if isinstance(owner, dict) and name in owner:
        return owner[name]
    try:
        return getattr(owner, name)
    except AttributeError:
        # A property that is there, and raises, is the calculator's own failure.
        if hasattr(type(owner), name):
            raise
    return _item(owner, name)


def _item(owner: Any, key: Any) -> Any:
    try:
        return owner[key]
    except (LookupError, TypeError):
        raise _missing(owner, key) from None


def _set(owner: Any, name: str, value: Any) -> None:
    if isinstance(owner, dict):
        owner[name] = value
        return
    if isinstance(owner, types.ModuleType) and not hasattr(owner, name):
        raise _missing(owner, name)
    setattr(owner, name, value)


def _check_fit(function: Any, name: str, values: list[Any], named: dict[str, Any]) -> None:
    if not callable(function):
        raise CallError("not_callable", name=name)
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*values, **named)
    except TypeError as error:
        raise CallError("unfit", name=name, parameters=str(signature), error=str(error)) from None


def _result(value: Any) -> Any:
    if inspect.iscoroutine(value):
        import asyncio

        value = asyncio.run(value)
    if isinstance(value, str) and _NUMERAL.fullmatch(value):
        return float(value.replace(",", "."))
    if value is None or isinstance(value, (str, bytes, numbers.Number)) or hasattr(value, "__float__"):
        return value
    raise CallError("not_single", value=type(value).__name__, known=", ".join(_names(value)[:40]) or "()")


class _Compiler:
    """Each method makes the function for a kind of step."""

    def __init__(self, module: Any, variables: dict[str, list[Any]]) -> None:
        self._module, self.variables = module, dict(variables)

    def step(self, tree: dict[str, Any]) -> Step:
        made: Step = getattr(self, "_" + tree["kind"])(tree)
        return made

    def _plain(self, tree: dict[str, Any]) -> Step:
        value = tree["value"]
        return lambda _: value

    def _name(self, tree: dict[str, Any]) -> Step:
        module, name = self._module, tree["name"]
        if name == "module" and not hasattr(module, name):
            return lambda _: module
        _member(module, name)
        return lambda _: getattr(module, name)

    def _input(self, tree: dict[str, Any]) -> Step:
        name = tree["name"]
        return lambda inputs: inputs[name]

    def _local(self, tree: dict[str, Any]) -> Step:
        cell = self.variables[tree["name"]]
        return lambda _: cell[0]

    def _member(self, tree: dict[str, Any]) -> Step:
        owner, name = self.step(tree["owner"]), tree["name"]
        return lambda inputs: _member(owner(inputs), name)

    def _index(self, tree: dict[str, Any]) -> Step:
        owner, key = self.step(tree["owner"]), self.step(tree["key"])
        return lambda inputs: _item(owner(inputs), key(inputs))

    def _items(self, tree: dict[str, Any]) -> Step:
        items = [self.step(item) for item in tree["items"]]
        return lambda inputs: [item(inputs) for item in items]

    def _record(self, tree: dict[str, Any]) -> Step:
        fields = [(name, self.step(value)) for name, value in tree["fields"]]
        return lambda inputs: {name: value(inputs) for name, value in fields}

    def _cast(self, tree: dict[str, Any]) -> Step:
        convert, value = _CASTS[tree["type"]], self.step(tree["value"])
        return lambda inputs: convert(value(inputs))

    def _call(self, tree: dict[str, Any]) -> Step:
        callee, title = self.step(tree["callee"]), tree["callee"].get("name", "")
        placed = [self.step(item["value"]) for item in tree["arguments"] if not item["name"]]
        keywords = [(item["name"], self.step(item["value"])) for item in tree["arguments"] if item["name"]]
        none: dict[str, Any] = {}

        def call(inputs: Inputs) -> Any:
            function, values = callee(inputs), [value(inputs) for value in placed]
            named = {name: value(inputs) for name, value in keywords} if keywords else none
            try:
                return function(*values, **named)
            except TypeError:
                _check_fit(function, title, values, named)
                raise

        return call

    def _assign(self, tree: dict[str, Any]) -> Step:
        target, value = tree["target"], self.step(tree["value"])
        if target["kind"] == "local":
            cell = self.variables[target["name"]] = [None]
            return lambda inputs: cell.__setitem__(0, value(inputs))
        owner = self.step(target["owner"])
        if target["kind"] == "member":
            return lambda inputs: _set(owner(inputs), target["name"], value(inputs))
        key = self.step(target["key"])
        return lambda inputs: owner(inputs).__setitem__(key(inputs), value(inputs))

    def _check(self, tree: dict[str, Any]) -> Step:
        actual, expected = self.step(tree["actual"]), self.step(tree["expected"])

        def check(inputs: Inputs) -> None:
            value = actual(inputs)
            if value != expected(inputs):
                raise CallError("check", check=tree["text"], value=repr(value)[:80])

        return check


def _import(file: str | None, name: str) -> Any:
    """A file inside a package is imported as a part of it, so that its relative imports work."""
    if file is None:
        sys.path.insert(0, str(Path.cwd()))
        return importlib.import_module(name)
    path = Path(file)
    top = path if path.is_dir() else path.parent if path.stem == "__init__" else path.with_suffix("")
    parts = [top.name]
    while (top.parent / "__init__.py").is_file():
        top = top.parent
        parts.insert(0, top.name)
    sys.path.insert(0, str(top.parent))
    if len(parts) > 1 or top.is_dir():
        return importlib.import_module(".".join(parts))
    module = types.ModuleType("calculator_" + path.stem if path.stem in sys.modules else path.stem)
    module.__file__ = file
    sys.modules[module.__name__] = module
    # From the source: cached bytecode can be stale after an edit within the same second.
    exec(compile(path.read_bytes(), file, "exec", dont_inherit=True), module.__dict__)
    return module


def _operation(by_standard: dict[str, list[Step]]) -> Callable[..., Any]:
    def calculate(standard: str, **inputs: Any) -> Any:
        try:
            for step in by_standard[standard]:
                value = step(inputs)
        except ImportError as error:
            raise CallError("lacks", error=str(error)) from None
        return value if type(value) is float else _result(value)

    return calculate


def open_module(
    file: str | None, name: str, paths: list[str], setup: list[list[Any]], calls: list[Any]
) -> dict[str, Callable[..., Any]]:
    """A function for each operation, in the module's own units. A refusal says in which program it arose."""
    sys.path[:0] = paths
    module = _import(file, name)
    shared = _Compiler(module, {})
    steps: dict[str, dict[str, list[Step]]] = {}
    place = 0
    try:
        for statements in setup:
            for statement in statements:
                shared.step(statement)({})
            place += 1
        for standard, op, _, statements in calls:
            compiler = _Compiler(module, shared.variables)
            steps.setdefault(op, {})[standard] = [compiler.step(statement) for statement in statements]
            place += 1
    except CallError as error:
        raise CallError("in_program", place=place, reason=error.oilcert_refusal) from None
    return {op: _operation(by_standard) for op, by_standard in steps.items()}
