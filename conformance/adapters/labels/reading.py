"""From words to a label: units, conditions and places are taken out first, and what is left names the quantity."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Literal, TypeVar

from conformance.adapters.labels import vocabulary as known
from conformance.adapters.labels.model import Label, Measure, State
from conformance.adapters.labels.spelling import skeleton

T = TypeVar("T")

_STATED_AT_BASE = ("15", "20", "60f")
_BELOW_ZERO = re.compile(r"[\s=][-−–]\d")
_NO_PRESSURE = re.compile(
    r" (?:и|and) (?:\S+ ){0,2}?(?:p |дabл\S* |press\S* )?0(?: m ?[пp]a)?(?!\S)| p 0(?: m ?[пp]a)?$"
)


class _Words:
    """A skeleton from which the words that are understood are taken out."""

    def __init__(self, text: str) -> None:
        self.text = text

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.search(self.text)
        if found:
            self.text = " ".join(pattern.sub(" ", self.text).split())
        return found

    def take_all(self, table: Iterable[tuple[T, re.Pattern[str]]]) -> list[T]:
        return [meaning for meaning, pattern in table if self.take(pattern)]

    def take_first(self, table: Iterable[tuple[T, re.Pattern[str]]]) -> T | None:
        return next((meaning for meaning, pattern in table if self.take(pattern)), None)


@lru_cache(maxsize=4096)
def read_label(*parts: str) -> Label:
    """Several parts are headings one under another, the uppermost first. Any text gives a label."""
    texts = [_spelt_out(skeleton(part)) for part in parts]
    label = _read(" ".join(filter(None, texts)))
    if label.at and any(_BELOW_ZERO.search(part) for part in parts):
        label = replace(label, at=-abs(label.at))  # A skeleton keeps no sign.
    # Under "Measuring the density" stands "Temperature": the lowest heading that names a quantity decides.
    for text in reversed(texts if len(texts) > 1 else []):
        own = _read(text)
        if own.quantity and own.quantity != label.quantity and _names_a_quantity(text):
            return replace(own, place=own.place or label.place, marks=own.marks | label.marks & {"foreign"})
        if own.quantity == label.quantity:
            break
    return label


def _spelt_out(text: str) -> str:
    """
    >>> read_label("Атм. давление, кПа").inputs, read_label("Давление, атм").unit
    ((), 'atm')
    """
    text = " ".join(known.SPECIFICATION.sub("", known.ATMOSPHERIC.sub("atmospheric", text)).split())
    text = known.RELATIVE_TO_4.sub(r"rho \1\2 g / cm 3", text)
    return known.NUMBERED.sub(r"\1 #\2", known.RUN_ON.sub(r"\1 \2", known.CONTRACTED.sub("temp", text)))


def _names_a_quantity(text: str) -> bool:
    nouns = (*known.NOUNS, *known.QUANTITIES)
    return text.partition(" ")[0] in known.SYMBOLS or any(pattern.search(text) for _, pattern in nouns)


def _read(text: str) -> Label:
    words = _Words(text)
    nouns = [(found.start(), noun) for noun, pattern in known.NOUNS if (found := pattern.search(text))]
    if known.STATES[1][1].search(text) or known.STATES[2][1].search(text):
        words.take(_NO_PRESSURE)
    absolute = bool(known.ABSOLUTE.search(words.text))
    states = words.take_all(known.STATES)
    power, thousands = words.take(known.POWER), words.take(known.THOUSANDS)
    measured, unit = _unit(words)
    words.take(known.ABSOLUTE)
    places = words.take_all(known.PLACES)
    marks = frozenset(words.take_all(known.MARKS))
    marks |= {mark for mark, pattern in known.KINDS if pattern.search(text)}
    special = words.take_first(known.QUANTITIES)
    factor = bool(known.FACTOR.search(words.text))
    words.take_all(known.NOUNS)
    reduced = bool(words.take(known.REDUCED))
    symbol = _symbol(words) if not special and not nouns else None
    noun = min(nouns)[1] if nouns else None
    quantity = _quantity(special, noun, symbol, measured, states, "hydrometer" in marks)
    if "meter_factor" in marks:
        return Label(marks=marks | {"foreign"})
    if (unit and not measured) or (factor and not special and measured not in ("expansion", "compressibility")):
        return Label(unit=unit, marks=marks, rest=tuple(words.text.split()))
    if quantity and not unit:
        unit = words.take_first(known.BARE_UNITS.get(quantity, ())) or ""
    elif quantity != measured and measured == "temperature":
        unit = ""  # As in "density at t, °C".
    if known.COUNTER.search(text) or (quantity in ("ctl", "cpl", "ctpl") and measured == "density"):
        marks |= {"foreign"}  # A running total, or a correction that is added.
    if "correction" in marks or (quantity == "mass" and known.WEIGHED.search(text)):
        marks |= {"foreign"}
    if unit == "SG" and ("20" in states or " / 4" in text):
        unit = "g/cm³"  # Relative to water at 4 °C.
    step = _step(words, quantity, bool(places))
    words.take_all(known.NOUNS)
    words.take(known.FILLERS)
    absolute &= quantity in ("pressure", None)
    return Label(
        quantity=quantity,
        state=_state(quantity, states, reduced, step, places[0] if places else None),
        at=_temperature_named(text) if quantity == "density" and not set(states) & set(_STATED_AT_BASE) else None,
        place=places[0] if places else None,
        step=step,
        unit=_scaled(unit, quantity, power, bool(thousands)) + (" abs" if absolute and unit else ""),
        absolute=absolute,
        marks=marks,
        rest=tuple(word for word in words.text.split() if not (noun and known.SYMBOLS.get(word) == quantity)),
    )


def _temperature_named(text: str) -> float | None:
    found = known.AT_TEMPERATURE.search(text)
    return float(found[2]) * (-1 if found[1] else 1) if found else None


def _unit(words: _Words) -> tuple[Measure | None, str]:
    """The quantity that the unit tells, and the unit."""
    others = words.take_all(known.UNITS[:3])
    if others:
        return others[0]
    for name, pattern in known.PRESSURE_UNITS:
        before = words.text
        if found := words.take(pattern):
            if known.RECIPROCAL.search(before[: found.start()]) or before[found.end() :] == " 1":
                words.take(re.compile(r"(?<!\S)(?:1|per)(?!\S)"))
                return "compressibility", f"1/({name})" if "/" in name else f"1/{name}"
            return "pressure", name
    stated = words.take_all(known.UNITS)
    return stated[0] if stated else (None, "")


def _symbol(words: _Words) -> Measure | None:
    """A letter counts where it stands first, after words that say nothing."""
    tokens = words.text.split()
    for place, token in enumerate(tokens):
        if token in known.SYMBOLS:
            words.text = " ".join(tokens[:place] + tokens[place + 1 :])
            return known.SYMBOLS[token]
        if not known.FILLERS.fullmatch(token) and not token.isdigit():
            break
    return None


def _quantity(
    special: Measure | None,
    noun: Measure | None,
    symbol: Measure | None,
    measured: Measure | None,
    states: list[State],
    by_hydrometer: bool,
) -> Measure | None:
    if measured in ("expansion", "compressibility", "barrels_per_tonne"):
        return measured
    if special or noun:
        return special or noun
    if measured == "density" or (symbol == "pressure" and not measured and set(states) & set(_STATED_AT_BASE)):
        return "density"  # Who has no ρ types p.
    if symbol == "density" and not states:
        return measured
    return symbol or measured or ("density" if by_hydrometer else None)


def _step(words: _Words, quantity: Measure | None, has_place: bool) -> Literal[1, 2] | None:
    step = words.take_first(known.STEPS)
    numbers = [word for word in words.text.split() if word[0].isdigit()]
    # After a place, a number is that of the line or instrument.
    if (
        step is None
        and not has_place
        and quantity in ("density", "temperature", "pressure")
        and numbers in (["1"], ["2"])
    ):
        words.take(re.compile(r"(?<!\S)[12](?!\S)"))
        return 1 if numbers == ["1"] else 2
    return step


def _state(
    quantity: Measure | None, states: list[State], reduced: bool, step: int | None, place: str | None
) -> State | None:
    if sum(state in _STATED_AT_BASE for state in states) > 1:
        return "base"
    if quantity == "density" and states == ["observed"] and place in ("meter", "prover"):
        return "converted"  # A meter measures no density.
    if states and not (reduced and states[0] == "observed"):
        return states[0]
    if quantity == "density" and (step == 2 or (reduced and (states or place in ("meter", "prover", "tank")))):
        return "converted"
    return "base" if reduced and quantity in ("density", "volume") else None


def _scaled(unit: str, quantity: Measure | None, power: re.Match[str] | None, thousands: bool) -> str:
    """Tables head a small coefficient "×10³" and "10⁻³" for the same numbers."""
    zeros = (int(power[1]) if power[1] else len(power[2])) if power else 3 if thousands else 0
    if not zeros:
        return unit
    if quantity in ("volume", "mass"):
        return f"1{'0' * zeros} {unit}".strip()
    return f"{unit} ×1{'0' * zeros}".strip()
