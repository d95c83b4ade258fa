"""Options that several commands share."""

from typing import Any

import click

from conformance.cli import bilingual
from conformance.cli.language import translated
from conformance.files.numbers import parse_number
from conformance.text import Text

_REPEATS = Text(" Repeats.", " Можно повторять.")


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

standards = bilingual.option(
    "--standard",
    "standards",
    multiple=True,
    metavar="ID",
    help=Text("Only this standard. Repeats.", "Только этот стандарт. Можно повторять."),
)
ops = bilingual.option(
    "--op",
    "ops",
    multiple=True,
    metavar="NAME",
    help=Text("Only this operation. Repeats.", "Только эта операция. Можно повторять."),
)
level = bilingual.option(
    "--level",
    type=click.Choice(["quick", "standard", "exhaustive"]),
    default="standard",
    show_default=True,
    help=Text("How many cases.", "Объём проверки: сокращённый, стандартный или полный."),
)
seed = bilingual.option(
    "--seed",
    type=click.types.FuncParamType(_seed),
    default="0",
    metavar="N|fresh",
    show_default=True,
    help=Text(
        "A number repeats the cases; `fresh` gives ones that nobody can know beforehand.",
        "Начальное число: с тем же числом точки повторяются; fresh даёт точки, которых никто не знает заранее.",
    ),
)
formats = bilingual.option(
    "--format",
    "formats",
    multiple=True,
    default=["html"],
    callback=_formats,
    metavar="LIST",
    show_default=True,
    help=Text("Reports to write: junit, md, html, pdf, docx.", "Форматы протокола: junit, md, html, pdf, docx."),
)
lang = bilingual.language_option()


def assignments(flag: str, form: str, purpose: Text, numeric: bool = True) -> bilingual.Decorator:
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
                        ).format(form=bilingual.placeholders(form), pair=pair)
                    )
                )
            try:
                collected[name] = parse_number(value) if numeric else value
            except ValueError as error:
                raise click.BadParameter(f"{translated(error)}.") from error
        return collected

    return bilingual.option(flag, multiple=True, metavar=form, callback=collect, help=purpose + _REPEATS)
