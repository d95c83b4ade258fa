"""Ed25519 signatures over the bytes of `manifest.json`. Keys are PEM files, as OpenSSL reads them."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from msgspec import Struct

from conformance.errors import OilcertError, system_reason
from conformance.evidence.digests import MANIFEST_FILE, SIGNATURE_FILE
from conformance.files.atomic import write_file
from conformance.files.decoding import MEBIBYTE, read_bytes, read_text
from conformance.files.versioned import encode_document, read_document
from conformance.text import Text

FORMAT = 1


class Signature(Struct):
    """The key and the signature are stored in base64."""

    format: int
    algorithm: Literal["Ed25519"]
    public_key: bytes
    signature: bytes


def fingerprint(key: Ed25519PublicKey) -> str:
    return hashlib.sha256(key.public_bytes_raw()).hexdigest()


def generate_keys(private_file: Path, public_file: Path, passphrase: str | None) -> str:
    """Write a new pair, never over an existing file, and return its fingerprint."""
    for path in (private_file, public_file):
        if path.exists():
            raise OilcertError(
                Text(
                    "{path} exists, and a key is never overwritten. Choose another name.",
                    "{path} уже существует, а ключ не перезаписывается. Выберите другое имя.",
                ).format(path=path)
            )
    key = Ed25519PrivateKey.generate()
    lock = serialization.BestAvailableEncryption(passphrase.encode()) if passphrase else serialization.NoEncryption()
    private = key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, lock)
    public = key.public_key().public_bytes(serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo)
    write_file(public_file, public)
    try:
        with open(private_file, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as stream:
            stream.write(private)
    except OSError as error:
        public_file.unlink()
        raise OilcertError(
            Text("Cannot write {private_file}: {reason}.", "Не удаётся записать {private_file}: {reason}.").format(
                private_file=private_file, reason=system_reason(error)
            )
        ) from error
    return fingerprint(key.public_key())


def _pem(path: Path) -> bytes:
    return "\n".join(filter(None, map(str.strip, read_text(path, MEBIBYTE).splitlines()))).encode()


def read_private_key(path: Path, passphrase: Callable[[], str]) -> Ed25519PrivateKey:
    pem = _pem(path)
    locked = b"ENCRYPTED" in pem
    try:
        key = serialization.load_pem_private_key(pem, passphrase().encode() if locked else None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        problem = (
            Text("does not open with this passphrase", "не открывается с этим паролем")
            if locked
            else Text("is not a private Ed25519 key in PEM form", "не является закрытым ключом Ed25519 в формате PEM")
        )
        raise OilcertError(
            Text(
                "{path} {problem}. Signing takes the private key that `oilcert keygen` wrote.",
                "{path} {problem}. Для подписания нужен закрытый ключ, созданный командой `oilcert keygen`.",
            ).format(path=path, problem=problem)
        )
    return key


def read_public_key(path: Path) -> Ed25519PublicKey:
    try:
        key = serialization.load_pem_public_key(_pem(path))
    except (ValueError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise OilcertError(
            Text(
                "{path} is not a public Ed25519 key in PEM form. Ask the laboratory for its .pub file.",
                "{path} не является открытым ключом Ed25519 в формате PEM. Запросите у лаборатории её файл .pub.",
            ).format(path=path)
        )
    return key


def sign(folder: Path, key: Ed25519PrivateKey) -> None:
    signed = key.sign(read_bytes(folder / MANIFEST_FILE, MEBIBYTE))
    signature = Signature(FORMAT, "Ed25519", key.public_key().public_bytes_raw(), signed)
    write_file(folder / SIGNATURE_FILE, encode_document(signature))


def signer(folder: Path) -> str:
    """The fingerprint of the key that signed the manifest as it now is; an error if none did."""
    signature = read_document(folder / SIGNATURE_FILE, Signature, FORMAT, Text("a signature", "подпись"), MEBIBYTE)
    try:
        key = Ed25519PublicKey.from_public_bytes(signature.public_key)
        key.verify(signature.signature, read_bytes(folder / MANIFEST_FILE, MEBIBYTE))
    except (InvalidSignature, ValueError) as error:
        raise OilcertError(
            Text(
                "The signature does not fit {file}: one of them changed after signing.",
                "Подпись не соответствует {file}: подпись или этот файл изменены после подписания.",
            ).format(file=MANIFEST_FILE)
        ) from error
    return fingerprint(key)
