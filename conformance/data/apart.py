"""When two cases are distinct enough to be shown side by side."""

from conformance.standards import Operation

APART = 0.2
"""The share of its tested span by which one of the telling inputs must differ."""


def telling_inputs(operation: Operation) -> list[str]:
    """An amount only scales the result, and pressure only nudges it, so neither makes another point."""
    nudging = ("pressure", "pressure_kpa")
    return [item.name for item in operation.inputs if not (item.is_amount or item.quantity in nudging)]
