"""What to say beside one value by the reference."""

from collections.abc import Iterator

import numpy as np

from conformance.standards.catalogue import STANDARDS
from conformance.standards.model import Operation
from conformance.text import Text

_OUTSIDE = Text(
    "{name} is outside the range that oilcert checks for {standard}, {low} to {high}.",
    "{name} вне диапазона, который oilcert проверяет для {standard}: от {low} до {high}.",
)
_OPEN = Text(
    "what {title} asks for at this point is not known, and implementations may differ here. This is the exact "
    "solution of its formulas; oilcert neither asks nor judges such a case.",
    "неизвестно, что предписывает {title} в этой точке, и реализации здесь могут расходиться. Приведено точное "
    "решение уравнений; oilcert такие точки не задаёт и не оценивает.",
)


def cautions(operation: Operation, inputs: dict[str, float]) -> Iterator[Text]:
    """What the user should know before relying on the value."""
    for item in operation.inputs:
        # A band reaches past its printed end, and an amount has no range in the standard.
        if not (item.is_amount or item.band or item.low <= inputs[item.name] <= item.high):
            high = Text.verbatim("{x} {unit}").format(x=item.high, unit=item.unit) if item.unit.en else item.high
            yield _OUTSIDE.format(name=item.name, standard=operation.standard, low=item.low, high=high)
    standard = STANDARDS[operation.standard]
    yield from standard.cautions(inputs)
    if operation.leaves_open({name: np.array([value]) for name, value in inputs.items()}).any():
        yield _OPEN.format(title=standard.family_title or standard.title)
