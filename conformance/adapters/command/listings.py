"""What the runtimes list, through the files in `hooks`: the code they load and the programs they start."""

import os
import shutil
from collections.abc import Collection, Iterator
from pathlib import Path

from conformance.adapters.command.runtimes import logged_classes, runtime_of
from conformance.adapters.process import loaded
from conformance.data.identity import Unmeasured
from conformance.text import Text

_STARTED = ">"
"""Opens the line of a program that was started."""
_NOT_FOLLOWED = Text(
    "the calculator starts it, and what it loads was not seen; name those files with --identify",
    "запускается проверяемой программой, и неизвестно, какой код он загружает; укажите эти файлы в --identify",
)


def listed_code(folder: Path, homes: list[Path], followed: Collection[Path] = ()) -> Iterator[Path | Unmeasured]:
    """Without the files in the runtimes' `homes`. The `followed` programs were looked into while they ran."""
    names: set[str] = set()
    started: set[tuple[str, Path]] = set()
    homes = list(homes)
    for listing in folder.glob("*.*"):
        text = listing.read_text(encoding="utf-8", errors="surrogateescape")
        if listing.suffix == ".java":
            names.update(map(str, logged_classes(text)))
        elif lines := text.splitlines():
            if listing.suffix == ".python" and (library := Path(lines[0]).resolve().parent) not in homes:
                homes.append(library)
            names.update(filter(os.path.isabs, lines))
            started.update((line[1:], listing) for line in lines if line.startswith(_STARTED))
    yield from loaded.own_modules(names, homes)
    for name, starter in sorted(started):
        if (found := shutil.which(name)) and (program := Path(found).resolve()) not in followed:
            yield from _started(program, starter)


def _started(program: Path, starter: Path) -> Iterator[Path | Unmeasured]:
    """One that is started for each case has ended before its memory can be read."""
    runtime = runtime_of(program.name)
    if runtime in ("node", "python") and any(other != starter for other in starter.parent.glob(f"*.{runtime}")):
        return
    if is_own := not (runtime or loaded.is_system_file(program)):
        yield program
    if runtime or is_own:
        yield Unmeasured(program.name, _NOT_FOLLOWED)
