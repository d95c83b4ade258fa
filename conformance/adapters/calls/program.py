"""Give each name in a call its meaning: an input, a constant, a variable, or a name in the user's code."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from conformance.adapters.binding import SELECTOR, Binding
from conformance.adapters.calls.notation import MAX_DEPTH, NAME, parse_call
from conformance.adapters.calls.schema import CallEntry
from conformance.adapters.calls.tree import (
    Argument,
    Assign,
    Call,
    Cast,
    Check,
    Index,
    Input,
    Items,
    Local,
    Member,
    Name,
    Plain,
    Record,
    Step,
    path_of,
)
from conformance.adapters.constants import Constant
from conformance.adapters.manifest import RESULT, known_keys
from conformance.errors import WrongValueError
from conformance.files.yaml_tree import Node
from conformance.text import Text

_UNUSED = Text(
    'the variable "{name}" is set but never used. The result is the last value, or the variable "result"; '
    '"out _" drops a value; a global is set as {example}.',
    "переменной «{name}» присвоено значение, но оно не используется. Результат — последнее значение или переменная "
    "«result»; «out _» отбрасывает значение; глобальная переменная задаётся как {example}.",
)
_NO_RESULT = Text(
    'the call ends without a result. End it with the value to judge, or name that value "result".',
    "вызов не даёт результата. Завершите его проверяемым значением или назовите это значение «result».",
)
_NOT_IN_SETUP = Text(
    '"{name}" differs by standard, and "setup" runs once for all. Move this statement into each call.',
    "значение «{name}» зависит от стандарта, а «setup» выполняется один раз. Перенесите это действие в каждый вызов.",
)
_NO_REFERENCES = Text(
    '"{mode}" is for .NET alone. Take the result from what is returned, as in f(rho, t).ctl or f(rho, t)[0].',
    "«{mode}» есть только в .NET. Возьмите результат из возвращаемого значения: f(rho, t).ctl или f(rho, t)[0].",
)
_NO_KEYWORDS = Text(
    'this language has no named arguments. Drop "{name} =", and give the arguments in their order.',
    "в этом языке нет именованных аргументов. Уберите «{name} =» и перечислите аргументы по порядку.",
)
_NO_CAST = Text(
    "this language has no conversion ({name}). It has: {names}.", "в этом языке нет приведения ({name}). Есть: {names}."
)
_EVERY_CODE = Text(
    'give a code for each of {values}, or narrow "{name}" under "ranges".',
    "задайте код для каждого из значений {values} или сузьте «{name}» в «ranges».",
)


@dataclass(frozen=True)
class Dialect:
    """What a language has of the notation."""

    example_global: str
    references: bool = False
    keywords: bool = False
    casts: tuple[str, ...] | None = None
    """None for every type of the code."""


@dataclass(frozen=True)
class Program:
    """Bound statements. In an operation's program the last one is the result."""

    statements: tuple[Step, ...]
    node: Node
    text: str
    used: frozenset[str]
    """The inputs and constants that it reads."""
    fields: frozenset[str]
    """The names of the fields that it sets."""
    coded: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """By selecting input: its values. The worker is sent a value's place among them."""


class Programs:
    """The setup of a manifest, and the programs of its operations, which see the setup's variables."""

    def __init__(self, dialect: Dialect, setup: Sequence[str], node: Node, bound: Iterable[Binding[CallEntry]]) -> None:
        bindings = list(bound)
        names: dict[str, Step | None] = {}
        for name, constant in bindings[0].constants.items():
            is_shared = all(other.constants[name].text == constant.text for other in bindings)
            names[name] = _constant(constant) if is_shared else None
        shared = _Binder(dialect, names)
        self.setup = [shared.program(text, node.at(place), has_result=False) for place, text in enumerate(setup)]
        self.calls = {binding.key: _operation(binding, shared) for binding in bindings}
        for name, place in shared.unread.items():
            raise place.error(_UNUSED.format(name=name, example=dialect.example_global))


def _constant(constant: Constant) -> Step:
    """A dotted name, unless it is quoted, is one in the user's code, such as an enum's member."""
    is_path = re.fullmatch(rf"{NAME}(\.{NAME}){{1,{MAX_DEPTH}}}", constant.text) and not constant.node.quoted
    return path_of(*constant.text.split(".")) if is_path else Plain(constant.value)


def _operation(binding: Binding[CallEntry], setup: "_Binder") -> Program:
    names: dict[str, Step | None] = {name: _constant(constant) for name, constant in binding.constants.items()}
    names |= {item.name: Input(item.name, bool(item.choices)) for item in binding.operation.inputs}
    codes = _codes(binding)
    names |= {name: Index(Items(tuple(values.values())), Input(name, True)) for name, values in codes.items()}
    binder = _Binder(setup.dialect, names, setup)
    program = binder.program(binding.entry.call, binding.node.at("call"), has_result=True)
    for name, place in binder.unread.items():
        raise place.error(_UNUSED.format(name=name, example=setup.dialect.example_global))
    binding.check_mapped(program.used, program.node)
    coded = {name: [*values] for name, values in codes.items()}
    return replace(program, coded=coded)


