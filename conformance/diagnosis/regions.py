"""Outline the part of the range in which a calculator is wrong."""

from dataclasses import dataclass

import numpy as np

from conformance.diagnosis.formulas import Trace
from conformance.diagnosis.model import compute
from conformance.diagnosis.observations import Observations
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import STANDARD, Variant
from conformance.standards import Columns, Floats, Mask, Operation, length
from conformance.standards.model import UNITS, Quantity
from conformance.text import Text

_MOST_BOXES = 4
PURE = 0.85
_CHANCE = 0.01
_STEPS = (("t2", "t1"), ("p2", "p1"), ("p_kpa", "pe_kpa"))
_AND, _OR = Text(" and ", " и "), Text(", or ", " либо ")
_ONE_OF = Text("{name} is {values}", "{name} = {values}")


@dataclass(frozen=True)
class Axis:
    name: Text
    quantity: Quantity
    values: Floats
    is_choice: bool = False


@dataclass(frozen=True)
class Bound:
    axis: Axis
    inside: Mask
    text: Text
    limits: tuple[float, ...]
    share: float
    """Of the axis's length."""

    @property
    def is_end(self) -> bool:
        """Just one end of the axis, which is a place known beforehand."""
        return not self.share and self.limits[0] in (self.axis.values.min(), self.axis.values.max())


@dataclass(frozen=True)
class Region:
    boxes: list[list[Bound]]
    inside: Mask
    purity: float
    """The share of the cases inside that are wrong."""

    @property
    def bounds(self) -> list[Bound]:
        return [bound for box in self.boxes for bound in box]

    @property
    def share(self) -> float:
        """Of the whole range, roughly."""
        return float(1 - np.prod([1 - np.prod([bound.share for bound in box]) for box in self.boxes]))

    @property
    def has_inner_box(self) -> bool:
        """Beyond its first bound, it has one with two sides."""
        return any(len(bound.limits) > 1 and np.isfinite(bound.limits).all() for bound in self.bounds[1:])

    @property
    def text(self) -> Text:
        return _OR.join(_AND.join(bound.text for bound in box) for box in self.boxes)

    @property
    def key(self) -> object:
        return frozenset((bound.axis.quantity, tuple(np.round(bound.limits).tolist())) for bound in self.bounds)


def solved_rho15(operation: Operation, inputs: Columns, variant: Variant = STANDARD) -> Floats | None:
    trace = Trace()
    compute(operation, inputs, variant, trace)
    return None if operation.is_lookup else trace.values.get(Variable.RHO15)


def axes_of(operation: Operation, inputs: Columns, expected: Floats) -> list[Axis]:
    """The inputs, then what code computes from them and may branch on."""
    axes = [Axis(Text.verbatim(i.name), i.quantity, inputs[i.name], bool(i.choices)) for i in operation.inputs]
    if len(axes) > 1 and (rho15 := solved_rho15(operation, inputs)) is not None:
        axes.append(Axis(Text("the solved ρ15", "найденная ρ15"), "density", rho15))
    quantities = {item.name: item.quantity for item in operation.inputs}
    for later, earlier in _STEPS:
        if later in inputs:
            step = np.round(inputs[later] - inputs[earlier], 9)
            axes.append(Axis(Text.verbatim(f"{later} − {earlier}"), quantities[later], step))
            axes.append(Axis(Text.verbatim(f"|{later} − {earlier}|"), quantities[later], np.abs(step)))
    result = Axis(Text("the right result", "верный результат"), operation.result, expected)
    return axes if operation.is_lookup else [*axes, result]


def is_neutral(inputs: Columns) -> Mask:
    """Where a correction is nil, and so is right even in code that is wrong."""
    nil = [np.abs(inputs[name] - 15) < 0.01 for name in ("t", "t1", "t2") if name in inputs]
    nil += [inputs[name] < 0.002 for name in ("p", "p1", "p2") if name in inputs]
    nil += [inputs[a] == inputs[b] for a, b in _STEPS if a in inputs]
    return np.asarray(np.any([np.zeros(length(inputs), dtype=np.bool_), *nil], axis=0))


def outline(axes: list[Axis], wrong: Mask, right: Mask) -> Region | None:
    """One box round all the wrong cases, or else a few boxes; None if they are no closer together than by chance."""
    if not wrong.any() or not right.any():
        return None
    whole = _region([_box(axes, wrong, right)], wrong, right)
    if whole and whole.purity >= PURE:
        return whole
    boxes: list[list[Bound]] = []
    left = wrong.copy()
    while left.any() and len(boxes) < _MOST_BOXES:
        run = max((_densest_run(axis, left, right) for axis in axes), key=lambda rows: int((rows & left).sum()))
        if (run & left).sum() < 2:
            break
        boxes.append(_box(axes, run & left, right))
        left &= ~_inside(boxes[-1], len(wrong))
    if left.any():
        boxes.append(_box(axes, left, right))
    parts = _region(boxes, wrong, right)
    return parts if parts and parts.purity >= PURE else whole


