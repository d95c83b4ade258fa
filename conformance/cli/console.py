"""Keep output readable where the encoding lacks our symbols, such as code page 866, or has no Cyrillic at all."""

import codecs
import re
import unicodedata

NEAREST_CHARACTER = "oilcert-nearest"

_SYMBOLS = {
    "Δ": "d", "−": "-", "–": "-", "—": "-", "‑": "-", "×": "x", "·": "*", "∙": "*", "⋅": "*", "≤": "<=", "≥": ">=",
    "≠": "!=", "≈": "~", "±": "+/-", "→": "->", "←": "<-", "«": '"', "»": '"', "“": '"', "”": '"', "„": '"', "‘": "'",
    "’": "'", "′": "'", "°": "deg", "§": "cl. ", "µ": "u", "∞": "inf", "•": "*", "⁄": "/", "\N{SOFT HYPHEN}": "",
    "\N{ZERO WIDTH SPACE}": "", "\N{WORD JOINER}": "", "√": "sqrt",
}  # fmt: skip
_LATIN = "a|b|v|g|d|e|yo|zh|z|i|y|k|l|m|n|o|p|r|s|t|u|f|kh|ts|ch|sh|shch|'|y|'|e|yu|ya"
_CYRILLIC = dict(zip("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", _LATIN.split("|"), strict=True))
_NEAREST = _SYMBOLS | _CYRILLIC | {letter.upper(): latin.capitalize() for letter, latin in _CYRILLIC.items()}
_POWER = re.compile("[⁻⁺⁰¹²³⁴-⁹]+")


def _plain(char: str) -> str:
    if char in _NEAREST:
        return _NEAREST[char]
    if char.isascii():
        return char
    if (parts := unicodedata.normalize("NFKD", char)) != char:
        return "".join(_plain(part) for part in parts if not unicodedata.combining(part))
    if (name := unicodedata.name(char, "")).startswith("GREEK"):
        return name.split()[-1].lower()
    return ascii(char)[1:-1]


def _nearest(error: UnicodeError) -> tuple[str, int]:
    """
    >>> "ρ₁₅ ≈ 8·10⁻³ кг/м³".encode("ascii", NEAREST_CHARACTER)
    b'rho15 ~ 8*10^-3 kg/m^3'
    """
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, _POWER.sub(r"^\g<0>", error.object[error.start : error.end]))), error.end


codecs.register_error(NEAREST_CHARACTER, _nearest)
