"""The `oilcert` command. Each subcommand is a module that exposes `command`, imported only when it is called."""

import gc
import io
import signal
import sys
from importlib import import_module
from typing import Any

import click

from conformance.cli.console import NEAREST_CHARACTER
from conformance.cli.language import translated
from conformance.errors import OilcertError, suggest
from conformance.text import Text, printable
from conformance.version import VERSION

EXIT_WRONG_CALL = 2
EXIT_INCOMPLETE = 3

_NO_COMMAND = Text('There is no command "{name}". {hint}', "Команды «{name}» нет. {hint}")
_COMMANDS = {
    "ui": "Open a local page that needs no commands.",
    "run": "Check a calculator against the standards.",
    "init": "Write a working start for an adapter.",
    "sheet": "Write cases to fill in by hand.",
    "report": "Render a finished run again.",
    "verify": "Check a run's evidence without the calculator.",
    "keygen": "Make a laboratory's signing key.",
    "sign": "Sign a run's evidence.",
    "diff": "Show what changed between two runs.",
    "calc": "Compute one value by the reference.",
    "table": "Print a standard's whole table.",
    "fixtures": "List the printed values.",
    "errata": "List the errors in the printed standards.",
    "vectors": "Export cases with expected values, for unit tests.",
    "schema": "Print the JSON Schema of a format.",
    "selftest": "Check oilcert itself.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _COMMANDS:
            raise click.UsageError(_NO_COMMAND.format(name=cmd_name, hint=suggest(cmd_name, _COMMANDS)).en, ctx)
        command: click.Command = import_module(f"conformance.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OilcertError as error:
            lines = (printable(line) for line in translated(error).split("\n"))
            click.echo(translated(Text("Error: ", "Ошибка: ")) + "\n".join(lines), err=True)
            ctx.exit(EXIT_WRONG_CALL)
        except KeyboardInterrupt:
            # Click would exit with 1, which here means that the calculator fails.
            click.echo(translated(Text("Interrupted.", "Прервано.")), err=True)
            ctx.exit(EXIT_INCOMPLETE)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="oilcert")
def oilcert() -> None:
    """Check crude-oil density software against GOST 8.602, GOST R 8.610, GOST R 8.599 and ISO 9770.

    Exit status: 0 conforms, 1 fails, 2 wrong call or unreadable calculator, 3 inconclusive.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=NEAREST_CHARACTER)
    # A cancelled CI job or a closed terminal cleans up as Ctrl-C does.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    # The work is in arrays, and tracing the objects of the imported libraries again and again costs a tenth of a run.
    gc.set_threshold(100_000)
    try:
        oilcert(prog_name="oilcert", windows_expand_args=False)
    except Exception as error:
        # Python would exit with 1, which here means that the calculator fails.
        if sys.flags.dev_mode:
            raise
        click.echo(f"Error: oilcert itself broke down, so there is no verdict: {printable(repr(error))}", err=True)
        click.echo("Please report it, with the traceback that PYTHONDEVMODE=1 shows.", err=True)
        sys.exit(EXIT_WRONG_CALL)
    finally:
        gc.freeze()
