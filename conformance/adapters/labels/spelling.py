"""One spelling for words that look alike, whichever alphabet, case and punctuation they were typed in."""

import re
import unicodedata

LONGEST = 300

_LOOK_ALIKES = str.maketrans("аеёорсхукмтнвρϱβγδ", "aeeopcxykmthb" + "\1\1\2\3\4")
_GREEK = {"\1": " rho ", "\2": " beta ", "\3": " gamma ", "\4": " delta "}
_SIGNS = str.maketrans({"º": "°", "˚": "°", "ᵒ": "°", "∆": "δ", "−": "-", "–": "-", "×": "*", "·": "*", "∙": "*"})
_INVISIBLE = re.compile("[\xad\u200b-\u200f\u2060\ufeff]|(?<=[а-яa-z])-\\s*\n\\s*(?=[а-яa-z])")
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")
_HUMPS = re.compile(r"(?<=[a-zа-я])(?=[A-ZА-Я])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_POWER = re.compile(r"(?<![\d.,])(?:10 ?(?:\^ ?-?|-|\*\* ?-?)|1e-?)(\d)(?!\d)")
_TOKEN = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_]+|[°/%]")


def skeleton(words: str) -> str:
    """Lower-case words and numbers between single spaces, with Latin letters for their Cyrillic twins.

    >>> skeleton("Ρ₁₅, кг/м³"), skeleton("tempDegF"), skeleton("Т, °С") == skeleton("t (℃)")
    ('rho 15 kг / m 3', 'temp deg f', True)
    """
    marked = _RAISED.sub(r"^\g<0>", words[:LONGEST].translate(_SIGNS))
    plain = _INVISIBLE.sub("", unicodedata.normalize("NFKC", marked).translate(_SIGNS))
    folded = _HUMPS.sub(" ", plain).casefold().translate(_LOOK_ALIKES)
    spelt = _POWER.sub(r" power \1 ", re.sub("[\1-\4]", lambda letter: _GREEK[letter[0]], folded))
    return " ".join(_TOKEN.findall(spelt)).replace(",", ".")


def pattern(source: str) -> re.Pattern[str]:
    """Whole words of a skeleton. The source is in lower case and ordinary spelling, and "~" is any ending."""
    return re.compile(r"(?<!\S)(?:{})(?!\S)".format(source.translate(_LOOK_ALIKES).replace("~", r"[^\W\d]*")))
