"""Tell a program that speaks the wire protocol by the words that it must hold. Nothing of it runs."""

import os
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from conformance.adapters.constants import family_of
from conformance.adapters.kinds import shell_word
from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE, read_bytes
from conformance.standards import STANDARDS
from conformance.text import Text

_MOST_BYTES = 32 * MEBIBYTE
_LAUNCHERS = {".js": "node", ".mjs": "node", ".cjs": "node", ".py": "python", ".jar": "java -jar"}
_SPEAKS = Text(
    "{name} seems to speak oilcert's wire protocol. If so, it needs no manifest: oilcert run -- {command}",
    "По-видимому, {name} работает по протоколу обмена oilcert. Тогда манифест не нужен: oilcert run -- {command}",
)


def wire_advice(path: Path) -> Text | None:
    with suppress(OilcertError, OSError, ValueError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        suffix = path.suffix.lower()
        if suffix in (*_LAUNCHERS, ".exe", "") and _has_its_words(content := _content(path)):
            is_assembly = suffix == ".exe" and os.name != "nt" and b"mscoree.dll" in content
            launcher = _LAUNCHERS.get(suffix, "mono" if is_assembly else "")
            file = shell_word(str(path) if launcher or len(path.parts) > 1 else f".{os.sep}{path}")
            return _SPEAKS.format(name=path.name, command=f"{launcher} {file}".strip())
    return None


def _content(path: Path) -> bytes:
    if path.suffix.lower() != ".jar":
        return read_bytes(path, _MOST_BYTES)
    with zipfile.ZipFile(path) as jar:
        classes = [entry for entry in jar.infolist() if entry.filename.endswith(".class")]
        return b"".join(map(jar.read, classes)) if sum(entry.file_size for entry in classes) <= _MOST_BYTES else b""


def _has_its_words(content: bytes) -> bool:
    def holds(word: str) -> bool:
        return any(word.encode(encoding) in content for encoding in ("ascii", "utf-16-le"))

    families = {family_of(standard) for standard in STANDARDS}
    return holds("describe") and holds("supports") and any(map(holds, families))
