"""Discovery at the terminal, for `oilcert init --from`."""

import sys
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import click

from conformance.adapters.questions import STANDARD, OpenQuestionsError
from conformance.cli import bilingual
from conformance.cli.listing import console_line
from conformance.cli.questions import ask
from conformance.discovery import Discovery, Looking, Proposal, discover, reasons, summary
from conformance.errors import OilcertError
from conformance.standards import CORE
from conformance.text import Language, Text

_CONFIRM_MACROS = Text("Run these macros?", "Запустить эти макросы?")
_NOTHING = Text(
    "Nothing in {name} could be wired to an operation, so nothing was written. To describe it by hand, see: "
    "oilcert init --help",
    "В {name} не найдено ничего, что можно подключить как операцию, поэтому ничего не записано. Как описать "
    "программу вручную, см.: oilcert init --help",
)


def discovered(
    path: Path, folder: Path, lang: Language, allow_macros: bool, column: dict[str, str], **choices: Any
) -> Discovery:
    """Shows what was found and what was left out. It is an error if nothing could be wired."""

    def say(line: Text) -> None:
        click.echo(console_line(line, lang))

    @cache
    def macro_consent(notice: Text | str) -> bool:
        click.echo(Text.of(notice).in_language(lang), err=True)
        if allow_macros or not sys.stdin.isatty():
            return allow_macros
        return bilingual.confirm(_CONFIRM_MACROS)

    found = _with_answers(
        path, Looking(folder=folder, announce=say, macro_consent=macro_consent, columns=column, **choices)
    )
    for line in summary(*found):
        say(line)
    if not found.wiring.operations:
        raise OilcertError(_NOTHING.format(name=path))
    return found


def _by_the_usual_standard(path: Path, looking: Looking) -> Discovery:
    """For a log that names none, where nobody is there to ask."""
    found = discover(path, replace(looking, standards=CORE[:1]))
    found.wiring.notes.append(reasons.ASSUMED.format(standard=CORE[0]))
    for wired in found.wiring.operations:
        wired.proposals = [*wired.proposals, Proposal("standards", CORE[0])]
    return found


def _with_answers(path: Path, looking: Looking) -> Discovery:
    while True:
        try:
            return discover(path, looking)
        except OpenQuestionsError as error:
            if not sys.stdin.isatty() and any(question.key == STANDARD for question in error.questions):
                return _by_the_usual_standard(path, looking)
            if (answers := ask(error)) is None:
                raise
        looking = replace(
            looking, standards=answers.standards or looking.standards, columns={**looking.columns, **answers.columns}
        )
