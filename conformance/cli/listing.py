"""Long output that people pipe into `head` or a file."""

import errno
import json
import os
import sys
from collections.abc import Iterable, Sequence

from conformance.errors import OilcertError, system_reason
from conformance.text import Language, Text, printable


def print_lines(lines: Iterable[str]) -> None:
    """A reader that stops reading is no error."""
    try:
        sys.stdout.writelines(f"{line}\n" for line in lines)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would report the same failure then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # Windows reports a closed pipe as EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise OilcertError(
                Text("Cannot write the output: {reason}.", "Не удаётся записать вывод: {reason}.").format(
                    reason=system_reason(error)
                )
            ) from error


def console_line(line: Text, lang: Language) -> str:
    return printable(line.in_language(lang)).replace("\N{NO-BREAK SPACE}", " ")


def print_json_list(items: Iterable[object]) -> None:
    """An item on a line, in ASCII, so that no console's code page can alter it."""
    print_lines(["[", ",\n".join(map(json.dumps, items)), "]"])


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """Rows of text in columns; `sides` has "<" or ">" for each.

    >>> aligned([["t", "9"], ["rho", "850"]], "<>")
    ['t      9', 'rho  850']
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    template = "  ".join(f"{{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return [template.format(*row).rstrip() for row in rows]
