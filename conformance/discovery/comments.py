"""What a comment states. Prose is full of words that look like units, so only the unmistakable forms count."""

import re
from dataclasses import replace

from conformance.adapters.labels import Label, read_label, skeleton
from conformance.adapters.labels.spelling import pattern

LONGEST = 4000

_TEMPERATURE = r"(?:°|º|deg(?:rees?)?\.? ?|градус\w* )(?:[CFСKК]\b|Цельсия)|celsius|fahrenheit|kelvin"
_PRESSURE = (
    r"[mk]pa[ag]?|[мк]па|bar[ags]?|бар(?:ах)?|psi[ag]?|(?:kgf?/cm|кгс?/см)\^?[2²]"
    r"|(?:mega|kilo)pascals?|(?:мега|кило)паскал\w+"
)
_DENSITY = r"(?:kg/m|кг/м|g/cm|г/см|lb/ft)\^?[3³]|g/cc|g/ml|kg/l|(?:°|deg(?:rees)? )api"
# A unit after a number belongs to that number: "at 15 °C".
_UNIT = re.compile(
    rf"(?<![\w/])(?<![\d.] )(?P<per>1 ?/ ?|per )?(?P<unit>{_TEMPERATURE}|{_DENSITY}|{_PRESSURE})(?![\w/])"
    r"(?P<absolute>,? \(?(?:abs|абс)(?![^)\n]*(?:minus|less|минус)))?(?P<scaled> ?[×x*·] ?1)?",
    re.IGNORECASE,
)
_GAUGE = re.compile(r"(?i)gau?ge pressure|pressure(?: is|,)? \(?gau?ge|избыточн|\b(?:barg|psig)\b")
# A whole phrase, and not "absolute pressure minus one atmosphere".
_ABSOLUTE = re.compile(
    r"(?im)(?:^|[.;] )(?:takes |expects |принимает )?(?:the )?"
    r"(?:absolute pressure|pressure is absolute|абсолютное давление|давление,? абсолютное)(?:[.;]|$|,? (?:in|в) \S+$)"
)
_RETURNS = re.compile(
    r"(?:returns?|возвращает|calculates|computes|вычисляет|рассчитывает):? (.{3,80}?)"
    r"(?= from | for | given | using | по | из | для |[,;\n]|\.\s|\.?$)",
    re.IGNORECASE,
)
_CONVERSION = re.compile(r"(?i)(?:convert|correct|reduc|recalculat|прив[ео]д|пересч|перев[ео]д|коррек)\w*")
_VERB = re.compile(
    rf"^(?:{_CONVERSION.pattern[4:]}|(?:calculat|comput|рас+ч|вычисл|определ)\w*)(?: of)? ", re.IGNORECASE
)
_SOURCE = re.compile(r"(?i),? (?:по|согласно|для|by|per|according|using|for|given|from|из)\b(?!.* (?:to|к) ).*")
_FACTOR = pattern("ctl|cpl|k ?[tp]|factor|множител~|(?:corr|поправ|корр)~ .*(?:coef|коэф)~|коэф~ .*(?:корр|поправ)~")
_TOWARDS = re.compile(r"(?i) (?:to|into|к) ")
_RETURNS_ITEMS = re.compile(r"(?i)(?:returns?|возвращает):?\s+[(\[]?([^\n;()\[\].]{3,200})")


def units_mentioned(about: str) -> dict[str, str]:
    """By quantity: its unit, where the text has only one.

    >>> units_mentioned("Density of oil at 60 °F, in kg/m3. Takes bar (abs).")
    {'density': 'kg/m³', 'pressure': 'bar abs'}
    """
    mentioned: dict[str, set[str]] = {}
    for found in _UNIT.finditer(about[:LONGEST]):
        unit = re.sub(r"(?i)(?<=бар)ах$|(?<=^[мк])(?:ега|ило)(па)скал\w+", r"\1", found["unit"])
        label = read_label(("1/" if found["per"] else "") + unit + (" abs" if found["absolute"] else ""))
        if label.quantity and label.unit:
            # With a factor it is no plain unit, and trial calls must tell.
            mentioned.setdefault(label.quantity, set()).update([label.unit, *["scaled"] * bool(found["scaled"])])
    return {quantity: units.pop() for quantity, units in mentioned.items() if len(units) == 1}


