"""Read a C prototype or a variable's declaration, as it stands in a header, into what a call needs."""

import re
from dataclasses import dataclass, replace

from conformance.adapters.library.c_types import FLOATS, CType, Names, Structure, Variable, whole_number
from conformance.errors import WrongValueError, suggest
from conformance.files.numbers import parse_number
from conformance.text import Text

LARGEST_BUFFER = 1 << 16
_MOST_CHARACTERS = 4000

_ATTRIBUTE = re.compile(
    r'extern\s*"C(?:\+\+)?"|\[\[[^\]]*\]\]|\b(?:__attribute__|__declspec|_(?:In|Out|Inout)_\w*)\s*'
    r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
)
_AFTER_PARAMETERS = re.compile(r"(?:\s|;|\bnoexcept\b|\bthrow\s*\(\s*\)|\b[A-Z_][A-Z_0-9]*\b)*")
_STDCALL = re.compile(r"(?i:stdcall)|\b(?:WINAPI|APIENTRY|CALLBACK|PASCAL)\b")
_IN_REGISTERS = re.compile(r"(?i)fastcall|thiscall|vectorcall")
_QUALIFIERS = {"const", "CONST", "volatile", "restrict", "extern", "inline", "register", "struct", "enum", "class"}
# A word in small letters may be a misspelt type, and is passed over only if it plainly is none.
_MACRO = re.compile(r".*([A-Z_]|export|import|api|dll|call|cdecl).*")
_TOKEN = re.compile(r"[\w@?$]+(?:::\w+)*|\[[^\[\]]*\]|\S")
_FORM = Text(
    'Write it as in C, such as "double base_density(double rho, double t, double p)".',
    "Запишите как в C, например «double base_density(double rho, double t, double p)».",
)
_TOO_LONG = Text(
    "the prototype is longer than the limit of {limit} characters.", "прототип длиннее предела в {limit} знаков."
)
_NO_PROTOTYPE = Text('"{typed}" is no C prototype. {advice}', "«{typed}» — не прототип C. {advice}")
_RETURNS_POINTER = Text(
    "{symbol} returns a pointer, which cannot be read. Wrap it in a function of plain numbers.",
    "{symbol} возвращает указатель, который нельзя прочитать. Оберните её в функцию от обычных чисел.",
)
_OPEN_QUOTE = Text(
    "a quotation mark is not closed in the prototype of {symbol}.", "в прототипе {symbol} не закрыта кавычка."
)
_NO_TYPE = Text(
    '"{words}" is no C number type. Replace a typedef with its type, or declare it in "types" or "header". {advice}',
    "«{words}» — не числовой тип C. Замените typedef исходным типом или объявите его в «types» или «header». {advice}",
)
_UNUSABLE = Text('the type "{name}" cannot be used: {reason}', "тип «{name}» нельзя использовать: {reason}")
_NO_NAME = Text(
    'the parameter "{typed}" needs a type and a name. {advice}', "у параметра «{typed}» должны быть тип и имя. {advice}"
)
_NO_LENGTH = Text('the length of the array "{name}" is not known.', "длина массива «{name}» неизвестна.")
_ARRAY = Text(
    '"{name}": the only array that can be passed is "char {name}[N]", for a message. Describe numbers that lie in a '
    'row as a structure in "types".',
    "«{name}»: из массивов можно передать только «char {name}[N]», для сообщения. Числа, идущие подряд, опишите в "
    "«types» как структуру.",
)
_VOID = Text(
    '"{name}" has no number type. A void pointer can only be "void *{name} = NULL".',
    "у «{name}» нет числового типа. Указатель на void допустим только как «void *{name} = NULL».",
)
_UNQUOTED = Text(
    'the text for "{name}" must stand in double quotes.', "текст для «{name}» должен стоять в двойных кавычках."
)
_NO_NUMBER = Text(
    'the constant for "{name}" must be a number, not "{typed}". {advice}',
    "константа для «{name}» должна быть числом, а не «{typed}». {advice}",
)
_NOT_WHOLE = Text(
    'the constant for "{name}" must be a whole number, not {typed}.',
    "константа для «{name}» должна быть целым числом, а не {typed}.",
)
_STRUCTURE_CONSTANT = Text(
    '"{name}" is a structure: give constants to its fields.', "«{name}» — структура: задайте константы её полям."
)


