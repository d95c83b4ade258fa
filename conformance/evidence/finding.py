"""What a step of verifying has to say."""

from typing import NamedTuple

from conformance.text import Text


class Finding(NamedTuple):
    text: Text
    is_problem: bool
    """If not, it names something that could not be checked."""


def differs(text: Text) -> Finding:
    return Finding(text, is_problem=True)


def unchecked(text: Text) -> Finding:
    return Finding(text, is_problem=False)
