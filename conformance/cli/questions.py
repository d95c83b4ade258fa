"""Ask at the terminal what a file cannot tell."""

import sys

import click

from conformance.adapters.questions import Answers, OpenQuestionsError
from conformance.cli.language import translated
from conformance.text import Text, printable

_NUMBER = Text("Number", "Номер")
_NEXT_TIME = Text("To skip these questions next time, add: {flags}", "Чтобы не отвечать снова, добавьте: {flags}")


def ask(error: OpenQuestionsError) -> Answers | None:
    """None where nobody is there to answer."""
    if not _is_attended():
        return None
    answers, flags = {}, []
    for question in error.questions:
        _say(question.text)
        for number, option in enumerate(question.options, 1):
            _say(Text.verbatim(f"  {number}. ") + question.described(option))
        try:
            chosen = click.prompt(translated(_NUMBER), type=click.IntRange(1, len(question.options)), err=True)
        except click.Abort:
            return None
        answers[question.key] = question.options[chosen - 1].value
        flags.append(question.flag(answers[question.key]))
    _say(_NEXT_TIME.format(flags=" ".join(flags)))
    return Answers.of(answers)


def _is_attended() -> bool:
    return sys.stdin.isatty()


def _say(line: Text) -> None:
    click.echo(printable(translated(line)), err=True)