@dataclass(frozen=True)
class Prototype:
    symbol: str
    returns: Variable
    """Named "return"."""
    parameters: list[Variable]
    stdcall: bool
    in_registers: bool
    """A convention that 32-bit x86 has and ctypes has not."""


def parse_prototype(typed: str, names: Names | None = None) -> Prototype:
    """A function's declaration, with `= value` after each parameter that is a constant; else ValueError.

    >>> parse_prototype("EXPORT int WINAPI to15(double rho, int product = 1, double *result);").parameters[1].constant
    1
    """
    names = names or Names()
    head, listed = split_prototype(typed, names)
    returns = parse_variable(head, names, _NO_PROTOTYPE.format(typed=typed[:80], advice=_FORM))
    if returns.length or returns.type.pointers > isinstance(returns.type.base, Structure):
        raise WrongValueError(_RETURNS_POINTER.format(symbol=returns.name))
    if typed.count('"') % 2:
        raise WrongValueError(_OPEN_QUOTE.format(symbol=returns.name))
    decoration = typed[: typed.rfind(returns.name, 0, len(typed) - sum(map(len, listed)))]
    return Prototype(
        returns.name,
        replace(returns, name="return", declaration=returns.declaration.removesuffix(returns.name).strip()),
        _told_apart([parse_parameter(item, names) for item in listed]),
        bool(_STDCALL.search(decoration)),
        bool(_IN_REGISTERS.search(decoration)),
    )


def _told_apart(parameters: list[Variable]) -> list[Variable]:
    """Constants and buffers may share a name, such as "unused"."""
    names = [item.name for item in parameters]
    return [
        replace(item, name=f"{item.name}#{place}")
        if names.count(item.name) > 1 and (item.fixed or item.length)
        else item
        for place, item in enumerate(parameters, 1)
    ]


def split_prototype(typed: str, names: Names) -> tuple[str, list[str]]:
    """What stands before the parameters, and each of them."""
    if len(typed) > _MOST_CHARACTERS:
        raise WrongValueError(_TOO_LONG.format(limit=_MOST_CHARACTERS))
    bare = _ATTRIBUTE.sub(" ", typed).strip()
    # As in "OIL_API(double) f(...)".
    if (wrapped := re.match(r"([A-Z_][A-Z_0-9]*)\s*\(([\w\s*]+)\)(?=[\w\s]+\()", bare)) and wrapped[
        1
    ] not in names.types:
        bare = wrapped[2] + " " + bare[wrapped.end() :]
    head, _, rest = bare.partition("(")
    inside, closed, after = re.sub(r"\)\s*throw\s*\(\s*\)", ")", rest).rpartition(")")
    if not closed or not _AFTER_PARAMETERS.fullmatch(after):
        raise WrongValueError(_NO_PROTOTYPE.format(typed=typed[:80], advice=_FORM))
    return head, [] if inside.strip() in ("", "void", "VOID") else re.findall(r"""(?:"[^"]*"|'.'|[^,"])+""", inside)


def parse_parameter(typed: str, names: Names) -> Variable:
    variable = parse_variable(typed, names)
    kind, is_null = variable.type, variable.fixed and variable.constant is None
    if variable.length and not (variable.is_text and variable.length <= LARGEST_BUFFER):
        raise WrongValueError(_ARRAY.format(name=variable.name))
    if not is_null and (kind.base in ("void", "opaque") or kind.pointers > 1):
        raise WrongValueError(_VOID.format(name=variable.name))
    return variable


