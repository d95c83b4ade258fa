"""Which code a process has loaded, seen from outside, and which of it belongs to the system or to a runtime."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from conformance.data.identity import Unmeasured
from conformance.text import Text

if TYPE_CHECKING:
    import psutil

_OILCERT = Path(__file__).resolve().parents[2]
_BINARY_MARKS = (b"\x7fELF", b"MZ", b"\xce\xfa\xed\xfe", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")
_POSIX_SYSTEM = re.compile(
    r"/(usr/)?(s?bin|lib|lib32|lib64|libx32|libexec)/|/(System|dev|proc)/"
    r"|.*/(drive_c/windows|lib(64)?/wine|lib/mono|Mono\.framework)/"
)
_DOTNET_RUNTIME = re.compile(r"/(shared/Microsoft\.\w+\.App|host/fxr|dotnet/sdk|lib/mono)/")
# The C and C++ run-time libraries and the engines of the runtimes, wherever a copy lies.
_RUNTIME_LIBRARY = re.compile(
    r"(?i)(ucrtbased?|(vcruntime|msvc[pr]|concrt)\d+\w*|api-ms-win-.*|(lib)?python\d[\d.]*\w?|libnode|libmono.*"
    r"|lib(c|m|gcc_s(_seh|_dw2)?|stdc\+\+|c\+\+|winpthread|ffi|z|ssl|crypto|lzma|bz2|sqlite3|mpdec|expat|uuid)"
    r"([-.][\d.]+)?)\.(dll|dylib|so[.\d]*)"
)
_NOT_LISTED = Text(
    "this system did not list the libraries that it loaded",
    "система не сообщила, какие библиотеки были загружены",
)


def is_system_file(path: Path) -> bool:
    if _DOTNET_RUNTIME.search(path.as_posix()) or _RUNTIME_LIBRARY.fullmatch(path.name):
        return True
    if sys.platform == "win32":
        return path.is_relative_to(os.environ.get("SYSTEMROOT", r"C:\Windows"))
    return bool(_POSIX_SYSTEM.match(path.as_posix()))


def is_binary(path: Path) -> bool:
    """A program, a shared library or an assembly."""
    try:
        with path.open("rb") as stream:
            return stream.read(4).startswith(_BINARY_MARKS)
    except OSError:
        return False


def family_of(pid: int) -> list["psutil.Process"]:
    """The process and its descendants; none if it has ended."""
    import psutil

    try:
        head = psutil.Process(pid)
        return [head, *head.children(recursive=True)]
    except (psutil.Error, OSError):
        return []


def mapped_by(pid: int) -> set[str] | None:
    """The files in a process's memory; None where the system does not tell, as macOS does not."""
    if sys.platform == "linux":
        # psutil reads smaps, which takes a hundred times as long.
        with suppress(OSError):
            lines = Path(f"/proc/{pid}/maps").read_bytes().splitlines()
            names = {line[line.index(b" /") + 1 :] for line in lines if b" /" in line}
            return {os.fsdecode(name).removesuffix(" (deleted)") for name in names}
        return None
    import psutil

    try:
        return {region.path for region in psutil.Process(pid).memory_maps()} or None
    except (psutil.Error, OSError, AttributeError):
        return None


def own_code(mapped: Iterable[str], runtime_homes: Iterable[Path] = ()) -> Iterator[Path]:
    """Of mapped files, the binaries that are neither the system's nor in a runtime's folders."""
    homes = list(runtime_homes)
    for path in map(Path, sorted(mapped)):
        if not is_system_file(path) and not in_runtime(path, homes) and is_binary(path):
            yield path


def in_runtime(path: Path, homes: Iterable[Path]) -> bool:
    """What a user has installed into a runtime's folder is not the runtime's."""
    installed = {"site-packages", "dist-packages"}
    return any(path.is_relative_to(home) and not installed & {*path.relative_to(home).parts} for home in homes)


def not_listed(name: str) -> Unmeasured:
    return Unmeasured(name, _NOT_LISTED)


def holding_file(name: str) -> Path | None:
    """The file of a module, or the archive that it was imported from."""
    path = Path(name)
    return next((found.resolve() for found in (path, *path.parents) if os.path.isfile(found)), None)  # noqa: PTH113


def own_modules(names: Iterable[str], runtime_homes: Iterable[Path]) -> Iterator[Path]:
    """Of the files of Python modules, those that are neither the interpreter's nor oilcert's."""
    homes = [*runtime_homes, _OILCERT]
    found = dict.fromkeys(filter(None, map(holding_file, sorted(names))))
    return (path for path in found if not in_runtime(path, homes))


class WorkerCode:
    """What the workers of one adapter have loaded: the modules that they report, and the libraries that they map."""

    def __init__(self) -> None:
        self._pid = 0
        self._homes: list[Path] = []
        self._interpreters: set[str] | None = None
        """What was mapped before the calculator came."""
        self._listed: set[str] = set()
        self._modules: set[str] = set()
        self._mapped: set[str] = set()
        self._lists_itself = False

    def begin(self, pid: int, homes: list[str]) -> None:
        self._pid, self._homes = pid, [*map(Path, homes)]
        self._interpreters = mapped_by(pid)

    def take(self, report: dict[str, Any] | None) -> None:
        if report is None:
            return
        self._lists_itself = report["whole"]
        if self._lists_itself:
            self._listed.update(report["files"])
            return
        self._modules.update(report["files"])
        if self._interpreters is not None:
            self._mapped |= (mapped_by(self._pid) or set()) - self._interpreters

    def files(self, name: str) -> list[Path | Unmeasured]:
        if self._lists_itself:
            return [*map(Path, sorted(self._listed))]
        gaps = [not_listed(name)] if self._interpreters is None else []
        return [*own_modules(self._modules, self._homes), *own_code(self._mapped, self._homes), *gaps]
