"""What a Python module's source says of its names, its switches and what its functions return."""

import ast
import io
import re
import tokenize
import warnings
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path
from weakref import WeakKeyDictionary

from conformance.adapters.calls.routes import Output, access, statements_of, word_choices
from conformance.adapters.candidates import Choice
from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE
from conformance.text import Text

Function = ast.FunctionDef | ast.AsyncFunctionDef
MAX_BYTES = 8 * MEBIBYTE
_DEPTH = 4
_COMMENTS: WeakKeyDictionary[ast.AST, str] = WeakKeyDictionary()
_UNREADABLE = Text("{file} cannot be read as Python: {error}.", "Не удаётся прочитать {file} как код Python: {error}.")
_TOO_LARGE = Text("it is larger than the limit of 8 MiB", "размер превышает предел в 8 МиБ")


def parse(path: Path) -> ast.Module:
    if path.stat().st_size > MAX_BYTES:
        raise OilcertError(_UNREADABLE.format(file=path.name, error=_TOO_LARGE))
    try:
        with warnings.catch_warnings(action="ignore"):
            data = path.read_bytes()
            tree = ast.parse(data, path.name)
            _attach_comments(tree, data)
            return tree
    except (SyntaxError, tokenize.TokenError, ValueError, RecursionError, MemoryError) as error:
        raise OilcertError(_UNREADABLE.format(file=path.name, error=error)) from None