def _codes(binding: Binding[CallEntry]) -> dict[str, dict[float, Step]]:
    """For each selecting input that is not passed as it is: what stands for each of its values."""
    selectors = {item.name: item.choices for item in binding.operation.inputs if item.choices}
    declared = known_keys(binding.node.at("codes"), binding.entry.codes, selectors, SELECTOR)
    codes: dict[str, dict[float, Step]] = {}
    for name, choices in selectors.items():
        node, (low, high) = binding.node.at("codes", name), binding.ranges[name]
        asked = [choice for choice in choices if low <= choice <= high]
        if name in declared:
            if not set(asked) <= set(declared[name]) <= set(choices):
                raise node.error(_EVERY_CODE.format(values=", ".join(map(str, asked)), name=name))
            codes[name] = {key: _constant(Constant(text, node.at(key))) for key, text in declared[name].items()}
        elif binding.units[name].converts:
            converted = binding.units[name].to_calculator(np.array(asked, dtype=np.float64)).round(9).tolist()
            codes[name] = {
                key: Plain(int(value) if value.is_integer() else value)
                for key, value in zip(asked, converted, strict=True)
            }
    return codes


class _Binder:
    def __init__(self, dialect: Dialect, names: Mapping[str, Step | None], setup: "_Binder | None" = None) -> None:
        self.dialect = dialect
        self.unread: dict[str, Node] = {}
        self._names, self._setup = names, setup
        self._variables: set[str] = set()
        self._used: set[str] = set()
        self._fields: set[str] = set()

    def program(self, text: str, node: Node, *, has_result: bool) -> Program:
        self._node = node
        try:
            statements = [self._bind(statement) for statement in parse_call(text)]
            if has_result and RESULT in self.unread:
                statements.append(self._read(RESULT))
            if has_result and isinstance(statements[-1], Assign | Check):
                raise WrongValueError(_NO_RESULT)
        except WrongValueError as error:
            raise node.error(error.text) from None
        return Program(
            tuple(statements),
            node,
            "; ".join(text.strip().splitlines()),
            frozenset(self._used),
            frozenset(self._fields),
        )

    def _read(self, name: str) -> Step:
        if name in self._variables:
            self.unread.pop(name, None)
            return Local(name)
        if name in self._names:
            self._used.add(name)
            if (meaning := self._names[name]) is None:
                raise WrongValueError(_NOT_IN_SETUP.format(name=name))
            return meaning
        return self._setup._read(name) if self._setup else Name(name)

    def _write(self, name: str, *, must_be_read: bool = True) -> None:
        if name == "_":
            return
        self._variables.add(name)
        if must_be_read or name == RESULT:
            self.unread[name] = self._node

    def _bind(self, step: Step) -> Step:
        match step:
            case Name(name):
                return self._read(name)
            case Member(owner, name):
                return Member(self._bind(owner), name)
            case Index(owner, key):
                return Index(self._bind(owner), self._bind(key))
            case Call(callee, arguments, new):
                # A function may be named like an input.
                is_global = isinstance(callee, Name) and callee.name in self._names
                call = Call(callee if is_global else self._bind(callee), tuple(map(self._argument, arguments)), new)
                for argument in filter(lambda argument: argument.mode, arguments):
                    self._write(argument.into, must_be_read=argument.mode == "out")
                return call
            case Items(items):
                return Items(tuple(map(self._bind, items)))
            case Record(fields):
                self._fields.update(key for key, _ in fields)
                return Record(tuple((key, self._bind(value)) for key, value in fields))
            case Cast(name, value):
                if self.dialect.casts is not None and name not in self.dialect.casts:
                    raise WrongValueError(_NO_CAST.format(name=name, names=", ".join(self.dialect.casts)))
                return Cast(name, self._bind(value))
            case Check(actual, expected, text):
                return Check(self._bind(actual), self._bind(expected), text)
            case Assign(Name(name), value):
                bound = self._bind(value)
                self._write(name)
                return Assign(Local(name), bound)
            case Assign(target, value):
                self._fields.update([target.name] if isinstance(target, Member) else ())
                return Assign(self._bind(target), self._bind(value))
        return step

    def _argument(self, argument: Argument) -> Argument:
        if argument.mode and not self.dialect.references:
            raise WrongValueError(_NO_REFERENCES.format(mode=argument.mode))
        if argument.name and not self.dialect.keywords:
            raise WrongValueError(_NO_KEYWORDS.format(name=argument.name))
        value = Plain(None) if argument.mode == "out" else self._bind(argument.value)
        # A `ref` to a name that has no value yet is only a place for an answer.
        if argument.mode == "ref" and isinstance(value, Name):
            value = Plain(None)
        return Argument(value, argument.name, argument.mode, argument.into)
