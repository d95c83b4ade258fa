"""`oilcert report`."""

from pathlib import Path

import click

from conformance.cli import options
from conformance.data.results import load_results
from conformance.errors import OilcertError
from conformance.evidence.digests import MANIFEST_FILE, digest, is_signed, read_manifest
from conformance.evidence.folder import write_reports
from conformance.evidence.store import RESULTS_FILE
from conformance.reports import check_formats
from conformance.text import Language, Text, printable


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
        raise OilcertError(
            Text(
                "There is no folder {folder}. Name the folder that holds {file}.",
                "Папки {folder} нет. Укажите папку, в которой лежит {file}.",
            ).format(folder=folder, file=RESULTS_FILE)
        )
    results = load_results(folder)
    if (folder / MANIFEST_FILE).exists() and read_manifest(folder).sha256.get(RESULTS_FILE) != digest(
        folder / RESULTS_FILE
    ):
        raise OilcertError(
            Text(
                "{file} has changed since the run. See: oilcert verify {folder}",
                "Файл {file} изменён после проверки. Подробности: oilcert verify {folder}",
            ).format(file=folder / RESULTS_FILE, folder=folder)
        )
    if out and out.resolve() != folder.resolve() and (out / MANIFEST_FILE).exists():
        raise OilcertError(
            Text(
                "{out} holds another run. Choose another --out.",
                "В {out} хранится другая проверка. Выберите другую папку в --out.",
            ).format(out=out)
        )
    if out is None and is_signed(folder):
        out = folder.resolve().with_name(f"{folder.resolve().name}-reports")
        click.echo(
            printable(
                Text("{folder} is signed and stays as it is.", "Папка {folder} подписана и остаётся без изменений.")
                .format(folder=folder)
                .in_language(lang)
            )
        )
    for path in write_reports(out or folder, results, formats, lang):
        click.echo(printable(str(path)))
