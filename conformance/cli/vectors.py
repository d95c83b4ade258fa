"""`oilcert vectors`: cases with expected values, for unit tests."""

from pathlib import Path

import click

from conformance.cli import options
from conformance.cli.console import NEAREST_CHARACTER
from conformance.cli.listing import print_lines
from conformance.errors import OilcertError
from conformance.exports.vectors import NOTICE, WRITERS, vectors_of
from conformance.files.atomic import write_file
from conformance.standards import default_operations
from conformance.text import Text, printable

_FORMATS = {".csv": "csv", ".json": "json", ".h": "c", ".hpp": "c"}


@click.command("vectors")
@options.standards
@options.ops
@click.option(
    "--cases", type=click.IntRange(1, 10_000), default=100, show_default=True, metavar="N", help="For each operation."
)
@click.option(
    "--seed", type=click.IntRange(0, 10**18), default=0, show_default=True, metavar="N", help="Chooses the cases."
)
@click.option(
    "--format",
    "layout",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    help="c is a header for C and C++.  [default: by the suffix of --out, or csv]",
)
@click.option("--out", type=click.Path(path_type=Path), metavar="FILE", help="[default: standard output]")
def command(
    standards: tuple[str, ...], ops: tuple[str, ...], cases: int, seed: int, layout: str | None, out: Path | None
) -> None:
    """Export cases with expected values and tolerances, for unit tests that cannot run oilcert.

    The vectors are for development. Passing them is no attestation.

    \b
    oilcert vectors --standard gost-8.602 --op density_to_15 --out vectors.h
    """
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
        click.echo(f"Wrote {sum(map(len, vectors.values())):,} vectors to {printable(str(out))}.", err=True)
    else:
        print_lines(content.decode("ascii").splitlines())
    click.echo(NOTICE, err=True)
