"""The language in which the running command speaks."""

from collections.abc import Sequence
from itertools import pairwise, takewhile

from conformance.text import LANGUAGES, Language, Terminal, Text


def use_language(lang: Language) -> Language:
    Terminal.chosen = lang
    if lang != "en":
        from conformance.cli.click_words import translate_click

        translate_click()
    return lang


def translated(said: Text | Exception) -> str:
    return Text.of(said).in_language(Terminal.language())


def language_in(args: Sequence[str]) -> Language | None:
    """The last --lang of a command line. It is needed before parsing, whose errors are in that language.

    >>> language_in(["--lang", "en", "run", "--lang=RU", "--", "program", "--lang", "en"])
    'ru'
    """
    ours = [*takewhile("--".__ne__, args), ""]
    typed = [(f"{word}={after}" if word == "--lang" else word).lower() for word, after in pairwise(ours)]
    return next((lang for word in reversed(typed) for lang in LANGUAGES if word == f"--lang={lang}"), None)
