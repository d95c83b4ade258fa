"""The work folder: a dossier for each calculator, and in it a folder for each run with all that repeats it."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from threading import get_ident
from typing import Literal, TypeVar

from msgspec import Struct, field

from conformance.adapters.sheets.keyboard import Device
from conformance.data.options import Options
from conformance.errors import OilcertError, system_reason
from conformance.evidence.digests import MANIFEST_FILE, digest, is_signed, read_manifest
from conformance.evidence.store import RESULTS_FILE
from conformance.files.atomic import write_file
from conformance.files.decoding import MEBIBYTE
from conformance.files.versioned import encode_document, read_document
from conformance.job.trial import Trial
from conformance.text import Text

FORMAT = 1
Kind = Literal["file", "modbus", "http", "keyboard"]
Typed = dict[str, list[str]]
"""A form as it was filled in."""

_OF_THE_SOFTWARE = ("software.", "documentation", "protection")
_STAMP = "%Y-%m-%d_%H-%M-%S"
_NAME = re.compile(r"(\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d)(_\d{1,6})?", re.ASCII)
_RUN = re.compile(r"run-([1-9]\d{0,5})", re.ASCII)
_UNWRITABLE = Text("Cannot write into {folder}: {reason}.", "Не удаётся записать в {folder}: {reason}.")
_WHAT = Text("a file of the oilcert page", "служебный файл страницы oilcert")

T = TypeVar("T")


class Calculator(Struct, kw_only=True):
    """`calculator.json`: how far the calculator has been described."""

    format: int = FORMAT
    kind: Kind
    title: str
    version: str = ""
    main: str = ""
    """Among its files, the one that was looked into."""
    target: str = ""
    """What is run, from the dossier's folder: one of its files, or the manifest in `draft`."""
    standards: list[str] = field(default_factory=list)
    ops: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    device: Device | None = None
    trial: Trial | None = None
    """None until the calculator has been reached as it is now described."""
    programme: str = ""
    """The latest test programme's file, from the dossier's folder."""
    forms: dict[str, Typed] = field(default_factory=dict)

    def become(self, title: str, version: str = "", main: str = "") -> None:
        """What was declared and found of one piece of software must not pass into the protocol of another."""
        if (title, version, main) != (self.title, self.version, self.main) and "describe" in self.forms:
            typed = self.forms["describe"].items()
            self.forms["describe"] = {name: value for name, value in typed if not name.startswith(_OF_THE_SOFTWARE)}
        self.title, self.version, self.main = title, version, main


class Typing(Struct, frozen=True, kw_only=True):
    """All that decides the cases of a keyboard test."""

    operations: tuple[str, ...]
    count: int
    seed: int
    fresh_seed: bool
    device: Device


class Order(Struct, kw_only=True):
    """`run.json`: what a run was asked to do."""

    format: int = FORMAT
    target: str
    """From the dossier's folder."""
    title: str = ""
    """Of the calculator as it was then: a dossier can be turned to another file or version."""
    options: Options
    """Without the paths, so that the work folder can be moved."""
    ordered: datetime
    typing: Typing | None = None
    programme: str = ""
    ran_macros: bool = False
    wrote_registers: bool = False
    problem: Text | None = None
    """What ended it."""


def default_folder() -> Path:
    documents = Path.home() / "Documents"
    return (documents if documents.is_dir() else Path.home()) / "oilcert-work"


def keep(path: Path, write: Callable[[Path], None]) -> None:
    """Have `write` make the file so that after a power cut it is whole, as it was or as it is now."""
    fresh = path.with_name(f".{path.name}.{os.getpid()}-{get_ident()}.new")
    write(fresh)
    try:
        _flush(fresh, os.O_RDWR)
        fresh.replace(path)
        # Windows cannot open a folder, and journals the renaming itself.
        for folder in (path.parent, path.parent.parent, path.parent.parent.parent):
            with suppress(OSError):
                _flush(folder, os.O_RDONLY)
        _flush(path, os.O_RDWR)
    except OSError as error:
        raise OilcertError(_UNWRITABLE.format(folder=path.parent, reason=system_reason(error))) from error


def keep_text(path: Path, content: bytes | str) -> None:
    keep(path, lambda fresh: write_file(fresh, content))


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _read(path: Path, schema: type[T]) -> T:
    return read_document(path, schema, FORMAT, _WHAT, 8 * MEBIBYTE)


def _new_folder(paths: Iterator[Path]) -> Path:
    while True:
        path = next(paths)
        try:
            path.mkdir(parents=True)
        except FileExistsError:
            continue
        except OSError as error:
            raise OilcertError(_UNWRITABLE.format(folder=path.parent, reason=system_reason(error))) from error
        return path


