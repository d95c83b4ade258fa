"""`oilcert sign`."""

from pathlib import Path

import click

from conformance.cli.keygen import passphrase
from conformance.cli.language import translated
from conformance.evidence.vouching import sign_folder
from conformance.text import Text, printable

_SIGNED = Text("Signed {folder} with the key {fingerprint}.", "Папка {folder} подписана ключом {fingerprint}.")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--key", required=True, type=click.Path(path_type=Path), metavar="NAME.key", help="The private key.")
def command(folder: Path, key: Path) -> None:
    """Verify a run's folder, then sign its manifest. Nothing is written into the folder afterwards.

    This is no qualified electronic signature.
    """
    fingerprint = sign_folder(folder, key, passphrase)
    click.echo(printable(translated(_SIGNED.format(folder=folder, fingerprint=fingerprint))))
