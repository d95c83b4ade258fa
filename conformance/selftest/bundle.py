"""Check the portable bundle against its list of digests."""

import hashlib
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from conformance.text import Text

DIGESTS = "SHA256SUMS"
_CODE = "python"
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
_FOLDER_SETTINGS = {"desktop.ini", "thumbs.db"}

_NO_LIST = Text("{name} is missing or unreadable.", "Файл {name} отсутствует или не читается.")
_BAD_LINE = Text("Line {n} of {name} is damaged.", "Строка {n} файла {name} повреждена.")
_CHANGED = Text("{name} differs from its digest.", "Файл {name} не соответствует своей контрольной сумме.")
_ADDED = Text("{name} is not part of the bundle.", "Файл {name} не входит в комплект.")


@dataclass(frozen=True)
class BundleCheck:
    files: int
    digest: str
    """Of the list, and so of the whole bundle."""
    problems: list[Text]


def bundle_folder() -> Path | None:
    """Of the bundle that this code runs from. Its interpreter tells, so that a lost list is noticed."""
    interpreter = Path(sys.prefix)
    return interpreter.parent if (interpreter / "startup.zip").exists() or _listed_beside(interpreter) else None


def _listed_beside(interpreter: Path) -> bool:
    return interpreter.name == _CODE and all((interpreter.parent / name).exists() for name in (DIGESTS, "oilcert.exe"))


def check_bundle(folder: Path) -> BundleCheck:
    try:
        listing = (folder / DIGESTS).read_bytes()
    except OSError:
        return BundleCheck(0, "", [_NO_LIST.format(name=DIGESTS)])
    listed, problems = {}, []
    for number, line in enumerate(listing.decode("utf-8", "replace").splitlines(), 1):
        if found := _LINE.fullmatch(line):
            listed[found[2]] = found[1]
        else:
            problems.append(_BAD_LINE.format(n=number, name=DIGESTS))
    problems += [*_changed(folder, listed), *_added(folder, listed)]
    return BundleCheck(len(listed), hashlib.sha256(listing).hexdigest(), problems)


def _changed(folder: Path, listed: dict[str, str]) -> Iterator[Text]:
    for name, digest in listed.items():
        try:
            with (folder / name).open("rb") as stream:
                if hashlib.file_digest(stream, "sha256").hexdigest() != digest:
                    yield _CHANGED.format(name=name)
        except (OSError, ValueError):
            yield _NO_LIST.format(name=name)


def _added(folder: Path, listed: dict[str, str]) -> Iterator[Text]:
    """Only where Python could load it. Beside the launchers a user may keep anything."""
    for path in sorted((folder / _CODE).rglob("*")):
        name = path.relative_to(folder).as_posix()
        if name not in listed and path.name.lower() not in _FOLDER_SETTINGS and not path.is_dir():
            yield _ADDED.format(name=name)
