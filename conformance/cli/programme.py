"""`oilcert programme`."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from conformance.cli import bilingual, options
from conformance.cli.calculator import ONE_CALCULATOR, WithProgram, asking_consent
from conformance.cli.language import translated, use_language
from conformance.cli.listing import console_line
from conformance.data.description import Description, check_description
from conformance.data.identity import Details, read_details
from conformance.data.options import Options
from conformance.data.programme import FILE_NAME, Programme
from conformance.errors import OilcertError
from conformance.job.job import Job, one_copy
from conformance.job.programme import check_programme_formats, draft_programme, write_programme
from conformance.job.settings import SETTINGS_IN_USE, find_settings, read_settings
from conformance.standards import default_operations, standards_named
from conformance.text import Text

_NO_SCOPE = Text(
    "Name the calculator, whose declared operations are then the scope, or the standards with --standard.",
    "Укажите программу (тогда проверяются заявленные ею операции) или стандарты в --standard.",
)
_EXISTS = Text(
    "{file} exists, and may have been agreed. Choose another --out, or delete it.",
    "Файл {file} уже есть и, возможно, согласован. Выберите другую папку в --out или удалите его.",
)
_WRITTEN = Text(
    "Written: {files}. Once it is agreed, run with: --programme {file}",
    "Записано: {files}. После согласования проведите испытания с параметром --programme {file}",
)


_HELP = Text(
    "Write the test programme: scope, cases, limits and decision rule, for the customer to agree.\n\n"
    "A calculator is only asked what it declares. Without one, name the standards. oilcert run --programme FILE then "
    "follows the programme, and its protocol cites it and lists any departure.",
    "Составить программу испытаний для согласования с заказчиком: объём, точки, пределы и правило принятия решения."
    "\n\nУ проверяемого ПО запрашивается только его описание. Если ПО не указано, укажите стандарты. Затем "
    "oilcert run --programme ФАЙЛ следует программе испытаний, а протокол ссылается на неё и перечисляет отступления.",
)


@bilingual.command(_HELP, cls=WithProgram)
@bilingual.argument("target", required=False, metavar="[TARGET | -- COMMAND...]")
@options.standards
@options.ops
@options.level
@bilingual.option(
    "--seed",
    type=click.types.FuncParamType(lambda typed: int(typed) if typed.isdecimal() and len(typed) < 20 else typed),
    default="fresh",
    metavar="N|fresh",
    show_default=True,
    help=Text("The seed that the run is to use.", "Начальное число генератора для испытаний."),
)
@bilingual.option(
    "--errata",
    type=click.Choice(["corrected", "accept"]),
    help=Text("Whether a repeated misprint of the standard passes.", "Засчитывается ли повтор опечатки стандарта."),
)
@options.assignments(
    "--resolution", "OP=STEP", Text("The step to which this result is rounded.", "Дискретность этого результата.")
)
@options.assignments(
    "--input-resolution", "INPUT=STEP", Text("The step of this input.", "Дискретность этой входной величины.")
)
@bilingual.option("--details", metavar="FILE", help=Text("YAML with the particulars.", "Файл YAML с реквизитами."))
@bilingual.option(
    "--out", metavar="DIR", default="programme", show_default=True, help=Text("Where to write.", "Куда записать.")
)
@bilingual.option(
    "--format",
    "formats",
    default="html",
    callback=lambda _context, _option, listed: tuple(dict.fromkeys(listed.lower().replace(",", " ").split())),
    metavar="LIST",
    show_default=True,
    help=Text("Documents to write: md, html, pdf, docx.", "Форматы документа: md, html, pdf, docx."),
)
@options.lang
@bilingual.option(
    "--allow-writes",
    is_flag=True,
    help=Text("Consent to writing to a device's registers.", "Разрешить запись в регистры устройства."),
)
@bilingual.option(
    "--allow-macros", is_flag=True, help=Text("Consent to running a workbook's macros.", "Разрешить макросы книги.")
)
@bilingual.option(
    "--settings",
    metavar="FILE",
    help=Text("Read these settings, with their tolerances.", "Прочитать эти настройки, включая допуски."),
)
@click.pass_context
def command(ctx: click.Context, /, target: str | None, out: str, **flags: Any) -> None:
    given = {name: flags[name] for name in flags if ctx.get_parameter_source(name) != ParameterSource.DEFAULT}
    asking = asking_consent(given.pop("allow_writes", False), given.pop("allow_macros", False))
    named = given.pop("settings", None)
    file = find_settings(Path()) if named is None else read_settings(Path(named)) if named else None
    usual = file.options if file else Options()
    merged = usual.overridden({"seed": usual.seed or "fresh", "formats": flags["formats"]} | given)
    use_language(merged.lang)
    if file:
        click.echo(console_line(SETTINGS_IN_USE.format(path=file.path), merged.lang))
    check_programme_formats(merged.formats, merged.lang)
    if (Path(out) / FILE_NAME).exists():
        raise OilcertError(_EXISTS.format(file=Path(out) / FILE_NAME))
    details = read_details(Path(merged.details)) if merged.details else Details()
    if target and ctx.meta.get("program"):
        raise click.UsageError(translated(ONE_CALCULATOR))
    named_here = target or ctx.meta.get("program")
    if calculator := named_here or merged.command or merged.target:
        home = file.path.parent if file and not named_here else None
        with one_copy(Job(calculator, merged, home), asking) as (_, adapter, description):
            programme = draft_programme(description, merged, details, recorded=adapter.recorded())
    else:
        programme = _of_standards(merged, details)
    paths = write_programme(programme, Path(out), merged.formats, merged.lang)
    click.echo(console_line(_WRITTEN.format(files=", ".join(map(str, paths)), file=paths[0]), merged.lang))


def _of_standards(chosen: Options, details: Details) -> Programme:
    if not chosen.standards:
        raise click.UsageError(translated(_NO_SCOPE))
    supports = defaultdict(list)
    for operation in default_operations(chosen.standards, chosen.ops):
        supports[operation.standard].append(operation.name)
    description = Description(supports=supports, resolution=chosen.resolution, input_resolution=chosen.input_resolution)
    check_description(description, Text("The programme", "Программа испытаний"))
    return draft_programme(description, chosen.overridden({"standards": standards_named(chosen.standards)}), details)
