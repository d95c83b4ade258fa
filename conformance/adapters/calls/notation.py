"""Read the notation of a call. It has no arithmetic, so every number that is judged is the calculator's own."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from conformance.adapters.calls.tree import (
    Argument,
    Assign,
    Call,
    Cast,
    Check,
    Index,
    Items,
    Member,
    Name,
    Plain,
    Record,
    Step,
    path_of,
)
from conformance.errors import WrongValueError
from conformance.text import Text, printable

MAX_LENGTH = 10_000
MAX_DEPTH = 40
NAME = r"(?:[^\W\d]|\$)[\w$]*"

_TOKEN = re.compile(
    rf"""[^\S\n]*(?:(?P<number>-?(?:0[xX][0-9a-fA-F]{{1,15}}|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?))
    |(?P<name>{NAME})|(?P<text>"[^"\n]*"|'[^'\n]*')|(?P<comment>(?://|\#)[^\n]*)|(?P<sign>==|\S|\n))""",
    re.VERBOSE,
)
_WORDS = {"true": True, "True": True, "false": False, "False": False, "null": None, "None": None}

_TOO_LARGE = Text(
    "the call is past the limit of {length:,} characters or {depth} levels.",
    "вызов превышает предел: {length:,} знаков или {depth} уровней вложенности.",
).format(length=MAX_LENGTH, depth=MAX_DEPTH)
_EMPTY = Text("the call is empty. Write one such as {example}.", "вызов пуст. Образец: {example}.").format(
    example="Oil.Density(rho, t, p)"
)
_EXPECTED = Text(
    '{wanted} should follow "{before}", not {found}.', "после «{before}» ожидается {wanted}, а не {found}."
)
_WRONG_START = Text("a call cannot begin with {found}.", "вызов не может начинаться с {found}.")
_ARITHMETIC = Text(
    ' A call does no arithmetic: declare the calculator\'s units under "units", and oilcert converts.',
    " В вызове нет арифметики: укажите единицы программы в «units», и oilcert выполнит пересчёт.",
)
_NO_PLACE = Text(
    'only a variable, a field or an item can stand before "=".',
    "перед «=» может стоять только переменная, поле или элемент.",
)
_HUGE = Text("the number {number} is too large.", "число {number} слишком велико.")
_A_NAME, _A_VALUE, _THE_END = Text("a name", "имя"), Text("a value", "значение"), Text("the end", "конец текста")
_A_BREAK = Text('";" or a new line', "«;» или новая строка")
_QUOTED = Text('"{sign}"', "«{sign}»")

T = TypeVar("T")


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse_call(text: str) -> list[Step]:
    """The statements, or WrongValueError.

    >>> parse_call("f(rho).ctl")[0].name
    'ctl'
    """
    if len(text) > MAX_LENGTH:
        raise WrongValueError(_TOO_LARGE)
    return _Parser(text).statements()


