"""The page's language, and how a template shows sentences, numbers and other people's text."""

import math
import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any
from urllib.parse import quote, urlencode

from flask import g, request
from jinja2 import Undefined, pass_context
from markupsafe import Markup

from conformance.reports.digits import numeral, with_unit
from conformance.reports.drawing import Drawing, svg
from conformance.reports.words import in_words, without_flags
from conformance.standards import Operation
from conformance.text import LANGUAGES, Language, Text, number, printable
from conformance.ui.site import site

LANGUAGE_COOKIE = "oilcert-lang"
_LONGEST_LINE = 20_000
_OWN_FOLDERS = (r"/(tests/[\d_-]+/((draft|run-\d+)/\.\./files|files|draft|run-\d+)|scratch/\w+/\w+|keys)/").replace(
    "/", r"[\\/]"
)
_OWN_MANIFEST = (
    r"[\\/]tests[\\/][\d_-]+[\\/](draft|run-\d+)[\\/][^\\/\n]+\.yaml(, \w+ \d+)?: (?P<first>[а-я]|t(?=he ))?"
)
_RUSSIAN_UNITS = {
    "kg": "кг", "g": "г", "t": "т", "m": "м", "cm": "см", "L": "л", "bbl": "барр.", "K": "К", "Pa": "Па", "kPa": "кПа",
    "MPa": "МПа", "bar": "бар", "kgf": "кгс", "atm": "атм", "abs": "абс.", "SG": "отн. плотность",
}  # fmt: skip


def language() -> Language:
    """The switch, then --lang, then the browser."""
    wishes = (
        request.args.get("lang"),
        request.cookies.get(LANGUAGE_COOKIE),
        site().lang,
        *(tag[:2].lower() for tag in request.accept_languages.values()),
    )
    return next((lang for wish in wishes for lang in LANGUAGES if lang == wish), "en")


def in_language(lang: Language) -> str:
    """The address of this screen in another language."""
    kept = {name: value for name, value in request.args.items() if name != "token"}
    return f"{request.script_root}{quote(request.path)}?{urlencode(kept | {'lang': lang})}"


def say(en: str, ru: str, **fields: object) -> Text:
    """A template's own sentence."""
    return Text(en, ru).format(**fields) if fields else Text(en, ru)


@pass_context
def shown(_: object, value: object) -> object:
    """Whatever a template prints comes through here, and is then escaped."""
    if isinstance(value, Markup):
        return value
    # An inline "if" with no "else" gives an undefined value, which is not the strict kind.
    if value is None or type(value) is Undefined:
        return ""
    if isinstance(value, float):
        return number(value, g.lang)
    if isinstance(value, datetime):
        return value.strftime("%d.%m.%Y %H:%M" if g.lang == "ru" else "%Y-%m-%d %H:%M")
    if isinstance(value, Text):
        # The folders and the manifests that the page made mean nothing to the user.
        work = re.escape(str(site().work.path))
        value = re.sub(work + _OWN_MANIFEST, lambda found: (found["first"] or "").upper(), value.in_language(g.lang))
        value = re.sub(work + _OWN_FOLDERS, "", value)
    if isinstance(value, str):
        return "\n".join(printable(line.expandtabs(4), _LONGEST_LINE) for line in re.split(r"\r?\n", value))
    return value


def picture(drawing: Drawing) -> Markup:
    return Markup(svg(drawing))


def unit_name(unit: Text | str) -> Text:
    """
    >>> unit_name("kgf/cm² abs").ru
    'кгс/см² абс.'
    """
    name = Text.of(unit)
    return Text(name.en, re.sub("[A-Za-z]+", lambda symbol: _RUSSIAN_UNITS.get(symbol[0], symbol[0]), name.ru))


def capital(words: Text) -> Text:
    """A symbol keeps its case."""
    return Text(*(re.sub(r"^[a-zа-яё]{2}", lambda start: start[0].capitalize(), part) for part in (words.en, words.ru)))


def no_flags(said: Text) -> Text:
    """Without the advice on what to type at a terminal. Lines stay as they are."""
    kept = ([without_flags(Text.verbatim(line)).en for line in words.split("\n")] for words in (said.en, said.ru))
    return Text(*map("\n".join, kept))


def joined(parts: Iterable[Text | str], between: str = ", ") -> Text:
    return Text.verbatim(between).join(map(Text.of, parts))


def duration(seconds: float) -> Text:
    """No more exact than a forecast is.

    >>> [duration(seconds).en for seconds in (7, 200, 9000, 400_000)]
    ['about 10 s', 'about 3 min', 'about 2.5 h', 'about 5 days']
    """
    if seconds < 55:
        return Text("about {n} s", "около {n} с").format(n=max(1, round(seconds / 10)) * 10)
    if seconds < 5400:
        return Text("about {n} min", "около {n} мин").format(n=round(seconds / 60))
    if seconds < 48 * 3600:
        return Text("about {n} h", "около {n} ч").format(n=round(seconds / 1800) / 2)
    return Text("about {n} days", "около {n} сут").format(n=round(seconds / 86_400))


def figure(value: float, operation: Operation, expected: float) -> Text:
    """A result with its unit, to a hundredth of the tolerance."""
    step = operation.tolerance * (abs(expected) / 100 if operation.relative else 1)
    decimals = max(0, 2 - math.floor(math.log10(step) + 1e-3)) if step > 0 else 4
    return with_unit(numeral(value, f".{decimals}f", max(1e6, 100 * abs(expected))), operation.unit)


def signature(operation: Operation) -> str:
    inputs = ", ".join(item.symbol or item.name for item in operation.inputs)
    return f"{inputs} → {operation.symbol}" if operation.symbol else inputs


def as_typed(values: Mapping[str, float]) -> dict[str, str]:
    """With every digit, for a link that fills a form."""
    sign = "," if g.lang == "ru" else "."
    return {name: repr(value).removesuffix(".0").replace(".", sign) for name, value in values.items()}


def meanings(operations: Iterable[Operation]) -> dict[str, Text]:
    """For a list to choose from."""
    return {operation.name: in_words(operation.meaning) for operation in operations}


def as_choices(items: Iterable[Any], value: str = "", label: str = "") -> dict[object, object]:
    """For a list to choose from: plain values, or two attributes of each item."""
    return {getattr(item, value, item): getattr(item, label, item) for item in items}


FUNCTIONS: dict[str, Any] = {"say": say, "in_language": in_language, "duration": duration}
FILTERS: dict[str, Any] = {
    "as_choices": as_choices,
    "capital": capital,
    "figure": figure,
    "in_words": in_words,
    "joined": joined,
    "meanings": meanings,
    "no_flags": no_flags,
    "typed": as_typed,
    "picture": picture,
    "signature": signature,
    "significant": lambda value: float(f"{value:.10g}"),
    "unit": unit_name,
}
