"""What a built-in kind of calculator declares about itself, as `KINDS` in the `kind.py` of its folder.

Every run imports every `kind.py`, so it and its folder's `__init__.py` import nothing heavy, and name their code as
"module:name".
"""

import os
import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path

from conformance import adapters
from conformance.adapters.base import Target
from conformance.text import Text

_NEEDS_DISCOVERY = Text(
    "{name} is tested through a manifest. To have one written, run: oilcert init --from {quoted}",
    "{name} проверяется через манифест. Чтобы составить его, выполните: oilcert init --from {quoted}",
)
_OR_A_COMMAND = Text(
    "\nIf it is a program that speaks oilcert's wire protocol, give its command after: oilcert run --",
    "\nЕсли это программа, работающая по протоколу обмена oilcert, укажите её команду после: oilcert run --",
)


@dataclass(frozen=True)
class Project:
    """The files that `oilcert init` writes, and how they are built and run on this machine."""

    file: str
    """The one to fill in."""
    build: str = ""
    command: tuple[str, ...] = ()
    """Without one, the file itself is the target."""
    companions: Mapping[str, str] = field(default_factory=dict)
    """Further files, each with its template."""
    encoding: str = "utf-8"
    """Of the file to fill in."""
    is_asked: bool = True
    """A log holds finished answers."""


@dataclass(frozen=True)
class Starter:
    """What `oilcert init NAME` writes, from the template NAME.j2 in the kind's folder."""

    name: str
    project: Callable[[], Project]
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class OwnOptions:
    """Fields of `Target` that mean nothing to other kinds, and the error, about {name}, for giving them to one."""

    fields: tuple[str, ...]
    misplaced: Text


@dataclass(frozen=True, kw_only=True)
class AdapterKind:
    name: str
    """As in a manifest's `adapter:` line, and in the results."""
    opener: str
    """A function from a `Target` to an `Adapter`."""
    manifest: str | None = None
    """The struct that its manifest is read into."""
    suffixes: tuple[str, ...] = ()
    """Of the files that it takes as they are."""
    takes: Callable[[Target], bool] = lambda _: False
    """For a target that no suffix tells."""
    discover: str | None = None
    """A function `(Path, Looking) -> Findings | None` that looks inside a file: see `candidates.py`."""
    discovers: tuple[str, ...] = ()
    """The suffixes of the files that it looks into; "/" stands for a folder."""
    own_options: OwnOptions | None = None
    starters: tuple[Starter, ...] = ()
    order: int = 100
    """Its place in help and in the schema."""


@cache
def built_in_kinds() -> dict[str, AdapterKind]:
    """By name."""
    folders = sorted(file.parent.name for home in adapters.__path__ for file in Path(home).glob("*/kind.py"))
    kinds = [kind for folder in folders for kind in import_module(f"{__package__}.{folder}.kind").KINDS]
    return {kind.name: kind for kind in sorted(kinds, key=lambda kind: kind.order)}


def has_known_suffix(name: str) -> bool:
    suffix = Path(name).suffix.lower()
    return any(suffix in (*kind.suffixes, *kind.discovers) for kind in built_in_kinds().values())


def kinds_that_discover(path: Path) -> list[AdapterKind]:
    """Those that would look into this file or folder."""
    # A library's name may go on after its suffix: libdensity.so.1.2.
    suffix = "/" if path.is_dir() else Path(re.sub(r"(\.\d+)+$", "", path.name)).suffix.lower()
    return [kind for kind in built_in_kinds().values() if suffix in kind.discovers]


def needs_discovery(name: str) -> Text:
    """The error for a file that is run through a manifest."""
    pointer = _NEEDS_DISCOVERY.format(name=name, quoted=shell_word(name))
    may_be_program = Path(name).suffix.lower() in (".exe", ".jar", ".js", ".mjs", ".cjs")
    return pointer + _OR_A_COMMAND if may_be_program else pointer


def shell_word(word: str) -> str:
    """One argument of a command that the user will type. Double quotes serve both cmd.exe and PowerShell."""
    if re.fullmatch(r"[\w./:=+-]+" if os.name != "nt" else r"[\w./:+\\-]+", word):
        return word
    return f'"{word}"' if os.name == "nt" else shlex.quote(word)