def _inside(box: list[Bound], size: int) -> Mask:
    return np.asarray(np.all([np.ones(size, dtype=np.bool_), *(bound.inside for bound in box)], axis=0))


def _region(boxes: list[list[Bound]], wrong: Mask, right: Mask) -> Region | None:
    inside = np.asarray(np.any([_inside(box, len(wrong)) for box in boxes], axis=0))
    # Each bound was drawn through a wrong case, so only the other cases confirm it.
    confirming = int(wrong.sum()) - sum(not bound.is_end for box in boxes for bound in box)
    if confirming < 1 or inside.mean() ** confirming > _CHANCE:
        return None
    return Region(boxes, inside, float(wrong[inside & (wrong | right)].mean()))


def _densest_run(axis: Axis, wanted: Mask, right: Mask) -> Mask:
    """The interval that holds the most wanted cases and hardly any right ones."""
    levels, level = np.unique(axis.values, return_inverse=True)
    total = np.concatenate([[0], np.cumsum(np.bincount(level, wanted - 4.0 * right, len(levels)))])
    end = int(np.argmax(total - np.minimum.accumulate(total)))
    start = int(np.argmin(total[: end + 1]))
    return np.asarray((level >= start) & (level < end))


def _box(axes: list[Axis], wrong: Mask, right: Mask) -> list[Bound]:
    """The fewest bounds that hold the wrong cases and shut out the right ones."""
    box: list[Bound] = []
    all_right = right
    while right.sum() > 0.03 * wrong.sum() and len(box) < 3:
        bounds = [bound for axis in axes if (bound := _bound(axis, wrong, right))]
        best = min(bounds, key=lambda bound: int((bound.inside & right).sum()), default=None)
        if best is None or (best.inside & right).sum() > 0.6 * right.sum():
            break
        box.append(best)
        right = right & best.inside
    for bound in box[:-1]:
        others = [other for other in box if other is not bound]
        if (_inside(others, len(wrong)) & all_right).sum() <= right.sum() + 0.02 * wrong.sum():
            box = others
    return box


def _bound(axis: Axis, wrong: Mask, right: Mask) -> Bound | None:
    values, unit = axis.values, UNITS[axis.quantity]
    low, high = float(values[wrong].min()), float(values[wrong].max())
    if axis.is_choice or low == high:
        chosen = np.unique(values[wrong]).tolist()
        listed = Text(" or ", " или ").join(Text.verbatim("{x}").format(x=value) for value in chosen)
        share = len(chosen) / len(np.unique(values)) if axis.is_choice else 0.0
        text = _with_unit(_ONE_OF.format(name=axis.name, values=listed), unit)
        return Bound(axis, np.isin(values, chosen), text, tuple(chosen), share)
    below, above = values[right & (values < low)], values[right & (values > high)]
    # A side that shuts out next to nothing is only where the wrong cases happen to end.
    fewest = min(0.02 * (len(below) + len(above)), 0.2 * wrong.sum())
    start = roundest(float(below.max()), low) if len(below) > fewest else -np.inf
    end = roundest(float(above.min()), high) if len(above) > fewest else np.inf
    open_start, open_end = start in below, end in above
    inside = (values > start if open_start else values >= start) & (values < end if open_end else values <= end)
    # Most errors vanish at zero pressure, which makes a bound that tells nobody anything.
    if np.isfinite(end) and start - values.min() < min(0.01 * np.ptp(values), 0.2 * (end - start)):
        start = -np.inf
    if np.isfinite(start) and np.isfinite(end):
        wording = f"{{start}} {'<' if open_start else '≤'} {{name}} {'<' if open_end else '≤'} {{end}}"
    elif np.isfinite(start):
        wording = f"{{name}} {'>' if open_start else '≥'} {{start}}"
    elif np.isfinite(end):
        wording = f"{{name}} {'<' if open_end else '≤'} {{end}}"
    else:
        return None
    text = _with_unit(Text.verbatim(wording).format(name=axis.name, start=start, end=end), unit)
    return Bound(axis, inside, text, (start, end), min((high - low) / float(np.ptp(values)), float(inside.mean())))


def _with_unit(text: Text, unit: Text) -> Text:
    return Text.verbatim(" ").join([text, unit]) if unit.en else text


def roundest(outside: float, inside: float) -> float:
    """The number with the fewest digits from one to the other."""
    low, high = sorted((outside, inside))
    shortened = (round((low + high) / 2, decimals) for decimals in range(-2, 13))
    return next((value for value in shortened if low <= value <= high), inside)


def is_sharp(region: Region, observed: Observations, inside: Mask, wrong: Mask) -> bool:
    """Outside it the answers are right, and not merely less wrong."""
    fading = ~inside & (observed.misfit(observed.expected) > 0.145)
    return region.share < 0.92 and fading.sum() <= 0.03 * wrong.sum()