def _tokens(text: str) -> list[_Token]:
    tokens, open_brackets = [], 0
    for match in _TOKEN.finditer(text.rstrip()):
        kind = str(match.lastgroup)
        word = match[kind]
        open_brackets += (word in ("(", "[", "{")) - (word in (")", "]", "}"))
        if kind != "comment" and not (word == "\n" and open_brackets):
            tokens.append(_Token(kind, word, match.start(kind)))
    return [*tokens, *[_Token("end", "", len(text))] * 3]


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, _tokens(text)
        self._place = self._depth = 0
        self._statements: list[Step] = []

    def statements(self) -> list[Step]:
        while self._peek().kind != "end":
            if self._take(";", "\n"):
                continue
            statement = self._statement()
            self._statements.append(statement)
            if self._peek().kind != "end" and not self._take(";", "\n"):
                raise self._unexpected(_A_BREAK)
        if not self._statements:
            raise WrongValueError(_EMPTY)
        return self._statements

    def _statement(self) -> Step:
        if self._peek().text in ("var", "let", "const") and self._peek(1).kind == "name":
            self._place += 1
        start = self._peek().start
        left = self._value()
        if self._take("=="):
            right = self._value()
            return Check(left, right, " ".join(self._text[start : self._peek().start].split()))
        if not self._take("="):
            return left
        if not isinstance(left, Name | Member | Index):
            raise WrongValueError(_NO_PLACE)
        return Assign(left, self._value())

    def _value(self) -> Step:
        outer = self._depth
        self._descend()
        value = self._primary()
        while sign := self._take(".", "(", "["):
            self._descend()
            if sign == ".":
                value = Member(value, self._name())
            elif sign == "(":
                value = Call(value, self._list(self._argument, ")"))
            else:
                value = Index(value, self._value())
                self._expect("]")
        self._depth = outer
        return value

    def _primary(self) -> Step:
        if self._take("("):
            name = ".".join(self._path())
            self._expect(")")
            return Cast(name, self._value())
        if self._take("["):
            return Items(self._list(self._value, "]"))
        if self._take("{"):
            return Record(self._list(self._field, "}"))
        kind, word, _ = self._peek()
        if kind not in ("number", "text", "name"):
            raise self._unexpected(_A_VALUE)
        self._place += 1
        if kind != "name":
            return Plain(word[1:-1] if kind == "text" else _number(word))
        if word == "new" and self._peek().kind == "name":
            return self._construction()
        return Plain(_WORDS[word]) if word in _WORDS else Name(word)

    def _construction(self) -> Step:
        made = Call(path_of(*self._path()), self._list(self._argument, ")") if self._take("(") else (), new=True)
        if not self._take("{"):
            return made
        # An initializer is short for a variable, under a name that cannot be typed, and an assignment to each field.
        variable = Name(f"#{self._place}")
        fields = self._list(self._field, "}")
        self._statements += [Assign(variable, made), *(Assign(Member(variable, key), value) for key, value in fields)]
        return variable

    def _argument(self) -> Argument:
        name = ""
        if self._peek().kind == "name" and self._peek(1).text in ("=", ":"):
            name = self._name()
            self._place += 1
        mode = self._peek().text
        if mode not in ("out", "ref") or self._peek(1).kind != "name":
            return Argument(self._value(), name)
        # C# may give a type here: "out var ctl".
        self._place += 2 if self._peek(2).kind == "name" else 1
        variable = self._name()
        return Argument(Name(variable), name, "out" if mode == "out" else "ref", variable)

    def _field(self) -> tuple[str, Step]:
        if self._peek().kind == "text" and self._peek(1).text in ("=", ":"):
            key = self._peek().text[1:-1]
            self._place += 1
        else:
            key = self._name()
        return key, self._value() if self._take("=", ":") else Name(key)

    def _list(self, read: Callable[[], T], closing: str) -> tuple[T, ...]:
        items = []
        while not self._take(closing):
            items.append(read())
            if not self._take(","):
                self._expect(closing)
                break
        return tuple(items)

    def _path(self) -> list[str]:
        parts = [self._name()]
        while self._take("."):
            self._descend()
            parts.append(self._name())
        return parts

    def _name(self) -> str:
        if self._peek().kind != "name":
            raise self._unexpected(_A_NAME)
        self._place += 1
        return self._peek(-1).text

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise WrongValueError(_TOO_LARGE)

    def _peek(self, ahead: int = 0) -> _Token:
        return self._tokens[self._place + ahead]

    def _take(self, *signs: str) -> str:
        word = self._peek().text
        if word not in signs:
            return ""
        self._place += 1
        return word

    def _expect(self, sign: str) -> None:
        if not self._take(sign):
            raise self._unexpected(_QUOTED.format(sign=sign))

    def _unexpected(self, wanted: Text) -> WrongValueError:
        token = self._peek()
        found = _THE_END if token.kind == "end" else _QUOTED.format(sign=printable(token.text, 30))
        before = printable(" ".join(self._text[: token.start].split())[-40:])
        words = (_EXPECTED if before else _WRONG_START).format(wanted=wanted, before=before, found=found)
        return WrongValueError(words + _ARITHMETIC if token.text.startswith(tuple("+-*/^")) else words)


def _number(word: str) -> int | float:
    if "x" in word.lower():
        return int(word, 16)
    if re.fullmatch(r"-?[0-9]{1,18}", word):
        return int(word)
    if not math.isfinite(float(word)):
        raise WrongValueError(_HUGE.format(number=word[:30]))
    return float(word)
