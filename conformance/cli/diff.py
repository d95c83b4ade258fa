"""`oilcert diff`."""

import json
from pathlib import Path

import click
import msgspec

from conformance.cli import bilingual, options
from conformance.cli.listing import console_line, print_lines
from conformance.gate.difference import EXIT_STATUS, difference, read_run
from conformance.gate.difference_text import describe
from conformance.text import Language, Text

_HELP = Text(
    "Show what changed between two runs: verdicts, largest errors, scope, and drift within tolerance.\n\n"
    "OLD and NEW are runs' folders, or their results.json. Drift needs the folders, and the same level and "
    "seed.\n\n"
    "Exit status: 0 the results did not change, 1 they changed, 2 wrong call, 3 it cannot be known.",
    "Показать различия двух прогонов: заключения, наибольшие погрешности, область проверки и изменения в пределах "
    "допуска.\n\n"
    "ПРЕЖНИЙ и НОВЫЙ — папки прогонов или их файлы results.json. Чтобы увидеть изменения в пределах допуска, нужны "
    "папки прогонов с одним объёмом проверки и одним начальным числом.\n\n"
    "Код завершения: 0 — результаты не изменились, 1 — изменились, 2 — неверный вызов, 3 — установить нельзя.",
)


@bilingual.command(_HELP)
@bilingual.argument("old", type=click.Path(path_type=Path))
@bilingual.argument("new", type=click.Path(path_type=Path))
@options.lang
@bilingual.option("--json", "as_json", is_flag=True, help=Text("Print JSON.", "Вывести JSON."))
@click.pass_context
def command(ctx: click.Context, /, old: Path, new: Path, lang: Language, as_json: bool) -> None:
    before, after = read_run(old), read_run(new)
    found = difference(before, after)
    if as_json:
        print_lines([json.dumps(msgspec.to_builtins(found), indent=1)])
    else:
        lines = describe(found, (before.results, after.results))
        print_lines(console_line(line, lang) for line in lines)
    ctx.exit(EXIT_STATUS[found.change])
