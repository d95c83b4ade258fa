"""Options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from conformance.cli.language import translated, use_language
from conformance.files.numbers import parse_number
from conformance.text import LANGUAGES, Text

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _number(typed: object) -> float:
    try:
        return parse_number(str(typed))
    except ValueError as error:
        raise ValueError(translated(error)) from error


def _seed(typed: object) -> int | str:
    word = str(typed).strip().lower()
    if word != "fresh" and not (word.isascii() and word.isdecimal() and len(word) < 20):
        raise ValueError(
            translated(
                Text(
                    '"{typed}" is neither a whole number nor "fresh"', "«{typed}» — не целое число и не «fresh»"
                ).format(typed=typed)
            )
        )
    return word if word == "fresh" else int(word)


def _formats(_: click.Context, __: click.Parameter, lists: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for listed in lists for name in listed.lower().replace(",", " ").split()))


NUMBER = click.types.FuncParamType(_number)

standards = click.option("--standard", "standards", multiple=True, metavar="ID", help="Only this standard. Repeats.")
ops = click.option("--op", "ops", multiple=True, metavar="NAME", help="Only this operation. Repeats.")
level = click.option(
    "--level",
    type=click.Choice(["quick", "standard", "exhaustive"]),
    default="standard",
    show_default=True,
    help="How many cases.",
)
seed = click.option(
    "--seed",
    type=click.types.FuncParamType(_seed),
    default="0",
    metavar="N|fresh",
    show_default=True,
    help="A number repeats the cases; `fresh` gives ones that nobody can know beforehand.",
)
formats = click.option(
    "--format",
    "formats",
    multiple=True,
    default=["html"],
    callback=_formats,
    metavar="LIST",
    show_default=True,
    help="Reports to write: junit, md, html, pdf, docx.",
)
lang = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    default="en",
    show_default=True,
    is_eager=True,
    callback=lambda _context, _option, lang: use_language(lang),
    help="The language.",
)


def assignments(flag: str, form: str, purpose: str, numeric: bool = True) -> Decorator:
    """A repeating NAME=VALUE option, given to the command as a dict."""

    def collect(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, Any]:
        collected: dict[str, Any] = {}
        for pair in pairs:
            name, sign, value = (part.strip() for part in pair.partition("="))
            if not (name and sign and value) or name in collected:
                raise click.BadParameter(
                    translated(
                        Text(
                            'write it as {form}, once for each name, and not "{pair}".',
                            "запишите в виде {form}, по одному разу для каждого имени, а не «{pair}».",
                        ).format(form=form, pair=pair)
                    )
                )
            try:
                collected[name] = parse_number(value) if numeric else value
            except ValueError as error:
                raise click.BadParameter(f"{translated(error)}.") from error
        return collected

    return click.option(flag, multiple=True, metavar=form, callback=collect, help=f"{purpose} Repeats.")