def parse_variable(typed: str, names: Names, malformed: Text | None = None) -> Variable:
    """A type and a name, with `= value` if it is a constant."""
    declaration, equals, value = (part.strip() for part in _ATTRIBUTE.sub(" ", typed).partition("="))
    tokens = _TOKEN.findall(declaration)
    sizes = []
    while tokens and tokens[-1].startswith("[") and tokens[-1].endswith("]"):
        sizes.append(tokens.pop()[1:-1])
    *words, name = tokens or [""]
    if not (words and re.fullmatch(r"[^\W\d][\w@?$]*|[@?][\w@?$]+", name)) or not all(
        re.fullmatch(r"[*&]|[\w:]+", word) for word in words
    ):
        raise WrongValueError(malformed or _NO_NAME.format(typed=typed.strip()[:60], advice=_FORM))
    length = 1 if sizes else 0
    for size in sizes:
        count = whole_number(size, names.numbers)
        if not size.strip() and len(sizes) == 1:
            words, length = [*words, "*"], 0
        elif not count or not 0 < length * count < 1 << 24:
            raise WrongValueError(_NO_LENGTH.format(name=name))
        else:
            length *= count
    is_null = value in ("NULL", "nullptr")
    kind = parse_type(words, names, may_be_opaque=is_null)
    variable = Variable(name, kind, length, declaration=" ".join(declaration.split()))
    if not equals:
        return variable
    if kind.pointers and is_null:
        return replace(variable, fixed=True)
    if variable.is_text:
        if value != "0" and not re.fullmatch(r'L?"[^"]*"', value):
            raise WrongValueError(_UNQUOTED.format(name=name))
        return replace(variable, fixed=True, constant=value.removeprefix("L")[1:-1])
    if isinstance(kind.base, Structure):
        raise WrongValueError(_STRUCTURE_CONSTANT.format(name=name))
    return replace(variable, fixed=True, constant=number_for(variable, value, names))


def parse_type(tokens: list[str], names: Names, *, may_be_opaque: bool = False) -> CType:
    pointers = sum(token in ("*", "&") for token in tokens)
    before_pointer = tokens[: next((place for place, token in enumerate(tokens) if token in ("*", "&")), len(tokens))]
    words = [token.rpartition("::")[2] for token in tokens if token not in ("*", "&", *_QUALIFIERS)]
    known = names.types.keys() | names.unusable.keys() | {"signed"}
    if known & {*words}:
        words = [word for word in words if word in known or not _MACRO.fullmatch(word)]
    name = _usual_spelling(words)
    if name not in names.types and not (may_be_opaque and pointers):
        if name in names.unusable:
            raise WrongValueError(_UNUSABLE.format(name=name, reason=names.unusable[name]))
        raise WrongValueError(_NO_TYPE.format(words=" ".join(words)[:80], advice=_nearest(name, names)))
    kind = names.types.get(name, CType("opaque"))
    readonly = kind.readonly or (not kind.pointers and bool({"const", "CONST"} & {*before_pointer}))
    return replace(kind, pointers=kind.pointers + pointers, readonly=readonly)


def _nearest(name: str, names: Names) -> Text:
    return suggest(name, [known for known in names.types if known.isupper() == name.isupper()])


def _usual_spelling(words: list[str]) -> str:
    """
    >>> _usual_spelling(["long", "unsigned", "int"]), _usual_spelling(["signed"])
    ('unsigned long', 'int')
    """
    words = sorted(words, key=lambda word: word not in ("signed", "unsigned"))
    name = " ".join(words)
    if name == "signed char":
        return name
    return re.sub(r"^signed (?=\w)|(?<=short) int$|(?<=long) int$|(?<=unsigned) int$", "", name).replace(
        "signed", "int" if name == "signed" else "signed"
    )


def number_for(variable: Variable, typed: str, names: Names) -> float:
    """A constant's value: a number, a character, true or false, or a name that the declarations give to a number."""
    if typed.casefold() in ("true", "false"):
        return int(typed.casefold() == "true")
    if re.fullmatch(r"[+-]?[0-9]{1,20}", typed):
        return int(typed)
    numbers = names.numbers | dict(variable.type.members)
    if (whole := whole_number(typed.rpartition("::")[2], numbers)) is not None:
        return whole
    try:
        value = parse_number(typed.removesuffix("f"))
    except ValueError:
        known = dict(variable.type.members) or numbers
        advice = suggest(typed, known) if known else ""
        raise WrongValueError(_NO_NUMBER.format(name=variable.name, typed=typed[:60], advice=advice)) from None
    if variable.type.base not in FLOATS:
        raise WrongValueError(_NOT_WHOLE.format(name=variable.name, typed=typed))
    return value
