"""Where plain substitution, which implementations of R 50.2.076 use, finds ρ15 whichever way it chooses the group.

The text was not seen, so elsewhere nobody knows what it asks for: such cases are neither planned nor judged.
"""

from typing import NamedTuple

import numpy as np

from conformance.standards.columns import Columns, Floats, Mask
from conformance.standards.product_classes import as_columns, given_density, wanted_state
from reference_impl.core import STOP_RULE
from reference_impl.groups import Constants
from reference_impl.products import Product

_TOLERANCE = 0.01
_NUDGE = 0.01


class Margins(NamedTuple):
    steps: int
    """The most steps that the iteration may take."""
    share: float
    """The share of the tolerance that stopping at a change of 0.01 may use up."""
    solved: float
    """How far from a border a ρ15 must be that the iteration finds."""
    given: float
    """How far below a border a given ρ15 must be, so that single precision does not carry it across."""


JUDGED = Margins(steps=50, share=1.0, solved=0.025, given=0.0001)
# Wider, so that a planned case is still judged after a calculator has held its inputs in single precision.
PLANNED = Margins(steps=20, share=0.85, solved=0.03, given=0.001)


def is_settled(product: Product, op: str, margins: Margins, cases: Columns) -> Mask:
    """The cases to which every known way of iterating gives one answer, within the tolerance."""
    name, state = given_density(cases)
    rho = cases[name]
    clear = np.ones(len(rho), dtype=np.bool_)
    if name == product.base_name:
        for border in product.borders:
            clear &= (rho >= border) | (rho < border - margins.given)
        return clear
    t, p = as_columns(state, cases)
    with np.errstate(all="ignore"):
        for below, above in zip(product.groups, product.groups[1:], strict=False):
            light, heavy = (
                [product.observed_with(group.constants, above.low + side, t, p) for group in (below, above)]
                for side in (-margins.solved, margins.solved)
            )
            clear &= (rho < np.minimum(*light)) | (rho > np.maximum(*heavy))
        rho15 = _substitute(product, rho, t, p, margins)
        if product.borders:
            clear &= np.isfinite(_regrouped_after_converging(product, rho, t, p, margins))
        return clear & (_stopping_error(product, op, cases, rho15) <= margins.share * _TOLERANCE)


def _substitute(
    product: Product, rho: Floats, t: Floats, p: Floats, margins: Margins, group: Floats | None = None
) -> Floats:
    """ρ15, or NaN where it does not settle. Unless `group` fixes it, the group is chosen anew at each step."""
    found = np.full(len(rho), np.nan)
    rows, rho15 = np.arange(len(rho)), rho
    # So near an end, the next case may be on its other side.
    low, high = product.low + margins.given - JUDGED.given * 2, product.high - margins.given + JUDGED.given * 2
    for _ in range(margins.steps):
        if group is None:
            inside = (rho15 >= low) & (rho15 <= high)
            rows, rho15 = rows[inside], rho15[inside]
        constants = product.constants_of(product.group_index(rho15) if group is None else group[rows])
        kt, kp = product.factors_with(constants, rho15, t[rows], p[rows])
        improved = rho[rows] / (kt * kp)
        settled = np.abs(improved - rho15) <= STOP_RULE * margins.share
        found[rows[settled]] = improved[settled]
        rows, rho15 = rows[~settled], improved[~settled]
        if not len(rows):
            break
    return found


def _regrouped_after_converging(product: Product, rho: Floats, t: Floats, p: Floats, margins: Margins) -> Floats:
    """From the group of the observed density, and again with the group of each result, until that stays the same."""
    found = np.full(len(rho), np.nan)
    rows, group = np.arange(len(rho)), product.group_index(rho)
    for _ in product.groups:
        rho15 = _substitute(product, rho[rows], t[rows], p[rows], margins, group)
        now = product.group_index(rho15)
        found[rows[now == group]] = rho15[now == group]
        again = (now != group) & np.isfinite(rho15)
        rows, group = rows[again], now[again]
    return found


def _stopping_error(product: Product, op: str, cases: Columns, rho15: Floats) -> Floats:
    """The most that the density found can be off when the last step has changed ρ15 by 0.01."""
    name, state = given_density(cases)
    constants = product.constants_of(product.group_index(rho15))
    # Each step multiplies the distance from the root by this ratio.
    ratio = 1 - _slope(product, constants, rho15, *as_columns(state, cases)) * rho15 / cases[name]
    carried = _slope(product, constants, rho15, *as_columns(wanted_state(op, cases), cases))
    error: Floats = STOP_RULE * np.abs(ratio) / (1 - ratio) * carried
    # A mass has ten times the room of a density, or nearly.
    return error / 4 if "volume" in cases else error


def _slope(product: Product, constants: Constants, rho15: Floats, t: Floats, p: Floats) -> Floats:
    lower, upper = (product.observed_with(constants, rho15 + side, t, p) for side in (-_NUDGE, _NUDGE))
    return (upper - lower) / (2 * _NUDGE)