@dataclass
class Run:
    dossier: "Dossier"
    number: int
    order: Order

    @property
    def folder(self) -> Path:
        return self.dossier.run_folder(self.number)

    @property
    def title(self) -> str:
        return self.order.title or self.dossier.calculator.title

    @property
    def target(self) -> Path:
        return self.dossier.folder / self.order.target

    @property
    def details(self) -> Path:
        return self.folder / "details.yaml"

    @property
    def evidence(self) -> Path:
        return self.folder / "evidence"

    @property
    def is_judged(self) -> bool:
        return (self.evidence / MANIFEST_FILE).exists()

    @property
    def has_its_results(self) -> bool:
        """As they were written, and as they were signed. No verdict is shown from any others."""
        with suppress(OilcertError):
            self.signer()
            return read_manifest(self.evidence).sha256.get(RESULTS_FILE) == digest(self.evidence / RESULTS_FILE)
        return False

    def signer(self) -> str | None:
        """The fingerprint of its key, if it is signed. A signature that does not fit is an error."""
        if not is_signed(self.evidence):
            return None
        from conformance.evidence import signing

        return signing.signer(self.evidence)

    def save(self) -> None:
        keep_text(self.folder / "run.json", encode_document(self.order))


@dataclass
class Dossier:
    folder: Path
    calculator: Calculator

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def begun(self) -> datetime:
        return datetime.strptime(self.name[:19], _STAMP)

    @property
    def files(self) -> Path:
        return self.folder / "files"

    @property
    def draft(self) -> Path:
        """As deep as a run's folder, so that a manifest's paths hold in both."""
        return self.folder / "draft"

    def save(self) -> None:
        keep_text(self.folder / "calculator.json", encode_document(self.calculator))

    def draft_manifest(self, name: str, text: str) -> None:
        write_file(self.draft / name, text)
        self.calculator.target = f"{self.draft.name}/{name}"

    def new_programme_folder(self) -> Path:
        """An earlier programme may have been agreed, and is never replaced."""
        return _new_folder(self.folder / f"programme-{number}" for number in count(1))

    def run_folder(self, number: int) -> Path:
        return self.folder / f"run-{number}"

    def new_run(self, order: Order) -> Run:
        """It exists for the page once it is saved."""
        folder = _new_folder(self.run_folder(number) for number in count(1))
        return Run(self, int(folder.name.removeprefix("run-")), order)

    def run(self, number: int) -> Run | None:
        path = self.run_folder(number) / "run.json"
        return Run(self, number, _read(path, Order)) if os.path.isfile(path) else None  # noqa: PTH113 (any length)

    def runs(self) -> list[Run]:
        """The latest first."""
        found: list[Run] = []
        numbers = (int(named[1]) for path in self.folder.iterdir() if (named := _RUN.fullmatch(path.name)))
        for number in sorted(numbers, reverse=True):
            with suppress(OilcertError):
                found += filter(None, [self.run(number)])
        return found


@dataclass(frozen=True)
class WorkFolder:
    path: Path

    @property
    def keys(self) -> Path:
        return self.path / "keys"

    @property
    def laboratory(self) -> Path:
        """The particulars that are the same in every protocol, as a details file."""
        return self.path / "laboratory.yaml"

    @property
    def scratch(self) -> Path:
        return self.path / "scratch"

    @property
    def tests(self) -> Path:
        return self.path / "tests"

    def prepare(self) -> None:
        try:
            for folder in (self.tests, self.scratch):
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise OilcertError(
                Text(
                    "Cannot use {folder} as the work folder: {reason}. Choose another with --folder.",
                    "Не удаётся использовать {folder} как рабочую папку: {reason}. Укажите другую в --folder.",
                ).format(folder=self.path, reason=system_reason(error))
            ) from error

    def holds(self, path: Path) -> bool:
        """Also after following links."""
        return path.resolve().is_relative_to(self.path.resolve())

    def new_dossier(self, calculator: Calculator) -> Dossier:
        """It exists for the page once it is saved."""
        stamp = datetime.now().strftime(_STAMP)
        return Dossier(_new_folder(self.tests / (f"{stamp}_{n}" if n > 1 else stamp) for n in count(1)), calculator)

    def dossier(self, name: str) -> Dossier | None:
        path = self.tests / name / "calculator.json"
        if not (_NAME.fullmatch(name) and path.is_file() and self.holds(path)):
            return None
        return Dossier(path.parent, _read(path, Calculator))

    def dossiers(self) -> Iterator[Dossier]:
        """The latest first. A damaged one is passed over."""
        for path in sorted(self.tests.glob("*"), reverse=True):
            with suppress(OilcertError):
                yield from filter(None, [self.dossier(path.name)])
