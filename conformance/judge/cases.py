"""The judging rules, applied to every case of one operation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from conformance.data.answers import Block, Status
from conformance.data.description import UNEVEN_STEP_AT, Conversion, Description
from conformance.data.record import RULES_VERSION, Conditions
from conformance.judge.points import Keys, point_keys
from conformance.judge.references import References, references
from conformance.judge.rounding import bounded_by_boundaries, changeover_count
from conformance.plan.changeover import is_too_coarse, needs_changeover
from conformance.plan.grid import declared_steps
from conformance.plan.printed_cases import printed_cases
from conformance.standards import Columns, Floats, Indexes, Mask, Operation, Ranges, concatenate, length, take
from conformance.standards.model import SINGLE_PRECISION

# An answer exactly one tolerance away passes, whatever binary noise the subtraction adds.
_NOISE = 1 + 1e-9
_SAME = 0.01
"""In tolerances: nearer than this, an answer is the printed number itself."""
_LARGEST_VALUE = 1e100
_ROWS_AT_ONCE = 1 << 15
_INTERVAL_SCALES = ("temperature", "fahrenheit", "api")


@dataclass(frozen=True)
class Rules:
    """How one operation is judged."""

    operation: Operation
    tolerance: float
    accept_errata: bool = False
    resolution: float | None = None
    input_resolution: Mapping[str, float] = field(default_factory=dict)
    """The steps to which a log rounded its inputs. They widen the limit."""
    ranges: Ranges = field(default_factory=dict)
    spot_check: bool = False
    input_steps: Mapping[str, float] = field(default_factory=dict)
    """The declared steps of the inputs. A plan asks multiples of them, which are exact and widen nothing."""
    version: int = RULES_VERSION
    in_doubt: bool = False
    """A wrong answer may be the fault of the way to the calculator, so it is inconclusive."""
    uneven: Conversion | None = None
    """The result's unit, if it is one like °API, whose steps are not even in the standard's."""

    @staticmethod
    def of(
        operation: Operation, conditions: Conditions, description: Description, version: int = RULES_VERSION
    ) -> "Rules":
        steps = declared_steps(operation, description.input_resolution)
        units = (unit for unit in description.conversions if (unit.op, unit.name) == (operation.name, "result"))
        spot_check = conditions.level == "spot-check"
        return Rules(
            operation,
            conditions.tolerance(operation),
            conditions.errata == "accept",
            description.resolution.get(operation.name),
            steps if spot_check else {},
            description.ranges,
            spot_check,
            steps,
            version,
            operation.id in description.doubts,
            next((unit for unit in units if unit.reciprocal is True), None),
        )

    def step_at(self, values: Floats) -> Floats:
        """The declared resolution around these results; zero if there is none."""
        return (self.resolution or 0) * ((values / UNEVEN_STEP_AT) ** 2 if self.uneven else np.ones_like(values))

    def rounded(self, values: Floats) -> Floats:
        """As the calculator would show them."""
        if self.resolution is None:
            return values
        if self.uneven is None:
            return np.round(values / self.resolution) * self.resolution
        scale, offset = self.uneven.scale, self.uneven.offset
        step = float(f"{self.resolution * scale / UNEVEN_STEP_AT**2:.9g}")
        with np.errstate(all="ignore"):
            return scale / (np.round((scale / values + offset) / step) * step - offset)


@dataclass(frozen=True)
class Judged:
    """The cases inside the scope, in the order asked, each with its reference and its outcome."""

    rules: Rules
    inputs: Columns
    values: Floats
    status: NDArray[np.uint8]
    place: Indexes
    """Where each case stands in the blocks, laid end to end."""
    expected: Floats
    """The acceptable reference that is nearest to the answer."""
    limit_used: Floats
    """The error that no declared rounding explains, in tolerances. NaN without a number."""
    reach: Floats
    """How far from the reference proper an answer could lie and not fail, in the result's unit."""
    failed: Mask
    inconclusive: Mask
    printed: Mask
    erratum: Indexes
    """The erratum that the case meets, as a place in the standard's register, or -1."""
    follows_misprint: Mask
    as_printed: Mask
    """The answer repeats a misprint, whether or not that fails it."""
    cell: Keys
    """Names the table's cell that a look-up reads; zero for a formula."""
    bounds_above: Mask
    """Whatever value was rounded to this answer, it was not too high."""
    bounds_below: Mask
    printed_table: bool = False
    """The answers were held to a whole printed table, and not to the formulas (rule 5)."""
    changeovers: int = 0
    before_rounding: bool = False
    left_out: int = 0
    left_open: int = 0
    doubted: bool = False
    """Cases that would have failed are inconclusive, because the rules are `in_doubt`."""

    @property
    def operation(self) -> Operation:
        return self.rules.operation

    @property
    def answered(self) -> Mask:
        answered: Mask = self.status == Status.ANSWERED
        return answered

    @property
    def errors(self) -> Floats:
        """Answer less reference, in the result's unit, or in percent where the tolerance is."""
        difference = np.clip(self.values, -_LARGEST_VALUE, _LARGEST_VALUE) - self.expected
        return difference / np.abs(self.expected) * 100 if self.operation.relative else difference

    @property
    def too_coarse(self) -> bool:
        """The declared resolution hides digits that the standard prints."""
        rules = self.rules
        widest = rules.step_at(self.expected).max(initial=0) if rules.uneven else rules.resolution
        return is_too_coarse(self.operation, float(widest or 0))

    def relative_errors(self, rows: int | slice = slice(None)) -> Floats:
        """In percent of the reference. NaN without a number, and on a scale whose zero is arbitrary."""
        expected = np.abs(self.expected[rows]) * (np.nan if self.operation.result in _INTERVAL_SCALES else 1)
        with np.errstate(all="ignore"):
            return np.asarray(
                (np.clip(self.values[rows], -_LARGEST_VALUE, _LARGEST_VALUE) - self.expected[rows]) / expected * 100
            )

    def subset(self, rows: Mask | Indexes | slice) -> "Judged":
        arrays: dict[str, Any] = {
            name: column[rows] for name, column in vars(self).items() if isinstance(column, np.ndarray)
        }
        return replace(self, inputs=take(self.inputs, rows), **arrays)


