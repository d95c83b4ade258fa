"""C's types as a call needs them, and the names that a header gives to types and numbers."""

import ast
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from conformance.text import Text

FLOATS = ("float", "double", "longdouble")
CHARACTERS = ("char", "wchar")


@dataclass(frozen=True)
class CType:
    base: "str | Structure"
    """A type of ctypes without its "c_", or "void"; "opaque" is one that is known only through pointers."""
    pointers: int = 0
    readonly: bool = False
    truth: bool = False
    """A bool or BOOL, where success is not zero."""
    members: tuple[tuple[str, int], ...] = ()
    """Of an enum."""


@dataclass(frozen=True)
class Variable:
    """A parameter, a field or a global."""

    name: str
    type: CType
    length: int = 0
    """Of an array."""
    fixed: bool = False
    constant: float | str | None = None
    """Of a fixed variable; None is NULL."""
    about: str = ""
    declaration: str = ""
    """As it was written, without its constant."""

    @property
    def is_text(self) -> bool:
        return self.type.base in CHARACTERS and self.type.pointers + bool(self.length) == 1


@dataclass(frozen=True, eq=False)
class Structure:
    fields: tuple[Variable, ...]
    pack: int = 0
    """Under `#pragma pack`: the widest alignment."""

    @cached_property
    def weight(self) -> int:
        """How many fields it has, at any depth."""
        inner = (item.type.base for item in self.fields if not item.type.pointers)
        return len(self.fields) + sum(base.weight for base in inner if isinstance(base, Structure))

    def leaves(self, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Variable]]:
        """Its numbers and texts, also those of the structures that it holds."""
        for item in self.fields:
            if item.is_text:
                yield (*path, item.name), item
            elif item.length or item.type.pointers:
                continue
            elif isinstance(item.type.base, Structure):
                yield from item.type.base.leaves((*path, item.name))
            else:
                yield (*path, item.name), item


_NUMBERS = {
    "void": "void", "double": "double", "float": "float", "long double": "longdouble", "char": "char",
    "signed char": "byte", "unsigned char": "ubyte", "wchar_t": "wchar", "int": "int", "unsigned": "uint",
    "size_t": "size_t", "ssize_t": "ssize_t", "ptrdiff_t": "ssize_t", "intptr_t": "ssize_t", "uintptr_t": "size_t",
    "BYTE": "uint8", "WORD": "uint16", "DWORD": "uint32", "LONG": "int32", "ULONG": "uint32", "UINT": "uint32",
    "INT": "int32", "SHORT": "int16", "USHORT": "uint16", "HRESULT": "int32", "FLOAT": "float", "DOUBLE": "double",
    "CHAR": "char", "WCHAR": "wchar", "VOID": "void", "__int64": "int64", "unsigned __int64": "uint64",
    **{f"{sign}{name}": f"{sign[:1]}{name.replace(' ', '')}"
       for name in ("short", "long", "long long") for sign in ("", "unsigned ")},
    **{f"{sign}int{bits}_t": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)},
}  # fmt: skip
BUILT_IN = {
    **{name: CType(base) for name, base in _NUMBERS.items()},
    "bool": CType("bool", truth=True),
    "_Bool": CType("bool", truth=True),
    "BOOL": CType("int", truth=True),
    "BOOLEAN": CType("uint8", truth=True),
    "LPSTR": CType("char", 1),
    "LPCSTR": CType("char", 1, readonly=True),
    "LPWSTR": CType("wchar", 1),
    "LPCWSTR": CType("wchar", 1, readonly=True),
    "LPVOID": CType("void", 1),
    "HANDLE": CType("void", 1),
}


@dataclass
class Names:
    """What C's own words, and the declarations read so far, stand for."""

    types: dict[str, CType] = field(default_factory=BUILT_IN.copy)
    numbers: dict[str, int] = field(default_factory=dict)
    """The members of enums, and the macros that are whole numbers."""
    unusable: dict[str, Text] = field(default_factory=dict)
    """Types that were declared in a way that cannot be read, each with the reason."""
    aliases: dict[str, str] = field(default_factory=dict)
    """The tag for which a name was made before its structure was."""


_OPERATORS: dict[type, Callable[..., int]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: lambda a, b: int(a / b),
    ast.LShift: lambda a, b: a << min(b, 64), ast.RShift: operator.rshift, ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_, ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Not: operator.not_,
    ast.Invert: operator.invert, ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt,
    ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
}  # fmt: skip


def whole_number(expression: str, numbers: Mapping[str, int]) -> int | None:
    """The value of a constant expression of C, if it is a whole number.

    >>> whole_number("(1u << BITS) | 010", {"BITS": 4}), whole_number("1.5", {})
    (24, None)
    """

    def value(node: ast.AST) -> int:
        match node:
            case ast.Constant(int() as number):
                return number
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](value(operand))
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
                return _OPERATORS[type(sign)](value(left), value(right))
            case ast.BoolOp(sign, parts):
                return (all if isinstance(sign, ast.And) else any)(map(value, parts))
        raise ValueError

    def digits(found: re.Match[str]) -> str:
        word = found[0]
        if word[0] == "'":
            return str(ord(word[1]))
        if not word[0].isdigit():
            return str(numbers[word])
        return str(int(word.rstrip("uUlL"), 16 if word[:2].lower() == "0x" else 8 if word[0] == "0" else 10))

    if len(expression) > 300:
        return None
    try:
        plain = re.sub(r"'[ -~]'|\w+", digits, expression)
        if not re.fullmatch(r"[-+*/<>=!|&~()\d\s]+", plain):
            return None
        python = re.sub(r"!(?!=)", " not ", plain).replace("&&", " and ").replace("||", " or ")
        return int(value(ast.parse(" ".join(python.split()), mode="eval").body))
    except (ValueError, KeyError, SyntaxError, ArithmeticError, RecursionError, MemoryError):
        return None
