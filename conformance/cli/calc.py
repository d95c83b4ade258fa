"""`oilcert calc`: one value by the reference."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence

import click

from conformance.cli import bilingual, options
from conformance.cli.language import translated
from conformance.cli.listing import aligned, print_lines
from conformance.errors import OilcertError, suggest
from conformance.files.numbers import parse_number
from conformance.standards import STANDARDS, Operation, find_operation, operations_of
from conformance.standards.cautions import cautions
from conformance.standards.model import refusal_text
from conformance.standards.working import Step
from conformance.text import LANGUAGES, Language, Text
from reference_impl import OutOfRangeError

_WIDTH = 100
_NAME_ONE = Text(
    "Name an operation of {standard}, then its inputs:", "Укажите операцию {standard}, затем её входные величины:"
)
_NOT_A_PAIR = Text(
    '"{typed}" is not NAME=VALUE. Write each input with no spaces, as {name}=…',
    "«{typed}» не имеет вида ИМЯ=ЗНАЧЕНИЕ. Пишите каждую величину без пробелов: {name}=…",
)
_NO_INPUT = Text('{op} has no input "{name}". {hint}', "У {op} нет входной величины «{name}». {hint}")
_TAKES = Text(" It takes {names}.", " Операция принимает {names}.")
_TWICE = Text("{name} is given twice. Keep one.", "Величина {name} указана дважды. Оставьте одно значение.")
_NOT_A_NUMBER = Text(
    "{name}: {error}. Write it as 12.5 or 12,5, without a unit.", "{name}: {error}. Пишите 12.5 или 12,5, без единицы."
)
_LACKS = Text("{op} lacks input. Add:", "Для {op} не хватает входных величин. Добавьте:")
_STANDARDS = Text(
    "STANDARD is one of {ids}. Leave out OP to see its operations.",
    "СТАНДАРТ — один из: {ids}. Чтобы увидеть его операции, не указывайте операцию.",
)
_HELP = Text(
    "Compute one value by the reference. Numbers take a decimal point or comma.\n\n"
    "\b\noilcert calc gost-8.602 density_to_15 rho=850 t=40 p=2 --explain",
    "Вычислить одно опорное значение. Числа можно писать с запятой или с точкой.\n\n"
    "\b\noilcert calc gost-8.602 density_to_15 rho=850 t=40 p=2 --explain",
)


@bilingual.command(_HELP, _STANDARDS.format(ids=", ".join(STANDARDS)))
@bilingual.argument("standard")
@bilingual.argument("op", required=False)
@bilingual.argument("assignments", nargs=-1, metavar="NAME=VALUE...")
@bilingual.option(
    "--explain",
    "with_steps",
    is_flag=True,
    help=Text("Show each intermediate value and its formula.", "Показать промежуточные значения и формулы."),
)
@bilingual.option(
    "--json",
    "as_json",
    is_flag=True,
    help=Text(
        'Print {"value": ...}, and "steps" with --explain.',
        'Вывести JSON: {"value": ...}, а с --explain также "steps".',
    ),
)
@options.lang
def command(
    standard: str, op: str | None, assignments: tuple[str, ...], with_steps: bool, as_json: bool, lang: Language
) -> None:
    if op is None or "=" in op:
        rows = [(item.name, " ".join(item.input_names), item.meaning) for item in operations_of(standard).values()]
        raise OilcertError(_with_rows(_NAME_ONE.format(standard=standard), rows))
    operation = find_operation(standard, op)
    inputs = _read_inputs(operation, assignments)
    try:
        value = float(operation.reference(**inputs))
    except OutOfRangeError as error:
        raise OilcertError(
            Text.verbatim("{op}: {error}").format(op=operation.name, error=refusal_text(error))
        ) from error
    steps = STANDARDS[standard].explain(op, inputs) if with_steps else []
    if as_json:
        details = {"steps": [_as_json(step) for step in steps]} if steps else {}
        print_lines([json.dumps({"value": value, **details})])
    elif steps:
        print_lines(_working(operation, inputs, steps, lang))
    else:
        print_lines([_quantity(value, operation.unit).in_language(lang)])
    for note in cautions(operation, inputs):
        click.echo(translated(Text("Note: ", "Примечание: ") + note), err=True)


def _with_rows(head: Text, rows: Sequence[Sequence[Text | str]]) -> Text:
    tables = (aligned([[Text.of(cell).in_language(lang) for cell in row] for row in rows], "<<<") for lang in LANGUAGES)
    return head + Text(*("".join(f"\n  {line}" for line in lines) for lines in tables))


def _as_json(step: Step) -> dict[str, object]:
    return {name: part.en if isinstance(part, Text) else part for name, part in step._asdict().items()}


def _read_inputs(operation: Operation, assignments: tuple[str, ...]) -> dict[str, float]:
    names = operation.input_names
    inputs: dict[str, float] = {}
    for assignment in assignments:
        typed_name, _, typed = (part.strip() for part in assignment.partition("="))
        name = typed_name.casefold()
        if not name or not typed:
            raise OilcertError(_NOT_A_PAIR.format(typed=assignment, name=names[0]))
        if name not in names:
            hint = suggest(name, names)
            if "?" in hint.en:
                hint += _TAKES.format(names=", ".join(names))
            raise OilcertError(_NO_INPUT.format(op=operation.name, name=typed_name, hint=hint))
        if name in inputs:
            raise OilcertError(_TWICE.format(name=name))
        prefixes = operation.inputs[names.index(name)].prefixes
        try:
            inputs[name] = parse_number(re.sub(rf"(?i)^[{prefixes}]\.?", "", typed) if prefixes else typed)
        except ValueError as error:
            raise OilcertError(_NOT_A_NUMBER.format(name=name, error=error)) from error
    missing = [(f"{item.name}=…", item.unit, item.meaning) for item in operation.inputs if item.name not in inputs]
    if missing:
        raise OilcertError(_with_rows(_LACKS.format(op=operation.name), missing))
    return {name: inputs[name] for name in names}


def _quantity(value: float, unit: Text) -> Text:
    return Text.verbatim("{value} {unit}" if unit.en else "{value}").format(value=float(f"{value:.10g}"), unit=unit)


def _named(name: str, value: float, unit: Text) -> Text:
    return Text.verbatim(f"{name} = ".lstrip()) + _quantity(value, unit)


def _working(operation: Operation, inputs: dict[str, float], steps: list[Step], lang: Language) -> Iterator[str]:
    standard = STANDARDS[operation.standard]
    head = Text.verbatim("{title}, {clause}: {meaning}")
    yield head.format(title=standard.title, clause=operation.clause, meaning=operation.meaning).in_language(lang)
    if standard.reconstructed:
        yield textwrap.fill(standard.reconstructed.source.in_language(lang), _WIDTH)
    given = (_named(item.name, inputs[item.name], item.unit) for item in operation.inputs)
    yield Text(", ", "; ").join(given).in_language(lang)
    yield ""
    rows = ((step.clause, step.symbol, _named("", step.value, step.unit), step.how) for step in steps)
    yield from aligned([[cell.in_language(lang) for cell in row] for row in rows], "<><<")
    yield ""
    yield _named(operation.name, steps[-1].value, operation.unit).in_language(lang)
