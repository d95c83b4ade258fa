"""`oilcert init`: a working start for an adapter."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import click

from conformance.cli import options
from conformance.cli.console import NEAREST_CHARACTER
from conformance.cli.listing import aligned
from conformance.errors import OilcertError, suggest
from conformance.exports.starters import KINDS, Start, start
from conformance.job.settings import OWN_FILE, PROJECT_FILE, find_settings
from conformance.standards import Operation, select_operations
from conformance.text import printable

# Compilers read these in the system's code page.
_ASCII_SUFFIXES = (".c", ".cs", ".java")
_OTHER_NAMES = {"py": "python", "c++": "c", "cpp": "c", "c#": "csharp", "cs": "csharp", "js": "javascript"}


@click.command("init")
@click.argument("kind", default="python")
@click.argument("folder", type=click.Path(path_type=Path), default=".")
@options.standards
@options.ops
def command(kind: str, folder: Path, standards: tuple[str, ...], ops: tuple[str, ...]) -> None:
    """Write a working start for an adapter, and an oilcert.toml where there are no settings yet.

    \b
    KIND is code that calls your calculator:
      python (the default), c, csharp, java, javascript
    or a manifest that describes it:
      library, workbook, http, modbus, log

    FOLDER is the current one unless you name another. Without --standard or --op, the start has every operation of
    gost-8.602. No file is ever overwritten.

    \b
    oilcert init c --op density_to_15 --op density_at
    """
    name = _OTHER_NAMES.get(kind.lower(), kind.lower())
    if name not in KINDS:
        raise OilcertError(f'There is no kind "{kind}"; a folder comes after the kind. {suggest(kind, KINDS)}')
    made = start(name, _operations(standards, ops))
    existing = _existing_settings(folder)
    files = made.files if existing else made.files | {OWN_FILE: made.settings}
    _create({folder / file: _encoded(file, text) for file, text in files.items()})
    for line in _next_steps(made, folder, list(files), existing):
        click.echo(printable(line))


def _operations(standards: tuple[str, ...], ops: tuple[str, ...]) -> list[Operation]:
    chosen = select_operations(standards, ops)
    if standards:
        return chosen
    # Nobody should claim a standard by default: each operation goes to the first one that has it.
    first = {operation.name: operation.standard for operation in reversed(chosen)}
    return [item for item in chosen if item.standard == (first[item.name] if ops else chosen[0].standard)]


def _existing_settings(folder: Path) -> str | None:
    if os.path.lexists(folder / OWN_FILE):
        return OWN_FILE
    found = find_settings(folder) if os.path.isfile(folder / PROJECT_FILE) else None  # noqa: PTH113
    return PROJECT_FILE if found and found.path.samefile(folder / PROJECT_FILE) else None


def _encoded(file: str, text: str) -> bytes:
    return text.encode("ascii" if file.endswith(_ASCII_SUFFIXES) else "utf-8", NEAREST_CHARACTER)


def _create(files: dict[Path, bytes]) -> None:
    """All of the files, or none."""
    for path in filter(os.path.lexists, files):
        raise OilcertError(f"{path} already exists, so nothing was written. Move it away, or name another folder.")
    created = []
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as stream:
                created.append(path)
                stream.write(content)
        except OSError as error:
            for written in created:
                with suppress(OSError):
                    written.unlink()
            raise OilcertError(f"Cannot write {path}: {error.strerror}. Name another folder.") from error


def _next_steps(made: Start, folder: Path, written: list[str], existing: str | None) -> Iterator[str]:
    kind = made.kind
    yield f"Wrote {', '.join(str(folder / file) for file in written)}."
    calculator = ""
    if existing:
        yield f"Kept the settings in {folder / existing}, so the commands below name the calculator."
        calculator = " " + " ".join(("--", *kind.command) if kind.command else (kind.file,))
    yield f"Fill in {kind.file}, and delete the operations that you do not have. Then:"
    steps = []
    if folder != Path():
        quoted = subprocess.list2cmdline([folder]) if sys.platform == "win32" else shlex.quote(str(folder))
        steps.append([f"cd {quoted}", ""])
    if kind.build:
        steps.append([kind.build, "# build"])
    if kind.is_asked:
        steps.append([f"oilcert run --smoke{calculator}", "# one case an operation, to see the wiring"])
    steps.append([f"oilcert run{calculator}", "# the verdict"])
    yield ""
    yield from (f"  {line}" for line in aligned(steps, "<<"))
