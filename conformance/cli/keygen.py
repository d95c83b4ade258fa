"""`oilcert keygen`."""

import os
from pathlib import Path

import click

from conformance.cli import bilingual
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
        translated(Text("Passphrase", "Пароль")), hide_input=True, confirmation_prompt=confirm, err=True
    )
    return typed


_HELP = Text(
    "Make an Ed25519 key pair: NAME.key stays with the laboratory, NAME.pub goes to auditors.",
    "Создать пару ключей Ed25519: ИМЯ.key остаётся в лаборатории, ИМЯ.pub передают аудиторам.",
)


@bilingual.command(_HELP)
@bilingual.argument("name", type=click.Path(path_type=Path))
@bilingual.option(
    "--encrypt",
    is_flag=True,
    help=Text(
        "Lock the private key with a passphrase: typed, or {name}.",
        "Защитить закрытый ключ паролем: с клавиатуры или из {name}.",
    ).format(name=PASSPHRASE_VARIABLE),
)
def command(name: Path, encrypt: bool) -> None:
    keys = make_keys(name, passphrase(confirm=True) if encrypt else None)
    click.echo(translated(_MADE.format(**keys._asdict())))
