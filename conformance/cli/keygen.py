"""`oilcert keygen`."""

import os
from pathlib import Path

import click

from conformance.cli.language import translated
from conformance.evidence.vouching import make_keys
from conformance.text import Text

PASSPHRASE_VARIABLE = "OILCERT_PASSPHRASE"
_MADE = Text(
    "Private key: {private} (keep it secret)\nPublic key:  {public}\nFingerprint: {fingerprint}",
    "Закрытый ключ: {private} (храните его в тайне)\nОткрытый ключ: {public}\nОтпечаток:     {fingerprint}",
)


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
    keys = make_keys(name, passphrase(confirm=True) if encrypt else None)
    click.echo(translated(_MADE.format(**keys._asdict())))
