"""Find the simplest changes to the standard's calculation that give the calculator's answers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from conformance.diagnosis.changes import Change, Hypothesis
from conformance.diagnosis.fit import (
    NUDGE,
    fit,
    misfit_bits,
    predict_all,
    predict_each,
    refitted,
    smoothed,
    snapped,
    spelt,
)
from conformance.diagnosis.fitted_numbers import FITTED_NUMBERS, GROUPS, SHIFT_OFFSET, Estimate, FittedNumber
from conformance.diagnosis.liquids import LIQUID, liquid_of
from conformance.diagnosis.observations import HONEST, Observations
from conformance.diagnosis.other_documents import other_documents
from conformance.diagnosis.roundings import roundings, table_steps
from conformance.diagnosis.settings import Constant, Iteration, Slip, Wiring
from conformance.diagnosis.structural_changes import LEGS, STRUCTURAL_CHANGES, miswirings, other_tables
from conformance.diagnosis.variables import Rounding, Variable, Way
from conformance.diagnosis.variant import STANDARD, Key, Variant
from conformance.standards import Floats, Mask
from reference_impl.core import STOP_RULE

_SCREENED, _SCREENED_IF_ROUNDED, _POLISHED = 48, 160, 900
_FINALISTS = 6
# The share of the failures, and of all answers, that an explanation may miss.
_MISSES, _MISSES_BESIDE_JUMPS = (0.02, 0.01), (0.12, 0.08)
_MISSES_OF_MOST = (0.25, 0.2)
_MARGIN = 4.0
"""Bits by which the answers' support must exceed what it takes to state the explanation."""
_CLOSE, _FAR_BEHIND = 2.0, 24.0
_EXACT = 0.02
"""In tolerances: what single precision leaves of a perfect match."""
_FEW, _FEWEST_OFF = 40, 3


@dataclass(frozen=True)
class Match:
    hypothesis: Hypothesis
    bits: float
    within: float
    """The largest difference from a matched answer, in the operation's unit of error."""
    missed: int
    rival: Hypothesis | None = None
    """Another cause that so few answers cannot rule out."""

    @property
    def is_other_model(self) -> bool:
        changes, bases = self.hypothesis.changes, (Constant.BASE_T, Constant.T_20, Slip.BASES_CONFUSED)
        return any(change.cause == "model" or change.variant.changes_any(bases) for change in changes)


@dataclass(frozen=True)
class _Screening:
    """Each change tried on top of one hypothesis."""

    base: Hypothesis
    changes: list[Change]
    predicted: Floats
    bits: Floats

    def best(self, count: int) -> list[Hypothesis]:
        return [self.base.plus(self.changes[place]) for place in np.argsort(self.bits, kind="stable")[:count]]


