"""`oilcert run`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from conformance.adapters.base import DEFAULT_TIMEOUT, Target
from conformance.api import conclude, source_of
from conformance.cli import options
from conformance.cli.progress import progress_display
from conformance.evidence.folder import prepare_folder, write_folder
from conformance.identity import Details, read_details
from conformance.reports.terminal import summary
from conformance.runner.run import Settings, run
from conformance.text import Text, printable

_WRITTEN = Text("Results and reports: {folder}", "Результаты и протокол: {folder}")


class _RunCommand(click.Command):
    """Keeps what follows `--` apart, since a command of one word would look like a target."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if "--" in args:
            place = args.index("--")
            args, ctx.meta["program"] = args[:place], args[place + 1 :]
        return super().parse_args(ctx, args)


@click.command(cls=_RunCommand)
@click.argument("target", required=False, metavar="[TARGET | -- COMMAND...]")
@options.standards
@options.ops
@options.level
@options.seed
@click.option(
    "--errata",
    type=click.Choice(["corrected", "accept"]),
    default="corrected",
    show_default=True,
    help="Whether an answer that repeats a misprint of the standard passes.",
)
@click.option(
    "--timeout",
    type=options.NUMBER,
    default=DEFAULT_TIMEOUT,
    metavar="SECONDS",
    show_default=True,
    help="The wait for one answer.",
)
@click.option("--jobs", type=int, default=1, metavar="N", help="Run N copies of a slow calculator.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Where to write.  [default: a new folder in oilcert-runs]",
)
@options.formats
@options.lang
@click.option(
    "--details",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="YAML with the protocol's particulars and the declared checksums.",
)
@click.option(
    "--identify",
    type=click.Path(path_type=Path),
    metavar="FILE",
    multiple=True,
    help="A file to checksum, in place of the adapter's own. Repeats.",
)
@options.assignments("--resolution", "OP=STEP", "The step to which the calculator rounds this result.")
@options.assignments("--input-resolution", "INPUT=STEP", "For a log: the step to which this input was recorded.")
@options.assignments("--column", "NAME=HEADING", "For a log: the column of an input, or of `value`.", numeric=False)
@click.option("--worksheet", metavar="NAME", help="For a sheet or log: the worksheet to read.")
@click.option("--python", metavar="PATH", help="Run a Python calculator with this interpreter.")
@click.option("--coverage", is_flag=True, help="Report the lines of a Python calculator that no case reached.")
@click.option("--allow-writes", is_flag=True, help="Consent to writing to a device's registers, without being asked.")
@click.pass_context
def command(ctx: click.Context, /, target: str | None, **given: Any) -> None:
    """Check a calculator against the standards.

    TARGET is a Python file, module or module:object, a YAML manifest, or a filled sheet or log (CSV, XLSX, XLS, ODS).
    A COMMAND after -- is a program that speaks JSON Lines.

    Exit status: 0 conforms, 1 fails, 2 wrong call or unreadable calculator, 3 inconclusive.
    """
    program = ctx.meta.get("program")
    if bool(target) == bool(program):
        raise click.UsageError("Name one calculator: a TARGET, or a COMMAND after --.")
    settings = Settings(
        standards=given["standards"],
        ops=given["ops"],
        level=given["level"],
        seed=given["seed"],
        errata=given["errata"],
        timeout=given["timeout"],
        jobs=given["jobs"],
        resolution=given["resolution"],
        input_resolution=given["input_resolution"],
        details=read_details(given["details"]) if given["details"] else Details(),
        identify=given["identify"],
    )
    reach = Target(
        name="",
        python=given["python"],
        coverage=given["coverage"],
        columns=given["column"],
        worksheet=given["worksheet"],
        consent=lambda writes: _consent(writes, given["allow_writes"]),
    )
    source = source_of(program or target, reach, settings)
    formats, lang = given["formats"], given["lang"]
    prepare_folder(given["out"], formats, lang)
    with progress_display() as progress:
        record = run(source, settings, progress)
    with _first_interrupt_ignored():
        results = conclude(record)
        click.echo(summary(results, lang, colour=sys.stdout.isatty()))
        folder = write_folder(given["out"], record, results, formats, lang)
    click.echo(_WRITTEN.format(folder=printable(str(folder))).in_language(lang))
    ctx.exit(results.exit_status)


def _consent(writes: str, allowed: bool) -> bool:
    click.echo(writes, err=True)
    if allowed or not sys.stdin.isatty():
        return allowed
    with suppress(click.Abort):
        return click.confirm("Write to these registers?", err=True)
    return False


@contextmanager
def _first_interrupt_ignored() -> Iterator[None]:
    """The answers are in, so one Ctrl-C now must not lose them. A second one is obeyed."""
    usual = signal.getsignal(signal.SIGINT)

    def warn(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        click.echo("Saving the results. Press Ctrl-C again to lose them.", err=True)

    signal.signal(signal.SIGINT, warn)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
