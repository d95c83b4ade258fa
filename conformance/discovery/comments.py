"""What a comment states. Prose is full of words that look like units, so only the unmistakable forms count."""

import re

from conformance.adapters.labels import Label, read_label

LONGEST = 4000

_TEMPERATURE = r"(?:°|º|deg(?:rees?)?\.? ?|градус\w* )(?:[CFСKК]\b|Цельсия)|celsius|fahrenheit|kelvin"
_PRESSURE = r"[mk]pa[ag]?|[мк]па|bar[ag]?|бар(?:ах)?|psi[ag]?|(?:kgf?/cm|кгс?/см)\^?[2²]"
_DENSITY = r"(?:kg/m|кг/м|g/cm|г/см|lb/ft)\^?[3³]|g/cc|g/ml|kg/l|(?:°|deg(?:rees)? )api"
# A unit after a number belongs to that number: "at 15 °C".
_UNIT = re.compile(
    rf"(?<![\w/])(?<![\d.] )(?P<per>1 ?/ ?|per )?(?P<unit>{_TEMPERATURE}|{_DENSITY}|{_PRESSURE})(?![\w/])"
    r"(?P<absolute>,? \(?(?:abs|абс))?(?P<scaled> ?[×x*·] ?1)?",
    re.IGNORECASE,
)
_RETURNS = re.compile(
    r"(?:returns?|возвращает|calculates|computes|вычисляет|рассчитывает):? (.{3,80}?)"
    r"(?= from | for | given | using | по | из | для |[,;\n]|\.\s|\.?$)",
    re.IGNORECASE,
)
_RETURNS_ITEMS = re.compile(r"(?i)(?:returns?|возвращает):?\s+[(\[]?([^\n;()\[\].]{3,200})")


def units_mentioned(about: str) -> dict[str, str]:
    """By quantity: its unit, where the text has only one.

    >>> units_mentioned("Density of oil at 60 °F, in kg/m3. Takes bar (abs).")
    {'density': 'kg/m³', 'pressure': 'bar abs'}
    """
    mentioned: dict[str, set[str]] = {}
    for found in _UNIT.finditer(about[:LONGEST]):
        unit = re.sub("ах$", "", found["unit"])
        label = read_label(("1/" if found["per"] else "") + unit + (" abs" if found["absolute"] else ""))
        if label.quantity and label.unit:
            # With a factor it is no plain unit, and trial calls must tell.
            mentioned.setdefault(label.quantity, set()).update([label.unit, *["scaled"] * bool(found["scaled"])])
    return {quantity: units.pop() for quantity, units in mentioned.items() if len(units) == 1}


def returned(about: str) -> Label:
    """What a function says that it returns."""
    found = _RETURNS.search(about[:LONGEST])
    return commented(found[1], None) if found else Label()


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
        absolute=label.absolute,
        marks=label.marks - {"foreign"} if quantity else label.marks,
    )
