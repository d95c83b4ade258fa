"""Telling English from Russian, and both from what is typed."""

import re

from conformance.standards import OPERATIONS

IDENTIFIERS = {name for operation in OPERATIONS for name in (operation.name, *operation.input_names)}
NAMES = {"Python", "Modbus", "Excel", "exp", "psi", "Fp"}
# What is typed, and so is the same in every language: commands, flags, file names, ids; and names in capitals.
TYPED = re.compile(
    r"oilcert( (calc|errata|verify))?|--[a-z-]+( (fresh|accept|ru))?|(gost|iso)-[\w./-]+|\w+\.(json|pem|csv|py)"
    r"|\((quick|standard|exhaustive)\)|«resolution»|[A-Z]\w*"
)
ENGLISH_IN_RUSSIAN = re.compile(r"(?<!--)\b(the|and|of|is|are|was|not|with|for|from|than)\b")
CYRILLIC = re.compile("[а-яё]", re.IGNORECASE)


def english_words(text):
    text = re.sub(r"\b[0-9a-f]{64}\b", "", text)
    untyped = TYPED.sub(lambda match: match[0] if re.fullmatch("[A-Z][a-z]+", match[0]) else " ", text)
    return set(re.findall(r"\b[A-Za-z][a-z_0-9]+\b", untyped)) - IDENTIFIERS - NAMES
