"""What a step of verifying has to say."""

from typing import NamedTuple

from conformance.text import Text


class Finding(NamedTuple):
    text: Text
    is_problem: bool
    """If not, it names something that could not be checked."""
    file: str = ""
    """Fills {name} in such a text, which is said once for all the files that share it."""


def differs(text: Text) -> Finding:
    return Finding(text, is_problem=True)


def unchecked(text: Text, file: str = "") -> Finding:
    return Finding(text, is_problem=False, file=file)
