"""`oilcert sign`."""

from pathlib import Path

import click

from conformance.cli.keygen import passphrase
from conformance.errors import OilcertError, require_extra
from conformance.evidence.digests import is_signed
from conformance.evidence.verify import verify
from conformance.text import Text


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--key", required=True, type=click.Path(path_type=Path), metavar="NAME.key", help="The private key.")
def command(folder: Path, key: Path) -> None:
    """Verify a run's folder, then sign its manifest. Nothing is written into the folder afterwards.

    This is no qualified electronic signature.
    """
    require_extra("sign", Text("Signing", "Подписание"), "cryptography")
    from conformance.evidence import signing

    if is_signed(folder):
        raise OilcertError(
            Text(
                "{folder} is already signed, and a signed folder is never overwritten.",
                "Папка {folder} уже подписана, а подписанная папка не перезаписывается.",
            ).format(folder=folder)
        )
    if folder.resolve() in key.resolve().parents:
        raise OilcertError(
            Text(
                "The private key lies inside {folder}, and would be handed over with it. Move it out.",
                "Закрытый ключ лежит в {folder} и был бы передан вместе с папкой. Перенесите его в другое место.",
            ).format(folder=folder)
        )
    private = signing.read_private_key(key, passphrase)
    if problems := verify(folder).problems:
        raise OilcertError(
            Text(
                "{folder} does not verify, so it was not signed. {problem}",
                "Папка {folder} не прошла проверку и не подписана. {problem}",
            ).format(folder=folder, problem=problems[0])
        )
    signing.sign(folder, private)
    click.echo(f"Signed {folder} with the key {signing.fingerprint(private.public_key())}.")
