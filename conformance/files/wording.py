"""Pieces that the messages about files share."""

from conformance.text import Text


def quoted(words: str) -> Text:
    """In each language's own quotation marks."""
    return Text(f'"{words}"', f"«{words}»")
