"""Try the ways of wiring one output that its names leave open, and keep the likeliest for each family of standards."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby

import numpy as np

from conformance.adapters.constants import family_of
from conformance.adapters.units import Unit
from conformance.discovery.bench import Bench, Settings
from conformance.discovery.cases import NEAR, NO_FIT, Expected, Misfit, expected_at, misfit, rounding_step, trial_cases
from conformance.discovery.products import product_chosen
from conformance.discovery.settings import product_switch, switch_values
from conformance.discovery.shapes import Shape
from conformance.discovery.statements import Statement
from conformance.discovery.unit_options import Option, input_units, result_units
from conformance.discovery.wiring import Setting
from conformance.standards import Columns, Floats, Operation, find_operation, operations_of

_FINALISTS = 6
_MOST_TRIED = 8000
_SIFTED_AT_ONCE = 4000
# In tolerances. Standards differ by a few, and so does a rounded factor, so one case tells no more than this.
_SIFTING_FLOOR = 6.0
_FLOOR = 0.1
_COARSEST = 10.1
_ABSOLUTE_UNPROVED = 3.0
_CHANCE = 3.0
_NEAR_IN_ANOTHER_UNIT = 0.05

Fixed = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Way:
    shape: Shape
    units: dict[str, Option]

    @cached_property
    def cost(self) -> float:
        return self.shape.cost + sum(option.cost for option in self.units.values())

    @property
    def fixed(self) -> Fixed:
        return tuple(self.shape.fixed.items())

    @property
    def cases(self) -> Columns:
        return trial_cases(self.shape.operation, self.fixed)


@dataclass(frozen=True)
class Fit:
    """A way, against the standards of one family."""

    statement: Statement
    way: Way
    result: Option
    family: str
    misfits: dict[Setting | None, dict[str, Misfit]]
    """By the value of the product switch, then by standard. None leaves the switch alone."""
    answers: dict[Setting | None, Floats]
    """In the standard's unit."""
    step: float | None
    """To which the answers are rounded, in the calculator's unit."""

    @property
    def best(self) -> Misfit:
        return min(each for by_standard in self.misfits.values() for each in by_standard.values())

    @property
    def cost(self) -> float:
        return self.cost_at(self.best)

    def cost_at(self, found: Misfit) -> float:
        # A formula's slip can look like an atmosphere's worth of pressure.
        is_unproved = not found.agrees and any(
            option.is_guess and option.name.endswith(" abs") and not self.way.shape.slots[name].label.absolute
            for name, option in self.way.units.items()
        )
        decades = math.log10(max(found.typical, _FLOOR))
        return decades + self.way.cost + self.result.cost + _ABSOLUTE_UNPROVED * is_unproved + _CHANCE * self.is_chance

    @property
    def is_chance(self) -> bool:
        """Nothing names it. A coefficient or a mass has no correction to measure by, and any size has a unit."""
        shape = self.way.shape
        reach = _NEAR_IN_ANOTHER_UNIT if self.result.cost else NEAR
        return not (shape.is_named or shape.operation.uncorrected) and self.best.share >= reach


def _expected(edition: Operation, first: Operation, fixed: Fixed) -> Expected:
    return _expected_by_name(edition.standard, first.standard, first.name, fixed)


@cache
def _expected_by_name(standard: str, first: str, op: str, fixed: Fixed) -> Expected:
    return expected_at(find_operation(standard, op), trial_cases(find_operation(first, op), fixed))


