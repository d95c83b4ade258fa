"""`oilcert calc`: one value by the reference."""

import json
import re
from collections.abc import Iterator

import click

from conformance.cli.listing import aligned, print_lines
from conformance.errors import OilcertError, suggest
from conformance.files.numbers import parse_number
from conformance.standards import STANDARDS, Operation, find_operation, operations_of
from conformance.standards.explain import Step, explain
from conformance.text import number
from reference_impl import OutOfRangeError, iso_9770


@click.command("calc", epilog=f"STANDARD is one of {', '.join(STANDARDS)}. Leave out OP to see its operations.")
@click.argument("standard")
@click.argument("op", required=False)
@click.argument("assignments", nargs=-1, metavar="NAME=VALUE...")
@click.option("--explain", "with_steps", is_flag=True, help="Show each intermediate value and its formula.")
@click.option("--json", "as_json", is_flag=True, help='Print {"value": ...}, and "steps" with --explain.')
def command(standard: str, op: str | None, assignments: tuple[str, ...], with_steps: bool, as_json: bool) -> None:
    """Compute one value by the reference. Numbers take a decimal point or comma.

    \b
    oilcert calc gost-8.602 density_to_15 rho=850 t=40 p=2 --explain
    """
    if op is None or "=" in op:
        rows = [[item.name, " ".join(item.input_names), item.meaning.en] for item in operations_of(standard).values()]
        raise OilcertError("\n  ".join([f"Name an operation of {standard}, then its inputs:", *aligned(rows, "<<<")]))
    operation = find_operation(standard, op)
    inputs = _read_inputs(operation, assignments)
    try:
        value = float(operation.reference(**inputs))
    except OutOfRangeError as error:
        raise OilcertError(f"{operation.name}: {error}") from error
    steps = explain(operation, inputs) if with_steps else []
    if as_json:
        details = {"steps": [step._asdict() for step in steps]} if steps else {}
        print_lines([json.dumps({"value": value, **details})])
    else:
        print_lines(_working(operation, inputs, steps) if steps else [_quantity(value, operation.unit.en)])
    for note in _notes(operation, inputs):
        click.echo(f"Note: {note}", err=True)


def _read_inputs(operation: Operation, assignments: tuple[str, ...]) -> dict[str, float]:
    names = operation.input_names
    takes = f"It takes {', '.join(names)}."
    inputs: dict[str, float] = {}
    for assignment in assignments:
        typed_name, _, typed = (part.strip() for part in assignment.partition("="))
        name = typed_name.casefold()
        if not name or not typed:
            raise OilcertError(f'"{assignment}" is not NAME=VALUE. Write each input with no spaces, as {names[0]}=…')
        if name not in names:
            hint = suggest(name, names)
            raise OilcertError(
                f'{operation.name} has no input "{typed_name}". {hint} {takes if "?" in hint.en else ""}'.rstrip()
            )
        if name in inputs:
            raise OilcertError(f"{name} is given twice. Keep one.")
        try:
            inputs[name] = parse_number(re.sub(r"(?i)^[BВ]\.?", "", typed) if name == "table" else typed)
        except ValueError as error:
            raise OilcertError(f"{name}: {error}. Write it as 12.5 or 12,5, without a unit.") from error
    missing = [
        [f"{item.name}=…", item.unit.en, item.meaning.en] for item in operation.inputs if item.name not in inputs
    ]
    if missing:
        raise OilcertError("\n  ".join([f"{operation.name} lacks input. Add:", *aligned(missing, "<<<")]))
    return {name: inputs[name] for name in names}


def _quantity(value: float, unit: str) -> str:
    return f"{number(float(f'{value:.10g}'))} {unit}".rstrip()


def _working(operation: Operation, inputs: dict[str, float], steps: list[Step]) -> Iterator[str]:
    yield f"{STANDARDS[operation.standard].title.en}, {operation.clause.en}: {operation.meaning.en}"
    yield ", ".join(f"{item.name} = {_quantity(inputs[item.name], item.unit.en)}" for item in operation.inputs)
    yield ""
    yield from aligned(
        [[step.clause, step.symbol, f"= {_quantity(step.value, step.unit)}", step.how] for step in steps], "<><<"
    )
    yield ""
    yield f"{operation.name} = {_quantity(steps[-1].value, operation.unit.en)}"


def _notes(operation: Operation, inputs: dict[str, float]) -> Iterator[str]:
    """What the user should know before relying on the value."""
    for item in operation.inputs:
        # A band reaches past its printed end, and an amount has no range in the standard.
        if not (item.is_amount or item.band or item.low <= inputs[item.name] <= item.high):
            span = f"{number(item.low)} to {_quantity(item.high, item.unit.en)}"
            yield f"{item.name} is outside the range that oilcert checks for {operation.standard}, {span}."
    if operation.standard == "iso-9770" and iso_9770.is_extrapolated(
        inputs["rho15"], inputs["t"], inputs.get("p_kpa", 0)
    ):
        yield "this point is in the extrapolated region of ISO 9770, where its stated uncertainty may not hold."
