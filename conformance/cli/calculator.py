"""What the commands that open a calculator share: how it is named, and how consent is asked."""

import sys
from functools import partial

import click

from conformance.cli import bilingual
from conformance.cli.language import translated
from conformance.job.job import FrontEnd
from conformance.text import Text

ONE_CALCULATOR = Text(
    'Name one calculator: a TARGET, or a COMMAND after --, or "target" or "command" in oilcert.toml.',
    "Укажите одну программу: файлом, командой после -- либо ключом «target» или «command» в oilcert.toml.",
)
_CONFIRM_WRITES = Text("Write to these registers?", "Записать в эти регистры?")
_CONFIRM_MACROS = Text("Run these macros?", "Запустить эти макросы?")


class WithProgram(bilingual.Command):
    """Keeps what follows `--` apart, since a command of one word would look like a target."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if "--" in args:
            place = args.index("--")
            args, ctx.meta["program"] = args[:place], args[place + 1 :]
        return self.parse_own(ctx, args)

    def parse_own(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, list(args))


def asking_consent(allow_writes: bool, allow_macros: bool) -> FrontEnd:
    return FrontEnd(
        consent=partial(_consent, _CONFIRM_WRITES, allow_writes),
        macro_consent=partial(_consent, _CONFIRM_MACROS, allow_macros),
    )


def _consent(question: Text, allowed: bool, notice: Text) -> bool:
    click.echo(translated(notice), err=True)
    if allowed or not sys.stdin.isatty():
        return allowed
    return bilingual.confirm(question)