class Fitter:
    def __init__(self, statement: Statement, bench: Bench, editions: Sequence[Operation], keep_own_units: bool) -> None:
        self._statement, self._bench, self._keep_own = statement, bench, keep_own_units
        self._editions = {name: list(group) for name, group in groupby(sorted(editions, key=_name), _name)}
        self._switch = product_switch(statement.inputs)
        self._values: list[Setting | None] = [None]
        self._sifting = self._values
        if self._switch:
            listed = switch_values(self._switch)
            crude = [value for name, value in listed if product_chosen(name) == "crude"]
            alone = [None] * (self._switch.slot.optional and not crude)
            # Any string of the code may be listed for a text, so only those that name a product count.
            is_whole = not crude or self._switch.slot.type != "text"
            self._values = [*alone, *(value for name, value in listed if is_whole or product_chosen(name))] or [None]
            self._sifting = [*crude[:1]] or self._values

    def fits(self, shapes: Sequence[Shape]) -> dict[str, Fit]:
        """By family."""
        shapes = self._without_idle_inputs(shapes)
        # With hundreds of orders to try, only the likelier units are.
        most = max(_MOST_TRIED // max(len(shapes), 1), 8)
        ways = [
            Way(shape, units) for shape in shapes for units in input_units(self._statement, shape, self._keep_own, most)
        ]
        finalists = self._sifted(sorted(ways, key=lambda way: round(way.cost, 6)))
        self._bench.renew_patience()
        best: dict[str, Fit] = {}
        for way in finalists:
            for fit in self._fits_of(way):
                if fit.family not in best or fit.cost < best[fit.family].cost - 1e-9:
                    best[fit.family] = fit
        return best

    def _without_idle_inputs(self, shapes: Sequence[Shape]) -> Sequence[Shape]:
        """Where a call has several results, one that moves with the pressure is not tested without it."""
        if len(self._statement.candidate.outputs) < 2:
            return shapes
        full = next((shape for shape in shapes if shape.is_named and "p" in shape.slots), None)
        if not full or all(full.slots["p"] in shape.slots.values() for shape in shapes):
            return shapes
        way = Way(full, next(input_units(self._statement, full, self._keep_own, 1)))
        cases = {name: values[:2] if name == "p" else values[[0, 0]] for name, values in way.cases.items()}
        rows = {one.slot.key: way.units[name].unit.to_calculator(cases[name]) for name, one in full.slots.items()}
        if not varies(self._call(full, self._sifting[0], rows)):
            return shapes
        return [shape for shape in shapes if full.slots["p"] in shape.slots.values()]

    def _sifted(self, ways: list[Way]) -> list[Way]:
        """By one case each, the plainest first, until no dearer way could win."""
        scored: list[tuple[float, int]] = []
        start = 0
        while start < len(ways) and not self._bench.has_given_up:
            best = min(scored)[0] if scored else math.inf
            # Those a little dearer are kept too, since one case cannot tell them apart.
            if ways[start].cost > best + 0.75:
                break
            size = min(_SIFTED_AT_ONCE, 1 + start // 2)
            batch = ways[start : start + size]
            scored += [(score, start + place) for place, score in enumerate(self._scores(batch))]
            start += size
        places = [place for _, place in sorted(scored)[:_FINALISTS]]
        plainest = {way.shape.operation.name: place for place, way in reversed(list(enumerate(ways)))}
        return [ways[place] for place in dict.fromkeys([0, *places, *sorted(plainest.values())[:4]]) if ways]

    def _scores(self, ways: list[Way]) -> list[float]:
        scores = [0.0] * len(ways)
        by_shape: dict[int, list[int]] = {}
        for place, way in enumerate(ways):
            by_shape.setdefault(id(way.shape), []).append(place)
        for places in by_shape.values():
            first = ways[places[0]]
            shape, case = first.shape, {name: float(values[0]) for name, values in first.cases.items()}
            rows = {
                stated.slot.key: np.array([_first(ways[place].units[name].unit, case[name]) for place in places])
                for name, stated in shape.slots.items()
            }
            answers = np.array([self._call(shape, value, rows) for value in self._sifting]).T.tolist()
            expected = [_expected(each, shape.operation, first.fixed) for each in self._editions[shape.operation.name]]
            wanted = {
                (float(each.values[0]), float(each.allowance[0])) for each in expected if np.isfinite(each.values[0])
            }
            for place, row in zip(places, answers, strict=True):
                scores[place] = self._score(ways[place], list(filter(math.isfinite, row)), list(wanted))
        return scores

    def _score(self, way: Way, answers: list[float], wanted: list[tuple[float, float]]) -> float:
        """In plain floats, since there may be thousands of ways."""
        score = math.log10(NO_FIT)
        for result in result_units(self._statement, way.shape, way.units, self._keep_own) if answers else ():
            unit = result.unit
            above = [answer - unit.offset or math.ulp(1.0) for answer in answers]
            values = [unit.scale / each if unit.reciprocal else each / unit.scale for each in above]
            least = min((abs(value - right) / limit for value in values for right, limit in wanted), default=NO_FIT)
            score = min(score, math.log10(max(least / _SIFTING_FLOOR, 1)) + result.cost)
        return score + way.cost

    def _settings(self, shape: Shape, value: Setting | None) -> Settings:
        switch = {self._switch.slot.key: value} if self._switch and value else {}
        return tuple((shape.spare | switch).items())

    def _call(self, shape: Shape, value: Setting | None, rows: Columns) -> Floats:
        others = [self._settings(shape, each) for each in self._values]
        return self._bench.call(shape, self._settings(shape, value), others, rows)

    def _fits_of(self, way: Way) -> Iterator[Fit]:
        shape = way.shape
        rows = {one.slot.key: way.units[name].unit.to_calculator(way.cases[name]) for name, one in shape.slots.items()}
        raw = {value: self._call(shape, value, rows) for value in self._values}
        rounded_to = rounding_step(np.concatenate(list(raw.values())))
        for result in result_units(self._statement, shape, way.units, self._keep_own):
            answers = {value: result.unit.from_calculator(numbers) for value, numbers in raw.items()}
            # Nonsense in the wrong unit may be all but whole numbers.
            is_digit = result.unit.step_to_standard(rounded_to or 0) <= _COARSEST * shape.operation.printed_step
            step = rounded_to if is_digit else None
            half_step = result.unit.step_to_standard(step or 0) / 2
            for family, group in groupby(self._editions[shape.operation.name], lambda each: family_of(each.standard)):
                wanted = {each.standard: _expected(each, shape.operation, way.fixed) for each in group}
                misfits = {
                    value: {standard: misfit(numbers, expected, half_step) for standard, expected in wanted.items()}
                    for value, numbers in answers.items()
                }
                yield Fit(self._statement, way, result, family, misfits, answers, step)


def _name(operation: Operation) -> str:
    return operation.name


@cache
def _first(unit: Unit, value: float) -> float:
    return float(unit.to_calculator(np.array([value]))[0])


def takes_observed_density(fit: Fit) -> bool:
    """Whether a density of unstated conditions, wired as a base one, proves to be the observed one."""
    shape = fit.way.shape
    name = _base_density(shape)
    if fit.best.agrees or not name or shape.slots[name].label.state is not None:
        return False
    found = (each for by_standard in misfits_as_observed(fit).values() for each in by_standard.values())
    return any(each.typical < min(3, fit.best.typical / 5) for each in found)


def misfits_as_observed(fit: Fit) -> dict[Setting | None, dict[str, Misfit]]:
    """As `Fit.misfits`, for a factor or coefficient that takes what it was sent as the observed density."""
    shape, cases = fit.way.shape, fit.way.cases
    name = _base_density(shape)
    if not name or shape.operation.result == "density" or "t" not in cases:
        return {}
    reduction = "density_to_15" if name == "rho15" else "density_to_60f"
    observed = {"rho": cases[name], "t": cases["t"], "p": cases.get("p", np.zeros(len(cases["t"])))}
    wanted = {
        standard: expected_at(
            find_operation(standard, shape.operation.name),
            cases | {name: expected_at(find_operation(standard, reduction), observed).values},
        )
        for standard in next(iter(fit.misfits.values()))
        if reduction in operations_of(standard)
    }
    half_step = fit.result.unit.step_to_standard(fit.step or 0) / 2
    return {
        value: {standard: misfit(answers, expected, half_step) for standard, expected in wanted.items()}
        for value, answers in fit.answers.items()
    }


def _base_density(shape: Shape) -> str | None:
    return next((name for name in ("rho15", "rho60") if name in shape.slots), None)


def is_echo(fit: Fit) -> bool:
    """Whether it gives back one of its inputs, as a getter does, whatever units they were taken to be in."""
    answers = fit.result.unit.to_calculator(next(iter(fit.answers.values())))
    sent = (option.unit.to_calculator(fit.way.cases[name]) for name, option in fit.way.units.items())
    return any(np.isclose(answers, values, rtol=1e-6, atol=0).mean() > 0.5 for values in sent)


def responds(fit: Fit) -> bool:
    """Whether it calculates anything from its inputs."""
    return not is_echo(fit) and any(map(varies, fit.answers.values()))


def varies(answers: Floats) -> bool:
    return len(np.unique(answers[np.isfinite(answers)])) > 1
