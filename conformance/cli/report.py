"""`oilcert report`."""

from pathlib import Path

import click

from conformance.cli import bilingual, options
from conformance.errors import OilcertError
from conformance.evidence.digests import is_signed
from conformance.evidence.folder import render_again
from conformance.evidence.store import RESULTS_FILE
from conformance.reports import check_formats
from conformance.text import Language, Text, printable

_HELP = Text(
    "Render a finished run again, in another language or format, without the calculator.",
    "Заново оформить протокол завершённого прогона, на другом языке или в другом формате. Программа для этого не "
    "нужна.",
)


@bilingual.command(_HELP)
@bilingual.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@options.formats
@options.lang
@bilingual.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help=Text(
        "Where to write.  [default: the run's folder; beside it, if it is signed]",
        "Куда записать.  [по умолчанию: в папку прогона, а если она подписана — рядом с ней]",
    ),
)
def command(folder: Path, formats: tuple[str, ...], lang: Language, out: Path | None) -> None:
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
    if out is None and is_signed(folder):
        out = folder.resolve().with_name(f"{folder.resolve().name}-reports")
        click.echo(
            printable(
                Text("{folder} is signed and stays as it is.", "Папка {folder} подписана и остаётся без изменений.")
                .format(folder=folder)
                .in_language(lang)
            )
        )
    for path in render_again(folder, formats, lang, out):
        click.echo(printable(str(path)))
