"""Finds out which code a command really ran: its programs, and the libraries, assemblies, jars and modules loaded."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from conformance.adapters.command.listings import listed_code
from conformance.adapters.command.runtimes import class_path, homes_of, runtime_of, watched
from conformance.adapters.process import loaded
from conformance.data.identity import Unmeasured
from conformance.text import Text

_MOST_WALKED = 20_000
_CLOSED = Text(
    "it does not tell which code it runs; name those files with --identify",
    "не сообщает, какой код выполняет; укажите эти файлы в --identify",
)


class Witness:
    """Follows each start of one command."""

    def __init__(self, command: Sequence[str]) -> None:
        self._folder = TemporaryDirectory(prefix="oilcert-", ignore_cleanup_errors=True)
        self._lists = Path(self._folder.name).resolve()
        self.command, self.environment = watched(command, self._lists)
        self._family: list[psutil.Process] = []
        self._programs: dict[int, Path] = {}
        """By process."""
        self._mapped: set[str] = set()
        self._class_paths: set[Path] = set()
        self._gaps: list[Unmeasured] = []

    def meet(self, pid: int) -> None:
        """Find a running process's descendants, and look at them all."""
        self._family = loaded.family_of(pid)
        self.look()

    def look(self) -> None:
        for process in self._family:
            # One that has ended meanwhile has nothing more to show.
            with suppress(psutil.Error, OSError):
                self._look_at(process)

    def _look_at(self, process: psutil.Process) -> None:
        if not (name := _program_of(process)):
            return
        self._programs[process.pid] = program = Path(name).resolve()
        mapped = loaded.mapped_by(process.pid)
        if mapped is None and process.is_running() and runtime_of(name) != "launcher":
            self._gaps.append(loaded.not_listed(program.name))
        self._mapped |= mapped or set()
        if runtime_of(name) == "java" and not (self._lists / f"{process.pid}.java").exists():
            self._class_paths.update(
                class_path(process.cmdline(), process.environ().get("CLASSPATH"), Path(process.cwd()))
            )

    def files(self) -> list[Path | Unmeasured]:
        runtimes = {program: runtime_of(program.name) for program in self._programs.values()}
        homes = [home for program, runtime in runtimes.items() if runtime for home in homes_of(program)]
        programs = [program for program, runtime in runtimes.items() if not runtime]
        found: list[Path | Unmeasured] = [
            *loaded.own_code({*map(str, programs), *self._mapped}, homes),
            *listed_code(self._lists, homes, runtimes),
            *self._on_class_paths(),
        ]
        silent = [
            program
            for program, runtime in runtimes.items()
            if runtime == "closed" or (runtime in ("node", "python") and not any(self._lists.glob(f"*.{runtime}")))
        ]
        if not found and not silent:
            silent = [*runtimes][-1:] or [Path(self.command[0])]
        return [*found, *self._gaps, *(Unmeasured(program.name, _CLOSED) for program in silent)]

    def _on_class_paths(self) -> Iterator[Path | Unmeasured]:
        """For a Java that keeps no log: all that it could have loaded."""
        for entry in sorted(self._class_paths):
            if entry.name == "*":
                yield from sorted(entry.parent.glob("*.[jJ][aA][rR]"))
            elif entry.is_file():
                yield entry
                yield from _named_in_manifest(entry)
            elif len(inside := list(islice(entry.rglob("*"), _MOST_WALKED))) < _MOST_WALKED:
                yield from sorted(path for path in inside if path.suffix == ".class")
            else:
                yield Unmeasured("java", _CLOSED)

    def close(self) -> None:
        self._folder.cleanup()


def _program_of(process: psutil.Process) -> str:
    """Where the system withholds the program's path, its command line tells it."""
    with suppress(psutil.AccessDenied, OSError):
        return str(process.exe())
    return next((shutil.which(word) or word for word in process.cmdline()[:1]), "")


def _named_in_manifest(jar: Path) -> list[Path]:
    from urllib.parse import unquote
    from zipfile import BadZipFile, ZipFile

    try:
        with ZipFile(jar) as archive, archive.open("META-INF/MANIFEST.MF") as stream:
            manifest = stream.read(1 << 16).decode("utf-8", "replace").replace("\r", "").replace("\n ", "")
    except (OSError, KeyError, BadZipFile):
        return []
    names = [name for line in manifest.splitlines() if line.startswith("Class-Path:") for name in line.split()[1:]]
    return [path for name in names if (path := jar.parent / unquote(name)).is_file()]
