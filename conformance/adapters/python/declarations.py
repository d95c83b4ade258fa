"""Turn what a Python calculator declares into its description."""

from difflib import get_close_matches
from typing import Any

from msgspec.structs import replace

from conformance.adapters.process.host import INPUTS_BY_OP
from conformance.data.description import Description, read_description
from conformance.errors import CalculatorError, OilcertError
from conformance.standards import STANDARDS, operations_of
from conformance.text import Text

_MISSPELT = Text(
    'The function "{name}" is no operation and was not tested. If it means "{op}", rename it.',
    "Функция «{name}» не является операцией и не проверялась. Если имелась в виду «{op}», переименуйте её.",
)
_NO_STANDARDS = Text(
    '{source} does not say what it follows. Add STANDARDS = ["{example}"], with any of {names}.',
    'В {source} не указано, по какому стандарту ведётся расчёт. Добавьте STANDARDS = ["{example}"], '
    "выбрав из списка: {names}.",
)
_UNFIT = Text(
    "{source}: {op}({parameters}) cannot take its inputs, which are passed by name. Define it as {op}({inputs}).",
    "{source}: {op}({parameters}) не может принять входные величины, которые передаются по именам. "
    "Объявите функцию как {op}({inputs}).",
)
_NO_FUNCTION = Text(
    "{source} has no function named after an operation. {advice}",
    "В {source} нет ни одной функции с именем операции. {advice}",
)
_DEFINE = Text("Define any of: {names}.", "Определите любую из функций: {names}.")


def description_from(inventory: dict[str, Any], source: str) -> Description:
    standards = [inventory["standards"]] if isinstance(inventory["standards"], str) else inventory["standards"]
    if not standards or not isinstance(standards, list):
        raise CalculatorError(
            _NO_STANDARDS.format(source=source, example=next(iter(STANDARDS)), names=", ".join(STANDARDS))
        )
    try:
        offered = {str(standard): operations_of(str(standard)) for standard in standards}
    except OilcertError as error:
        raise CalculatorError(Text.verbatim(source + ", STANDARDS: ") + error.text) from error
    known = {name: operation for operations in offered.values() for name, operation in operations.items()}
    functions = inventory["functions"]
    for op, parameters in inventory["unfit"].items():
        if op in known:
            inputs = ", ".join(INPUTS_BY_OP[op])
            raise CalculatorError(_UNFIT.format(source=source, op=op, parameters=parameters, inputs=inputs))
    missing = [name for name in known if name not in functions]
    notes = [
        _MISSPELT.format(name=name, op=op)
        for name in functions
        if name not in INPUTS_BY_OP
        for op in get_close_matches(name.casefold(), missing, n=1, cutoff=0.85)
    ]
    if len(missing) == len(known):
        advice = Text.verbatim(" ").join(notes) if notes else _DEFINE.format(names=", ".join(known))
        raise CalculatorError(_NO_FUNCTION.format(source=source, advice=advice))
    resolution = inventory["resolution"]
    if isinstance(resolution, int | float):
        resolution = {name: resolution for name, operation in known.items() if operation.result == "density"}
    supports = {standard: [op for op in operations if op in functions] for standard, operations in offered.items()}
    return replace(read_description(inventory | {"supports": supports, "resolution": resolution}, source), notes=notes)
