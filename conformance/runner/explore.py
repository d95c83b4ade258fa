"""Follow up on the planned answers: properties, a search for the worst error, and a failure made easy to type."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from conformance.data.answers import Block, Stage, Status
from conformance.judge.cases import Judged, Rules, judge, judge_blocks
from conformance.judge.checks import worst_first
from conformance.judge.properties import MONOTONICITY, ORDER, PRODUCT, REPETITION
from conformance.plan.changeover import changeover_cases, needs_changeover
from conformance.plan.domain import Domain
from conformance.plan.stream import Stream
from conformance.runner.asker import Asker
from conformance.standards import STANDARDS, Columns, Floats, Indexes, Operation, concatenate, interleave, length, take
from conformance.standards.relations import Relation

# Each round looks closer: this share of every range around the worst cases so far.
_SEARCH_RADII = (0.08, 0.04, 0.02, 0.01, 0.004, 0.002, 0.001)
_WORTH_A_CLOSER_LOOK = 0.25
"""The share of the limit below which the search ends after its first round."""
_FAILURES_ROUNDED = 24
_MONOTONIC_STEPS = (0.0005, 0.02, 0.1)
_PLANNED_LOOKED_AT = 54_000
# From roundest to exact.
_DECIMALS = (-1, 0, 1, 2, 3, 4, 6, None)


class Planned(NamedTuple):
    block: Block
    rules: Rules
    domain: Domain


class Explorer:
    """`points` are rows of the unit cube, from which the properties take their cases."""

    def __init__(self, asker: Asker, planned: list[Planned], seed: int, points: Floats) -> None:
        self._asker = asker
        self._seed = seed
        self._planned = {
            each.block.operation.id: each for each in planned if (each.block.status != Status.UNANSWERED).any()
        }
        self._points = points

    def explore(self) -> None:
        for standard in dict.fromkeys(block.operation.standard for block, _, _ in self._planned.values()):
            for relation in STANDARDS[standard].relations:
                if all(f"{standard}/{op}" in self._planned for op in relation.ops):
                    self._relate(standard, relation)
        self._switch_products()
        # Last to first, so that each operation now follows a different one.
        for block, rules, _ in reversed(self._planned.values()):
            rows = slice(_PLANNED_LOOKED_AT)
            judged = judge(rules, take(block.inputs, rows), block.values[rows], block.status[rows])
            if len(judged.values):
                self._pairs(rules)
                self._reorder(judged)
                self._reduce(self._search(judged), judged)

    def _ask(
        self, operation: Operation, inputs: Columns, stage: Stage, label: str = "", rows: Indexes | None = None
    ) -> Block | None:
        if not (length(inputs) and self._asker.is_sound(operation)):
            return None
        return self._asker.ask(self._asker.add(operation, inputs, stage, label, rows))

    def _relate(self, standard: str, relation: Relation) -> None:
        domains = [self._planned[f"{standard}/{leg.op}"].domain for leg in relation.legs]
        start = relation.start(domains[0].fitted(domains[0].from_unit(self._points)))
        alive = np.ones(len(self._points), dtype=np.bool_)
        answers: list[Floats] = []
        for place, (leg, domain) in enumerate(zip(relation.legs, domains, strict=True)):
            inputs = leg.inputs(start, answers)
            alive &= domain.contains(inputs)
            label = f"{relation.name}#{place}"
            block = self._ask(domain.operation, take(inputs, alive), "property", label, np.flatnonzero(alive))
            if block is None:
                return
            answers.append(np.full(len(alive), np.nan))
            answers[-1][alive] = block.values
            alive &= np.isfinite(answers[-1])

    def _switch_products(self) -> None:
        """One case for each class of product in turn, which a cache that forgets the class answers wrongly."""
        alike: dict[tuple[str, str], list[Domain]] = defaultdict(list)
        for _, _, domain in self._planned.values():
            if family := STANDARDS[domain.operation.standard].family:
                alike[family, domain.operation.name].append(domain)
        for domains in (domains for domains in alike.values() if len(domains) > 1):
            cases = domains[-1].legal(domains[-1].from_unit(self._points))
            for domain in domains:
                cases = domain.within(cases)
            # The classes agree near the base temperature, so take the case at which they differ most.
            spread = np.ptp([domain.operation.expected(cases) for domain in domains], axis=0)
            for domain in domains if length(cases) else ():
                self._ask(domain.operation, take(cases, spread.argmax(keepdims=True)), "property", PRODUCT)

    def _pairs(self, rules: Rules) -> None:
        """Each case twice in a row; then each beside one that differs in a single input, which stale caches miss."""
        domain = self._planned[rules.operation.id].domain
        cases = domain.legal(domain.from_unit(self._points))
        few = take(cases, slice(length(cases) // 4 + 1))
        self._ask(rules.operation, interleave(few, few), "property", REPETITION)

        turn, inputs = np.arange(length(cases)), rules.operation.inputs
        share = np.take(_MONOTONIC_STEPS, turn // len(inputs), mode="wrap")
        moved = {}
        for place, item in enumerate(inputs):
            low, high = domain.ranges[item.name]
            step = np.where(cases[item.name] < (low + high) / 2, 1, -1) * share * (high - low)
            other = np.where(cases[item.name] == low, high, low) if item.choices else cases[item.name] + step
            moved[item.name] = np.where(turn % len(inputs) == place, other, cases[item.name])
        moved = domain.fitted(moved)
        legal = domain.contains(moved)
        self._ask(rules.operation, interleave(take(cases, legal), take(moved, legal)), "property", MONOTONICITY)

    def _reorder(self, judged: Judged) -> None:
        """The first planned case, the worst and a sample, asked again in another order."""
        block = self._planned[judged.operation.id].block
        sample = Stream(self._seed, f"order/{block.operation.id}").uniform(len(self._points)) * len(judged.place)
        chosen = np.concatenate([sample, worst_first(judged), [0]]).astype(np.intp)
        rows = judged.place[list(dict.fromkeys(chosen.tolist()))]
        self._ask(block.operation, take(block.planned, rows), "property", ORDER, rows)

    def _search(self, judged: Judged) -> Judged:
        """Returns the worst cases found."""
        rules, operation = judged.rules, judged.operation
        domain = self._planned[rules.operation.id].domain
        worst = judged.subset(worst_first(judged))
        stream = Stream(self._seed, f"search/{operation.id}")
        count = len(self._points)
        # The worst case gets half of the tries, the next a quarter, and so on.
        rank = np.log2(count / (count - np.arange(count))).astype(np.intp)
        for radius in _SEARCH_RADII if len(worst.values) else ():
            around = take(worst.inputs, np.minimum(rank, len(worst.values) - 1))
            offsets = stream.spread(count, len(operation.inputs))
            for item, share in zip(operation.inputs, offsets.T, strict=True):
                if not item.choices:
                    width = around[item.name] if item.is_amount else np.ptp(domain.ranges[item.name])
                    around[item.name] = around[item.name] + (2 * share - 1) * radius * width
            cases = domain.legal(around)
            if rules.resolution is not None and needs_changeover(operation, rules.resolution):
                cases = changeover_cases(domain, take(cases, slice(0, None, 2)), rules.resolution, rules.tolerance)
            block = self._ask(operation, cases, "search")
            if block is None:
                break
            known = Block(operation, worst.inputs, worst.values, worst.status)
            both = judge_blocks(rules, [known, block], printed_table=judged.printed_table)
            worst = both.subset(worst_first(both))
            if not worst.limit_used[0] > _WORTH_A_CLOSER_LOOK:
                break
        return worst

    def _reduce(self, worst: Judged, planned: Judged) -> None:
        """Shrink the digits of a failure while it still fails, and plainly."""
        rules, operation = worst.rules, worst.operation
        if not (worst.failed[:1].any() and self._asker.is_sound(operation)):
            return
        domain = self._planned[rules.operation.id].domain
        # NaN, for a failure without a number, lets any failure count.
        plain = np.minimum(1 + (worst.limit_used[0] - 1) / 2, 3)
        asked: dict[tuple[float, ...], bool] = {}
        first = len(self._asker.blocks)

        def plain_failures(cases: Columns) -> Judged:
            block = self._ask(operation, cases, "reduce") or Block.unanswered(operation, cases)
            found = judge_blocks(rules, [block], printed_table=worst.printed_table)
            return found.subset(found.failed & ~(found.limit_used < plain))

        # The worst case often lies at the edge of a failing region, where rounding leaves it. Others may not.
        failed = np.flatnonzero(planned.failed & ~(planned.limit_used < plain))
        others = concatenate([worst.inputs, take(planned.inputs, failed[:: len(failed) // _FAILURES_ROUNDED + 1])])
        for decimals in (0, 1, 2):
            if len((found := plain_failures(domain.legal(domain.typed(others, decimals)))).values):
                worst = found.subset(worst_first(found))
                break

        def rounded(choice: tuple[int, ...]) -> Columns:
            case = take(worst.inputs, slice(1))
            for item, place in zip(operation.inputs, choice, strict=True):
                if not item.choices and (decimals := _DECIMALS[place]) is not None:
                    case[item.name] = np.round(case[item.name], decimals)
            return domain.legal(case)

        def still_fails(choice: tuple[int, ...]) -> bool:
            case = rounded(choice)
            key = tuple(np.concatenate(list(case.values())).tolist())
            if key not in asked:
                asked[key] = len(plain_failures(case).values) > 0
            return asked[key]

        # Only now: Hypothesis takes longer to load than a quick run takes to ask.
        from conformance.runner.shrinking import smallest

        exact = [0 if item.choices else len(_DECIMALS) - 1 for item in operation.inputs]
        choice = smallest(exact, still_fails, self._seed)
        # The judge takes the last case of the reduction as its result, so that case is asked once more.
        self._ask(operation, rounded(choice), "reduce")
        self._asker.blocks[first:] = [Block.joined(self._asker.blocks[first:])]
