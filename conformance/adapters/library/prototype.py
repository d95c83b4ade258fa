"""Read a C prototype, as it stands in a header, into what a call needs."""

import re
from dataclasses import dataclass

from conformance.errors import WrongValueError, suggest
from conformance.files.numbers import parse_number
from conformance.text import Text

FLOATS = ("float", "double", "longdouble")
_MOST_CHARACTERS = 4000
_LARGEST_BUFFER = 1 << 16

# C's and Windows' names for the types of ctypes, which puts "c_" before them.
_TYPES = {
    "void": "void", "double": "double", "float": "float", "long double": "longdouble",
    "bool": "bool", "_Bool": "bool", "BOOL": "int", "BYTE": "uint8", "WORD": "uint16", "DWORD": "uint32",
    "LONG": "int32", "UINT": "uint32", "HRESULT": "int32", "size_t": "size_t",
    "char": "byte", "unsigned char": "ubyte", "int": "int", "unsigned": "uint",
    **{f"{sign}{name}": f"{sign[:1]}{name.replace(' ', '')}"
       for name in ("short", "long", "long long") for sign in ("", "unsigned ")},
    **{f"{sign}int{bits}_t": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)},
}  # fmt: skip
_STDCALL = re.compile(r"\b(?:_{0,2}stdcall|WINAPI|APIENTRY|CALLBACK)\b")
_DECORATION = re.compile(r'extern\s*"C"|__declspec\s*\(\w+\)|\b(?:extern|const|restrict|_{0,2}cdecl)\b')
_DECLARATION = re.compile(r"([\w\s]+?)\s*([*&]\s*|\s)([\w@?$]+)\s*(?:\[\s*([0-9]{1,9})\s*\])?")
_FORM = Text(
    'Write it as in C, such as "double base_density(double rho, double t, double p)".',
    "Запишите как в C, например «double base_density(double rho, double t, double p)».",
)


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    pointer: bool = False
    buffer: int = 0
    """The length of a `char name[N]` that takes the library's message."""
    fixed: bool = False
    constant: float | str | None = None
    """Of a fixed parameter; None is NULL."""


@dataclass(frozen=True)
class Prototype:
    symbol: str
    returns: str
    returns_truth: bool
    """It returns a bool, where success is not zero."""
    parameters: list[Parameter]
    stdcall: bool


def parse_prototype(typed: str) -> Prototype:
    """A function's declaration, with `= value` after each parameter that is a constant; else ValueError.

    >>> parse_prototype("int WINAPI to15(double rho, int product = 1, double *result);").parameters[1].constant
    1
    """
    if len(typed) > _MOST_CHARACTERS:
        raise WrongValueError(
            Text(
                "the prototype is longer than the limit of {limit} characters.",
                "прототип длиннее предела в {limit} символов.",
            ).format(limit=_MOST_CHARACTERS)
        )
    parts = re.fullmatch(r"((?:__declspec\s*\(\w+\)|[^()])+)\((.*)\)[\s;]*", typed.strip(), re.DOTALL)
    head = parts and _DECLARATION.fullmatch(_bare(_STDCALL.sub(" ", parts[1])))
    if not parts or not head:
        raise WrongValueError(
            Text('"{typed}" is no C prototype. {advice}', "«{typed}» — не прототип C. {advice}").format(
                typed=typed[:80], advice=_FORM
            )
        )
    if head[2].strip() or head[4]:
        raise WrongValueError(
            Text(
                "{symbol} returns a pointer, which cannot be read. Wrap it in a function of plain numbers.",
                "{symbol} возвращает указатель, который нельзя прочитать. Оберните её в функцию от обычных чисел.",
            ).format(symbol=head[3])
        )
    if parts[2].count('"') % 2:
        raise WrongValueError(
            Text(
                "a quotation mark is not closed in the prototype of {symbol}.",
                "в прототипе {symbol} не закрыта кавычка.",
            ).format(symbol=head[3])
        )
    listed = [] if parts[2].strip() in ("", "void") else re.findall(r'(?:"[^"]*"|[^,"])+', parts[2])
    parameters = [_parameter(item) for item in listed]
    truth = head[1] in ("bool", "_Bool", "BOOL")
    return Prototype(head[3], _type(head[1]), truth, parameters, bool(_STDCALL.search(parts[1])))


