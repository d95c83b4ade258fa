"""Make a laboratory's keys, and sign a run with one. Importing this needs no extra."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from conformance.errors import OilcertError, require_extra
from conformance.evidence.digests import is_signed
from conformance.evidence.lock import locked
from conformance.evidence.verify import require_run, verify
from conformance.text import Text

_SIGNING = Text("Signing", "Подписание")
_ALREADY_SIGNED = Text(
    "{folder} is already signed, and a signed folder is never overwritten.",
    "Папка {folder} уже подписана, а подписанная папка не перезаписывается.",
)
_KEY_INSIDE = Text(
    "The private key lies inside {folder}, and would be handed over with it. Move it out.",
    "Закрытый ключ лежит в {folder} и был бы передан вместе с папкой. Перенесите его в другое место.",
)
_DOES_NOT_VERIFY = Text(
    "{folder} does not verify, so it was not signed. {problem}",
    "Папка {folder} не прошла проверку и не подписана. {problem}",
)


class Keys(NamedTuple):
    private: Path
    public: Path
    fingerprint: str


def make_keys(name: Path, passphrase: str | None = None) -> Keys:
    """Write NAME.key and NAME.pub, never over an existing file."""
    require_extra("sign", _SIGNING, "cryptography")
    from conformance.evidence.signing import generate_keys

    stem = str(name).removesuffix(".key")
    private, public = Path(f"{stem}.key"), Path(f"{stem}.pub")
    return Keys(private, public, generate_keys(private, public, passphrase))


def sign_folder(folder: Path, key: Path, passphrase: Callable[[], str] = str) -> str:
    """Sign a folder that verifies, and return the key's fingerprint. `passphrase` is asked only for a locked key."""
    require_extra("sign", _SIGNING, "cryptography")
    from conformance.evidence import signing

    require_run(folder)
    if is_signed(folder):
        raise OilcertError(_ALREADY_SIGNED.format(folder=folder))
    if folder.resolve() in key.resolve().parents:
        raise OilcertError(_KEY_INSIDE.format(folder=folder))
    private = signing.read_private_key(key, passphrase)
    with locked(folder):
        if problems := verify(folder).problems:
            raise OilcertError(_DOES_NOT_VERIFY.format(folder=folder, problem=problems[0]))
        signing.sign(folder, private)
    return signing.fingerprint(private.public_key())
