"""Who tested what: the laboratory's details, and the checksums of the software under test."""

import hashlib
import time
import zlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from msgspec import Struct, field

from conformance.data.description import valid_unicode
from conformance.errors import OilcertError, WrongValueError, system_reason
from conformance.text import Text

_DIGITS = {"crc32": 8, "md5": 32, "sha256": 64}
_PACKAGE_FOLDERS = ("site-packages", "dist-packages", "node_modules")
_WRITTEN_MEANWHILE = Text(
    "it was written during the run, so what was loaded is not known",
    "файл был записан во время испытания, поэтому неизвестно, что именно было загружено",
)
_NOT_AMONG_MEASURED = Text(
    'The details declare checksums for "{name}", which does not name one of the measured files '
    "({measured}) once. Correct its name, or add the file with --identify.",
    "В реквизитах заявлены контрольные суммы для «{name}», но это имя не указывает однозначно на один "
    "из проверяемых файлов ({measured}). Исправьте имя или добавьте файл через --identify.",
)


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
    identity_display: str = ""
    """How it shows its own name, version and checksum."""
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
    procedure: str = ""
    """The agreed test procedure."""
    documentation: str = ""
    protection: str = ""
    """The laboratory's own findings on these two."""
    tested_by: str = ""
    approved_by: str = ""
    programme_number: str = ""
    programme_date: str = ""
    agreed_by: str = ""
    """Who signs the test programme for the customer."""
    software: Software = field(default_factory=Software)


class Unmeasured(NamedTuple):
    """Code that ran and could not be measured."""

    name: str
    """Of the program or the file."""
    reason: Text
    """A clause, to follow the name and a colon."""


class FileIdentity(Struct, kw_only=True):
    name: str
    declared: Checksums | None = None
    before: Checksums | None = None
    """None where the file could not be measured, as on a remote device."""
    after: Checksums | None = None
    """None also where the file vanished during the run."""
    loaded: bool = False
    """It was not named, but found among the code that the calculator loaded."""
    package: str = ""
    """The installed package that a loaded file is part of."""
    unmeasured: Text | None = None
    """Why this code, or what it loaded, has no checksums."""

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


@lru_cache(maxsize=4096)
def _measure_once(path: Path, *_state: int) -> Checksums:
    """A session of many runs loads the same large libraries again and again."""
    return measure(path)


class Identification:
    """Measures the named files when made, and again in `finish`; and what the calculator loaded, in `add`."""

    def __init__(self, paths: Iterable[Path], declared: list[DeclaredFile]) -> None:
        self._began = time.time_ns()
        self._files: dict[Path, FileIdentity] = {}
        self._unmeasured: dict[Unmeasured, None] = {}
        self._homes: list[Path] = []
        """The folders of files that were named by absolute paths, so that the current folder does not matter."""
        for path in paths:
            self._files.setdefault(path.resolve(), _named(path))
            self._homes += [path.resolve().parent] if path.is_absolute() else []
        self._has_named = bool(self._files)
        self._pending = [file for file in declared if not self._declare(file)]
        """They may name files that are yet to be loaded."""
        for file in self._pending:
            if self._matches(file):
                raise self._not_among_measured(file)

    def add(self, loaded: Iterable[Path | Unmeasured]) -> None:
        for item in loaded:
            if isinstance(item, Unmeasured):
                self._unmeasured[item] = None
            elif (path := item.resolve()) not in self._files:
                self._add_loaded(path)

    def _add_loaded(self, path: Path) -> None:
        try:
            state = path.stat()
            checksums = _measure_once(path, state.st_size, state.st_mtime_ns, state.st_ctime_ns, state.st_ino)
        except OSError as error:
            self._unmeasured[Unmeasured(valid_unicode(path.name), Text.of(system_reason(error)))] = None
            return
        if any(self._began < moment <= time.time_ns() for moment in (state.st_mtime_ns, state.st_ctime_ns)):
            self._unmeasured[Unmeasured(valid_unicode(path.name), _WRITTEN_MEANWHILE)] = None
            return
        name, package = _name_and_package(path, self._homes, {file.name for file in self._files.values()})
        self._files[path] = FileIdentity(name=name, before=checksums, after=checksums, loaded=True, package=package)

    def _matches(self, declared: DeclaredFile) -> list[FileIdentity]:
        ending = "/" + declared.name.replace("\\", "/").removeprefix("./").casefold()
        return [
            file
            for path, file in self._files.items()
            if not declared.name or path.as_posix().casefold().endswith(ending)
        ]

    def _not_among_measured(self, declared: DeclaredFile) -> OilcertError:
        measured = ", ".join(file.name for file in self._files.values() if not file.package)
        return OilcertError(_NOT_AMONG_MEASURED.format(name=declared.name, measured=measured))

    def _declare(self, declared: DeclaredFile) -> bool:
        matches = self._matches(declared)
        if len(matches) != 1 or matches[0].declared:
            return False
        matches[0].declared = _checksums_of(declared)
        return True

    def finish(self) -> list[FileIdentity]:
        only_declared = []
        for declared in self._pending:
            if self._declare(declared):
                continue
            if self._has_named:
                raise self._not_among_measured(declared)
            only_declared.append(FileIdentity(name=declared.name, declared=_checksums_of(declared)))
        for path, file in self._files.items():
            if not file.loaded:
                with suppress(OSError):
                    file.after = measure(path)
        files = sorted(self._files.values(), key=lambda file: (file.package, file.name) if file.loaded else ())
        gaps = [FileIdentity(name=gap.name, loaded=True, unmeasured=gap.reason) for gap in self._unmeasured]
        return [*files, *only_declared, *gaps]


