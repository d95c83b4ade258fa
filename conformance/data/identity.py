"""Who tested what: the laboratory's details, and the checksums of the software under test."""

import hashlib
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from msgspec import Struct, field

from conformance.errors import OilcertError, WrongValueError, system_reason
from conformance.text import Text

_DIGITS = {"crc32": 8, "md5": 32, "sha256": 64}


class Checksums(Struct, kw_only=True):
    """Lower-case hexadecimal; empty where not known."""

    crc32: str = ""
    md5: str = ""
    sha256: str = ""

    def __post_init__(self) -> None:
        for algorithm, digits in _DIGITS.items():
            typed = getattr(self, algorithm)
            checksum = "".join(typed.split()).lower().removeprefix("0x")
            if checksum and (len(checksum) != digits or set(checksum) - set("0123456789abcdef")):
                raise WrongValueError(
                    Text(
                        '{algorithm} must be {digits} hexadecimal digits, not "{typed}".',
                        "{algorithm}: нужно шестнадцатеричное число длиной {digits}, а не «{typed}».",
                    ).format(algorithm=algorithm, digits=digits, typed=typed[:80])
                )
            setattr(self, algorithm, checksum)

    def contradicts(self, other: "Checksums") -> bool:
        pairs = ((getattr(self, algorithm), getattr(other, algorithm)) for algorithm in _DIGITS)
        return any(ours and theirs and ours != theirs for ours, theirs in pairs)


class DeclaredFile(Checksums, kw_only=True):
    name: str = ""
    """May be left out where one file is under test."""


class Software(Struct, kw_only=True):
    """The software as its developer declares it."""

    name: str = ""
    version: str = ""
    significant_part: str = ""
    files: list[DeclaredFile] = field(default_factory=list)


class Details(Struct, kw_only=True):
    """The `--details` file. Whatever is empty stays a blank line in the protocol."""

    format: Literal[1] = 1
    protocol_number: str = ""
    protocol_date: str = ""
    laboratory: str = ""
    accreditation: str = ""
    customer: str = ""
    developer: str = ""
    place: str = ""
    attestation_kind: str = ""
    tested_by: str = ""
    approved_by: str = ""
    software: Software = field(default_factory=Software)


class FileIdentity(Struct, kw_only=True):
    name: str
    declared: Checksums | None = None
    before: Checksums | None = None
    """None where the file could not be measured, as on a remote device."""
    after: Checksums | None = None
    """None also where the file vanished during the run."""

    @property
    def changed(self) -> bool:
        return self.before != self.after

    @property
    def differs_from_declared(self) -> bool:
        return bool(self.declared and self.before and self.declared.contradicts(self.before))


def read_details(path: Path) -> Details:
    from conformance.files.yaml_schema import convert
    from conformance.files.yaml_tree import load_yaml

    return convert(load_yaml(path), Details)


def measure(path: Path) -> Checksums:
    crc32, md5, sha256 = 0, hashlib.md5(usedforsecurity=False), hashlib.sha256()
    with path.open("rb") as stream:
        while chunk := stream.read(1 << 20):
            crc32 = zlib.crc32(chunk, crc32)
            md5.update(chunk)
            sha256.update(chunk)
    return Checksums(crc32=f"{crc32:08x}", md5=md5.hexdigest(), sha256=sha256.hexdigest())


class Identification:
    """Measures the files under test when made, and again in `finish`."""

    def __init__(self, paths: Iterable[Path], declared: list[DeclaredFile]) -> None:
        self._files: dict[Path, FileIdentity] = {}
        self.add(paths)
        self._only_declared = []
        for file in declared:
            checksums = Checksums(crc32=file.crc32, md5=file.md5, sha256=file.sha256)
            if self._files:
                self._measured(file.name).declared = checksums
            else:
                self._only_declared.append(FileIdentity(name=file.name, declared=checksums))

    def add(self, paths: Iterable[Path]) -> None:
        for path in paths:
            # An absolute path would say more about the tester's machine than about the software.
            name = path.name if path.is_absolute() else path.as_posix()
            try:
                if not path.is_file():
                    raise OilcertError(
                        Text(
                            "Cannot identify {path}: there is no such file.",
                            "Не удаётся идентифицировать {path}: такого файла нет.",
                        ).format(path=path)
                    )
                self._files.setdefault(path.resolve(), FileIdentity(name=name, before=measure(path)))
            except OSError as error:
                raise OilcertError(
                    Text("Cannot identify {path}: {reason}.", "Не удаётся идентифицировать {path}: {reason}.").format(
                        path=path, reason=system_reason(error)
                    )
                ) from error

    def _measured(self, name: str) -> FileIdentity:
        ending = "/" + name.replace("\\", "/").removeprefix("./").casefold()
        matches = [
            file for path, file in self._files.items() if not name or path.as_posix().casefold().endswith(ending)
        ]
        if len(matches) != 1 or matches[0].declared:
            measured = ", ".join(file.name for file in self._files.values())
            raise OilcertError(
                Text(
                    'The details declare checksums for "{name}", which does not name one of the measured files '
                    "({measured}) once. Correct its name, or add the file with --identify.",
                    "В сведениях заявлены контрольные суммы для «{name}», но это имя не указывает однозначно на один "
                    "из проверяемых файлов ({measured}). Исправьте имя или добавьте файл через --identify.",
                ).format(name=name, measured=measured)
            )
        return matches[0]

    def finish(self) -> list[FileIdentity]:
        for path, file in self._files.items():
            try:
                file.after = measure(path)
            except OSError:
                file.after = None
        return [*self._files.values(), *self._only_declared]
