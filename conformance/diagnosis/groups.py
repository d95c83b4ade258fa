"""Answers that take each case's constants from some group of products, wherever the calculator changes between them."""

from collections.abc import Iterator

import numpy as np

from conformance.diagnosis.changes import Finding
from conformance.diagnosis.formulas import Trace
from conformance.diagnosis.liquids import LIQUID, SINGLE_GROUPS, Group, liquid_of
from conformance.diagnosis.model import compute
from conformance.diagnosis.observations import HONEST, Observations
from conformance.diagnosis.patterns import one_of
from conformance.diagnosis.regions import solved_rho15
from conformance.diagnosis.settings import Direction, Iteration, Slip, Wiring
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import STANDARD, Variant
from conformance.diagnosis.wording import FIXES, rounded_up, with_fix
from conformance.standards import Floats, Mask
from conformance.text import Text

_PRODUCTS = Text(
    "The failing answers match the constants of other products: {spans}",
    "Несоответствующие результаты совпадают с расчётом по константам других продуктов: {spans}",
)
_INVERTED = Text(
    "The correction factor is inverted, and the constants are those of {spans}; apply it the other way, and {fix}",
    "Поправочный коэффициент обращён, а константы взяты для групп {spans}; исправьте направление и {fix}",
)
_SPAN = Text(
    '"{name}" for {symbol} of about {low:.0f} to {high:.0f} kg/m³',
    "«{name}» при {symbol} около {low:.0f}–{high:.0f} кг/м³",
)
_MISPLACED = Text(
    "The failing answers have the neighbouring group's constants: {places}; correct where the groups change",
    "В несоответствующих результатах применены константы соседней группы: {places}; исправьте границы групп",
)
_PAST = Text(
    '"{name}" beyond its border at ρ15 = {border} kg/m³, as far as {reach:.2f} at least',
    "«{name}» за границей ρ15 = {border} кг/м³, по меньшей мере до {reach:.2f}",
)
_ON = Text(
    '"{name}" at ρ15 = {border} kg/m³ itself, which belongs to the group above',
    "«{name}» при самой ρ15 = {border} кг/м³, которая относится к следующей группе",
)
_AT_BORDERS = Text(
    "Answers fail only within {reach} kg/m³ of a border between groups (ρ15 = {borders}); "
    "check where the groups change, and which density picks one",
    "Несоответствия есть только не далее {reach} кг/м³ от границы групп (ρ15 = {borders}); "
    "проверьте границы групп и то, по какой плотности выбирается группа",
)
_REVERSALS = (
    Variant.of(Direction.INVERTED),
    Variant.of(Direction.EXCHANGED),
    Variant.of(Direction.INVERTED, Iteration.PASSES.to(1)),
    Slip.KT_INVERTED.to(True),
)
_BESIDE = 2.0
_FURTHEST = 15.0
"""In kg/m³. Constants that hold further from their border are another product's, and no misplaced border."""


def _base_density(observed: Observations, variant: Variant = STANDARD) -> Floats:
    trace = Trace()
    compute(observed.operation, observed.inputs, variant, trace)
    variable = Variable.GROUP_DENSITY if Variable.GROUP_DENSITY in trace.values else Variable.RHO_IN_BETA
    return np.broadcast_to(trace.values[variable], len(observed))


def misplaced_borders(observed: Observations) -> Finding | None:
    if Variable.GROUP_DENSITY not in observed.trace.values or not observed.shows_a_pattern:
        return None
    liquid, failures = liquid_of(observed.operation.standard), observed.subset(observed.failed)
    base, explained, places = _base_density(failures), np.zeros(len(failures), dtype=np.bool_), []
    for below, above in zip(liquid.groups, liquid.groups[1:], strict=False):
        beyond = base - above.low
        for group, side in ((below, beyond > -1e-6), (above, beyond <= -1e-6)):
            only = LIQUID.to(liquid.only(group))
            misfit = failures.misfit(failures.predict(only))
            # Beside a border substitution stops further from the root than elsewhere.
            rows = side & (np.abs(beyond) < _FURTHEST) & (misfit <= (1 if observed.iterates else HONEST))
            rows &= misfit < failures.misfit(failures.expected) / 4
            if rows.any():
                explained |= rows
                # The calculator went by the ρ15 that those constants give.
                solved = solved_rho15(failures.operation, failures.inputs, only)
                places.append(_place(group, above.low, (base if solved is None else solved)[rows]))
    if explained.mean() < 0.9:
        return _beside_borders(observed)
    return Finding("region", _MISPLACED.format(places=Text.verbatim(", ").join(places)), "borders")


