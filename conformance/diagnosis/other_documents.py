"""Changes that put another document's calculation, or another product's constants, in place of the standard's."""

from collections.abc import Iterator
from functools import cache, partial

from conformance.diagnosis.changes import LISTED, Change
from conformance.diagnosis.liquids import CLASSES, LIQUID, SINGLE_GROUPS, Liquid, liquid_of
from conformance.diagnosis.settings import Constant, Slip, Wiring
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import STANDARD, Value, Variant
from conformance.text import Text
from reference_impl import core
from reference_impl.api_11_1 import T_60F, WATER_AT_60F

WITHOUT_1968 = Slip.SCALE_OF_1990.to(True) | Constant.DELTA.to(0.0) | Constant.SIXTY_ON_1968.to(60.0)

_CONSTANTS = Text(
    'the constants are those of "{name}" in {document}, {how}', "взяты константы для «{name}» по {document}, {how}"
)
_FORMULAS = Text(
    'the formulas are those of {document} for "{name}" (base {base}{detail})',
    "применены формулы {document} для «{name}» (база {base}{detail})",
)
_EVERYWHERE = Text("whatever the density", "при любой плотности")
_BY_BASE = Text("chosen by density", "выбранные по плотности")
_BY_OBSERVED = Text("chosen by the density at t", "выбранные по плотности при t")
_CONFUSED = Text(", with 15 °C and 60 °F taken for one", ", причём 15 °C и 60 °F не различаются")
_BUT_PRESSURE = Text(", but for the compressibility", ", кроме формулы сжимаемости")
_UNSHIFTED = Text(", without the shift to the scale of 1968", ", без перехода к шкале 1968 года")
_COMPUTED_FROM = Text("{what} from {name} in place of ρ15", "{what} по {name} вместо ρ15")
_COEFFICIENTS = {
    (Variable.RHO_IN_BETA,): Text("β15 is computed", "β15 вычислен"),
    (Variable.RHO_IN_BETA, Variable.RHO_IN_GAMMA): Text("both coefficients are computed", "оба коэффициента вычислены"),
}
_RELATIVE = Text("1000 times a relative density", "относительной плотности, умноженной на 1000,")
# The temperature of the oil, and the density of the water: at 60 °F, 15 °C, 4 °C or 20 °C.
_DENSITIES = (
    (T_60F, 1000.0, Text("the density at 60 °F", "плотности при 60 °F")),
    (20.0, 1000.0, Text("the density at 20 °C", "плотности при 20 °C")),
    (T_60F, WATER_AT_60F, _RELATIVE),
    *((15.0, water, _RELATIVE) for water in (WATER_AT_60F, 999.1, 999.972, 998.2)),
    *((20.0, water, _RELATIVE) for water in (999.972, 998.2)),
)


def _is_same(one: Liquid, other: Liquid) -> bool:
    ours, theirs = ([round(k, 4) for group in each.groups for k in group.nominal] for each in (one, other))
    return ours == theirs


def _with_same_formulas(liquid: Liquid) -> Iterator[Change]:
    is_grouped = len(liquid.groups) > 1
    ways = (
        {_BY_BASE: STANDARD, _BY_OBSERVED: Slip.GROUP_BY_OBSERVED.to(True)} if is_grouped else {_EVERYWHERE: STANDARD}
    )
    for how, more in ways.items():
        what = _CONSTANTS.format(name=liquid.name, document=liquid.document, how=how)
        yield Change(LIQUID.to(liquid) | more, "model", what, LISTED - 1, stepwise=is_grouped)


def _with_other_formulas(liquid: Liquid) -> Iterator[Change]:
    confused = Slip.BASES_CONFUSED.to(True)
    ways = {Text.verbatim(""): STANDARD, _CONFUSED: confused}
    if liquid.on_60f and len(liquid.groups) == 1:
        ways[_BUT_PRESSURE] = Slip.GAMMA_OF_CORE.to(True)
        ways |= {_UNSHIFTED: WITHOUT_1968, _UNSHIFTED + _CONFUSED: WITHOUT_1968 | confused}
    base = "60 °F" if liquid.on_60f else "15 °C"
    for detail, more in ways.items():
        what = _FORMULAS.format(name=liquid.name, document=liquid.document, base=base, detail=detail)
        yield Change(LIQUID.to(liquid) | more, "model", what, LISTED - 1 + (more is not STANDARD) / 2)


def _as_density(t: float, water: float, rho15: Value) -> Value:
    return core.density_at(rho15, t, 0.0) * 1000 / water if t != 15 else rho15 * 1000 / water


def _other_densities() -> Iterator[Change]:
    """Other documents enter their formulas with a relative density, or with that at their own base."""
    for t, water, name in _DENSITIES:
        for variables, what in _COEFFICIENTS.items():
            # One at another temperature is found from ρ15.
            only_from_15 = Wiring.FROM_RHO15.to(True) if t != 15 else STANDARD
            variant = Variant.of(
                only_from_15, *(each.rounding.to(partial(_as_density, t, water)) for each in variables)
            )
            yield Change(variant, "term", _COMPUTED_FROM.format(what=what, name=name), LISTED)


OTHER_DENSITIES = tuple(_other_densities())


@cache
def other_documents(standard: str) -> tuple[Change, ...]:
    """With the standard's own formulas, every class and every group. With the other formulas, the classes."""
    own, changes = liquid_of(standard), list[Change]()
    for liquid in dict.fromkeys((*SINGLE_GROUPS, *CLASSES)):
        if liquid.on_60f == own.on_60f and not _is_same(liquid, own):
            changes += _with_same_formulas(liquid)
        elif liquid.on_60f != own.on_60f and liquid in CLASSES:
            changes += _with_other_formulas(liquid)
    return tuple(changes)