class Search:
    def __init__(self, observed: Observations, as_printed: bool = False) -> None:
        self.observed = observed
        is_rounded = observed.step or observed.operation.is_lookup
        self._few = observed.sample(_SCREENED_IF_ROUNDED if is_rounded else _SCREENED)
        self._many = observed.sample(_POLISHED if is_rounded else _POLISHED // 4)
        self._as_printed = as_printed
        self._plain = Hypothesis(habits=Wiring.AS_PRINTED.to(as_printed))

    def single(self) -> Match | None:
        """One change; but a fitted number that only comes near may stand in for two, so those are tried too."""
        finalists = self._own.best(_FINALISTS)
        match = self._choose(finalists)
        # Other documents' formulas are the slowest to compute, and cannot improve on a perfect match.
        if not (match and self._is_perfect(match)) and (others := self._first.best(_FINALISTS)) != finalists:
            match = self._choose(others)
        match = match and self._unless_outdone(match)
        if match and not self._is_exact(match) and (better := self.double()):
            return better if better.bits < match.bits - _MARGIN else match
        return match

    def _unless_outdone(self, match: Match) -> Match:
        """One that only comes near gives way to a number that leaves far fewer answers off, even an odd one."""
        observed, own = self.observed, self._own

        def left_off(hypothesis: Hypothesis) -> int:
            return int((observed.misfit(observed.predict(hypothesis.variant)) > _EXACT).sum())

        if match.hypothesis.is_odd or observed.operation.is_lookup or (off := left_off(match.hypothesis)) < _FEWEST_OFF:
            return match
        fits = {
            each: bits - each.bits
            for each, bits in zip(own.changes, own.bits, strict=True)
            if isinstance(each, Estimate)
        }
        rivals = [
            refitted(self._many, Hypothesis((each,), match.hypothesis.habits))
            for each in sorted(fits, key=fits.__getitem__)[:_FINALISTS]
        ]
        fitted = min(rivals, key=left_off, default=None)
        for rival in spelt(fitted) if fitted else ():
            if left_off(rival) * 4 < off and (found := self._confirmed(rival, _MARGIN)):
                return found
        return match

    def single_as_read_otherwise(self) -> Match | None:
        """The fault may have misled the judge about which acceptable reading is followed."""
        operation = self.observed.operation
        if operation.disputed_table:
            return Search(self.observed, not self._as_printed).single()
        return self._behind_rounded_factor(self._first.best(_FINALISTS)) if operation.procedures else None

    def _behind_rounded_factor(self, finalists: list[Hypothesis]) -> Match | None:
        """Calculators round it at many places, so it is allowed for and not reproduced."""
        if self.observed.step or self.observed.operation.is_lookup or len(self.observed) <= _FEW:
            return None
        return Search(self.observed.with_rounded_factor())._choose(finalists) if finalists else None

    def double(self) -> Match | None:
        """Two changes, all the constants of one formula, or a change in one of two conversions."""
        if len(self.observed) <= _FEW and (self.observed.step or self.observed.operation.is_lookup):
            return None
        matches = []
        for propose in (self._small_changes, self._on_60f, self._one_leg, self._on_top):
            if match := self._best_of(propose()):
                matches.append(match)
                if self._is_exact(match) and not (match.hypothesis.is_odd and propose == self._small_changes):
                    break
        return self._unless_outdone(min(matches, key=lambda each: each.bits)) if matches else None

    def most(self) -> Match | None:
        """One change that accounts for most of the answers, beside something else that it does not."""
        finalists = self._first.best(_FINALISTS)
        match = self._behind_rounded_factor([each for each in finalists if each.variant[LIQUID]])
        match = match or (self._choose(finalists, _MISSES_OF_MOST) if len(self.observed) > _FEW else None)
        return None if match and match.hypothesis.is_odd else match

    def _is_perfect(self, match: Match) -> bool:
        few = self._few
        is_telling = len(self.observed) > _FEW and not few.slack.any() and not match.hypothesis.is_odd
        return is_telling and bool(few.misfit(few.predict(match.hypothesis.variant)).mean() < _EXACT / 2)

    def _is_exact(self, match: Match) -> bool:
        """Or it has no fitted number, which might be soaking up some other fault."""
        left = self._few.misfit(self._few.predict(match.hypothesis.variant))
        return not any(change.is_free for change in match.hypothesis.changes) or bool(left.mean() < _EXACT / 2)

    def known(self, hypothesis: Hypothesis) -> Match | None:
        """An explanation of another operation, which therefore needs little support here."""
        read = self._few.trace_of(hypothesis.variant).read | self._few.trace.read
        changes = tuple(change for change in hypothesis.changes if _applies(change, read) or change in LEGS)
        own = replace(self._plain, changes=changes)
        if not changes or np.median(self._few.misfit(self._few.predict(own.variant))) > 10:
            return None
        return self._confirmed(self._with_habits(own), 0.0)

    def _numbers(self, read: set[Key]) -> list[FittedNumber]:
        """At one fixed temperature, another law of expansion cannot be told from a wrong factor."""
        heats = any(item.quantity == "temperature" for item in self._few.operation.inputs)
        return [each for each in FITTED_NUMBERS if each.setting in read and (heats or each.cause != "model")]

    @cached_property
    def _own(self) -> _Screening:
        return self._screen(self._plain)

    @cached_property
    def _first(self) -> _Screening:
        return self._with_documents(self._own)

    def _with_documents(self, own: _Screening) -> _Screening:
        few, variant = self._few, own.base.variant
        if LIQUID not in few.trace.read or variant[LIQUID]:
            return own
        changes = [
            each for each in other_documents(few.operation.standard) if not variant.changes_any(each.variant.changed)
        ]
        more = self._ranked(own.base, changes, predict_all(few, variant, [change.variant for change in changes]))
        predicted, bits = np.vstack([own.predicted, more.predicted]), np.append(own.bits, more.bits)
        return _Screening(own.base, own.changes + more.changes, predicted, bits)

    def _screen(self, base: Hypothesis) -> _Screening:
        few, variant = self._few, base.variant
        taken = [key for change in base.changes for key in change.variant.changed]
        trace = few.trace_of(variant) if variant[LIQUID] else few.trace
        structural = [
            *STRUCTURAL_CHANGES,
            *table_steps(),
            *miswirings(few.operation),
            *roundings(few, variant, trace),
            *other_tables(few),
        ]
        changes = [
            change for change in structural if _applies(change, trace.read) and not change.variant.changes_any(taken)
        ]
        rows = predict_all(few, variant, [change.variant for change in changes])

        numbers = [number for number in self._numbers(trace.read) if number.setting not in taken]
        options = [[number.unfitted, *number.listed] for number in numbers]
        listed = [change for some in options for change in some]
        at_listed = predict_each(few, variant, [change.variant for change in listed])
        bits = dict(zip(listed, misfit_bits(few, at_listed), strict=True))
        starts = [
            [number.value_in(min(some, key=bits.__getitem__))] for number, some in zip(numbers, options, strict=True)
        ]
        values = fit(few, variant, [[number] for number in numbers], np.array(starts, dtype=np.float64))
        fitted = [number.at(value) for number, value in zip(numbers, values[:, 0].tolist(), strict=True)]
        is_settled = [not isinstance(change, Estimate) for change in listed]
        changes += [*(change for change in listed if not isinstance(change, Estimate)), *fitted]
        predicted = np.vstack([rows, at_listed[is_settled], predict_each(few, variant, [c.variant for c in fitted])])
        return self._ranked(base, changes, predicted)

    def _ranked(self, base: Hypothesis, changes: list[Change], predicted: Floats) -> _Screening:
        """Without the changes that change nothing here, which would only crowd out the others."""
        few, variant = self._few, base.variant
        acts = np.asarray(~(np.abs(predicted - few.predict(variant)) <= few.tolerance * HONEST * 0.75).all(axis=1))
        changes, predicted = [change for change, kept in zip(changes, acts, strict=True) if kept], predicted[acts]
        return _Screening(base, changes, predicted, misfit_bits(few, predicted) + [change.bits for change in changes])

    def _pairs(self) -> Iterator[Hypothesis]:
        """Small effects add up, so all pairs can be compared without computing any."""
        few, variant = self._few, self._plain.variant
        weight = 1 / (few.unit + few.slack)
        plain = few.predict(variant)
        effects = (self._first.predicted - plain) * weight
        is_settled = np.array([not isinstance(change, Estimate) for change in self._first.changes], dtype=np.bool_)
        usable = is_settled & (np.abs(effects) < 1e9).all(axis=1)
        fixed = [change for change, kept in zip(self._first.changes, usable, strict=True) if kept]
        numbers = [number for number in self._numbers(few.trace.read) if number.given is STANDARD]
        smooth, _ = smoothed(few, variant)
        nudged = predict_each(
            few, smooth, [number.variant(number.nominal + NUDGE * number.scale) for number in numbers]
        )
        slopes = (nudged - few.predict(smooth)) * weight
        slopes /= np.linalg.norm(slopes, axis=1, keepdims=True) + 1e-300
        free = [number.unfitted for number in numbers]

        errors, effects = (few.values - plain) * weight, effects[usable]
        left = errors - effects
        squares = (left**2).sum(axis=1)[:, np.newaxis]
        along, overlap = slopes @ errors, slopes @ slopes.T
        explained = (along[:, np.newaxis] ** 2 + along**2 - 2 * np.outer(along, along) * overlap) / (1 - overlap**2)
        for firsts, seconds, remaining in (
            (fixed, fixed, squares - 2 * left @ effects.T + (effects**2).sum(axis=1)),
            (fixed, free, squares - (left @ slopes.T) ** 2),
            (free, free, np.where(1 - overlap**2 > 1e-9, errors @ errors - explained, np.inf)),
        ):
            if firsts is seconds:
                remaining = np.where(np.tri(len(firsts), k=-1, dtype=np.bool_), remaining, np.inf)
            for place in np.argsort(remaining, axis=None, kind="stable")[:_FINALISTS]:
                first, second = firsts[place // len(seconds)], seconds[place % len(seconds)]
                if not first.variant.changes_any(second.variant.changed):
                    yield self._plain.plus(first, second)

    def _small_changes(self) -> Iterator[Hypothesis]:
        yield from self._pairs()
        numbers = self._numbers(self._few.trace.read)
        for group in GROUPS:
            free = [each.unfitted for each in numbers if each.setting in group and each.given is STANDARD]
            if len(free) == len(group):
                yield self._plain.plus(*free)

    def _on_60f(self) -> Iterator[Hypothesis]:
        """A slip in the shift of ρ60 is so gross that it hides whose formulas these are."""
        for change in other_documents(self._few.operation.standard) if LIQUID in self._few.trace.read else ():
            if (liquid := change.variant[LIQUID]) and liquid.on_60f and not change.variant[Slip.SCALE_OF_1990]:
                options = [self._plain.plus(change, slip) for slip in SHIFT_OFFSET.listed]
                yield from (each for each in options if self._is_hopeful(each))
                if liquid.name == liquid_of(self._few.operation.standard).name:
                    yield self._plain.plus(change, SHIFT_OFFSET.unfitted)

    def _one_leg(self) -> Iterator[Hypothesis]:
        for leg in LEGS if Wiring.TWO_LEGS in self._few.trace.read else ():
            for found in self._screen(self._plain.plus(leg)).best(3):
                yield replace(found, changes=found.changes[::-1])

    def _on_top(self) -> Iterator[Hypothesis]:
        """Also on the nearest other model, whose trace a rounding may blur."""
        bases = self._first.best(len(self._first.changes))
        depth = _FINALISTS * (4 if bases and bases[0].changes[0].stepwise else 1)
        model = next((each for each in bases[:depth] if each.changes[0].cause == "model"), None)
        for base in dict.fromkeys([*bases[:2], *filter(None, [model])]):
            own = self._screen(base)
            yield from (self._with_documents(own) if base.changes[0].stepwise else own).best(3)

    def _best_of(self, hypotheses: Iterable[Hypothesis]) -> Match | None:
        ranked = sorted((refitted(self._few, each) for each in hypotheses), key=lambda each: _bits(self._few, each))
        return self._choose(ranked[:_FINALISTS])

    def _with_habits(self, hypothesis: Hypothesis) -> Hypothesis:
        """With the conforming choices that bring it closest."""
        read, column = self._few.trace.read, Variable.COLUMN.rounding
        choices = [
            [Iteration.STOP.to(STOP_RULE)] if Iteration.STOP in read else [],
            [column.to(Rounding(1.0, way)) for way in (Way.TIE_EVEN, Way.TIE_DOWN)] if column in read else [],
            [Wiring.AS_PRINTED.to(True)] if self._few.operation.disputed_table else [],
        ]
        options = (Variant.of(*habits) for habits in product(*([STANDARD, *choice] for choice in choices)))
        return min((replace(hypothesis, habits=habits) for habits in options), key=lambda each: _bits(self._many, each))

    def _choose(self, finalists: list[Hypothesis], misses: tuple[float, float] = _MISSES) -> Match | None:
        """Polishing is slow, so those far behind the best get it only if the others fail."""
        hopeful = {each: _bits(self._few, each) for each in finalists if self._is_hopeful(each)}
        limit = min(hopeful.values(), default=0.0) + _FAR_BEHIND
        ahead, behind = ([each for each in hopeful if (hopeful[each] <= limit) == side] for side in (True, False))
        return self._best_polished(ahead, misses) or self._best_polished(behind, misses)

    def _best_polished(self, hopeful: list[Hypothesis], misses: tuple[float, float]) -> Match | None:
        polished = [snapped(self._many, self._with_habits(each)) for each in hopeful]
        polished.sort(key=lambda each: _bits(self._many, each))
        real = (each for each in polished if any(change not in LEGS for change in each.changes))
        matches = (match for each in real if (match := self._confirmed(each, each.bits + _MARGIN, misses)))
        best = next(matches, None)
        if best and best.missed > _FEW:
            # The ranking saw only a sample, and all the answers may speak for a less simple finalist.
            return next((other for other in matches if other.missed * 4 < best.missed), best)
        if best and (len(self.observed) <= _FEW or not self.observed.shows_a_pattern):
            causes = {change.cause for change in best.hypothesis.changes}
            for other in matches:
                if other.bits < best.bits + _CLOSE and causes != {change.cause for change in other.hypothesis.changes}:
                    return replace(best, rival=other.hypothesis)
        return best

    def _is_hopeful(self, hypothesis: Hypothesis) -> bool:
        """It removes most of the error, or all but what the other reading of a printed table would."""
        few = self._few
        left, before = few.misfit(few.predict(hypothesis.variant)), few.misfit(few.expected)
        return bool(np.median(left[few.failed] / (before[few.failed] + HONEST)) < 0.3)

    def _confirmed(
        self, hypothesis: Hypothesis, needed_bits: float, misses: tuple[float, float] = _MISSES
    ) -> Match | None:
        stepwise = self.observed.operation.is_lookup or any(change.stepwise for change in hypothesis.changes)
        of_failures, of_all = max(misses, _MISSES_BESIDE_JUMPS) if stepwise else misses
        for observed, leniency in ((self._many, 2), (self.observed, 1)):
            predicted = observed.predict(hypothesis.variant)
            misfit = observed.misfit(predicted)
            missed = misfit > HONEST
            # Where a gross fault leaves the iteration without a root, its answer is anybody's guess.
            counted = ~_is_chaotic(observed, hypothesis, predicted) if missed.mean() > of_all else np.True_
            if (missed & counted)[observed.failed].mean() > of_failures * leniency:
                return None
            if (missed & counted).mean() > of_all * leniency or missed.mean() > 0.8:
                return None
        # Beside rare failures, missing a few in a hundred answers is worse than no change at all.
        if (missed & counted).sum() > (observed.misfit(observed.expected) > HONEST).sum() / 2:
            return None
        if not _is_supported(observed.subset(~missed), misfit[~missed], hypothesis, needed_bits):
            return None
        difference = (misfit * observed.unit if observed.step else np.abs(observed.values - predicted))[~missed]
        if observed.operation.relative:
            difference = difference / (np.abs(observed.values[~missed]) + 1e-300) * 100
        return Match(hypothesis, _bits(self._many, hypothesis), float(difference.max()), int(missed.sum()))


def _applies(change: Change, read: set[Key]) -> bool:
    return change.variant.changed[0] in read


def _bits(observed: Observations, hypothesis: Hypothesis) -> float:
    return float(misfit_bits(observed, observed.predict(hypothesis.variant))) + hypothesis.bits


def _is_supported(matched: Observations, misfit: Floats, hypothesis: Hypothesis, needed_bits: float) -> bool:
    """Each answer could have fallen anywhere within its error, and fell within the match: is that enough?"""
    free = sum(change.is_free for change in hypothesis.changes) if needed_bits else 0
    if free and (len(matched) <= free + 1 or (len(matched) < 5 * free and misfit.max() > _EXACT)):
        return False
    floor = HONEST if matched.operation.is_lookup else _EXACT
    precision = 2 * matched.slack + np.maximum(misfit, floor) * matched.unit
    support = np.log2(1 + matched.misfit(matched.expected).clip(0, 1e3) * matched.unit / precision)
    # A rounded answer that fails says at least which side of the boundary the value was on.
    support = np.where(matched.failed, np.maximum(support, 1), support * (matched.misfit(matched.expected) > HONEST))
    return bool(np.minimum(support, 16).sum() > needed_bits)


def _is_chaotic(observed: Observations, hypothesis: Hypothesis, predicted: Floats) -> Mask:
    if not observed.iterates or hypothesis.variant[Iteration.PASSES] is not None:
        return np.zeros(len(observed), dtype=np.bool_)
    sooner = observed.predict(hypothesis.variant | Iteration.PASSES.to(15))
    is_gross = ~(np.abs(predicted - observed.expected) < np.abs(observed.expected) / 20)
    return is_gross & ~(np.abs(sooner - predicted) <= observed.unit * HONEST)