def _bare(declaration: str) -> str:
    return " ".join(_DECORATION.sub(" ", declaration).split())


def _type(words: str) -> str:
    name = re.sub(r"^signed (?=\w)|(?<=short) int$|(?<=long) int$|(?<=unsigned) int$", "", words)
    if name not in _TYPES:
        raise WrongValueError(
            Text(
                '"{words}" is no C number type. Replace a typedef with its type. {advice}',
                "«{words}» — не числовой тип C. Замените typedef исходным типом. {advice}",
            ).format(words=words, advice=suggest(name, _TYPES))
        )
    return _TYPES[name]


def _parameter(typed: str) -> Parameter:
    declaration, equals, value = (part.strip() for part in typed.partition("="))
    parts = _DECLARATION.fullmatch(_bare(declaration))
    if not parts:
        raise WrongValueError(
            Text(
                'the parameter "{typed}" needs a type and a name. {advice}',
                "у параметра «{typed}» должны быть тип и имя. {advice}",
            ).format(typed=typed.strip()[:60], advice=_FORM)
        )
    name, kind, pointer = parts[3], _type(parts[1]), bool(parts[2].strip())
    is_text = parts[1] == "char"
    if parts[4]:
        if not is_text or pointer or equals or not 0 < int(parts[4]) <= _LARGEST_BUFFER:
            raise WrongValueError(
                Text(
                    '"{name}": the only array that can be passed is "char {name}[N]", for a message.',
                    "«{name}»: из массивов можно передать только «char {name}[N]», для сообщения.",
                ).format(name=name)
            )
        return Parameter(name, kind, pointer=True, buffer=int(parts[4]))
    if pointer and value in ("NULL", "nullptr"):
        return Parameter(name, kind, pointer, fixed=True)
    if kind == "void":
        raise WrongValueError(
            Text(
                '"{name}" has no number type. A void pointer can only be "void *{name} = NULL".',
                "у «{name}» нет числового типа. Указатель на void допустим только как «void *{name} = NULL».",
            ).format(name=name)
        )
    if not equals:
        return Parameter(name, kind, pointer)
    if pointer and is_text:
        if not re.fullmatch(r'"[^"]*"', value):
            raise WrongValueError(
                Text(
                    'the text for "{name}" must stand in double quotes.',
                    "текст для «{name}» должен стоять в двойных кавычках.",
                ).format(name=name)
            )
        return Parameter(name, kind, pointer, fixed=True, constant=value[1:-1])
    return Parameter(name, kind, pointer, fixed=True, constant=_constant(name, kind, value))


def _constant(name: str, kind: str, typed: str) -> float:
    if typed.casefold() in ("true", "false"):
        return int(typed.casefold() == "true")
    if re.fullmatch(r"'[ -~]'", typed):
        return ord(typed[1])
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,16}|[+-]?[0-9]{1,20}", typed):
        return int(typed, 16 if "x" in typed.casefold() else 10)
    try:
        value = parse_number(typed.removesuffix("f"))
    except ValueError:
        raise WrongValueError(
            Text(
                'the constant for "{name}" must be a number, not "{typed}".',
                "константа для «{name}» должна быть числом, а не «{typed}».",
            ).format(name=name, typed=typed[:60])
        ) from None
    if kind not in FLOATS:
        raise WrongValueError(
            Text(
                'the constant for "{name}" must be a whole number, not {typed}.',
                "константа для «{name}» должна быть целым числом, а не {typed}.",
            ).format(name=name, typed=typed)
        )
    return value
