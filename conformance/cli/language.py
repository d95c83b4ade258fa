"""The language in which the running command words its errors."""

import click

from conformance.text import Language, Text

_KEY = "oilcert.lang"


def use_language(lang: Language) -> Language:
    click.get_current_context().meta[_KEY] = lang
    return lang


def translated(said: Text | Exception) -> str:
    return Text.of(said).in_language(click.get_current_context().meta.get(_KEY, "en"))
