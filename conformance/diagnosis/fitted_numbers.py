"""The numbers that can be fitted to the answers, and the values of each that mean something."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from conformance.data.results import Cause
from conformance.diagnosis.changes import LISTED, Change
from conformance.diagnosis.other_models import PSI_PER_MPA
from conformance.diagnosis.settings import Constant
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import STANDARD, Number, Variant
from conformance.text import Text

_IS = Text("{name} is {x} in place of {right}", "значение {name} равно {x} вместо {right}")
_FIXED = Text("{name} is a fixed {x}", "значение {name} постоянно и равно {x}")
_TIMES = Text("{name} is multiplied by {x}", "значение {name} умножено на {x}")
_PLUS = Text("{name} is shifted by {x}", "значение {name} смещено на {x}")
_LEFT_OUT = Text("{name} is left out", "значение {name} не учтено")
_REVERSED = Text("{name} has the wrong sign", "значение {name} взято с обратным знаком")
_TWICE = Text("{name} is applied twice", "значение {name} учтено дважды")
_NOTE = Text.verbatim("{what} ({note})")
# A conversion factor typed with fewer digits is still that factor.
_NEAR = 0.006


@dataclass(frozen=True, eq=False)
class FittedNumber:
    setting: Number
    name: Text
    nominal: float
    wording: Text = _IS
    cause: Cause = "constant"
    bits: float = LISTED
    size: float = 0.0
    """A large change, where the nominal value does not show that."""
    known: Mapping[float, Text | None] = field(default_factory=dict)
    """Values that people confuse with the right one."""
    units: Mapping[float, Text] = field(default_factory=dict)
    terms: Mapping[float, Text] = field(default_factory=dict)
    errata: Mapping[float, str] = field(default_factory=dict)
    given: Variant = STANDARD
    """What else is changed to make room for it."""
    free_bits: float = 0.0
    """The further cost of an unlisted value, where a printed constant would give the same answers."""

    @property
    def scale(self) -> float:
        return self.size or abs(self.nominal)

    @cached_property
    def listed(self) -> list[Change]:
        # Where the answers cannot tell a term that is left out from one that is tiny, the first is simpler.
        plainest = {*self.terms, *self.errata}
        return [self.at(x, -1.0 if x in plainest else 0.5) for x in (*self.known, *self.units, *self.terms)]

    @cached_property
    def unfitted(self) -> Change:
        return self.at(self.nominal)

    def variant(self, value: float) -> Variant:
        return self.given | self.setting.to(value)

    def value_in(self, change: Change) -> float:
        return float(change.variant[self.setting])

    def at(self, value: float, digit_bits: float | None = None) -> Change:
        """With `digit_bits`, the value is settled, and its digits cost that much."""
        shown = float(f"{value:.9g}")
        what, cause = self.wording.format(name=self.name, x=shown, right=float(f"{self.nominal:.9g}")), self.cause
        note = self.known.get(value)
        for factor, unit in self.units.items():
            if abs(value - factor) <= _NEAR * min(abs(factor), 10 * abs(factor - self.nominal)):
                cause, note = "unit", unit
        if value in self.terms:
            what, cause = self.terms[value].format(name=self.name), "term"
        what = _NOTE.format(what=what, note=note) if note else what
        is_free = not any(value in values for values in (self.known, self.units, self.terms))
        bits = self.bits + (8.0 if digit_bits is None else digit_bits) + is_free * self.free_bits
        variant, erratum = self.variant(value), self.errata.get(value)
        if digit_bits is None:
            return Estimate(variant, cause, what, bits, erratum=erratum, is_free=is_free, number=self)
        return Change(variant, cause, what, bits, erratum=erratum, is_free=is_free)


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate(Change):
    """A change whose number is still to be fitted."""

    number: FittedNumber


def _constant(setting: Number, en: str, ru: str, *known: float, term: bool = False, size: float = 0.0) -> FittedNumber:
    nominal = float(setting.standard)
    terms = {0.0: _LEFT_OUT, -nominal: _REVERSED} if term else {}
    slips = [float(f"{nominal * 10**power:.9g}") for power in (-3, -1, 1, 3)] if term and nominal else []
    return FittedNumber(setting, Text(en, ru), nominal, size=size, known=dict.fromkeys([*known, *slips]), terms=terms)


def _scale(
    variable: Variable, units: Mapping[float, Text], term: bool = True, bits: float = LISTED + 1
) -> FittedNumber:
    terms = {0.0: _LEFT_OUT, -1.0: _REVERSED, 2.0: _TWICE} if term else {-1.0: _REVERSED}
    return FittedNumber(variable.factor, variable.wording, 1.0, _TIMES, bits=bits, units=units, terms=terms)


def _offset(variable: Variable, size: float, units: Mapping[float, Text], bits: float = LISTED + 2) -> FittedNumber:
    return FittedNumber(variable.offset, variable.wording, 0.0, _PLUS, bits=bits, size=size, units=units)


def _confused(one: Text, others: Mapping[float, Text]) -> dict[float, Text]:
    """Each factor and its reciprocal: from the answers, a unit wrongly assumed looks like one wrongly converted."""
    both = Text("{other} confused with {one}", "перепутаны {other} и {one}")
    return {
        float(f"{value:.9g}"): both.format(one=one, other=other)
        for factor, other in others.items()
        for value in (factor, 1 / factor)
    }


_MPA, _KPA, _PA = Text("MPa", "МПа"), Text("kPa", "кПа"), Text("Pa", "Па")
_PER_MPA = {
    10.0: Text("bar", "бар"),
    10.1971621: Text("kgf/cm²", "кгс/см²"),
    9.86923267: Text("atm", "атм"),
    PSI_PER_MPA: Text.verbatim("psi"),
    1e6: _PA,
}
_PRESSURE = _confused(_MPA, _PER_MPA | {1e3: _KPA}) | _confused(
    _PER_MPA[10.0], {factor / 10: unit for factor, unit in _PER_MPA.items() if 9 < factor < 200 and factor != 10}
)
_PRESSURE_KPA = _confused(_KPA, {factor / 1000: unit for factor, unit in (_PER_MPA | {1.0: _MPA}).items()})
_ABSOLUTE = Text("absolute confused with gauge pressure", "перепутаны абсолютное и избыточное давление")
_ATMOSPHERES = {sign * value: _ABSOLUTE for value in (0.101325, 0.1, 0.0980665, 1.01325, 1.0) for sign in (1, -1)}
_ATMOSPHERES_KPA = {value * 1000: note for value, note in _ATMOSPHERES.items()}
_CELSIUS = Text.verbatim("°C")
_KELVIN = dict.fromkeys((273.15, -273.15), Text("kelvins confused with °C", "перепутаны кельвины и °C"))
_KELVIN |= dict.fromkeys((273.0, -273.0), _KELVIN[273.15])
_KELVIN |= dict.fromkeys((0.15, -0.15), Text("273 confused with 273.15 K", "перепутаны 273 и 273,15 К"))
_DEGREES = _confused(_CELSIUS, {1.8: Text.verbatim("°F")})
_GRAMS = _confused(Text("kg/m³", "кг/м³"), {1e3: Text("g/cm³", "г/см³")})
_POWERS = {
    10.0**power: Text("another unit, or a power of ten lost", "другая единица или потерян десятичный множитель")
    for power in (-9, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 9)
}
_TONS = {
    1e3: Text("kg", "кг"),
    1.01604691: Text("long tons", "длинные тонны"),
    0.90718474: Text("short tons", "короткие тонны"),
}
_VOLUMES = _confused(
    Text("barrels", "баррели"), {float(Constant.BARREL.standard): Text("m³", "м³"), 42.0: Text("gallons", "галлоны")}
)
_SIXTY = float(Constant.T_60F.standard)
_RARE = LISTED + 3
PRESSURE_OFFSET = _offset(Variable.PRESSURE, 1, _ATMOSPHERES, LISTED)

# fmt: off
FITTED_NUMBERS = (
    replace(_constant(Constant.K0, "K0 in formula (#beta)", "K0 в формуле (#beta)", 61.397226, 6139.7226),
            units={341.0957: Text("the value for 1/°F", "значение для 1/°F")}),
    replace(_constant(Constant.K1, "K1 of β15", "K1 в формуле для β15", 0.4388, 0.4862, 0.6278, size=0.5),
            cause="model", bits=_RARE),
    replace(_constant(Constant.K2, "the free term of β15", "свободного члена β15", size=1e-3), cause="model",
            bits=_RARE),
    FittedNumber(Constant.K2, Variable.BETA.wording, 8e-4, _FIXED, "model", given=Constant.K0.to(0.0)),
    FittedNumber(Variable.GAMMA.offset, Variable.GAMMA.wording, 8e-4, _FIXED, "model",
                 given=Variable.GAMMA.factor.to(0.0)),
    replace(_constant(Constant.BASE_T, "the base temperature of 15 °C", "базовой температуры 15 °C", 20, _SIXTY, 60, 0),
            units={14.85: _KELVIN[0.15], 15.15: _KELVIN[0.15], 288.15: _KELVIN[273.15]}),
    replace(_constant(Constant.T_20, "the standard temperature of 20 °C", "стандартной температуры 20 °C", _SIXTY, 25),
            terms={15.0: Text("the conversion between ρ15 and ρ20 is left out", "пропущен пересчёт между ρ15 и ρ20")}),
    _constant(Constant.KT_QUADRATIC, "the term with 0.8 in the temperature correction",
              "члена с 0,8 в температурной поправке", 1, 1.6, 0.5, term=True),
    _constant(Constant.BETA_T_SLOPE, "the term with 1.6 in βt", "члена с 1,6 в формуле для βt", 0.8, 1, 2, term=True),
    _constant(Constant.GAMMA_A, "the constant term of the compressibility formula",
              "свободного члена формулы сжимаемости", term=True),
    _constant(Constant.GAMMA_B, "the coefficient of t in the compressibility formula",
              "коэффициента при t в формуле сжимаемости", term=True),
    _constant(Constant.GAMMA_C, "the coefficient of 10⁶/ρ² in the compressibility formula",
              "коэффициента при 10⁶/ρ² в формуле сжимаемости", term=True),
    _constant(Constant.GAMMA_D, "the coefficient of 10⁶·t/ρ² in the compressibility formula",
              "коэффициента при 10⁶·t/ρ² в формуле сжимаемости", term=True),
    _constant(Constant.GLASS_LINEAR, "the coefficient of the linear glass correction",
              "коэффициента линейной поправки на стекло", 0.000023, term=True),
    _constant(Constant.GLASS_FIRST, "the first coefficient of glass formula (6)", "первого коэффициента формулы (6)",
              0.000025, term=True),
    _constant(Constant.GLASS_SECOND, "the quadratic term of glass formula (6)", "квадратичного члена формулы (6)",
              term=True),
    _constant(Constant.CALIBRATION_15, "the calibration temperature of a 15 °C hydrometer",
              "температуры градуировки ареометра на 15 °C", 20, _SIXTY),
    _constant(Constant.CALIBRATION_20, "the calibration temperature of a 20 °C hydrometer",
              "температуры градуировки ареометра на 20 °C", 15, _SIXTY),
    replace(_constant(Constant.T_60F, "the temperature of 60 °F, in °C,", "температуры 60 °F в °C",
                      15, 20, 60, 15.5, 15.6, 16), bits=LISTED - 2),
    _constant(Constant.WATER_DENSITY, "the density of water", "плотности воды",
              1000, 999, 999.012, 999.016, 999.1, 999.103, 999.972, 998.2, 998.203, 998.23),
    _constant(Constant.BARREL, "the barrel, in m³,", "барреля в м³", 0.159, 0.1589, 0.158, 0.16, 0.16365924,
              0.11924047),
    replace(_constant(Constant.TONNE, "the factor 1000 in formula (9)", "множителя 1000 в формуле (9)", 1),
            errata={1: "gost-8.599/formula-9"}, bits=LISTED + 0.5,
            units={1016.04691: _TONS[1.01604691], 907.18474: _TONS[0.90718474]}),
    _constant(Constant.API_NUMERATOR, "the numerator of formula (7)", "числителя формулы (7)", 141.4, 140, 145, 131.5),
    _constant(Constant.API_OFFSET, "the term 131.5 of formula (7)", "вычитаемого в формуле (7)", 131.4, 130, 141.5,
              term=True),
    replace(_constant(Constant.DEGREE_F, "the factor 5/9", "множителя 5/9", 0.5, 0.55, 0.555, 0.556, 0.56),
            terms={1.8: Text("{name} is inverted", "значение {name} обращено"), 1.0: _LEFT_OUT}),
    _constant(Constant.FREEZING_F, "the term 32", "вычитаемого 32", 30, term=True),
    replace(_constant(Constant.RHO_IN_BAND, "the density's place in its band, from the lower edge,",
                      "отступа плотности от начала диапазона", 0, 5, -2.5, 7.5), cause="lookup"),
    replace(_constant(Constant.T_IN_BAND, "the temperature's place in its band, from the lower edge,",
                      "отступа температуры от начала диапазона", 0, 5, -2.5, 7.5), cause="lookup"),
    replace(_constant(Constant.ALLOWANCE, "the allowance of step 5 of A.2", "поправки на шаге 5 (А.2)", 0, -0.1, 0.2),
            cause="lookup"),
    replace(_scale(Variable.PRESSURE, _PRESSURE, bits=LISTED), errata={0.001: "gost-8.610/formula-3"}),
    _scale(Variable.PRESSURE_KPA, _PRESSURE_KPA),
    PRESSURE_OFFSET,
    *(number for each in (Variable.P1, Variable.P2)
      for number in (_scale(each, _PRESSURE), _offset(each, 1, _ATMOSPHERES))),
    *(number for each in (Variable.P_KPA, Variable.PE_KPA)
      for number in (_scale(each, _PRESSURE_KPA), _offset(each, 1000, _ATMOSPHERES_KPA))),
    _scale(Variable.STEP_T, _DEGREES),
    _scale(Variable.STEP_P, _PRESSURE, bits=LISTED + 2),
    _scale(Variable.TEMPERATURE, _DEGREES | _POWERS, bits=_RARE),
    _offset(Variable.TEMPERATURE, 10, _KELVIN, LISTED),
    *(_offset(each, 10, _KELVIN) for each in (Variable.T1, Variable.T2)),
    replace(_offset(Variable.T_IN_GAMMA, 10, _KELVIN, LISTED + 1),
            terms={-15.0: Text("γt is computed from t − 15 in place of t", "γt вычислен по t − 15 вместо t")}),
    _scale(Variable.T_IN_GAMMA, _DEGREES),
    replace(_scale(Variable.DT, _DEGREES), free_bits=8),
    replace(_scale(Variable.KT_EXPONENT, {}, bits=LISTED + 2), free_bits=4),
    _scale(Variable.DENSITY, _GRAMS, term=False, bits=_RARE),
    _offset(Variable.DENSITY, 10, {}, _RARE + 1),
    _scale(Variable.RHO_IN_BETA, _GRAMS, term=False, bits=_RARE),
    _scale(Variable.RHO_IN_GAMMA, _GRAMS, term=False),
    replace(_scale(Variable.BETA, _POWERS, term=False, bits=_RARE + 2), free_bits=4),
    _scale(Variable.GAMMA, _POWERS | _PRESSURE, bits=LISTED + 2),
    _scale(Variable.GAMMA_EXPONENT, {}, term=False, bits=_RARE),
    _scale(Variable.BETA_CELL, _POWERS, bits=_RARE),
    _scale(Variable.GLASS_GROWTH, {}, bits=LISTED - 1),
    _scale(Variable.MASS, _confused(Text("tonnes", "тонны"), _TONS), term=False),
    _scale(Variable.RESULT, _PRESSURE_KPA | _PRESSURE | _POWERS | _DEGREES | _VOLUMES, term=False, bits=_RARE),
    _offset(Variable.RESULT, 1, _KELVIN, _RARE),
)
# The constants of one formula, which a calculator may have all rounded or all taken from elsewhere.
GROUPS = (
    (Constant.K0, Constant.K1), (Constant.K0, Constant.K2),
    (Constant.GAMMA_A, Constant.GAMMA_B, Constant.GAMMA_C, Constant.GAMMA_D),
    (Constant.GLASS_LINEAR, Constant.GLASS_FIRST, Constant.GLASS_SECOND),
)
# fmt: on
