"""The `oilcert` command. Each subcommand is a module that exposes `command`, imported only when it is called."""

import gc
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from conformance.cli import bilingual
from conformance.cli.console import NEAREST_CHARACTER
from conformance.cli.language import language_in, translated, use_language
from conformance.errors import OilcertError, suggest, system_reason
from conformance.text import LANGUAGE_VARIABLE, Text, environment_language, printable
from conformance.version import VERSION

EXIT_WRONG_CALL = 2
EXIT_INCOMPLETE = 3
_BLAS_THREADS = "OPENBLAS_NUM_THREADS"

_NO_COMMAND = Text('There is no command "{name}". {hint}', "Команды «{name}» нет. {hint}")
_UNUSABLE = Text("Cannot use {path}: {reason}.", "Не удаётся обратиться к {path}: {reason}.")
_NO_LANGUAGE = Text(
    'Error: {name} is "{value}". Set it to en or ru.', "Ошибка: в {name} записано «{value}». Задайте en или ru."
)
_BROKE_DOWN = Text(
    "Error: oilcert itself broke down, so there is no verdict: {error}\n"
    "Please report it, with the traceback that PYTHONDEVMODE=1 shows.",
    "Ошибка: сбой в самом oilcert, поэтому заключения нет: {error}\n"
    "Сообщите о нём разработчикам и приложите трассировку, которая выводится при PYTHONDEVMODE=1.",
)
_HELP = Text(
    "Check crude-oil density software against GOST 8.602, GOST R 8.610, GOST R 8.599 and ISO 9770.\n\n"
    "Exit status: 0 conforms, 1 fails, 2 wrong call or unreadable calculator, 3 inconclusive.",
    "Проверка программ расчёта плотности нефти по ГОСТ 8.602, ГОСТ Р 8.610, ГОСТ Р 8.599 и ИСО 9770.\n\n"
    "Код завершения: 0 — соответствует, 1 — не соответствует, 2 — неверный вызов или программа недоступна, "
    "3 — соответствие не установлено.",
)
_COMMANDS = {
    "ui": Text("Open a local page that needs no commands.", "Открыть страницу для работы без команд."),
    "run": Text("Check a calculator against the standards.", "Проверить программу на соответствие стандартам."),
    "init": Text("Write a working start for an adapter.", "Создать заготовку адаптера или манифест."),
    "programme": Text("Write the test programme, to agree before a run.", "Составить программу испытаний."),
    "sheet": Text("Write cases to fill in by hand.", "Создать бланк для заполнения вручную."),
    "report": Text("Render a finished run again.", "Заново оформить протокол завершённого прогона."),
    "verify": Text("Check a run's evidence without the calculator.", "Проверить материалы испытаний без программы."),
    "keygen": Text("Make a laboratory's signing key.", "Создать ключ подписи лаборатории."),
    "sign": Text("Sign a run's evidence.", "Подписать материалы испытаний."),
    "diff": Text("Show what changed between two runs.", "Показать различия двух прогонов."),
    "calc": Text("Compute one value by the reference.", "Вычислить одно опорное значение."),
    "table": Text("Print a standard's whole table.", "Вывести таблицу стандарта целиком."),
    "fixtures": Text("List the printed values.", "Перечислить значения, напечатанные в стандартах."),
    "errata": Text("List the errors in the printed standards.", "Перечислить опечатки в стандартах."),
    "vectors": Text(
        "Export cases with expected values, for unit tests.", "Выгрузить точки с опорными значениями для тестов."
    ),
    "schema": Text("Print the JSON Schema of a format.", "Вывести схему формата (JSON Schema)."),
    "selftest": Text("Check oilcert itself.", "Проверить сам oilcert."),
}


@contextmanager
def _without_blas_threads() -> Iterator[None]:
    """numpy starts a thread for each core as it loads, and oilcert has no work for them. Calculators keep theirs."""
    ours = _BLAS_THREADS not in os.environ
    os.environ.setdefault(_BLAS_THREADS, "1")
    try:
        yield
    finally:
        if ours:
            del os.environ[_BLAS_THREADS]


def _refuse(ctx: click.Context, reason: Text) -> None:
    lines = (printable(line) for line in translated(Text("Error: ", "Ошибка: ") + reason).split("\n"))
    click.echo("\n".join(lines), err=True)
    ctx.exit(EXIT_WRONG_CALL)


class _Commands(bilingual.Command, click.Group):
    def main(self, args: Sequence[str] | None = None, *more: Any, **settings: Any) -> Any:
        chosen = language_in(sys.argv[1:] if args is None else args) or environment_language()
        if not chosen and (value := os.environ.get(LANGUAGE_VARIABLE, "").strip()):
            error = _NO_LANGUAGE.format(name=LANGUAGE_VARIABLE, value=printable(value))
            click.echo(f"{error.en}\n{error.ru}", err=True)
            sys.exit(EXIT_WRONG_CALL)
        use_language(chosen or "en")
        # To a command it is as if --lang had been given to it, so the choice also wins over a settings file.
        given = {"lang": chosen} if chosen else {}
        return super().main(args, *more, default_map=given | dict.fromkeys(_COMMANDS, given), **settings)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _COMMANDS:
            raise click.UsageError(
                translated(_NO_COMMAND.format(name=printable(cmd_name), hint=suggest(cmd_name, _COMMANDS))), ctx
            )
        with _without_blas_threads():
            command: click.Command = import_module(f"conformance.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section(translated(Text("Commands", "Команды"))):
            formatter.write_dl([(name, translated(purpose)) for name, purpose in _COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OilcertError as error:
            _refuse(ctx, error.text)
        except OSError as error:
            if error.filename is None:
                raise
            _refuse(ctx, _UNUSABLE.format(path=str(error.filename), reason=system_reason(error)))
        except KeyboardInterrupt:
            # Click would exit with 1, which here means that the calculator fails.
            click.echo(translated(Text("Interrupted.", "Прервано.")), err=True)
            ctx.exit(EXIT_INCOMPLETE)


@bilingual.command(
    _HELP,
    cls=_Commands,
    invoke_without_command=True,
    no_args_is_help=True,
    subcommand_metavar="COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(
    VERSION,
    prog_name="oilcert",
    message="%(prog)s, version %(version)s",
    cls=bilingual.Option,
    words=Text("Show the version and exit.", "Показать версию."),
)
@click.pass_context
def oilcert(ctx: click.Context, /) -> None:
    if ctx.invoked_subcommand is None:
        raise click.exceptions.NoArgsIsHelpError(ctx)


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
    # The calculator waits while work in the background keeps the thread that feeds it from running.
    sys.setswitchinterval(0.001)
    try:
        oilcert(prog_name="oilcert", windows_expand_args=False)
    except Exception as error:
        # Python would exit with 1, which here means that the calculator fails.
        if sys.flags.dev_mode:
            raise
        click.echo(translated(_BROKE_DOWN.format(error=printable(repr(error)))), err=True)
        sys.exit(EXIT_WRONG_CALL)
    finally:
        gc.freeze()
