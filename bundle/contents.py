"""What the bundle holds, and where."""

import hashlib
import subprocess
from pathlib import Path

from bundle import BuildError, Files
from bundle.interpreter import SITE, Interpreter
from bundle.launchers import launchers
from bundle.wheels import Wheel

DIGESTS = "SHA256SUMS"
_MANUAL = ("README.md", "LICENSE", "docs", "examples", "reports")


def assemble(interpreter: Interpreter, wheels: list[Wheel], stub_package: Wheel, manual: Files) -> Files:
    files = manual | launchers(stub_package) | _under("python", interpreter.set_up())
    for wheel in wheels:
        files |= _under(f"python/{SITE}", wheel.installed())
    files |= _under("licences", _licences(interpreter, [*wheels, stub_package]))
    files["README.txt"] = _for_notepad((Path(__file__).parent / "README.txt").read_text(encoding="utf-8"))
    digests = "".join(f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in sorted(files))
    return files | {DIGESTS: digests.encode("utf-8")}


def manual_files(project: Path) -> Files:
    """The docs and examples, without what trying them has left in the checkout, where git can tell."""
    try:
        listed = subprocess.run(["git", "ls-files", "-z", *_MANUAL], cwd=project, capture_output=True, check=True)
        paths = [project / name for name in listed.stdout.decode("utf-8").split("\0") if name]
    except (OSError, subprocess.CalledProcessError):
        paths = []
    paths = paths or [path for name in _MANUAL for path in (project / name, *(project / name).rglob("*"))]
    return {
        f"manual/{path.relative_to(project).as_posix()}": path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def _licences(interpreter: Interpreter, wheels: list[Wheel]) -> Files:
    files: Files = {}
    index = []
    for name, (terms, texts) in interpreter.licences.items():
        files |= _under(name, texts)
        index.append(f"{name} {terms}; from {interpreter.origin}")
    for wheel in wheels:
        texts = wheel.licence_files()
        if not texts and wheel.licence_name() == "see its files":
            raise BuildError(f"The wheel of {wheel.name} states no licence, so it cannot be passed on.")
        files |= _under(wheel.name, texts or {"METADATA.txt": wheel.metadata.as_bytes()})
        index.append(f"{wheel.name} {wheel.version}: {wheel.licence_name()}")
    return files | {"INDEX.txt": _for_notepad("\n".join([*index, ""]))}


def _for_notepad(text: str) -> bytes:
    return text.replace("\n", "\r\n").encode("utf-8-sig")


def _under(folder: str, files: Files) -> Files:
    return {f"{folder}/{name}": content for name, content in files.items()}