def find_references_ahead(rules: Rules, block: Block) -> None:
    """For the whole chunks of a planned block, which needs no answers yet. `judge_blocks` takes them."""
    operation, inputs = rules.operation, block.planned
    if block.held is None and operation.admits(inputs, rules.ranges).all():
        block.ahead["references", rules.tolerance] = [
            references(operation, take(inputs, slice(stop - _ROWS_AT_ONCE, stop)), False, rules.tolerance)
            for stop in range(_ROWS_AT_ONCE, len(block) + 1, _ROWS_AT_ONCE)
        ]


def judge_blocks(rules: Rules, blocks: list[Block], printed_table: bool | None = None) -> Judged:
    inputs = concatenate([block.inputs for block in blocks])
    values = np.concatenate([block.values for block in blocks])
    status = np.concatenate([block.status for block in blocks])
    return judge(rules, inputs, values, status, printed_table, blocks[0].ahead.pop(("references", rules.tolerance), ()))


def judge(
    rules: Rules,
    inputs: Columns,
    values: Floats,
    status: NDArray[np.uint8] | None = None,
    printed_table: bool | None = None,
    ahead: Sequence[References] = (),
) -> Judged:
    """A value that is not finite is an error. Unless `printed_table` settles rule 5, the better fit does."""
    operation = rules.operation
    status = np.full(len(values), Status.ANSWERED, dtype=np.uint8) if status is None else status
    status = np.where((status == Status.ANSWERED) & ~np.isfinite(values), np.uint8(Status.ERROR), status)
    place = np.flatnonzero(operation.admits(inputs, rules.ranges))
    left_out, left_open = len(values) - len(place), 0
    if left_out:
        left_open = int(operation.leaves_open(inputs, rules.ranges).sum())
        inputs, values, status = take(inputs, place), values[place], status[place]
    values = np.where(status == Status.ANSWERED, values, np.nan)

    judged = _judge_all(rules, inputs, values, status, place, bool(printed_table), () if printed_table else ahead)
    if printed_table is None and operation.disputed_table and (judged.limit_used > _NOISE).any():
        as_printed = _judge_all(rules, inputs, values, status, place, printed_table=True)
        judged = min(judged, as_printed, key=lambda choice: (choice.failed.sum(), (choice.limit_used > _NOISE).sum()))
    judged = _settle_rounding(replace(judged, left_out=left_out - left_open, left_open=left_open))
    if rules.in_doubt and judged.failed.any():
        unsure = judged.inconclusive | judged.failed
        return replace(judged, failed=np.zeros_like(unsure), inconclusive=unsure, doubted=True)
    return judged


