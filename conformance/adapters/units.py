"""Units as people spell them, and conversion that adds no binary noise to a typed number."""

import math
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from conformance.data.description import UNEVEN_STEP_AT
from conformance.errors import WrongValueError, suggest
from conformance.files.numbers import parse_number
from conformance.standards import Floats
from conformance.standards.model import UNITS, Quantity
from conformance.text import Text

STANDARD_ATMOSPHERE = 101_325.0
"""In pascals."""
WATER_AT_60F = Fraction("999.016")
"""In kg/m³, as API MPMS 11.1 has it: the base of relative density and °API."""
# Two digits fewer on the way back, so that a typed value survives the round trip exactly.
_DIGITS_SENT = 14
_DIGITS_READ = 12


@dataclass(frozen=True)
class Unit:
    """The calculator's number is the standard's times `scale`, plus `offset`."""

    name: str
    scale: float = 1.0
    offset: float = 0.0
    reciprocal: bool = False
    """As in °API: `scale` is divided by the standard's number, so the order is reversed and steps are uneven."""

    @property
    def converts(self) -> bool:
        return (self.scale, self.offset) != (1, 0)

    def to_calculator(self, values: Floats) -> Floats:
        if not self.converts:
            return values
        scaled = self._scaled(values)
        return _rounded(scaled + self.offset, np.maximum(np.abs(scaled), abs(self.offset)), _DIGITS_SENT)

    def exactly(self, values: Floats) -> Floats:
        """`to_calculator` with no rounding."""
        return self._scaled(values) + self.offset

    def _scaled(self, values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.scale / values if self.reciprocal else values * self.scale

    def from_calculator(self, values: Floats) -> Floats:
        if not self.converts:
            return values
        with np.errstate(all="ignore"):
            if self.reciprocal:
                # At the pole the density is endless; a finite number keeps that an ordinary wrong answer.
                plain = self.scale / np.where(values == self.offset, 1e-30, values - self.offset)
                return np.where(np.isfinite(values), _rounded(plain, np.abs(plain), _DIGITS_READ), values)
            size = np.maximum(np.abs(values), abs(self.offset)) / self.scale
            return _rounded((values - self.offset) / self.scale, size, _DIGITS_READ)

    def kept_on_side(self, sent: Floats, values: Floats, sides: Floats) -> Floats:
        """`sent`, a few bits further to its side wherever plain arithmetic would bring it back short of its value.

        278.15 - 273.15 is just under 5 in binary, which a table would look up in the band below.
        """
        above_zero = sent - self.offset
        with np.errstate(all="ignore"):
            ways_back = (
                [self.scale / above_zero]
                if self.reciprocal
                else [above_zero / self.scale, *(above_zero * by for by in self._inverses())]
            )
        short = np.logical_or.reduce([(back - values) * sides < 0 for back in ways_back])
        size = np.maximum(np.abs(above_zero if self.reciprocal else sent), abs(self.offset))
        endless = (sides != 0) & (_rounded(sent, size, _DIGITS_READ) != sent)
        return np.where(short | endless, self.exactly(values) + 8 * self.direction * sides * np.spacing(size), sent)

    def _inverses(self) -> tuple[float, float]:
        return 1 / self.scale, float(f"{1 / self.scale:.15g}")

    @property
    def direction(self) -> int:
        """1 if the calculator's number grows with the standard's, else -1."""
        return -1 if self.reciprocal else 1

    def to_standard(self, value: float) -> float:
        """`from_calculator` for one number."""
        return float(self.from_calculator(np.array([value]))[0]) if self.converts else value

    def step_to_standard(self, step: float, at: float = UNEVEN_STEP_AT) -> float:
        """A difference, such as a resolution. An uneven one is taken at the standard's value `at`."""
        return step * at**2 / self.scale if self.reciprocal else Unit(self.name, self.scale).to_standard(step)

    def keeps_multiples(self, step: float) -> bool:
        """Whether the multiples of the calculator's step are the multiples of some step in the standard's unit."""
        return not self.reciprocal and abs(math.remainder(self.offset, step)) <= 1e-6 * step


def _rounded(values: Floats, size: Floats, digits: int) -> Floats:
    """To the decimal place that gives a number of this size so many digits."""
    with np.errstate(all="ignore"):
        places = digits - 1 - np.floor(np.log10(size))
        # Powers of ten are exact up to 10²², so the quotient is the float nearest to the decimal.
        power = 10.0 ** np.clip(places, 0, 22)
        return np.where((places >= 0) & (places <= 22), np.rint(values * power) / power, values) + 0.0


class _Known(NamedTuple):
    name: str
    size: Fraction
    """In the first unit of its kind."""
    spellings: str = ""
    zero: Fraction = Fraction(0)
    """What it reads at 0 °C."""


_POUND = Fraction("0.45359237")
_INCH = Fraction("0.0254")
_GRAVITY = Fraction("9.80665")
_BARREL = 42 * 231 * _INCH**3
_ONE = Fraction(1)

_KINDS: dict[str, tuple[_Known, ...]] = {
    "density": (
        _Known("kg/m³", _ONE, "кг/м3 кг/куб.м kgm-3 g/l г/л g/dm3 г/дм3"),
        _Known("g/cm³", Fraction(1000), "г/см3 г/куб.см gcm-3 g/cc g/ml г/мл kg/l кг/л kg/dm3 кг/дм3 t/m3 т/м3"),
        _Known("lb/ft³", _POUND / (12 * _INCH) ** 3),
        _Known("lb/gal", _POUND / (231 * _INCH**3), "ppg"),
        _Known("relative density", WATER_AT_60F, "относительнаяплотность отн.плотность rd sg specific_gravity"),
        _Known("°API", _ONE, "градусыapi градapi deg_api degrees_api api_gravity"),
    ),
    "temperature": (
        _Known("°C", _ONE, "с celsius цельсия"),
        _Known("°F", Fraction(5, 9), "ф fahrenheit фаренгейта", Fraction(32)),
        _Known("K", _ONE, "к kelvin кельвин", Fraction("273.15")),
    ),
    "pressure": (
        _Known("Pa", _ONE, "па"),
        _Known("kPa", Fraction(1000), "кпа"),
        _Known("MPa", Fraction(10**6), "мпа"),
        _Known("bar", Fraction(10**5), "бар"),
        _Known("mbar", Fraction(100), "мбар hpa гпа"),
        _Known("kgf/cm²", _GRAVITY * 10**4, "кгс/см2 kg/cm2 кг/см2 kgs/cm2 at ат"),
        _Known("psi", _POUND * _GRAVITY / _INCH**2, "lbf/in2"),
        _Known("atm", Fraction(101_325), "атм"),
    ),
    "mass": (
        _Known("t", _ONE, "т tonne tonnes тонна тонны тонн"),
        _Known("kg", Fraction(1, 1000), "кг"),
        _Known("lb", _POUND / 1000, "lbs"),
    ),
    "volume": (
        _Known("m³", _ONE, "м3 куб.м"),
        _Known("L", Fraction(1, 1000), "л dm3 litre litres дм3 liter liters"),
        _Known("bbl", _BARREL, "барр баррель баррели barrel barrels"),
        _Known("gal", _BARREL / 42, "gallon gallons"),
    ),
    "barrels_per_tonne": (_Known("bbl/t", _ONE, "барр/т"),),
    "api": (_Known("°API", _ONE),),
    "number": (_Known("1", _ONE),),
}
for _kind, _base in (("expansion", "temperature"), ("compressibility", "pressure")):
    _KINDS[_kind] = tuple(
        _Known(
            f"1/({unit.name})" if "/" in unit.name else f"1/{unit.name}",
            1 / unit.size,
            " ".join(
                form.format(spelling)
                for spelling in (unit.name, *unit.spellings.split(), *(["град", "deg"] if unit.name == "°C" else []))
                for form in ("1/{}", "/{}", "{}-1", "per{}")
            )
            + (" cm2/kgf см2/кгс" if unit.name == "kgf/cm²" else ""),
        )
        for unit in _KINDS[_base]
    )

# As they follow "a unit of".
_NAMES = {
    "density": Text("density", "плотности"),
    "temperature": Text("temperature", "температуры"),
    "pressure": Text("pressure", "давления"),
    "mass": Text("mass", "массы"),
    "volume": Text("volume", "объёма"),
    "barrels_per_tonne": Text("barrels per tonne", "числа баррелей в тонне"),
    "api": Text("API gravity", "плотности в градусах API"),
    "number": Text("a pure number", "безразмерной величины"),
    "expansion": Text("expansion", "коэффициента объёмного расширения"),
    "compressibility": Text("compressibility", "коэффициента сжимаемости"),
}

# Each quantity's kind, and the unit in which the standards give it.
_STANDARD: dict[Quantity, tuple[str, str]] = {
    "density": ("density", "kg/m³"),
    "temperature": ("temperature", "°C"),
    "fahrenheit": ("temperature", "°F"),
    "pressure": ("pressure", "MPa"),
    "pressure_kpa": ("pressure", "kPa"),
    "mass": ("mass", "t"),
    "volume": ("volume", "m³"),
    "barrels": ("volume", "bbl"),
    "expansion": ("expansion", "1/°C"),
    "compressibility": ("compressibility", "1/MPa"),
    "compressibility_kpa": ("compressibility", "1/kPa"),
    "barrels_per_tonne": ("barrels_per_tonne", "bbl/t"),
    "api": ("api", "°API"),
    "relative_density": ("number", "1"),
    "choice": ("number", "1"),
    "factor": ("number", "1"),
}

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_FACTOR = r"(10\s*(?:\^|\*\*)\s*[+-]?[0-9]{1,2}|10-[0-9]{1,2}|[0-9]+(?:[.,][0-9]+)?(?:e[+-]?[0-9]{1,2})?)"
_TIMES = re.compile(rf"[×xх*·∙⋅]\s*{_FACTOR}(?=$|[\s,/)])")
_COUNTS = re.compile(rf"(?!1\s*/|1$){_FACTOR}\s*[×*·∙⋅]?")
_ABSOLUTE = ("absolute", "abs", "абсолютное", "абс", "a", "а")
_GAUGE = ("gauge", "gage", "избыточное", "изб", "g", "и")


def standard_unit(quantity: Quantity) -> Unit:
    return Unit(UNITS[quantity].en)


def parse_unit(typed: str, quantity: Quantity, atmosphere: float = STANDARD_ATMOSPHERE) -> Unit:
    """The unit that a person wrote for this quantity; else ValueError. The atmosphere is in pascals.

    >>> parse_unit("бар (абс.)", "pressure")
    Unit(name='bar abs', scale=10.0, offset=1.01325, reciprocal=False)
    >>> parse_unit("1/°C ×10³", "expansion").scale, parse_unit("10^-3 K-1", "expansion").scale
    (1000.0, 1000.0)
    """
    kind, standard_name = _STANDARD[quantity]
    standard = next(unit for unit in _KINDS[kind] if unit.name == standard_name)
    factor, rest = _split_factor(typed, kind)
    unit, absolute = _find(_squeezed(rest), kind) if _squeezed(rest) else (standard, False)
    if unit is None:
        raise WrongValueError(_unknown(typed, rest, kind))
    scale = standard.size / unit.size
    offset = unit.zero - standard.zero * scale + (Fraction(str(atmosphere)) / unit.size if absolute else 0)
    name = " ".join(
        part
        for part in (
            f"{float(1 / factor):g}" if factor < 1 else "",
            "" if unit.name == "1" else unit.name,
            "abs" if absolute else "",
            f"×{float(factor):.10g}" if factor > 1 else "",
        )
        if part
    )
    if (kind, unit.name) == ("density", "°API"):
        return Unit(name, float(Fraction("141.5") * WATER_AT_60F * factor), float(-131.5 * factor), reciprocal=True)
    return Unit(name, float(scale * factor), float(offset * factor))


def parse_atmosphere(typed: str) -> float:
    """A pressure with its unit, in pascals; else ValueError."""
    parts = re.fullmatch(r"([0-9][0-9\s.,]*)(.+)", _plain(typed))
    unit = _find(_squeezed(parts[2]), "pressure")[0] if parts else None
    if not parts or not unit:
        raise WrongValueError(
            Text(
                'the atmosphere is a number with its unit, such as "101.325 kPa", not "{typed}".',
                "атмосферное давление задаётся числом с единицей, например «101,325 кПа», а не «{typed}».",
            ).format(typed=typed[:60])
        )
    pascals = float(Fraction(str(parse_number(parts[1]))) * unit.size)
    if not 50_000 <= pascals <= 120_000:
        raise WrongValueError(
            Text(
                'an atmosphere of "{typed}" is not between 50 and 120 kPa. Check its unit.',
                "атмосферное давление «{typed}» не лежит между 50 и 120 кПа. Проверьте единицу.",
            ).format(typed=typed[:60])
        )
    return pascals


def _plain(typed: str) -> str:
    marked = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", typed[:200].replace("º", "°").replace("˚", "°"))
    return re.sub("[\u2212\u2013]", "-", unicodedata.normalize("NFKC", marked)).casefold().strip()


@lru_cache(maxsize=4096)
def _squeezed(typed: str) -> str:
    squeezed = re.sub(r"[\s^().,_°·∙⋅*]", "", _plain(typed))
    return re.sub(r"(?:degrees?|deg|градус(?:ов|ы)?|град)(?=[cfkскфц])", "", squeezed)


def _split_factor(typed: str, kind: str) -> tuple[Fraction, str]:
    """How many times the calculator's number exceeds the value in the named unit, and that unit."""
    words = _plain(typed)
    times, counts = _TIMES.search(words), _COUNTS.match(words)
    found = times or counts
    if not found:
        return _ONE, words
    power = re.fullmatch(r"10(?:\s*(?:\^|\*\*)\s*|(?=-))(.+)", found[1])
    number = Fraction(10) ** int(power[1]) if power else Fraction(found[1].replace(",", "."))
    if not 1e-15 <= number <= 1e15:
        raise WrongValueError(
            Text(
                'the factor in "{typed}" must be between 1e-15 and 1e15.',
                "множитель в «{typed}» должен быть от 1e-15 до 1e15.",
            ).format(typed=typed[:60])
        )
    # Tables head a column both "β×10³" and "×10⁻³" for the same numbers, so only the forms that cannot mislead pass.
    if number < 1 if times else number > 1 and kind not in ("mass", "volume", "pressure"):
        large = float(max(number, 1 / number))
        raise WrongValueError(
            Text(
                '"{typed}" can be read in two ways. If the calculator\'s number is {large:.10g} times the value, '
                'write "UNIT ×{large:.10g}"; for thousands of tonnes and the like, write "1000 t".',
                "«{typed}» можно понять двояко. Если число программы в {large:.10g} раз больше значения, напишите "
                "«ЕДИНИЦА ×{large:.10g}»; для тысяч тонн и подобного пишите «1000 т».",
            ).format(typed=typed[:60], large=large)
        )
    return (number if times else 1 / number), words[: found.start()] + words[found.end() :]


@lru_cache(maxsize=4096)
def _find(squeezed: str, kind: str) -> tuple[_Known | None, bool]:
    """The unit, and whether it is one of absolute pressure."""
    endings = ("", *_ABSOLUTE, *_GAUGE) if kind == "pressure" else ("",)
    for ending in endings:
        for unit in _KINDS[kind]:
            if any(squeezed == _squeezed(spelling) + ending for spelling in (unit.name, *unit.spellings.split())):
                return unit, ending in _ABSOLUTE
    return None, False


def _unknown(typed: str, rest: str, kind: str) -> Text:
    names = [unit.name for unit in _KINDS[kind]]
    for other in _KINDS:
        if _find(_squeezed(rest), other)[0]:
            return Text(
                '"{typed}" is a unit of {other}, not of {kind}. Choose from: {names}.',
                "«{typed}» — единица {other}, а не {kind}. Выберите из списка: {names}.",
            ).format(typed=typed[:60], other=_NAMES[other], kind=_NAMES[kind], names=", ".join(names))
    return Text(
        '"{typed}" is no known unit of {kind}. {advice}', "«{typed}» — неизвестная единица {kind}. {advice}"
    ).format(typed=typed[:60], kind=_NAMES[kind], advice=suggest(rest, names))
