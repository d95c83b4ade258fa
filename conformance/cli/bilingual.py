"""Click's commands, options and questions, with their words given as `Text`."""

import re
from collections.abc import Callable
from typing import Any

import click

from conformance.cli.language import translated, use_language
from conformance.text import LANGUAGES, Text

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_PLACEHOLDERS = {
    "ARGS": "АРГУМЕНТЫ", "COMMAND": "КОМАНДА", "DIR": "ПАПКА", "FILE": "ФАЙЛ", "FOLDER": "ПАПКА",
    "HEADING": "ЗАГОЛОВОК", "HIGH": "ДО", "ID": "КОД", "INPUT": "ВЕЛИЧИНА", "KIND": "ВИД", "LIST": "СПИСОК",
    "LOW": "ОТ", "NAME": "ИМЯ", "NEW": "НОВЫЙ", "OLD": "ПРЕЖНИЙ", "OP": "ОПЕРАЦИЯ", "OPTIONS": "ПАРАМЕТРЫ",
    "PATH": "ПУТЬ", "KEY": "КЛЮЧ", "SECONDS": "СЕКУНДЫ", "STANDARD": "СТАНДАРТ", "STEP": "ШАГ",
    "TABLE": "ТАБЛИЦА", "TARGET": "ПРОГРАММА", "TEXT": "ТЕКСТ", "VALUE": "ЗНАЧЕНИЕ",
}  # fmt: skip
_SHOW_HELP = Text("Show this message and exit.", "Показать эту справку.")
_YES_OR_NO = Text("{question} [y/N]", "{question} [д/Н]")
_ANSWER_AGAIN = Text("Answer y or n.", "Ответьте «да» или «нет».")
_ANSWERS = dict.fromkeys(("y", "yes", "д", "да"), True) | dict.fromkeys(("", "n", "no", "н", "нет"), False)


def placeholders(form: str) -> Text:
    """What stands for a value in a usage line.

    >>> placeholders("[NAME=VALUE]...").ru
    '[ИМЯ=ЗНАЧЕНИЕ]...'
    """
    return Text(form, re.sub("[A-Z]+", lambda word: _PLACEHOLDERS.get(word[0], word[0]), form))


class Argument(click.Argument):
    def make_metavar(self, ctx: click.Context) -> str:
        return translated(placeholders(super().make_metavar(ctx)))


class Option(click.Option):
    def __init__(self, *args: Any, words: Text, **attrs: Any) -> None:
        super().__init__(*args, **attrs)
        self.words, self.help = words, words.en

    def make_metavar(self, ctx: click.Context) -> str:
        return translated(placeholders(super().make_metavar(ctx)))

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = translated(self.words)
        return super().get_help_record(ctx)


class Command(click.Command):
    """Takes --lang, whether or not its function asks for the value."""

    def __init__(self, *args: Any, words: Text, last_words: Text | None = None, **attrs: Any) -> None:
        super().__init__(*args, **attrs)
        self.words, self.last_words, self.help = words, last_words, words.en
        if all(param.name != "lang" for param in self.params):
            language_option(expose_value=False)(self)

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [translated(placeholders(piece)) for piece in super().collect_usage_pieces(ctx)]

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.help = translated(self.words)
        self.epilog = translated(self.last_words) if self.last_words else None
        if help_option := self.get_help_option(ctx):
            help_option.help = translated(_SHOW_HELP)
        super().format_help(ctx, formatter)


def command(
    words: Text, last_words: Text | None = None, cls: type[Command] = Command, **attrs: Any
) -> Callable[[Callable[..., Any]], Command]:
    """The help stands above the options, and the last words below. A paragraph after a line "\\b" is not wrapped."""
    return click.command(cls=cls, words=words, last_words=last_words, **attrs)


def argument(*names: str, **attrs: Any) -> Decorator:
    return click.argument(*names, cls=Argument, **attrs)


def option(*names: str, help: Text, **attrs: Any) -> Decorator:
    return click.option(*names, cls=Option, words=help, **attrs)


def language_option(expose_value: bool = True) -> Decorator:
    return option(
        "--lang",
        type=click.Choice(LANGUAGES, case_sensitive=False),
        default="en",
        is_eager=True,
        expose_value=expose_value,
        callback=lambda _context, _option, lang: use_language(lang),
        help=Text("The language.  [default: OILCERT_LANG, or en]", "Язык.  [по умолчанию: OILCERT_LANG или en]"),
    )


def confirm(question: Text) -> bool:
    """No, unless the answer is yes in either language."""
    prompt = translated(_YES_OR_NO.format(question=question))
    while True:
        try:
            answer = click.prompt(prompt, default="", show_default=False, err=True).strip().lower()
        except click.Abort:
            return False
        if answer in _ANSWERS:
            return _ANSWERS[answer]
        click.echo(translated(_ANSWER_AGAIN), err=True)
