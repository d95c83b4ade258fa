"""`oilcert sheet`."""

from pathlib import Path
from typing import Any

import click

from conformance.adapters.sheets.blank import plan_sheet
from conformance.adapters.sheets.blank_file import write_sheet
from conformance.adapters.sheets.ids import MAX_CASES
from conformance.cli import bilingual, options
from conformance.data.description import Description, check_description
from conformance.data.options import Options
from conformance.errors import OilcertError
from conformance.files.numbers import parse_number
from conformance.job.sheet_check import rounding_hides
from conformance.runner.run import draw_seed
from conformance.standards import default_operations
from conformance.text import Text, printable

_WRITTEN = Text(
    'Cases written to {file}: {n:,}. Fill in the column "value" row by row, then run: oilcert run {argument}',
    "В файл {file} записано точек: {n:,}. Заполните по порядку столбец «value» и выполните: "
    "oilcert run {argument} --lang ru",
)
_HIDDEN = Text(
    "Warning: with this resolution, right answers of {ops} may come out inconclusive. Ask for more --cases, or have "
    "the calculator display more digits.",
    "Внимание: при такой дискретности верные результаты {ops} могут остаться без заключения. Увеличьте --cases или "
    "выведите в программе больше разрядов.",
)
_WRONG_RANGE = Text(
    'Write --range as {name}=LOW..HIGH, such as t=0..60, and not "{typed}".',
    "Задайте --range в виде {name}=ОТ..ДО, например t=0..60, а не «{typed}».",
)
_HELP = Text(
    "Write cases to fill in by hand, for a calculator that has only a keyboard and a display.\n\n"
    "`oilcert run FILE` judges the filled sheet. If the display rounds its results, say so here with --resolution: "
    "the cases are then chosen to show an error that rounding would hide.",
    "Создать бланк для заполнения вручную, если у прибора или программы есть только клавиатура и дисплей.\n\n"
    "Заполненный бланк оценивает команда «oilcert run ФАЙЛ». Если дисплей округляет результаты, укажите это здесь в "
    "--resolution: тогда точки будут выбраны так, чтобы округление не скрыло погрешность.",
)


@bilingual.command(_HELP)
@bilingual.option(
    "--standard",
    "standards",
    multiple=True,
    required=True,
    metavar="ID",
    help=Text("The standard. Repeats.", "Стандарт. Можно повторять."),
)
@options.ops
@bilingual.option(
    "--cases",
    type=click.IntRange(1, MAX_CASES),
    default=30,
    metavar="N",
    show_default=True,
    help=Text("For each operation.", "Число точек на операцию."),
)
@options.seed
@options.assignments(
    "--resolution",
    "OP=STEP",
    Text(
        "The step to which the display rounds this result.",
        "Дискретность: шаг, до которого дисплей округляет этот результат.",
    ),
)
@options.assignments(
    "--input-resolution",
    "INPUT=STEP",
    Text("The step in which the keyboard takes this input.", "Шаг, с которым эта величина вводится с клавиатуры."),
)
@options.assignments(
    "--range",
    "INPUT=LOW..HIGH",
    Text(
        "The part of this input's range that it covers.", "Часть диапазона этой величины, которую охватывает программа."
    ),
    numeric=False,
)
@options.lang
@bilingual.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE",
    help=Text("A new .csv or .xlsx file.", "Новый файл .csv или .xlsx."),
)
def command(**given: Any) -> None:
    settings = Options(standards=given["standards"], ops=given["ops"], seed=given["seed"]).checked()
    operations = default_operations(settings.standards, settings.ops)
    ranges = {name: _range(name, typed) for name, typed in given["range"].items()}
    supports = {operations[0].standard: [operations[0].name]}
    resolution, steps = given["resolution"], given["input_resolution"]
    description = Description(supports=supports, resolution=resolution, ranges=ranges, input_resolution=steps)
    check_description(description, Text("The sheet", "Бланк"))
    seed = draw_seed(settings.seed)
    sheet = plan_sheet(operations, given["cases"], seed, settings.seed == "fresh", resolution, ranges, steps)
    write_sheet(sheet, given["out"], given["lang"])
    file = printable(str(given["out"]))
    written = _WRITTEN.format(file=file, n=len(sheet.rows), argument=f'"{file}"' if " " in file else file)
    click.echo(written.in_language(given["lang"]))
    if hidden := dict.fromkeys(operation.name for operation in operations if rounding_hides(sheet, operation)):
        click.echo(_HIDDEN.format(ops=", ".join(hidden)).in_language(given["lang"]), err=True)


def _range(name: str, typed: str) -> tuple[float, float]:
    try:
        low, high = map(parse_number, typed.replace(":", "..").split(".."))
    except ValueError:
        raise OilcertError(_WRONG_RANGE.format(name=name, typed=typed)) from None
    return low, high