def _judge_all(
    rules: Rules,
    inputs: Columns,
    values: Floats,
    status: NDArray[np.uint8],
    place: Indexes,
    printed_table: bool,
    ahead: Sequence[References] = (),
) -> Judged:
    chunks = [slice(start, start + _ROWS_AT_ONCE) for start in range(0, len(values) or 1, _ROWS_AT_ONCE)]
    parts = [
        _measure(rules, take(inputs, rows), values[rows], printed_table, found)
        for rows, found in zip_longest(chunks, ahead)
    ]
    columns: dict[str, Any] = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    columns["failed"] |= status >= Status.ERROR
    columns["inconclusive"] |= status == Status.UNANSWERED
    return Judged(rules, inputs, values, status, place, printed_table=printed_table, **columns)


def _measure(
    rules: Rules, inputs: Columns, values: Floats, printed_table: bool, found: References | None
) -> dict[str, Any]:
    """Cases that only the declared resolution lets pass come back inconclusive, for `_settle_rounding` to decide."""
    operation = rules.operation
    found = found or references(operation, inputs, printed_table, rules.tolerance)
    values = np.clip(values, -_LARGEST_VALUE, _LARGEST_VALUE)
    proper = expected = found.acceptable[0]
    spread = np.zeros(len(values))
    for candidate in found.acceptable[1:]:
        expected = np.where(np.abs(values - candidate) < np.abs(values - expected), candidate, expected)
        spread = np.maximum(spread, np.abs(candidate - proper))
    allowance = operation.allowance(expected, rules.tolerance)

    shown, half_step = _as_displayed(values, rules)
    low, high = _over_input_rounding(rules, inputs, expected, printed_table)
    distance = np.maximum(np.maximum(low - shown, shown - high), 0)
    within = np.maximum(low - values, values - high) <= allowance * _NOISE
    within_rounding = distance <= (allowance + half_step) * _NOISE
    limit_used = np.maximum(distance - half_step, 0) / allowance

    # Rule 2. A right reference and a complete register imply it, so it guards against a fault in either.
    printed = printed_cases(operation)
    entry = printed.find(inputs)
    bound = np.flatnonzero((entry >= 0) & (expected == proper) & (low == high) & (not printed_table))
    bound = bound[printed.erratum[entry[bound]] < 0]
    off_print = np.abs(values[bound] - printed.value[entry[bound]]) - printed.last_digit[entry[bound]] / 2
    within[bound] &= off_print <= allowance[bound] * _NOISE

    # Rule 3.
    erratum = np.full(len(values), -1)
    follows, repeats = np.zeros((2, len(values)), dtype=np.bool_)
    for misprinted, places in found.misprinted:
        met = places >= 0
        matches = met & ~within & (np.abs(shown - misprinted) <= (allowance + half_step) * _NOISE)
        erratum = np.where(met & ~follows, places, erratum)
        follows |= matches
        off_misprint = np.abs(shown - misprinted)
        repeats |= met & (off_misprint <= allowance * _SAME) & (printed_table | (off_misprint < np.abs(shown - proper)))
        if rules.accept_errata:
            spread = np.where(met, np.maximum(spread, np.abs(misprinted - proper)), spread)
    within_rounding &= half_step > 0
    follows &= ~within_rounding
    passes = within | (follows & rules.accept_errata)
    return {
        "expected": expected,
        "limit_used": limit_used,
        "reach": spread
        + (high - low)
        + operation.allowance(proper + spread, rules.tolerance)
        + rules.step_at(proper + spread),
        "failed": ~np.isnan(values) & ~passes & ~within_rounding,
        "inconclusive": ~passes & within_rounding,
        "printed": entry >= 0,
        "erratum": erratum,
        "follows_misprint": follows,
        "as_printed": follows | repeats,
        "cell": point_keys(found.cell) if found.cell else np.zeros(len(values), dtype=np.uint64),
        "bounds_above": (half_step > 0) & (shown + half_step - high <= allowance * _NOISE),
        "bounds_below": (half_step > 0) & (low - shown + half_step <= allowance * _NOISE),
    }


