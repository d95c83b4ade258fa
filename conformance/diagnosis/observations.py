"""The answers of one operation, and how far a hypothesis is from them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from conformance.data.description import Conversion
from conformance.diagnosis.formulas import Trace
from conformance.diagnosis.model import compute
from conformance.diagnosis.own_unit import step_text
from conformance.diagnosis.settings import Iteration, Wiring
from conformance.diagnosis.variant import STANDARD, Variant
from conformance.judge.cases import Judged
from conformance.judge.hints import common_step
from conformance.standards import Columns, Floats, Indexes, Mask, Operation, take
from conformance.standards.model import SINGLE_PRECISION
from conformance.text import Text
from reference_impl.core import STOP_RULE

HONEST = 0.2
"""In tolerances, the noise of a conforming calculator. The stop rule of 0.01 kg/m³ alone gives 0.14."""
LARGEST = 1e30
# A gross fault amplifies that noise, so this share of the error is forgiven too.
_AMPLIFIED = 2e-4
_FEW = 6
_AIMED = 1.25
"""In tolerances: how near to a boundary of the rounding a plan aims its cases."""


def first_with_same(columns: list[Floats]) -> Indexes:
    """For each row, the first row that has the same values."""
    order = np.lexsort(columns)
    is_new = np.ones(len(order), dtype=np.bool_)
    is_new[1:] = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    first = np.empty(len(order), dtype=np.intp)
    first[order] = order[is_new][np.cumsum(is_new) - 1]
    return first


def distinct(judged: Judged) -> Judged:
    """Each case once: a repeat shows nothing more."""
    first = first_with_same([*judged.inputs.values(), judged.failed.astype(np.float64)])
    return judged.subset(first == np.arange(len(first)))


def spread(rows: Indexes, count: int) -> Indexes:
    # Equal strides would fall in step with the tables' rows.
    golden = (np.arange(count) * 0.6180339887498949) % 1
    return rows if len(rows) <= count else rows[(golden * len(rows)).astype(np.intp)]


@dataclass(frozen=True)
class Observations:
    operation: Operation
    inputs: Columns
    values: Floats
    expected: Floats
    failed: Mask
    tolerance: Floats
    """In the result's unit."""
    slack: Floats
    """What the rounding of the answers, and of logged inputs, may hide."""
    step: float | None
    """To which the answers are rounded, whether that is declared or not."""
    own_unit: Conversion | None = None
    """That of the result, if it is not the standard's."""

    @staticmethod
    def of(judged: Judged, own_unit: Conversion | None = None) -> "Observations":
        judged = judged.subset(judged.answered)
        operation, rules = judged.operation, judged.rules
        values = np.clip(judged.values, -LARGEST, LARGEST)
        tolerance = operation.allowance(judged.expected, min(rules.tolerance, operation.tolerance))
        step = _step(judged, values, tolerance)
        declared = rules.step_at(judged.expected)
        slack = (rules.step_at(values) if step == rules.resolution else np.full(len(values), step or 0.0)) / 2
        if rules.input_resolution:
            slack += (judged.reach - operation.allowance(judged.expected, rules.tolerance) - declared) / 2
        inputs = operation.meant(judged.inputs)
        observed = Observations(
            operation, inputs, values, judged.expected, judged.failed, tolerance, slack, step, own_unit
        )
        return observed._with_stop_rule() if operation.known and observed.iterates else observed

    def _with_stop_rule(self) -> "Observations":
        """Where substitution is slow, stopping at 0.01 kg/m³ leaves more than the usual noise, and is no fault."""
        stopped = self.predict(Iteration.STOP.to(STOP_RULE))
        is_nearer = ~self.failed & (np.abs(self.values - stopped) < np.abs(self.values - self.expected))
        return replace(self, expected=np.where(is_nearer, stopped, self.expected))

    @property
    def shows_a_pattern(self) -> bool:
        """Behind a rounding, a slight error fails only the pairs aimed at a boundary: the plan's own pattern."""
        return not self.step or int((self.misfit(self.expected)[self.failed] > _AIMED).sum()) > 1

    @property
    def step_text(self) -> Text:
        return step_text(self.step or 0.0, self.own_unit)

    def __len__(self) -> int:
        return len(self.values)

    def subset(self, rows: Mask | Indexes | slice) -> "Observations":
        arrays = (self.values[rows], self.expected[rows], self.failed[rows], self.tolerance[rows], self.slack[rows])
        return Observations(self.operation, take(self.inputs, rows), *arrays, self.step, self.own_unit)

    def with_rounded_factor(self) -> "Observations":
        """With room for a factor that is rounded to five places on each leg, which API MPMS 11.1 allows."""
        legs = 1 + (Wiring.TWO_LEGS in self.trace.read)
        return replace(self, slack=self.slack + np.abs(self.values) * 0.6e-5 * legs)

    def sample(self, count: int) -> "Observations":
        """Half from the failures, however rare they are, and half from all."""
        if len(self) <= count:
            return self
        halves = (spread(rows, count // 2) for rows in (np.flatnonzero(self.failed), np.arange(len(self))))
        return self.subset(np.union1d(*halves))

    @cached_property
    def unit(self) -> Floats:
        """The tolerance, widened for answers so far out that honest noise would exceed it."""
        # An answer that is a thousand times too small has a thousandth of the noise.
        smaller = np.where(self.operation.result in ("api", "temperature"), 1, np.abs(self.values / self.expected))
        gross = np.minimum(np.abs(self.values - self.expected), np.abs(self.values) + self.tolerance) * _AMPLIFIED
        noise = np.abs(self.values) * 2 * SINGLE_PRECISION
        unit: Floats = np.maximum(self.tolerance * np.clip(smaller, 1e-12, 1), (gross + noise) / HONEST)
        return unit

    @cached_property
    def trace(self) -> Trace:
        """Of the standard's own calculation, on the first few cases."""
        return self.trace_of(STANDARD)

    def trace_of(self, variant: Variant) -> Trace:
        trace = Trace()
        compute(self.operation, take(self.inputs, slice(16)), variant, trace)
        return trace

    @property
    def iterates(self) -> bool:
        return Iteration.PASSES in self.trace.read

    @property
    def without_pressure(self) -> Mask:
        pressures = [self.inputs[item.name] for item in self.operation.inputs if item.quantity == "pressure"]
        return np.asarray(sum(pressures, np.zeros(len(self))) == 0)

    def predict(self, variant: Variant) -> Floats:
        return compute(self.operation, self.inputs, variant)

    def misfit(self, predicted: Floats) -> Floats:
        """In tolerances, beyond what rounding hides."""
        beyond = np.maximum(np.abs(self.values - np.clip(predicted, -LARGEST, LARGEST)) - self.slack, 0) / self.unit
        return np.fmin(beyond, LARGEST)


def _step(judged: Judged, values: Floats, tolerance: Floats) -> float | None:
    if not len(values):
        return None
    shown = common_step(values, finest=float(tolerance.min()) / 100)
    if shown and len(np.unique(values)) < _FEW:
        # A few round answers may be round by chance.
        shown = min(shown, judged.operation.printed_step)
    declared = judged.rules.resolution or 0.0
    # Answers that lie closer belie the declaration. A step in °API varies severalfold in kg/m³, hence the tenth.
    gaps = np.diff(np.unique(values))
    is_belied = np.any((gaps < declared / 10) & (gaps > np.abs(values).max() * 4 * SINGLE_PRECISION))
    step = max(shown or 0.0, 0.0 if is_belied else declared)
    by_nature = judged.operation.is_lookup and common_step(judged.expected, step or 1.0) is not None
    return None if by_nature or not step else step
