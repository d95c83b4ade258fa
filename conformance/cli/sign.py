"""`oilcert sign`."""

from pathlib import Path

import click

from conformance.cli import bilingual
from conformance.cli.keygen import passphrase
from conformance.cli.language import translated
from conformance.evidence.vouching import sign_folder
from conformance.text import Text, printable

_SIGNED = Text("Signed {folder} with the key {fingerprint}.", "Папка {folder} подписана ключом {fingerprint}.")
_HELP = Text(
    "Verify a run's folder, then sign its manifest. Nothing is written into the folder afterwards.\n\n"
    "This is no qualified electronic signature.",
    "Проверить папку прогона и подписать её опись. После этого в папку ничего не записывается.\n\n"
    "Эта подпись не является квалифицированной электронной подписью.",
)


@bilingual.command(_HELP)
@bilingual.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@bilingual.option(
    "--key",
    required=True,
    type=click.Path(path_type=Path),
    metavar="NAME.key",
    help=Text("The private key.", "Закрытый ключ."),
)
def command(folder: Path, key: Path) -> None:
    fingerprint = sign_folder(folder, key, passphrase)
    click.echo(printable(translated(_SIGNED.format(folder=folder, fingerprint=fingerprint))))
