"""`oilcert init`: a working start for an adapter."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import click

from conformance.adapters.kinds import Project, built_in_kinds
from conformance.cli import options
from conformance.cli.console import NEAREST_CHARACTER
from conformance.cli.listing import aligned
from conformance.errors import OilcertError, suggest, system_reason
from conformance.exports.starters import STARTERS, render_project
from conformance.job.settings import OWN_FILE, PROJECT_FILE, find_settings
from conformance.standards import Operation, default_operations
from conformance.text import Text, printable

_BY_ANY_NAME = {name: starter for starter in STARTERS.values() for name in (starter.name, *starter.aliases)}
_DEFAULT = next(iter(STARTERS))


def _listed(*, with_manifest: bool) -> str:
    kinds = [kind for kind in built_in_kinds().values() if bool(kind.manifest) == with_manifest]
    names = [starter.name for kind in kinds for starter in kind.starters]
    return ", ".join(f"{name} (the default)" if name == _DEFAULT else name for name in names)


_HELP = f"""Write a working start for an adapter, and an oilcert.toml where there are no settings yet.

\b
KIND is code that calls your calculator:
  {_listed(with_manifest=False)}
or a manifest that describes it:
  {_listed(with_manifest=True)}

FOLDER is the current one unless you name another. Without --standard or --op, the start has every operation of
gost-8.602. No file is ever overwritten.

\b
oilcert init c --op density_to_15 --op density_at
"""


@click.command("init", help=_HELP)
@click.argument("kind", default=_DEFAULT)
@click.argument("folder", type=click.Path(path_type=Path), default=".")
@options.standards
@options.ops
def command(kind: str, folder: Path, standards: tuple[str, ...], ops: tuple[str, ...]) -> None:
    if kind.lower() not in _BY_ANY_NAME:
        raise OilcertError(
            Text(
                'There is no kind "{kind}"; a folder comes after the kind. {advice}',
                "Вида «{kind}» нет; папка указывается после вида. {advice}",
            ).format(kind=kind, advice=suggest(kind, STARTERS))
        )
    made = render_project(_BY_ANY_NAME[kind.lower()], _operations(standards, ops))
    existing = _existing_settings(folder)
    files = made.files if existing else made.files | {OWN_FILE: made.settings}
    _create({folder / file: _encoded(made.project, file, text) for file, text in files.items()})
    for line in _next_steps(made.project, folder, list(files), existing):
        click.echo(printable(line))


def _operations(standards: tuple[str, ...], ops: tuple[str, ...]) -> list[Operation]:
    chosen = default_operations(standards, ops)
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


def _encoded(project: Project, file: str, text: str) -> bytes:
    return text.encode(project.encoding if file == project.file else "utf-8", NEAREST_CHARACTER)


def _create(files: dict[Path, bytes]) -> None:
    """All of the files, or none."""
    for path in filter(os.path.lexists, files):
        raise OilcertError(
            Text(
                "{path} already exists, so nothing was written. Move it away, or name another folder.",
                "{path} уже существует, поэтому ничего не записано. Переместите его или укажите другую папку.",
            ).format(path=path)
        )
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
            raise OilcertError(
                Text(
                    "Cannot write {path}: {reason}. Name another folder.",
                    "Не удаётся записать {path}: {reason}. Укажите другую папку.",
                ).format(path=path, reason=system_reason(error))
            ) from error


def _next_steps(project: Project, folder: Path, written: list[str], existing: str | None) -> Iterator[str]:
    yield f"Wrote {', '.join(str(folder / file) for file in written)}."
    calculator = ""
    if existing:
        yield f"Kept the settings in {folder / existing}, so the commands below name the calculator."
        calculator = " " + " ".join(("--", *project.command) if project.command else (project.file,))
    yield f"Fill in {project.file}, and delete the operations that you do not have. Then:"
    steps = []
    if folder != Path():
        quoted = subprocess.list2cmdline([folder]) if sys.platform == "win32" else shlex.quote(str(folder))
        steps.append([f"cd {quoted}", ""])
    if project.build:
        steps.append([project.build, "# build"])
    if project.is_asked:
        steps.append([f"oilcert run --smoke{calculator}", "# one case an operation, to see the wiring"])
    steps.append([f"oilcert run{calculator}", "# the verdict"])
    yield ""
    yield from (f"  {line}" for line in aligned(steps, "<<"))
