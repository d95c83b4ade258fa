"""The numbers that can be fitted to the answers, and the values of each that mean something."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from conformance.data.results import Cause
from conformance.diagnosis.changes import LISTED, Change
from conformance.diagnosis.liquids import CLASSES, LIQUIDS, SINGLE_GROUPS, Liquid
from conformance.diagnosis.settings import Constant
from conformance.diagnosis.slips import shortened, slips
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import STANDARD, Number, Variant
from conformance.text import Text
from reference_impl import api_11_1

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
_ODD = 2.0
"""The further cost of a value that no slip gives."""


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
    stepwise: bool = False
    """Another value makes the result jump, as a group's constant does at its borders."""
    describes_up_to: float = 0.0
    """Up to this size, any value only measures a fault of structure, which the wording names."""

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
        cause = self.cause
        note = self.known.get(value)
        for factor, unit in self.units.items():
            is_near = abs(value - factor) <= _NEAR * min(abs(factor), 10 * abs(factor - self.nominal))
            if value == factor or (is_near and digit_bits is not None and _is_typed(factor, value)):
                cause, note = "unit", unit
        cause, what = "term" if value in self.terms else cause, partial(self._words, value, note)
        is_free = not any(value in values for values in (self.known, self.units, self.terms))
        bits = self.bits + (8.0 if digit_bits is None else digit_bits) + is_free * self.free_bits
        variant, erratum = self.variant(value), self.errata.get(value)
        if digit_bits is None:
            return Estimate(variant, cause, what, bits, self.stepwise, erratum=erratum, is_free=is_free, number=self)
        is_odd = is_free and cause != "unit" and not self.is_plausible(value)
        return Change(variant, cause, what, bits + is_odd * _ODD, self.stepwise, erratum, is_free, is_odd)

    def _words(self, value: float, note: Text | None) -> Text:
        shown, right = (float(f"{each:.9g}") for each in (value, self.nominal))
        what = self.terms.get(value, self.wording).format(name=self.name, x=shown, right=right)
        return _NOTE.format(what=what, note=note) if note else what

    def is_plausible(self, value: float) -> bool:
        """A slip of the hand gives it from the right number, or from a known one that is typed with fewer digits."""
        if abs(value) < self.describes_up_to or value == self.nominal:
            return True
        is_printed = self.wording is _IS
        return is_printed and (value in slips(self.nominal) or any(value in shortened(x) for x in self.known))


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate(Change):
    """A change whose number is still to be fitted."""

    number: FittedNumber


def _is_typed(factor: float, value: float) -> bool:
    """With fewer digits, whether one multiplies by it or divides by its reciprocal."""
    return value in shortened(factor) or any(abs(value * each - 1) < 2e-5 for each in shortened(1 / factor))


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
    1 / api_11_1.MPA_PER_PSI: Text.verbatim("psi"),
    1e6: _PA,
}
_PRESSURE = _confused(_MPA, _PER_MPA | {1e3: _KPA}) | _confused(
    _PER_MPA[10.0], {factor / 10: unit for factor, unit in _PER_MPA.items() if 9 < factor < 200 and factor != 10}
)
_ROUGH_PSI = {
    float(f"{psi_per_mpa * api_11_1.MPA_PER_PSI:.9g}"): Text("a rough factor for psi", "грубый множитель для psi")
    for psi_per_mpa in (145, 1000 / 6.9, 1000 / 6.89, 1000 / 7, 147, 142.233)
}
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
_PER_FAHRENHEIT, _PER_CELSIUS = (Text("the value for {x}", "значение для {x}").format(x=x) for x in ("1/°F", "1/°C"))
_KNOWN_K1 = [k1 for liquid in SINGLE_GROUPS if not liquid.on_60f and (k1 := liquid.groups[0].nominal[1])]
_OF_GROUP = Text('K{n} of the group "{name}"', "K{n} для группы «{name}»")
_OF_OTHER = Text('that of "{name}" in {document}', "значение для группы «{name}» по {document}")
_OTHER_DENSITY = Text(
    "β15 is computed from another density than ρ15, one that differs from it by about {x:.2g} kg/m³",
    "β15 вычислен не по ρ15, а по другой плотности, которая отличается от неё примерно на {x:.2g} кг/м³",
)
_SHIFT_SLIPS = {
    1.0: Text("{name} lacks its − 1", "значение {name} вычислено без − 1"),
    0.367879441: Text("{name} has its − 1 inside the exponential", "значение {name} вычислено с − 1 под экспонентой"),
}
_FP_NAMES = (
    Text("the constant term", "свободного члена"),
    Text("the coefficient of T", "коэффициента при T"),
    Text("the coefficient of 1/ρ²", "коэффициента при 1/ρ²"),
    Text("the coefficient of T/ρ²", "коэффициента при T/ρ²"),
)
SHIFT_OFFSET = replace(_offset(Variable.SHIFT_1968, 0.01, {}, LISTED), terms=_SHIFT_SLIPS)


def _group_constants(liquid: Liquid) -> Iterator[FittedNumber]:
    """Each may be another group's, or the same group's for the other scale of temperature."""
    for group in liquid.groups:
        for place, (setting, nominal) in enumerate(zip(group.constants, group.nominal, strict=True)):
            others = [(other, each) for other in reversed(CLASSES) for each in other.groups if each.nominal[place]]
            known = {
                each.nominal[place]: _OF_OTHER.format(name=each.name, document=other.document)
                for other, each in others
                if other.on_60f == liquid.on_60f and each.nominal[place] != nominal
            }
            units = {
                each.nominal[place]: _PER_FAHRENHEIT if other.on_60f else _PER_CELSIUS
                for other, each in others
                if other.on_60f != liquid.on_60f and each.name == group.name
            }
            if nominal:
                name = _OF_GROUP.format(n=place, name=group.name)
                number = _constant(setting, name.en, name.ru, term=place > 0 or any(group.nominal[1:]))
                yield replace(number, known={**number.known, **known}, units=units, stepwise=len(liquid.groups) > 1)


