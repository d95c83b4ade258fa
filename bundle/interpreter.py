"""The embeddable CPython: where it comes from, and how it finds the bundle's packages."""

import hashlib
import re
import struct
import zipfile
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from bundle import BuildError, Files
from bundle.archives import pack, unpack
from bundle.conda import Package, fetch_package

_PINS = Path(__file__).with_suffix(".txt")
# What python.org's embeddable package leaves out too.
_UNUSED = re.compile(
    r"Lib/(test|idlelib|tkinter|turtledemo|ensurepip|venv|pydoc_data|site-packages)/|.*__pycache__/"
    r"|DLLs/(_test|_ctypes_test|_tkinter|xxlimited)"
)
_OLDEST_MINOR = 11
_AMD64 = 0x8664

SITE = "Lib/site-packages"


@dataclass(frozen=True)
class Interpreter:
    version: str
    """Such as "3.13"."""
    files: Files
    origin: str
    licences: dict[str, tuple[str, Files]]
    """By component: its version and licence in words, and the licence's texts."""

    def set_up(self) -> Files:
        """Its files, with a path that leads to the bundle's packages and nowhere else."""
        stem = "python" + self.version.replace(".", "")
        path = [f"{stem}.zip", "startup.zip", ".", "Lib", SITE.replace("/", "\\"), "import site", ""]
        # In a zip, since Python would write a loose module's bytecode into the bundle before running it.
        startup = pack({"sitecustomize.py": (Path(__file__).parent / "startup.py").read_bytes()})
        return self.files | {f"{stem}._pth": "\r\n".join(path).encode("ascii"), "startup.zip": startup}


def pinned_packages() -> list[Package]:
    pins = [line.split() for line in _PINS.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    return [fetch_package(file, sha256) for file, sha256 in pins]


def embedded(packages: list[Package]) -> Interpreter:
    """CPython, the first of these, laid out as an embeddable one: every binary beside python.exe."""
    python = packages[0]
    major, minor, _ = python.index["version"].split(".")
    kept = {name: data for name, data in python.members.items() if not _UNUSED.match(name)}
    files = {name: data for name, data in kept.items() if name.startswith("Lib/")}
    for members in (kept, *(package.members for package in packages[1:])):
        files |= {
            PurePosixPath(name).name: data
            for name, data in members.items()
            if re.fullmatch(r"(DLLs/|Library/bin/)?[^/]+\.(dll|pyd)|pythonw?\.exe", name)
        }
    # Python imports these before `sitecustomize` can keep their bytecode out of the bundle.
    early = [name for name in files if name.startswith("Lib/encodings/")]
    files[f"python{major}{minor}.zip"] = pack({name.removeprefix("Lib/"): files.pop(name) for name in early})
    licences = {
        index["name"]: (f"{index['version']}: {index['license']}", package.under("info/licenses"))
        for package in packages
        for index in [package.index]
    }
    return Interpreter(f"{major}.{minor}", files, "conda-forge", licences)


def given_interpreter(path: Path, sha256: str | None) -> Interpreter:
    """python.org's archive, which must have the checksum that python.org publishes."""
    archive = path.read_bytes()
    found = hashlib.sha256(archive).hexdigest()
    if sha256 is None:
        raise BuildError(f"Give the SHA-256 that python.org publishes for {path.name} with --python-sha256.")
    if sha256.strip().lower() != found:
        raise BuildError(f"{path.name} has the SHA-256 {found}, not {sha256}. Download it again.")
    return _read(archive, f"{path.name}, SHA-256 {found}")


def _read(archive: bytes, origin: str) -> Interpreter:
    wanted = "Give the Windows embeddable package (64-bit), named like python-3.13.2-embed-amd64.zip."
    try:
        files = {PurePosixPath(name).name: content for name, content in unpack(archive).items()}
    except zipfile.BadZipFile as error:
        raise BuildError(f"The interpreter's archive is no whole zip file. {wanted}") from error
    minors = [int(found[1]) for name in files if (found := re.fullmatch(r"python3(\d+)\._pth", name))]
    if len(minors) != 1 or "LICENSE.txt" not in files or _machine(files.get("python.exe", b"")) != _AMD64:
        raise BuildError(f"The archive holds no embeddable Python for x86-64. {wanted}")
    if minors[0] < _OLDEST_MINOR:
        raise BuildError(f"The archive holds Python 3.{minors[0]}, and oilcert needs 3.{_OLDEST_MINOR} or later.")
    version = f"3.{minors[0]}"
    return Interpreter(
        version, files, origin, {"python": (f"{version}: PSF-2.0", {"LICENSE.txt": files["LICENSE.txt"]})}
    )


def _machine(program: bytes) -> int | None:
    try:
        [header] = struct.unpack_from("<I", program, 60)
        return int(struct.unpack_from("<H", program, header + 4)[0])
    except struct.error:
        return None