def _attach_comments(tree: ast.Module, data: bytes) -> None:
    """Those above a definition, opening its body or at the top of the file; and one beside a name alone in its line."""
    above: dict[int, str] = {}
    beside: dict[int, str] = {}
    for token in tokenize.tokenize(io.BytesIO(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")).readline):
        if token.type == tokenize.COMMENT:
            is_alone = token.line.lstrip().startswith("#")
            (above if is_alone else beside)[token.start[0]] = token.string.lstrip("#: ").rstrip()
    _COMMENTS[tree] = "\n".join(above[line] for line in takewhile(above.__contains__, count(1)))
    names: dict[int, list[ast.AST]] = {}
    for node in ast.walk(tree):
        if isinstance(node, Function | ast.ClassDef):
            first = min(item.lineno for item in (node, *node.decorator_list))
            lines = list(takewhile(above.__contains__, count(first - 1, -1)))
            opening = [line for line in range(node.lineno, node.body[0].lineno) if line in above]
            _COMMENTS[node] = "\n".join(above[line] for line in (*reversed(lines), *opening))
        elif isinstance(node, ast.arg) or (isinstance(node, ast.Name | ast.Attribute) and type(node.ctx) is ast.Store):
            names.setdefault(node.lineno, []).extend([node] * (last_name(node) != "self"))
    _COMMENTS.update({nodes[0]: beside[line] for line, nodes in names.items() if len(nodes) == 1 and line in beside})


def last_name(node: ast.AST | None) -> str:
    """Of `product`, `self.product` or `product.lower()`."""
    match node:
        case ast.Name(name) | ast.Attribute(_, name) | ast.arg(name):
            return name
        case ast.Call(ast.Attribute(owner, "lower" | "upper" | "strip" | "casefold")):
            return last_name(owner)
        case ast.Call(callee):
            return last_name(callee)
    return ""


def assignments(body: list[ast.stmt]) -> Iterator[tuple[ast.expr, ast.expr | None, ast.expr | None]]:
    """Each target, with its annotation and value."""
    for statement in body:
        if isinstance(statement, ast.AnnAssign):
            yield statement.target, statement.annotation, statement.value
        elif isinstance(statement, ast.Assign):
            for target in statement.targets:
                if isinstance(target, ast.Tuple):
                    yield from ((item, None, None) for item in target.elts)
                else:
                    yield target, None, statement.value


def statements_in(node: ast.AST) -> list[ast.stmt]:
    return sorted((item for item in ast.walk(node) if isinstance(item, ast.stmt)), key=lambda item: item.lineno)


class Source:
    """A module, with the definitions that it imports from files beside it."""

    def __init__(self, path: Path) -> None:
        self.tree = parse(path)
        self.trees = [self.tree]
        self._seen = {path: self.tree}
        self.definitions = self._defined(self.tree, path, _DEPTH)
        self._known = {name: node for tree in self.trees for name, node in _own(tree).items()} | self.definitions
        self.variables = {
            target.id: value
            for tree in reversed(self.trees)
            for target, _, value in assignments(tree.body)
            if isinstance(target, ast.Name)
        }
        self._choices: dict[str, list[ast.expr]] = {}
        for tree in self.trees:
            for node in ast.walk(tree):
                self._note_choices(node)

    def _defined(self, tree: ast.Module, path: Path, depth: int) -> dict[str, Function | ast.ClassDef]:
        found: dict[str, Function | ast.ClassDef] = {}
        for statement in tree.body if depth else ():
            if not isinstance(statement, ast.ImportFrom) or statement.level > len(path.parents):
                continue
            parts = (statement.module or "").split(".")
            homes = [path.parents[statement.level - 1]] if statement.level else path.parents[:2]
            places = [home.joinpath(*parts) for home in homes]
            files = [
                file for place in places for file in (place / "__init__.py", Path(f"{place}.py")) if file.is_file()
            ]
            if not files:
                continue
            if files[0] not in self._seen:
                self._seen[files[0]] = parse(files[0])
                self.trees.append(self._seen[files[0]])
            theirs = self._defined(self._seen[files[0]], files[0], depth - 1)
            for alias in statement.names:
                renamed = {alias.asname or alias.name: theirs[alias.name]} if alias.name in theirs else {}
                found |= theirs if alias.name == "*" else renamed
        return found | _own(tree)

    def _note_choices(self, node: ast.AST) -> None:
        pairs: list[tuple[ast.expr, ast.expr]] = []
        match node:
            case ast.Compare(left, [ast.Eq() | ast.NotEq() | ast.Is() | ast.In() | ast.NotIn()], [right]):
                pairs = [(left, right)]
            case ast.Subscript(table, key) | ast.Call(ast.Attribute(table, "get"), [key, *_]):
                pairs = [(key, table)]
            case ast.Match(subject, cases):
                patterns = [item for case in cases for item in ast.walk(case.pattern)]
                pairs = [(subject, item.value) for item in patterns if isinstance(item, ast.MatchValue)]
        for subject, values in pairs:
            self._choices.setdefault(last_name(subject).lstrip("_").lower(), []).append(values)

    def about(self, node: Function | ast.ClassDef | ast.Module) -> str:
        return f"{ast.get_docstring(node) or ''}\n{statements_of(_COMMENTS.get(node, ''))}".strip()

    def beside(self, name: ast.AST) -> str:
        return _COMMENTS.get(name, "")

    def class_named(self, name: str) -> ast.ClassDef | None:
        found = self._known.get(name)
        return found if isinstance(found, ast.ClassDef) else None

    def enum_choices(self, name: str) -> tuple[Choice, ...]:
        found = self.class_named(name)
        if not found or name not in self.definitions or not any("Enum" in last_name(base) for base in found.bases):
            return ()
        members = [last_name(target) for target, _, _ in assignments(found.body)]
        return tuple(Choice(member, f"{name}.{member}") for member in members)

    def choices(self, name: str) -> tuple[Choice, ...]:
        """What a variable of this name is compared with, or looked up among, anywhere in the source."""
        choices: list[Choice] = []
        for node in self._choices.get(name.lstrip("_").lower(), ()):
            table = self.variables.get(last_name(node), node) or node
            for item in table.keys if isinstance(table, ast.Dict) else getattr(table, "elts", [node]):
                value = self.variables.get(item.id) if isinstance(item, ast.Name) else item
                if isinstance(item, ast.Attribute):
                    choices += self.enum_choices(last_name(item.value))
                elif isinstance(value, ast.Constant) and isinstance(value.value, str):
                    choices += word_choices([value.value])
                elif isinstance(value, ast.Constant) and type(value.value) is int and isinstance(item, ast.Name):
                    choices.append(Choice(item.id, str(value.value)))
        return tuple(dict.fromkeys(choices))

    def methods(self, owner: ast.ClassDef, depth: int = _DEPTH) -> dict[str, Function]:
        bases = [base for node in reversed(owner.bases) if depth and (base := self.class_named(last_name(node)))]
        inherited = {name: method for base in bases for name, method in self.methods(base, depth - 1).items()}
        own = [item for item in owner.body if isinstance(item, Function) and "setter" not in decorators(item)]
        return inherited | {item.name: item for item in own}

    def attributes(self, owner: ast.ClassDef) -> list[str]:
        """The public fields and properties of its objects."""
        methods = self.methods(owner).values()
        names = [last_name(target) for target, _, _ in assignments(owner.body)]
        for method in methods:
            targets = [target for target, _, _ in assignments(statements_in(method))]
            names += [
                item.attr for item in targets if isinstance(item, ast.Attribute) and last_name(item.value) == "self"
            ]
        names += [method.name for method in methods if is_property(method)]
        return [name for name in dict.fromkeys(names) if name[:1] not in ("", "_") and not self.choices(name)]

    def returns(self, function: Function, depth: int = _DEPTH) -> tuple[Output, ...]:
        shapes = [self._shape(value, function, depth) for value in returned_values(function)]
        return max(reversed(shapes), key=len, default=())

    def _shape(self, node: ast.expr, function: Function, depth: int) -> tuple[Output, ...]:
        names: list[str] | None = None
        match node:
            case ast.Constant(None | True | False) | ast.Compare():
                return ()
            case ast.Tuple(items) | ast.List(items):
                return tuple(Output(last_name(item), f"[{place}]") for place, item in enumerate(items))
            case ast.Dict():
                return tuple(_items(node))
            case ast.Call(callee, _, keywords) if last_name(callee) in ("dict", "SimpleNamespace"):
                names = [keyword.arg for keyword in keywords if keyword.arg]
            case ast.Call(callee) if made := self.class_named(last_name(callee)):
                names = self.attributes(made)
            case ast.Call(ast.Name(name)) if last_name(made_by := self.variables.get(name)) == "namedtuple":
                names = re.findall(r"\w+", ast.unparse(made_by or node).partition(",")[2])
            case ast.Call(callee) if depth and isinstance(called := self._known.get(last_name(callee)), Function):
                return self.returns(called, depth - 1)
            case ast.Name(name) if depth:
                return self._shape_of_variable(name, function, depth)
        return (Output(""),) if names is None else tuple(Output(name, access(name)) for name in names)

    def _shape_of_variable(self, name: str, function: Function, depth: int) -> tuple[Output, ...]:
        outputs: list[Output] = []
        for target, _, value in assignments(statements_in(function)):
            match target:
                case ast.Name(own) if own == name and value:
                    outputs += self._shape(value, function, depth - 1)
                case ast.Subscript(ast.Name(own), ast.Constant(str(key))) if own == name:
                    outputs.append(Output(key, access(key)))
        return tuple(dict.fromkeys(outputs)) or (Output(""),)


def _items(record: ast.Dict) -> Iterator[Output]:
    for key, value in zip(record.keys, record.values, strict=True):
        if isinstance(key, ast.Constant) and isinstance(key.value, str):
            inner = _items(value) if isinstance(value, ast.Dict) else [Output(key.value)]
            yield from (Output(item.name, access(key.value) + item.access) for item in inner)


def returned_values(function: Function) -> list[ast.expr]:
    return [item.value for item in _own_statements(function) if isinstance(item, ast.Return) and item.value]


def decorators(function: Function | ast.ClassDef) -> set[str]:
    return set(map(last_name, function.decorator_list))


def is_property(function: Function) -> bool:
    return bool(decorators(function) & {"property", "cached_property"})


def _own(tree: ast.Module) -> dict[str, Function | ast.ClassDef]:
    return {item.name: item for item in tree.body if isinstance(item, Function | ast.ClassDef)}


def _own_statements(function: Function) -> list[ast.stmt]:
    """Without those of the functions inside it."""
    everything = statements_in(function)[1:]
    inner = {id(item) for nested in everything if isinstance(nested, Function) for item in ast.walk(nested)}
    return [item for item in everything if id(item) not in inner]