def _checksums_of(file: DeclaredFile) -> Checksums:
    return Checksums(crc32=file.crc32, md5=file.md5, sha256=file.sha256)


def _named(path: Path) -> FileIdentity:
    try:
        if not path.is_file():
            raise OilcertError(
                Text(
                    "Cannot identify {path}: there is no such file.",
                    "Не удаётся идентифицировать {path}: такого файла нет.",
                ).format(path=path)
            )
        # An absolute path would say more about the tester's machine than about the software.
        return FileIdentity(name=path.name if path.is_absolute() else path.as_posix(), before=measure(path))
    except OSError as error:
        raise OilcertError(
            Text("Cannot identify {path}: {reason}.", "Не удаётся идентифицировать {path}: {reason}.").format(
                path=path, reason=system_reason(error)
            )
        ) from error


def _name_and_package(path: Path, own_folders: Iterable[Path], taken: Collection[str]) -> tuple[str, str]:
    """The path from the packages' folder, an own one or the current one; else the least that tells it apart."""
    parts = valid_unicode(path.as_posix()).split("/")
    start, package = len(parts) - 1, ""
    if homes := [place for place, part in enumerate(parts[:-1]) if part in _PACKAGE_FOLDERS]:
        start = homes[0] + 1
        package = "/".join(parts[start : start + 2]) if parts[start].startswith("@") else parts[start].split(".")[0]
    elif here := next(filter(path.is_relative_to, (*own_folders, Path.cwd().resolve())), None):
        start = len(here.parts)
    while start > 0 and "/".join(parts[start:]) in taken:
        start -= 1
    return "/".join(parts[start:]), package


def same_software(old: Iterable[FileIdentity], new: Iterable[FileIdentity]) -> bool | None:
    """Whether two runs had the same files. None if they agree as far as both were measured, but no further.

    One run may have loaded more than the other, and release 1.0.0 measured only the files that were named.
    """
    runs = list(old), list(new)
    before, after = ({file.name: file.before.sha256 for file in run if file.before} for run in runs)
    named = [sorted(file.before.sha256 for file in run if file.before and not file.loaded) for run in runs]
    if before and sorted(before.values()) == sorted(after.values()):
        return None if any(file.unmeasured for run in runs for file in run) else True
    if any(after.get(name, digest) != digest for name, digest in before.items()):
        return False
    if all(named) and named[0] != named[1]:
        return False
    # Each has a file that the other lacks, as when a jar with a version in its name is replaced.
    only_before, only_after = set(before.values()) - set(after.values()), set(after.values()) - set(before.values())
    return False if only_before and only_after and all(any(file.loaded for file in run) for run in runs) else None
