"""Command lines for Windows. A .cmd or .bat runs through cmd.exe, which would read `&` or `%` in a word as its own."""

import ntpath
import os
import re
import shutil
from collections.abc import Sequence
from subprocess import list2cmdline

from conformance.errors import WrongValueError
from conformance.text import Text

# cmd.exe has no escape for % on its command line, but does not expand what a variable's value holds.
_PERCENT = "OILCERT_PERCENT"
_PLAIN = re.compile(r"[\w#$*+\-./:?@\\]+")
_LINE_BREAK = Text(
    "a batch file cannot be given an argument with a line break",
    "пакетному файлу нельзя передать аргумент с переводом строки",
)


def as_command_line(command: Sequence[str]) -> tuple[str, dict[str, str]]:
    """The line, and the environment variables that it needs."""
    program = shutil.which(command[0]) or command[0]
    if not program.lower().endswith((".cmd", ".bat")) or not os.path.isfile(program):  # noqa: PTH113
        return list2cmdline(command), {}
    shell = ntpath.join(os.environ.get("SYSTEMROOT", "C:\\Windows"), "System32", "cmd.exe")
    words = " ".join(map(quoted_for_batch, [ntpath.abspath(program), *command[1:]]))
    return f'"{shell}" /d /e:on /v:off /s /c "{words}"', {_PERCENT: "%"}


def quoted_for_batch(word: str) -> str:
    r"""
    >>> print(*map(quoted_for_batch, ["-x", "R&D", "5%", "a b\\", ""]))
    -x "R&D" "5%OILCERT_PERCENT%" "a b\\" ""
    """
    if "\n" in word or "\r" in word:
        raise WrongValueError(_LINE_BREAK)
    if _PLAIN.fullmatch(word):
        return word
    doubled = re.sub(r'(\\+)("|$)', r"\1\1\2", word).replace('"', '""')
    return '"' + doubled.replace("%", f"%{_PERCENT}%") + '"'