def _as_displayed(values: Floats, rules: Rules) -> tuple[Floats, Floats]:
    """Each answer as a multiple of the resolution, and half that step; an answer that is no multiple gets none."""
    if rules.resolution is None:
        return values, np.zeros(len(values))
    multiple, resolution = rules.rounded(values), rules.step_at(values)
    is_multiple = np.abs(values - multiple) <= np.abs(values) * 2 * SINGLE_PRECISION + resolution * 1e-9
    return np.where(is_multiple, multiple, values), np.where(is_multiple, resolution / 2, 0.0)


def _over_input_rounding(rules: Rules, inputs: Columns, expected: Floats, printed_table: bool) -> tuple[Floats, Floats]:
    """The lowest and highest reference among the inputs that would have been logged as these."""
    operation = rules.operation
    steps = rules.input_resolution
    loose = [item for item in operation.inputs if item.name in steps and not item.choices and not item.on_grid]
    low = high = expected
    for signs in product((-0.5, 0.5), repeat=len(loose)) if loose and length(inputs) else ():
        corner = dict(inputs)
        for item, sign in zip(loose, signs, strict=True):
            moved = inputs[item.name] + sign * steps[item.name]
            corner[item.name] = moved if item.is_amount else np.clip(moved, item.low, item.high)
        admitted = operation.defines(corner)
        corner = {name: np.where(admitted, corner[name], inputs[name]) for name in inputs}
        for candidate in references(operation, corner, printed_table, rules.tolerance).acceptable:
            low, high = np.minimum(low, candidate), np.maximum(high, candidate)
    return low, high


def _settle_rounding(judged: Judged) -> Judged:
    """Rule 6: rounded answers pass only if cases near the boundaries could have shown an error before rounding."""
    rules, operation = judged.rules, judged.operation
    if rules.resolution is None or judged.too_coarse:
        return judged
    changeovers, enough = 0, not (rules.spot_check or rules.uneven)
    if rules.uneven or needs_changeover(operation, rules.resolution):
        if enough:
            expected = judged.expected[judged.answered]
            allowance = operation.allowance(expected, rules.tolerance)
            changeovers, enough = changeover_count(expected, allowance, rules.resolution)
        # These cannot be aimed at the boundaries, but their cases may fall near them.
        if rules.version > 1 and not enough and (rules.spot_check or rules.input_steps or rules.uneven):
            changeovers, enough = bounded_by_boundaries(
                take(judged.inputs, judged.answered),
                (judged.bounds_above & ~judged.failed)[judged.answered],
                (judged.bounds_below & ~judged.failed)[judged.answered],
            )
    if not enough:
        return replace(judged, changeovers=changeovers)
    return replace(
        judged, inconclusive=judged.status == Status.UNANSWERED, changeovers=changeovers, before_rounding=True
    )
