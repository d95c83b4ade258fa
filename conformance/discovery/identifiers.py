"""A programmer's name in the words of a heading: run-on units set apart, and Russian put back from Latin letters."""

import re
from functools import lru_cache

from conformance.adapters.labels import read_label, skeleton

_PRESSURE_UNIT = "[mk]pa[ag]?|bar[ag]?|psi[ag]?|kgf|kgs"
_SPELLINGS = (
    (re.compile(r"(?i)(?<![a-z])(r|p|d|ro|po)_?(?=(?:15|20|60)(?!\d))"), "rho "),
    (re.compile(r"(?i)(?<![a-z])(?:obj?y?[eo]m|ob_?em)(?![a-z])"), "volume"),
    (re.compile(r"(?i)^(ctl(?!p$)|cpl)(?:[vpm]|ro)$"), r"\1"),
    (re.compile(r"(?i)(?:po_?)?areometr(?-i:[a-z]{0,2})"), " hydrometer "),
    (re.compile(r"(?i)^(?:rho|ro)_?ar$"), "hydrometer density"),
    (re.compile(r"(?i)^t_?gr(?:ad\w*)?$"), "calibration temperature"),
    (re.compile(r"^to_?(?=$|[TP]|_?(?:temp|press|[tp]$))|(?<=[a-z_])(?:To|_to)$"), " target "),
    (re.compile(r"(?i)^(t|p|temp|temperatur[ae]|press|pressure)_?(?:out|priv|req|required|dest)$"), r"\1 target"),
    (re.compile(r"(?i)^pe(?=$|_|[km]pa|psi|bar)"), "equilibrium pressure "),
    (re.compile(r"(?i)(?<![a-z])betta(?![a-z])"), "beta"),
    (re.compile(r"(?i)^(rho|ro|beta|gamma)t$"), r"\1 at t"),
    (re.compile(r"(?i)^(?:get|calc[a-z]*)?_?f_?p$"), "compressibility"),
    # With no hump between the quantity and its unit. "Patm" is the barometer's.
    (re.compile(rf"(?i)^([pр]|press?|pressure|davl|davlenie)(izb|изб|{_PRESSURE_UNIT})(?=$|_|(?-i:[A-Z]))"), r"\1 \2 "),
    (re.compile(r"(?i)^(temp|temperature)(?:deg)?([cfk])$|^(t)deg([cf])$"), r"\1\3 \2\4"),
    (re.compile(r"(?i)^(t|temp|temperature)(celsius|fahrenheit|kelvin)$"), r"\1 \2"),
    (re.compile(r"(?i)^(rho|ro|dens|density)(\d\d)?(kg|g)(m3|cm3|cc|ml)$"), r"\1 \2 \3 \4"),
    (re.compile(r"(?i)^(mass|weight)_?kgs?$"), r"\1 kg"),
)
_LETTERS = {
    "shch": "щ", "sch": "сч", "zh": "ж", "kh": "х", "ch": "ч", "sh": "ш", "ts": "ц", "yu": "ю", "ju": "ю", "ya": "я",
    "ja": "я", "koe": "коэ", **dict(zip("abcdefghijklmnoprstuvwxyz", "абцдефгхийклмнопрстуввхыз", strict=True)),
}  # fmt: skip
_LETTER = re.compile("|".join(_LETTERS))


@lru_cache(maxsize=4096)
def respelt(name: str) -> str:
    """
    >>> read_label(respelt("koefSzhimaemosti")).quantity, read_label(respelt("PMPa")).unit
    ('compressibility', 'MPa')
    """
    for spelling, usual in _SPELLINGS:
        name = spelling.sub(usual, name)
    unknown = {word: _in_russian(word) for word in read_label(name).rest if re.fullmatch("[a-z]{3,}|st", word)}
    if any(word != russian for word, russian in unknown.items()):
        return " ".join(unknown.get(word, word) for word in skeleton(name).split())
    return name


def _in_russian(word: str) -> str:
    """Only if that is a word of the trade."""
    russian = _LETTER.sub(lambda letters: _LETTERS[letters[0]], word)
    return word if read_label(russian).rest else russian
