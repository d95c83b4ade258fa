"""`oilcert vectors`: cases with expected values, for unit tests."""

from pathlib import Path

import click

from conformance.cli import bilingual, options
from conformance.cli.console import NEAREST_CHARACTER
from conformance.cli.language import translated
from conformance.cli.listing import print_lines
from conformance.errors import OilcertError
from conformance.exports.vectors import NOTICE, WRITERS, vectors_of
from conformance.files.atomic import write_file
from conformance.standards import default_operations
from conformance.text import Text, printable

_FORMATS = {".csv": "csv", ".json": "json", ".h": "c", ".hpp": "c"}
_WROTE = Text("Wrote {n:,} vectors to {file}.", "В файл {file} записано точек: {n:,}.")
_NOTICE = Text(NOTICE, "Эти точки предназначены для разработки. Совпадение в них не заменяет аттестации.")
_HELP = Text(
    "Export cases with expected values and tolerances, for unit tests that cannot run oilcert.\n\n"
    "The vectors are for development. Passing them is no attestation.\n\n"
    "\b\noilcert vectors --standard gost-8.602 --op density_to_15 --out vectors.h",
    "Выгрузить точки с опорными значениями и допусками для модульных тестов, которые не могут запускать "
    "oilcert.\n\n"
    "Эти точки предназначены для разработки. Совпадение в них не заменяет аттестации.\n\n"
    "\b\noilcert vectors --standard gost-8.602 --op density_to_15 --out vectors.h",
)


@bilingual.command(_HELP)
@options.standards
@options.ops
@bilingual.option(
    "--cases",
    type=click.IntRange(1, 10_000),
    default=100,
    show_default=True,
    metavar="N",
    help=Text("For each operation.", "Число точек на операцию."),
)
@bilingual.option(
    "--seed",
    type=click.IntRange(0, 10**18),
    default=0,
    show_default=True,
    metavar="N",
    help=Text("Chooses the cases.", "Начальное число: определяет выбор точек."),
)
@bilingual.option(
    "--format",
    "layout",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    help=Text(
        "c is a header for C and C++.  [default: by the suffix of --out, or csv]",
        "c — заголовочный файл для C и C++.  [по умолчанию: по расширению в --out или csv]",
    ),
)
@bilingual.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help=Text("[default: standard output]", "Куда записать.  [по умолчанию: стандартный вывод]"),
)
def command(
    standards: tuple[str, ...], ops: tuple[str, ...], cases: int, seed: int, layout: str | None, out: Path | None
) -> None:
    operations = default_operations(standards, ops)
    layout = layout or (_FORMATS.get(out.suffix.lower()) if out else "csv")
    if layout is None:
        raise OilcertError(
            Text(
                "The name {out} does not tell the format. End it in .csv, .json or .h, or give --format.",
                "По имени {out} нельзя определить формат. Допишите .csv, .json или .h или задайте --format.",
            ).format(out=out)
        )
    vectors = {operation: vectors_of(operation, cases, seed) for operation in operations}
    # ASCII reads the same in every compiler and console.
    content = WRITERS[layout](vectors, seed).encode("ascii", NEAREST_CHARACTER)
    if out:
        write_file(out, content)
        click.echo(translated(_WROTE.format(n=sum(map(len, vectors.values())), file=printable(str(out)))), err=True)
    else:
        print_lines(content.decode("ascii").splitlines())
    click.echo(translated(_NOTICE), err=True)
