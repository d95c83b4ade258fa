"""Turn what a Python calculator declares into its description."""

from difflib import get_close_matches
from typing import Any

from msgspec.structs import replace

from conformance.data.description import Description, read_description
from conformance.errors import CalculatorError, OilcertError
from conformance.standards import OPERATIONS, STANDARDS, operations_of
from conformance.text import Text

INPUTS_BY_OP = {operation.name: list(operation.input_names) for operation in OPERATIONS}

_MISSPELT = Text(
    'The function "{name}" is no operation and was not tested. If it means "{op}", rename it.',
    "Функция «{name}» не является операцией и не проверялась. Если имелась в виду «{op}», переименуйте её.",
)


def description_from(facts: dict[str, Any], source: str) -> Description:
    standards = [facts["standards"]] if isinstance(facts["standards"], str) else facts["standards"]
    if not standards or not isinstance(standards, list):
        raise CalculatorError(
            f'{source} does not say what it follows. Add STANDARDS = ["gost-8.602"], '
            f"with any of {', '.join(STANDARDS)}."
        )
    try:
        offered = {str(standard): operations_of(str(standard)) for standard in standards}
    except OilcertError as error:
        raise CalculatorError(f"{source}, STANDARDS: {error}") from error
    known = {name: operation for operations in offered.values() for name, operation in operations.items()}
    functions = facts["functions"]
    for op, parameters in facts["unfit"].items():
        if op in known:
            raise CalculatorError(
                f"{source}: {op}({parameters}) cannot take its inputs, which are passed by name. "
                f"Define it as {op}({', '.join(INPUTS_BY_OP[op])})."
            )
    missing = [name for name in known if name not in functions]
    notes = [
        _MISSPELT.format(name=name, op=op)
        for name in functions
        if name not in INPUTS_BY_OP
        for op in get_close_matches(name.casefold(), missing, n=1, cutoff=0.85)
    ]
    if len(missing) == len(known):
        advice = " ".join(note.en for note in notes) or f"Define any of: {', '.join(known)}."
        raise CalculatorError(f"{source} has no function named after an operation. {advice}")
    resolution = facts["resolution"]
    if isinstance(resolution, int | float):
        resolution = {name: resolution for name, operation in known.items() if operation.result == "density"}
    supports = {standard: [op for op in operations if op in functions] for standard, operations in offered.items()}
    return replace(read_description(facts | {"supports": supports, "resolution": resolution}, source), notes=notes)
