"""What is better known before a sheet is filled in than after."""

from conformance.adapters.sheets.blank import BlankSheet
from conformance.judge.cases import Rules, judge
from conformance.standards import Operation


def rounding_hides(sheet: BlankSheet, operation: Operation) -> bool:
    """Whether right answers may come out inconclusive, at the declared resolution."""
    resolution, inputs = sheet.plan.resolution.get(operation.name), sheet.cases[operation]
    rules = Rules(operation, operation.tolerance, resolution=resolution, ranges=sheet.plan.ranges)
    return resolution is not None and not judge(rules, inputs, operation.expected(inputs)).before_rounding
