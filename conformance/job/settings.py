"""Settings from `oilcert.toml` or `[tool.oilcert]`, under whatever the caller gives."""

import os
import shlex
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from conformance.data.options import Options
from conformance.errors import OilcertError, suggest
from conformance.files.decoding import MEBIBYTE, read_text
from conformance.reports import FILE_NAMES
from conformance.text import Text

if TYPE_CHECKING:
    from conformance.files.yaml_tree import Node

OWN_FILE, PROJECT_FILE = "oilcert.toml", "pyproject.toml"
MAX_BYTES = MEBIBYTE // 2
SETTINGS_IN_USE = Text("Settings: {path}", "Настройки: {path}")

_NEVER_IN_A_FILE = {
    "allow_writes": Text(
        "consent to write to equipment cannot come from a file. Give --allow-writes on the command line.",
        "согласие на запись в оборудование нельзя дать в файле. Укажите --allow-writes в командной строке.",
    ),
    "allow_macros": Text(
        "consent to run macros cannot come from a file. Give --allow-macros on the command line.",
        "согласие на запуск макросов нельзя дать в файле. Укажите --allow-macros в командной строке.",
    ),
    "update_baseline": Text(
        "a gate that refreshed its own baseline would always pass. Give --update-baseline by hand.",
        "контроль, который сам обновляет свой базовый прогон, проходил бы всегда. Укажите --update-baseline вручную.",
    ),
}


@dataclass(frozen=True)
class SettingsFile:
    path: Path
    options: Options


def find_settings(folder: Path) -> SettingsFile | None:
    """The nearest settings, from `folder` up to the root of its repository."""
    for place in _upwards(folder):
        for path in (place / OWN_FILE, place / PROJECT_FILE):
            if os.path.isfile(path) and (found := _read(path)):  # noqa: PTH113 (False where access is denied)
                return found
    return None


def read_settings(path: Path) -> SettingsFile:
    if found := _read(path):
        return found
    raise OilcertError(
        Text("{path} has no [tool.oilcert] table.", "В {path} нет таблицы [tool.oilcert].").format(path=path)
    )


def _upwards(folder: Path) -> Iterator[Path]:
    here = Path.cwd()
    start = folder.absolute()
    for place in (start, *start.parents):
        # Anybody may leave a file in a shared folder such as /tmp, and settings name a program to run.
        if place != start and place.stat().st_mode & stat.S_ISVTX:
            return
        yield place.relative_to(here) if place.is_relative_to(here) else place
        if (place / ".git").exists():
            return


def _read(path: Path) -> SettingsFile | None:
    text = read_text(path, MAX_BYTES)
    shared = path.name.lower() == PROJECT_FILE
    # Another tool's project file is not ours to find fault with.
    if shared and "oilcert" not in text:
        return None

    from conformance.files.toml_tree import toml_table
    from conformance.files.yaml_schema import convert

    table = toml_table(text, path, "tool", "oilcert")
    if not shared:
        whole = toml_table(text, path)
        if whole and not (table and isinstance(whole.value, dict) and len(whole.value) == 1):
            table = whole
    if table is None:
        return None
    _normalise_keys(table)
    options = convert(table, Options)
    _check(options, table)
    options.target = options.target.replace("\\", "/")
    if isinstance(options.command, str):
        options.command = _words(options.command, table.at("command"))
    return SettingsFile(path, options.relative_to(path.parent))


def _normalise_keys(table: "Node") -> None:
    """Keys may be written with hyphens, as the flags are."""
    if not isinstance(table.value, dict):
        return
    entries: dict[str, Node] = {}
    for key, child in table.value.items():
        name = key.lower().replace("-", "_")
        if name in _NEVER_IN_A_FILE:
            raise child.error(_NEVER_IN_A_FILE[name])
        if name in entries:
            raise child.error(
                Text('"{key}" is given twice. Keep one.', "«{key}» задано дважды. Оставьте одно значение.").format(
                    key=key
                )
            )
        if name in ("formats", "standards", "ops") and isinstance(child.value, str):
            child.value = [type(child)(word, child.path, child.line) for word in child.value.replace(",", " ").split()]
        entries[name] = child
    table.value = entries


def _check(options: Options, table: "Node") -> None:
    """What the run would refuse later, refused here with its line."""
    if options.target and options.command:
        raise table.at("command").error(
            Text(
                'name the calculator once: as "target" or as "command".',
                "укажите программу один раз: в «target» или в «command».",
            )
        )
    for name in options.formats:
        if name not in FILE_NAMES:
            raise table.at("formats").error(
                Text('there is no report format "{name}". {hint}', "формата протокола «{name}» нет. {hint}").format(
                    name=name, hint=suggest(name, FILE_NAMES)
                )
            )
    parts: list[tuple[Node, dict[str, Any]]] = [
        (table.at(key), {key: getattr(options, key)}) for key in ("standards", "ops", "seed", "timeout", "jobs")
    ]
    parts += [(table.at("tolerances", op), {"tolerances": {op: limit}}) for op, limit in options.tolerances.items()]
    for node, part in parts:
        try:
            Options(**part).checked()
        except OilcertError as error:
            raise node.error(error.text) from error


def _words(command: str, node: "Node") -> tuple[str, ...]:
    """Split at spaces outside quotes. A backslash is part of a Windows path, and escapes nothing."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        return tuple(lexer)
    except ValueError as error:
        raise node.error(
            Text(
                'a quote in "command" is not closed. Write it as a list: ["program", "argument"].',
                'в «command» не закрыта кавычка. Запишите команду списком: ["программа", "аргумент"].',
            )
        ) from error
