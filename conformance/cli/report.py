"""`oilcert report`."""

from pathlib import Path

import click

from conformance.cli import options
from conformance.data.results import load_results
from conformance.errors import OilcertError
from conformance.evidence.folder import write_reports
from conformance.evidence.manifest import MANIFEST_FILE, digest, is_signed, read_manifest
from conformance.evidence.store import RESULTS_FILE
from conformance.reports import check_formats
from conformance.text import Language, printable


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@options.formats
@options.lang
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Where to write.  [default: the run's folder; beside it, if it is signed]",
)
def command(folder: Path, formats: tuple[str, ...], lang: Language, out: Path | None) -> None:
    """Render a finished run again, in another language or format, without the calculator."""
    check_formats(formats, lang)
    if folder.name == RESULTS_FILE and folder.is_file():
        folder = folder.parent
    if not folder.is_dir():
        raise OilcertError(f"There is no folder {folder}. Name the folder that holds {RESULTS_FILE}.")
    results = load_results(folder)
    if (folder / MANIFEST_FILE).exists() and read_manifest(folder).sha256.get(RESULTS_FILE) != digest(
        folder / RESULTS_FILE
    ):
        raise OilcertError(f"{folder / RESULTS_FILE} has changed since the run. See: oilcert verify {folder}")
    if out and out.resolve() != folder.resolve() and (out / MANIFEST_FILE).exists():
        raise OilcertError(f"{out} holds another run. Choose another --out.")
    if out is None and is_signed(folder):
        out = folder.resolve().with_name(f"{folder.resolve().name}-reports")
        click.echo(printable(f"{folder} is signed and stays as it is."))
    for path in write_reports(out or folder, results, formats, lang):
        click.echo(printable(str(path)))