def pressure_kind(about: str) -> str | None:
    """Whether the pressure is "gauge" or "absolute", where the text speaks of only one."""
    if _GAUGE.search(about[:LONGEST]):
        return None if re.search("(?i)abs|абс|psia|bara", about[:LONGEST]) else "gauge"
    return "absolute" if _ABSOLUTE.search(about[:LONGEST]) else None


def is_loose(label: Label, words: str) -> bool:
    """A "temperature correction" may be a factor, a coefficient, a corrected density or an amount to add."""
    return label.quantity in ("ctl", "cpl") and not _FACTOR.search(skeleton(words))


def returned(about: str) -> Label:
    """What a function says that it returns."""
    found = _RETURNS.search(about[:LONGEST])
    label = commented(found[1], None) if found else Label()
    if found and label.quantity:
        return Label() if is_loose(label, found[1]) else label
    return _summarised(about)


def _summarised(about: str) -> Label:
    """Its first sentence, if every word of that is understood.

    >>> [_summarised(each).state for each in ("Приведение плотности к 20 °C по ГОСТ", "Density at 15 C to observed")]
    ['20', 'observed']
    """
    sentence = re.split(r"[;:\n(]|\.(?:\s|$)", re.sub(r"^\W*(?:brief\b)?\s*", "", about[:300]))[0]
    words = _VERB.sub("", _SOURCE.sub("", sentence))
    *before, after = _TOWARDS.split(words)
    label = read_label(after)
    if before:
        start = read_label(before[0])
        if start.rest or len(before) > 1 or label.quantity not in (None, start.quantity) or not label.state:
            return Label()
        label = replace(label, quantity=start.quantity, marks=label.marks | start.marks & {"foreign", "vcf"})
    # "Density conversion at 15 °C" does not say which way.
    is_doubtful = label.quantity == "density" and not before and bool(_CONVERSION.match(sentence))
    is_result = label.quantity not in (None, "temperature", "pressure", "volume") and not is_loose(label, sentence)
    return replace(label, unit="") if is_result and not label.rest and not is_doubtful else Label()


def returned_items(about: str, count: int) -> list[Label]:
    """What a function says of each of its several results, if it lists them all.

    >>> [label.state for label in returned_items("Returns (rho15, rho20).", 2)]
    ['15', '20']
    """
    found = _RETURNS_ITEMS.search(about[:LONGEST])
    items = [read_label(item) for item in re.split(", ?| and | и ", found[1])] if found else []
    return items if len(items) == count > 1 and all(item.quantity for item in items) else []


def commented(about: str, quantity: str | None) -> Label:
    """The comment on one value. `quantity` is what its name says."""
    words = re.sub(r"(?i)\bof\b|\[?-?[\d.]+ ?(?:\.\.+|…|–|to|до) ?[\d.]+\]?", " ", about[:300])
    label = read_label(re.split(r"[;\n]|\.\s", words)[0])
    own = quantity or label.quantity
    if label.quantity not in (None, own):
        label = Label()
    is_terse = len(words.split()) <= 4
    return Label(
        quantity=label.quantity,
        state=label.state if own != "temperature" or label.state in ("base", "observed") else None,
        place=label.place,
        step=label.step if is_terse else None,
        unit=label.unit if is_terse and label.unit else units_mentioned(about).get(own or "", ""),
        absolute=label.absolute and not re.search("(?i)minus|less|минус|избыточ|gau?ge", words),
        marks=label.marks - {"foreign"} if quantity else label.marks,
    )
