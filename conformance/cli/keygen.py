"""`oilcert keygen`."""

import os
from pathlib import Path

import click

from conformance.errors import require_extra
from conformance.text import Text

PASSPHRASE_VARIABLE = "OILCERT_PASSPHRASE"


def passphrase(confirm: bool = False) -> str:
    typed: str = os.environ.get(PASSPHRASE_VARIABLE) or click.prompt(
        "Passphrase", hide_input=True, confirmation_prompt=confirm, err=True
    )
    return typed


@click.command()
@click.argument("name", type=click.Path(path_type=Path))
@click.option(
    "--encrypt", is_flag=True, help=f"Lock the private key with a passphrase: typed, or {PASSPHRASE_VARIABLE}."
)
def command(name: Path, encrypt: bool) -> None:
    """Make an Ed25519 key pair: NAME.key stays with the laboratory, NAME.pub goes to auditors."""
    require_extra("sign", Text("Signing", "Подписание"), "cryptography")
    from conformance.evidence.signing import generate_keys

    stem = str(name).removesuffix(".key")
    private, public = Path(f"{stem}.key"), Path(f"{stem}.pub")
    fingerprint = generate_keys(private, public, passphrase(confirm=True) if encrypt else None)
    click.echo(f"Private key: {private} (keep it secret)\nPublic key:  {public}\nFingerprint: {fingerprint}")