def _beside_borders(observed: Observations) -> Finding | None:
    borders = np.array([group.low for group in liquid_of(observed.operation.standard).groups[1:]])
    distances = np.abs(_base_density(observed)[:, np.newaxis] - borders)
    distance, failed = distances.min(axis=1), observed.failed
    reach = float(distance[failed].max())
    met = np.unique(distances[failed].argmin(axis=1))
    if reach > _BESIDE or (distances[:, met].min(axis=1) <= reach).mean() ** (failed.sum() - 1) > 0.01:
        return None
    listed = Text(", ", "; ").join(Text.verbatim("{x}").format(x=float(border)) for border in borders[met])
    return Finding("region", _AT_BORDERS.format(reach=rounded_up(reach + 1e-3), borders=listed), "borders")


def _place(group: Group, border: float, base: Floats) -> Text:
    furthest = float(base[np.argmax(np.abs(base - border))])
    if abs(furthest - border) < 1e-6:
        return _ON.format(name=group.name, border=border)
    reach = (np.floor(furthest * 100 + 1e-6) if furthest > border else np.ceil(furthest * 100 - 1e-6)) / 100
    return _PAST.format(name=group.name, border=border, reach=float(reach))


def other_products(observed: Observations) -> Finding | None:
    """Also behind an inverted factor, which alone would then explain nothing."""
    if LIQUID not in observed.trace.read:
        return None
    on_60f = liquid_of(observed.operation.standard).on_60f
    for habit in _habits(observed):
        # Another document's crude oil is so near this one's that it would fit any small error here and there.
        liquids = [each for each in SINGLE_GROUPS if each.on_60f == on_60f or habit in _REVERSALS]
        if found := one_of(observed, [habit | LIQUID.to(liquid) for liquid in liquids], HONEST):
            spans = Text.verbatim(", ").join(_spans(*found, [liquid.groups[0].name for liquid in liquids], habit))
            if not spans.en:
                continue
            if habit in _REVERSALS:
                return Finding("term", _INVERTED.format(spans=spans, fix=FIXES["model"]), "inverted products")
            return with_fix("model", _PRODUCTS.format(spans=spans), "products")
    return None


def _habits(observed: Observations) -> Iterator[Variant]:
    operation = observed.operation
    if operation.uncorrected and not operation.is_lookup:
        given = operation.uncorrected(observed.inputs)
        if np.median((observed.values - given) * (observed.expected - given)) < 0:
            yield from _REVERSALS
    yield STANDARD
    if operation.disputed_table:
        yield Wiring.AS_PRINTED.to(True)


def _spans(failures: Observations, matches: Mask, names: list[Text], habit: Variant) -> Iterator[Text]:
    """By the group's name, since two documents' constants for one group give nearly the same."""
    by_name = {name: matches[[each == name for each in names]].any(axis=0) for name in names}
    alone = np.sum(list(by_name.values()), axis=0) == 1
    item = failures.operation.input_of("density")
    assert item
    is_solved = failures.iterates and habit not in _REVERSALS and not failures.operation.is_lookup
    symbol, density = ("ρ15", _base_density(failures)) if is_solved else (item.name, failures.inputs[item.name])
    used = {name: density[rows & alone] for name, rows in by_name.items() if (rows & alone).mean() > 0.02}
    for name, some in sorted(used.items(), key=lambda entry: entry[1].min()):
        yield _SPAN.format(name=name, symbol=symbol, low=some.min(), high=some.max())
