"""The order in which the causes of one operation's failures are tried."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from conformance.data.answers import Status
from conformance.data.description import Conversion
from conformance.data.results import Cause
from conformance.diagnosis import groups, implied, patterns, shortcuts, state
from conformance.diagnosis.changes import Finding, Hypothesis
from conformance.diagnosis.error_shape import described_error, other_base
from conformance.diagnosis.observations import HONEST, LARGEST, Observations, distinct
from conformance.diagnosis.own_unit import with_shown_step
from conformance.diagnosis.regions import PURE, Region, axes_of, is_neutral, is_sharp, outline
from conformance.diagnosis.search import Match, Search
from conformance.diagnosis.structural_changes import LEGS
from conformance.diagnosis.variant import STANDARD
from conformance.diagnosis.wording import case_text, described, explanation, rounded_up, with_fix
from conformance.judge.cases import Judged
from conformance.standards import Mask
from conformance.text import Text

_REGION = Text(
    "Answers are right except where {where}, and there {what}",
    "Результаты верны всюду, кроме области {where}, где {what}",
)
_BREAKS_DOWN = Text(
    "The calculator hangs or crashes where {where}, and is right in the other cases that it was asked ({n:,})",
    "Программа зависает или аварийно завершается в области {where}, а в остальных заданных точках ({n:,}) верна",
)
_THERE_MATCH = Text("they match a calculation in which {what}", "они совпадают с расчётом, в котором {what}")
_THERE_NONE = Text("the calculator gives no number", "программа не выдаёт числа")
_THERE_UNCHANGED = Text("the given density comes back uncorrected", "заданная плотность возвращается без поправки")
_THERE_CONSTANT = Text("the answer is always {x:.8g}", "результат всегда равен {x:.8g}")
_THERE_HELD = Text("{name} is held at {x}", "{name} принимается равным {x}")
_THERE_OFF = Text("they are off by up to {x} {unit}", "погрешность достигает {x} {unit}")
_FOR_CHOICE = Text("{text} (only for {condition})", "{text} (только при {condition})")
_FOR_PART = Text(
    "{text} (shown for {condition}; under pressure something else differs too)",
    "{text} (установлено при {condition}; под давлением есть и другие отличия)",
)
_ALSO_LOST = Text("{text} (besides, {n:,} cases got no number)", "{text} (кроме того, точек без результата: {n:,})")
_LOST = Text(
    "Of {n:,} cases, {lost:,} got no number, in no pattern that shows a cause; "
    "read the calculator's message for {case}",
    "В {lost:,} из {n:,} точек число не получено, и причина по их расположению не видна; "
    "см. сообщение программы при {case}",
)
_CONSTANT = Text(
    "Every answer is {x:.8g}; check that the inputs reach the calculation",
    "Все результаты равны {x:.8g}; проверьте, доходят ли входные данные до расчёта",
)
_UNKNOWN = Text(
    "{seen}. {error}. Trace the calculation for {case}", "{seen}. {error}. Проверьте расчёт по шагам при {case}"
)
_NOTHING_FITS = Text(
    "No explanation that was tried accounts for the failures ({failed:,} of {n:,} cases)",
    "Ни одна из проверенных причин не объясняет несоответствия ({failed:,} из {n:,})",
)
_OTHER_BASE = Text(
    "The correction vanishes at {base}, as on that base, and something else differs that was not identified",
    "Поправка обращается в нуль при {base}, как при такой базовой температуре; есть и другое отличие, которое "
    "установить не удалось",
)
_PARTLY = Text(
    "Answers fit a calculation in which {what}, but only with a further change that was not identified",
    "Результаты отвечают расчёту, в котором {what}, но лишь при ещё одном отличии, которое установить не удалось",
)
_TOO_FEW = Text(
    "There are too few answers ({n}) to show a cause; check more cases, starting near {case}",
    "Результатов слишком мало ({n}), чтобы установить причину; проверьте больше точек, начиная с {case}",
)
_FEW, _MANY = 10, 100
_FAILING = 0.7


class CauseFinder:
    """Tries the causes on one operation, a group at a time."""

    def __init__(self, judged: Judged, own_unit: Conversion | None = None) -> None:
        self.operation = judged.operation
        self._asked = with_shown_step(judged.subset(judged.status != Status.UNANSWERED), own_unit)
        self.judged = distinct(self._asked)
        self.observed = Observations.of(self.judged, own_unit)
        self.undeclared_step = None if judged.rules.resolution else self.judged.rules.resolution
        self._lost = int((~self.judged.answered).sum())

    @cached_property
    def search(self) -> Search:
        return Search(self.observed, self.judged.printed_table)

    @property
    def _is_constant(self) -> bool:
        values = self.judged.values[self.judged.answered]
        return len(values) >= _FEW and bool((values == values[0]).all() and np.ptp(self.observed.expected) > 0)

    def evident(self) -> Finding | None:
        """The causes that need no search; and a finding in any case where there is no wrong number to explain."""
        if found := patterns.misprints(self.judged):
            return found
        if found := state.changed_answer(self._asked, beyond=self.observed.step or 0.0):
            return state.deadband(Observations.of(self._asked)) or found
        if found := state.by_position(self._asked):
            return found
        if not self.observed.failed.any():
            return self._no_answer()
        # Some far-fetched pair of changes can imitate any of these.
        if self._is_constant or not self.observed.values.any() or np.median(np.abs(self.observed.values)) >= LARGEST:
            return state.left_over(Observations.of(self._asked)) or self._unknown()
        found = patterns.rounded_result(self.observed, self.judged.rules) or shortcuts.near_neutral(self.observed)
        found = found or state.deadband(Observations.of(self._asked))
        found = found or groups.misplaced_borders(self.observed)
        return self._noting_lost(found or (None if self._lost else state.kept_product(self.judged)))

    def explained(self, match: Match, standard: str) -> Finding:
        is_odd = any(each and each.is_odd for each in (match.hypothesis, match.rival))
        finding = self._odd(match) if is_odd else explanation(match, self.observed, standard)
        return self._noting_lost(finding) or finding

    def _odd(self, match: Match) -> Finding:
        """A number that fits, and that no slip gives, may only stand in for the cause. The rest can be told."""
        changes = match.hypothesis.changes
        named = Hypothesis(tuple(change for change in changes if not change.is_free and change not in LEGS))
        is_other_law = not named.changes and any(change.is_odd and change.cause == "model" for change in changes)
        if is_other_law and (law := implied.other_expansion(self.observed)):
            return law
        is_shown = named.changes and not match.rival and len(self.observed) >= _MANY
        found = self._unknown(_PARTLY.format(what=described(named, self.operation.standard)) if is_shown else None)
        return replace(found, key=frozenset(change.what for change in changes))

    def patterned(self) -> Finding | None:
        return (
            patterns.unfinished(self.observed)
            or groups.other_products(self.observed)
            or self._for_choice()
            or self._region()
            or patterns.table_step(self.judged, self.observed)
            or state.left_over(Observations.of(self._asked))
            or implied.coarse_search(self.observed)
            or implied.per_degree(self.observed)
        )

    def last_resort(self) -> Finding:
        found = state.changed_answer(self._asked, beyond=0.0)
        found = found or implied.other_expansion(self.observed) or patterns.jagged(self.observed)
        return found or self._without_pressure() or self._unknown()

    def _without_pressure(self) -> Finding | None:
        """The temperature correction can be examined alone, whatever else is wrong."""
        pressures = [item.name for item in self.operation.inputs if item.quantity == "pressure"]
        return self._in_part(self.observed.without_pressure, " = ".join([*pressures, "0"]), _FOR_PART)

    def _in_part(self, inside: Mask, condition: str, wording: Text) -> Finding | None:
        there = self.observed.subset(inside)
        if inside.all() or not there.failed.any():
            return None
        match = Search(there, self.judged.printed_table).single()
        is_named = match and not match.hypothesis.is_odd
        found = (
            explanation(match, there, self.operation.standard) if match and is_named else groups.other_products(there)
        )
        if found is None:
            return None
        return replace(found, text=wording.format(text=found.text, condition=condition))

    def _noting_lost(self, finding: Finding | None) -> Finding | None:
        if finding and self._lost:
            return Finding(finding.cause, _ALSO_LOST.format(text=finding.text, n=self._lost), finding.key)
        return finding

    def _outline(self, wrong: Mask, right: Mask) -> Region | None:
        return outline(axes_of(self.operation, self.judged.inputs, self.judged.expected), wrong, right)

    def _no_answer(self) -> Finding:
        judged = self.judged
        region = self._outline(judged.failed, ~judged.failed)
        # An operation is given up after three hangs, and so few points fit in some small box wherever they are.
        if region and (region.purity < PURE or (self._lost < _FEW and region.has_inner_box)):
            region = None
        found = None if region and region.purity == 1 and self._lost >= _FEW else patterns.unsettled(judged)
        if not found and region:
            wording = _BREAKS_DOWN if (judged.status >= Status.CRASH).any() else _REGION
            text = wording.format(where=region.text, what=_THERE_NONE, n=len(self.observed))
            found = with_fix("region", text, region.key)
        found = found or patterns.band_gap(judged) or patterns.scattered_hangs(judged)
        found = found or patterns.table_step(judged, self.observed)
        return found or Finding("unknown", _LOST.format(n=len(judged.values), lost=self._lost, case=self._worst()))

    def _for_choice(self) -> Finding | None:
        """A table or a kind of hydrometer is no part of the range: it has code of its own, with its own faults."""
        observed = self.observed
        for item in (item for item in self.operation.inputs if item.choices):
            chosen = np.unique(observed.inputs[item.name][observed.failed])
            condition = f"{item.name} = {', '.join(f'{value:g}' for value in chosen)}"
            if found := self._in_part(np.isin(observed.inputs[item.name], chosen), condition, _FOR_CHOICE):
                return found
        return None

    def _region(self) -> Finding | None:
        judged, observed = self.judged, self.observed
        wrong = judged.failed.copy()
        wrong[judged.answered] |= observed.misfit(observed.expected) > HONEST
        region = self._outline(wrong, ~wrong & ~is_neutral(judged.inputs))
        if region is None:
            return None
        inside = region.inside[judged.answered]
        if not is_sharp(region, observed, inside, wrong):
            return None
        there = observed.subset(inside)
        what = self._shortcut(there, region)
        by_choice = all(bound.axis.is_choice for bound in region.bounds)
        match = None if what else Search(there, judged.printed_table).single()
        if match and not match.rival and not match.hypothesis.is_odd:
            what = _THERE_MATCH.format(what=described(match.hypothesis, self.operation.standard))
        if what is None:
            # Among a few dozen cases, a small smooth error has a region too.
            is_plain = len(observed) >= _MANY or np.median(there.misfit(there.expected)) > 10
            # An error that grows smoothly leaves many cases that are off and still pass.
            is_smooth = there.failed.sum() < _FAILING * wrong[region.inside].sum()
            if region.purity < 0.6 or by_choice or not is_plain or is_smooth or not there.shows_a_pattern:
                return None
            what = _THERE_OFF.format(x=rounded_up(np.nanmax(np.abs(judged.errors))), unit=self.operation.error_unit)
        return with_fix("region", _REGION.format(where=region.text, what=what), region.key)

    def _shortcut(self, there: Observations, region: Region) -> Text | None:
        """What code does outside the range that it believes in."""
        failures = there.subset(there.failed)
        given = [failures.inputs[item.name] for item in self.operation.inputs if item.quantity == "density"]
        if given and (failures.misfit(given[0]) <= HONEST).all():
            return _THERE_UNCHANGED
        # The error starts from nothing at the limit, so the outline lies a little past it: try rounder numbers first.
        for decimals in (0, 1, 2, 12):
            if held := _held(failures, region, decimals):
                return held
        if len(failures) > 1 and np.ptp(failures.values) == 0:
            return _THERE_CONSTANT.format(x=float(failures.values[0]))
        return None

    def _worst(self) -> Text:
        judged = self.judged
        row = int(np.argmax(np.where(judged.failed, np.nan_to_num(judged.limit_used), -1)))
        return case_text(self.operation, self.operation.row(judged.inputs, row))

    def _unknown(self, seen: Text | None = None) -> Finding:
        judged = self.judged
        if len(judged.values) < _FEW:
            return Finding("unknown", _TOO_FEW.format(n=len(judged.values), case=self._worst()))
        if self._is_constant:
            return Finding("unknown", _CONSTANT.format(x=float(judged.values[judged.answered][0])))
        cause: Cause = "unknown"
        if base := other_base(self.observed):
            cause, seen = "model", seen or _OTHER_BASE.format(base=base)
        seen = seen or _NOTHING_FITS.format(failed=int(judged.failed.sum()), n=len(judged.values))
        return Finding(cause, _UNKNOWN.format(seen=seen, error=described_error(self.observed), case=self._worst()))


def _held(failures: Observations, region: Region, decimals: int) -> Text | None:
    """Inputs that are clamped at the region's edge."""
    inputs, held = dict(failures.inputs), []
    for bound in region.bounds:
        name, limits = bound.axis.name.en, [limit for limit in bound.limits if np.isfinite(limit)]
        if name in inputs and not bound.axis.is_choice and len(limits) == 1:
            limit, clamp = round(limits[0], decimals), np.maximum if bound.limits[0] < limits[0] else np.minimum
            inputs[name] = clamp(inputs[name], limit)
            held.append(_THERE_HELD.format(name=name, x=limit))
    matched = failures.misfit(replace(failures, inputs=inputs).predict(STANDARD)) <= HONEST
    return Text(" and ", ", а ").join(held) if held and matched.mean() > 0.95 else None
