"""Sentences in English and Russian. Both are written side by side, so neither can be left out."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from string import Formatter
from typing import Any, ClassVar, Literal

Language = Literal["en", "ru"]
LANGUAGES: tuple[Language, ...] = ("en", "ru")
LANGUAGE_VARIABLE = "OILCERT_LANG"


def environment_language() -> Language | None:
    """The language that OILCERT_LANG names, also when it is written as a locale: ru_RU.UTF-8."""
    named = os.environ.get(LANGUAGE_VARIABLE, "").strip(" \"'").lower()
    return next((lang for lang in LANGUAGES if named[:2] == lang and not named[2:3].isalpha()), None)


def number(value: float, lang: Language = "en", spec: str = "") -> str:
    """A number as people write it: no exponent or noise digits by default, and a decimal comma in Russian.

    >>> number(0.1 + 0.2, "ru"), number(1e-5), number(850.0), number(12000, "ru", ",")
    ('0,3', '0.00001', '850', '12\\xa0000')
    """
    if spec:
        digits = format(value, spec)
    elif isinstance(value, int):
        digits = str(value)
    else:
        digits = f"{value + 0.0:.12g}"
        if 1e-15 < abs(value) < 1e15:
            digits = format(Decimal(digits), "f")
    return digits.replace(",", "\N{NO-BREAK SPACE}").replace(".", ",") if lang == "ru" else digits


@lru_cache(maxsize=2048)
def _plain_parts(template: str) -> list[tuple[str, str | None, str]] | None:
    """Each literal, with the name and format of the field after it. None unless all fields are plain names."""
    parts = []
    for literal, name, spec, conversion in Formatter().parse(template):
        if name is not None and (conversion or not name.isidentifier() or "{" in (spec or "")):
            return None
        parts.append((literal, name, spec or ""))
    return parts


class _Filler(Formatter):
    def __init__(self, lang: Language) -> None:
        self.lang = lang

    def fill(self, template: str, fields: dict[str, object]) -> str:
        if (parts := _plain_parts(template)) is None:
            return self.vformat(template, (), fields)
        return "".join([head + self.format_field(fields[name], spec) if name else head for head, name, spec in parts])

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Text | BaseException):
            return Text.of(value).in_language(self.lang)
        if isinstance(value, int | float):
            return number(value, self.lang, format_spec)
        return format(value, format_spec)


_ENGLISH, _RUSSIAN = map(_Filler, LANGUAGES)


@dataclass(frozen=True)
class Text:
    """One sentence or label in both languages."""

    en: str
    ru: str

    @staticmethod
    def verbatim(words: str) -> "Text":
        """Words that are not ours to translate, such as a calculator's error."""
        return Text(words, words)

    @staticmethod
    def of(said: object) -> "Text":
        """A Text, the one that an error carries, or somebody else's words as they are."""
        return said if isinstance(said, Text) else said.text if isinstance(said, Worded) else Text.verbatim(str(said))

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: "Text") -> "Text":
        return Text(self.en + other.en, self.ru + other.ru)

    def in_language(self, lang: Language) -> str:
        return self.ru if lang == "ru" else self.en

    def format(self, **fields: object) -> "Text":
        """Fill the {fields}: numbers get each language's decimal sign, and a Text or an error its translation.

        >>> Text("{x:.2f} {unit}", "{x:.2f} {unit}").format(x=0.5, unit=Text("MPa", "МПа")).ru
        '0,50 МПа'
        """
        return Text(_ENGLISH.fill(self.en, fields), _RUSSIAN.fill(self.ru, fields))

    def join(self, parts: Iterable["Text"]) -> "Text":
        listed = list(parts)
        return Text(self.en.join(part.en for part in listed), self.ru.join(part.ru for part in listed))


class Terminal:
    """The language of what this process itself prints. The command line sets it."""

    chosen: ClassVar[Language | None] = None

    @classmethod
    def language(cls) -> Language:
        return cls.chosen or environment_language() or "en"


class Worded(Exception):
    """An error whose message is a Text. A plugin's plain string stands for both languages."""

    def __init__(self, *args: object) -> None:
        super().__init__(*(item.en if isinstance(item, Text) else item for item in args))
        self.text = Text.of(args[0] if len(args) == 1 else str(self))


def printable(words: str, limit: int = 2000) -> str:
    """Somebody else's text, cut to length, with control characters spelt out so that they stay text.

    >>> print(printable("a\\x1b[2Jb"))
    a\\x1b[2Jb
    """
    cut = words if len(words) <= limit else words[:limit] + "…"
    if cut.isprintable():
        return cut
    return "".join(char if char.isprintable() or char == "\N{NO-BREAK SPACE}" else ascii(char)[1:-1] for char in cut)
