"""Keep output readable on a console that lacks our symbols, such as code page 866."""

import codecs

NEAREST_CHARACTER = "oilcert-nearest"

_NEAREST = {
    "ρ": "rho", "β": "beta", "γ": "gamma", "α": "alpha", "Δ": "d", "³": "^3", "²": "^2", "⁶": "6", "¹": "1", "⁻": "^-",
    "−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "…": "...", "≤": "<=", "≥": ">=", "±": "+/-", "→": "->",
    "←": "<-", "«": '"', "»": '"', "°": "deg", "§": "cl. ", "№": "No", "µ": "u", "\xa0": " ", "\u202f": " ",
}  # fmt: skip


def _nearest(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(_NEAREST.get(char, "?") for char in error.object[error.start : error.end]), error.end


codecs.register_error(NEAREST_CHARACTER, _nearest)