# fmt: off
FITTED_NUMBERS = (
    replace(_constant(Constant.K0, "K0 in (#beta)", "K0 в (#beta)", 61.397226, 6139.7226),
            units={float(api_11_1.crude.groups[0].constants.k0): _PER_FAHRENHEIT}),
    replace(_constant(Constant.K1, "K1 of β15", "K1 в формуле для β15", *_KNOWN_K1, size=0.5),
            cause="model", bits=_RARE),
    replace(_constant(Constant.K2, "the free term of β15", "свободного члена β15", size=1e-3), cause="model",
            bits=_RARE),
    FittedNumber(Variable.BETA.offset, Variable.BETA.wording, 8e-4, _FIXED, "model", given=Variable.BETA.factor.to(0.0),
                 describes_up_to=0.01),
    FittedNumber(Variable.GAMMA.offset, Variable.GAMMA.wording, 8e-4, _FIXED, "model",
                 given=Variable.GAMMA.factor.to(0.0), describes_up_to=0.01),
    replace(_constant(Constant.BASE_T, "the base temperature of 15 °C", "базовой температуры 15 °C"),
            known={20: None, _SIXTY: Text.verbatim("60 °F"), 60: None, 0: None},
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
              0.11924047, *(float(f"{1 / barrels:.9g}") for barrels in (6.28, 6.289, 6.29, 6.293, 6.3))),
    replace(_constant(Constant.TONNE, "the factor 1000 in formula (9)", "множителя 1000 в формуле (9)", 1),
            errata={1: "gost-8.599/formula-9"}, bits=LISTED + 0.5,
            units={1016.04691: _TONS[1.01604691], 907.18474: _TONS[0.90718474]}),
    _constant(Constant.API_NUMERATOR, "the numerator of formula (7)", "числителя формулы (7)", 141.4, 140, 145, 131.5),
    _constant(Constant.API_OFFSET, "the term 131.5 of formula (7)", "вычитаемого в формуле (7)", 131.4, 130, 141.5,
              term=True),
    replace(_constant(Constant.DEGREE_F, "the factor 5/9", "множителя 5/9", 0.5, 0.55, 0.555, 0.556, 0.56),
            terms={1.8: Text("{name} is inverted", "значение {name} обращено"), 1.0: _LEFT_OUT}),
    replace(_constant(Constant.FREEZING_F, "the term 32", "вычитаемого 32", term=True),
            known={30: None, 31.67: Text("as 460 for 459.67 °R gives", "как при 460 вместо 459,67 °R")}),
    replace(_constant(Constant.RHO_IN_BAND, "the density's place in its band, from the lower edge,",
                      "отступа плотности от начала диапазона", 0, 5, -2.5, 7.5), cause="lookup"),
    replace(_constant(Constant.T_IN_BAND, "the temperature's place in its band, from the lower edge,",
                      "отступа температуры от начала диапазона", 0, 5, -2.5, 7.5), cause="lookup"),
    replace(_constant(Constant.ALLOWANCE, "the allowance of step 5 of A.2", "поправки на шаге 5 (А.2)", 0, -0.1, 0.2),
            cause="lookup"),
    *(number for liquid in LIQUIDS.values() for number in _group_constants(liquid)),
    *(_constant(setting, f"{name.en} of the formula for Fp", f"{name.ru} формулы для Fp", term=True)
      for setting, name in zip(Constant.FP, _FP_NAMES, strict=True)),
    replace(_constant(Constant.DELTA, "the shift δ60 of the scales", "сдвига шкал δ60", 1, 2, term=True),
            bits=LISTED + 1),
    _constant(Constant.SIXTY_ON_1968, "the base temperature on the scale of 1968, in °F,",
              "базовой температуры по шкале 1968 года в °F", 60, 59, 68),
    # The later coefficients move no answer by a tolerance.
    *(replace(_constant(setting, f"a{n} of the shift to the scale of 1968",
                        f"коэффициента a{n} перехода к шкале 1968 года", term=True), bits=_RARE + 2)
      for n, setting in enumerate(Constant.TO_1968[:4], 1)),
    _scale(Variable.T_SHIFT_1968, _DEGREES, term=False, bits=_RARE + 2),
    SHIFT_OFFSET,
    FittedNumber(Variable.RHO_IN_BETA.offset, Variable.RHO_IN_BETA.wording, 0.0, _OTHER_DENSITY, "term", _RARE, 10,
                 describes_up_to=5.0),
    _scale(Variable.FP, _POWERS | _PRESSURE, bits=LISTED + 2),
    replace(_scale(Variable.PRESSURE, _PRESSURE | _ROUGH_PSI, bits=LISTED), errata={0.001: "gost-8.610/formula-3"}),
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
    replace(_scale(Variable.BETA, _POWERS | _DEGREES, term=False, bits=_RARE + 2), free_bits=4),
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
    Constant.FP,
    (Constant.GLASS_LINEAR, Constant.GLASS_FIRST, Constant.GLASS_SECOND),
)
# fmt: on
