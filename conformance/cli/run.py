"""`oilcert run`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from conformance.adapters.questions import OpenQuestionsError
from conformance.cli import bilingual, options
from conformance.cli.calculator import ONE_CALCULATOR, WithProgram, asking_consent
from conformance.cli.language import translated, use_language
from conformance.cli.listing import console_line
from conformance.cli.progress import progress_display
from conformance.cli.questions import ask
from conformance.data.options import DEFAULT_TIMEOUT, Options
from conformance.data.programme import parse_programme, programme_text
from conformance.data.results import Results
from conformance.errors import OilcertError
from conformance.job.job import FrontEnd, Job, carry_out, withdraw_verdict
from conformance.job.settings import SETTINGS_IN_USE, SettingsFile, find_settings, read_settings
from conformance.reports.terminal import summary
from conformance.text import Language, Text

_SMOKE_WITH_BASELINE = Text(
    "--smoke gives no verdict, so it has no use for a baseline. Leave one of them out.",
    "--smoke не даёт заключения, поэтому базовый прогон ему не нужен. Уберите одно из двух.",
)
_SAVING = Text(
    "Saving the results. Press Ctrl-C again to lose them.",
    "Результаты сохраняются. Если нажать Ctrl-C ещё раз, они будут потеряны.",
)
_WRITTEN = Text("Results and reports: {folder}", "Результаты и протокол: {folder}")


class _RunCommand(WithProgram):
    def parse_own(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_own(ctx, args)
        except click.UsageError:
            lenient = click.Context(self, resilient_parsing=True, ignore_unknown_options=True)
            _withdraw_verdict(self.make_parser(lenient).parse_args(args)[0])
            raise


def _withdraw_verdict(given: dict[str, Any]) -> None:
    """A wrong call must not leave an earlier verdict in --out looking like its own."""
    if given.get("smoke") is not True:
        named = {name: given[name] for name in ("out", "baseline") if isinstance(given.get(name), str)}
        file = None
        with suppress(OilcertError):
            file = _settings(given["settings"] if isinstance(given.get("settings"), str) else None)
        withdraw_verdict((file.options if file else Options()).overridden(named))


def _settings(named: str | None) -> SettingsFile | None:
    """An empty name turns them off."""
    return find_settings(Path()) if named is None else read_settings(Path(named)) if named else None


_HELP = Text(
    "Check a calculator against the standards.\n\n"
    "TARGET is a Python file, module or module:object, a YAML manifest, or a filled sheet or log (CSV, XLSX, XLS, "
    "ODS). A COMMAND after -- is a program that speaks JSON Lines. Either, and the options, may stand in "
    "oilcert.toml or in [tool.oilcert] of pyproject.toml; flags win.\n\n"
    "Exit status: 0 conforms, 1 fails, 2 wrong call or unreadable calculator, 3 inconclusive.",
    "Проверить программу на соответствие стандартам.\n\n"
    "ПРОГРАММА — это файл или модуль Python (также модуль:объект), манифест YAML, заполненный бланк или журнал "
    "(CSV, XLSX, XLS, ODS). КОМАНДА после -- запускает программу, которая обменивается строками JSON. То и другое, "
    "как и параметры, можно записать в oilcert.toml или в разделе [tool.oilcert] файла pyproject.toml; командная "
    "строка имеет приоритет.\n\n"
    "Код завершения: 0 — соответствует, 1 — не соответствует, 2 — неверный вызов или программа недоступна, 3 — "
    "соответствие не установлено.",
)


@bilingual.command(_HELP, cls=_RunCommand)
@bilingual.argument("target", required=False, metavar="[TARGET | -- COMMAND...]")
@options.standards
@options.ops
@options.level
@options.seed
@bilingual.option(
    "--errata",
    type=click.Choice(["corrected", "accept"]),
    default="corrected",
    show_default=True,
    help=Text(
        "Whether an answer that repeats a misprint of the standard passes.",
        "Засчитывать ли результат, повторяющий опечатку стандарта: corrected — нет, accept — да.",
    ),
)
@bilingual.option(
    "--timeout",
    type=options.NUMBER,
    default=DEFAULT_TIMEOUT,
    metavar="SECONDS",
    show_default=True,
    help=Text("The wait for one answer.", "Время ожидания одного ответа."),
)
@bilingual.option(
    "--jobs",
    type=int,
    default=1,
    metavar="N",
    help=Text("Run N copies of a slow calculator.", "Запустить N копий медленной программы."),
)
@bilingual.option(
    "--smoke",
    is_flag=True,
    help=Text(
        "Show the exchange for one case an operation. No verdict; never exits 0.",
        "Показать обмен с программой, по одной точке на операцию. Заключения нет; код завершения не бывает 0.",
    ),
)
@bilingual.option(
    "--baseline",
    metavar="FILE",
    help=Text(
        "A baseline or results.json: exit 0 if nothing is new or worse.",
        "Базовый прогон или results.json: код завершения 0, если нет новых несоответствий и ухудшений.",
    ),
)
@bilingual.option(
    "--update-baseline",
    is_flag=True,
    help=Text("Write this run into the baseline file.", "Записать этот прогон в файл базового прогона."),
)
@bilingual.option(
    "--out",
    metavar="DIR",
    help=Text(
        "Where to write.  [default: a new folder in oilcert-runs]",
        "Куда записать результаты.  [по умолчанию: новая папка в oilcert-runs]",
    ),
)
@options.formats
@options.lang
@bilingual.option(
    "--details",
    metavar="FILE",
    help=Text(
        "YAML with the protocol's particulars and the declared checksums.",
        "Файл YAML с реквизитами протокола и заявленными контрольными суммами.",
    ),
)
@bilingual.option(
    "--programme",
    metavar="FILE",
    help=Text(
        "The agreed programme.json. The protocol cites it, and it supplies the options that are not given.",
        "Согласованная программа испытаний programme.json. Протокол ссылается на неё; из неё берутся не указанные "
        "параметры.",
    ),
)
@bilingual.option(
    "--identify",
    metavar="FILE",
    multiple=True,
    help=Text(
        "A file to checksum, in place of the adapter's own. Repeats.",
        "Вычислить контрольную сумму этого файла вместо тех, что выбрал адаптер. Можно повторять.",
    ),
)
@options.assignments(
    "--resolution",
    "OP=STEP",
    Text(
        "The step to which the calculator rounds this result.",
        "Дискретность: шаг, до которого программа округляет этот результат.",
    ),
)
@options.assignments(
    "--input-resolution",
    "INPUT=STEP",
    Text(
        "Ask only its multiples; in a log, the recorded step.",
        "Задавать только значения, кратные шагу; для журнала — шаг, с которым величина записана.",
    ),
)
@options.assignments(
    "--column",
    "NAME=HEADING",
    Text(
        "For a log: the heading or letter of a column, such as t=C.",
        "Для журнала: заголовок или буква столбца, например t=C.",
    ),
    numeric=False,
)
@bilingual.option(
    "--worksheet",
    metavar="NAME",
    help=Text("For a sheet or log: the worksheet to read.", "Для бланка или журнала: какой лист читать."),
)
@bilingual.option(
    "--python",
    metavar="PATH",
    help=Text("Run a Python calculator with this interpreter.", "Запускать программу на Python этим интерпретатором."),
)
@bilingual.option(
    "--coverage/--no-coverage",
    help=Text(
        "Report the lines of a Python calculator that no case reached.",
        "Показать строки программы на Python, не выполненные ни в одной точке.",
    ),
)
@bilingual.option(
    "--allow-writes",
    is_flag=True,
    help=Text(
        "Consent to writing to a device's registers, without being asked.",
        "Разрешить запись в регистры устройства без запроса.",
    ),
)
@bilingual.option(
    "--allow-macros",
    is_flag=True,
    help=Text(
        "Consent to running a workbook's macros, without being asked.", "Разрешить запуск макросов книги без запроса."
    ),
)
@bilingual.option(
    "--settings",
    metavar="FILE",
    help=Text(
        "Read these settings; none if empty.  [default: oilcert.toml or pyproject.toml]",
        "Файл настроек; пустое значение — без настроек.  [по умолчанию: oilcert.toml или pyproject.toml]",
    ),
)
@click.pass_context
def command(ctx: click.Context, /, smoke: bool, update_baseline: bool, **flags: Any) -> None:
    given = {name: flags[name] for name in flags if ctx.get_parameter_source(name) != ParameterSource.DEFAULT}
    if smoke and (update_baseline or given.get("baseline")):
        raise click.UsageError(translated(_SMOKE_WITH_BASELINE))
    asking = asking_consent(given.pop("allow_writes", False), given.pop("allow_macros", False))
    try:
        job = _job(dict(given), ctx.meta.get("program"), update_baseline)
    except (OilcertError, click.UsageError):
        _withdraw_verdict(given | {"smoke": smoke})
        raise
    while True:
        try:
            ctx.exit((_smoke if smoke else _check)(job, asking))
        except OpenQuestionsError as error:
            if (answers := ask(error)) is None:
                raise
            more = {"standards": (*job.options.standards, *answers.standards), "columns": answers.columns}
            job = replace(job, options=job.options.overridden(more))


def _job(given: dict[str, Any], program: list[str] | None, update_baseline: bool) -> Job:
    target, file = given.pop("target", None), _settings(given.pop("settings", None))
    if "column" in given:
        given["columns"] = given.pop("column")
    agreed = parse_programme(programme_text(Path(given["programme"]))).as_options() if given.get("programme") else {}
    merged = (file.options if file else Options()).overridden(agreed).overridden(given)
    use_language(merged.lang)
    if file:
        _say(SETTINGS_IN_USE.format(path=file.path), merged.lang)
    calculator, home = program or target, None
    if file and not calculator:
        calculator, home = merged.command or merged.target, file.path.parent
    if not calculator or (program and target):
        raise click.UsageError(translated(ONE_CALCULATOR))
    return Job(calculator, merged, home, update_baseline=update_baseline)


def _smoke(job: Job, asking: FrontEnd) -> int:
    from conformance.job.smoke import smoke

    return smoke(job, asking, lambda line: _say(line, job.options.lang))


def _check(job: Job, asking: FrontEnd) -> int:
    lang = job.options.lang
    with ExitStack() as stage:

        def begin_saving() -> None:
            stage.close()
            stage.enter_context(_first_interrupt_ignored())

        def show(results: Results, folder: Path) -> None:
            # Not before it is saved, so that a closed pipe cannot lose the evidence.
            click.echo(summary(results, lang, colour=sys.stdout.isatty()))
            _say(_WRITTEN.format(folder=folder), lang)

        progress = stage.enter_context(progress_display(lang))
        outcome = carry_out(job, replace(asking, progress=progress, on_answered=begin_saving, on_saved=show))
    if outcome.baseline_lines:
        click.echo()
    for line in outcome.baseline_lines:
        _say(line, lang)
    return outcome.exit_status


def _say(line: Text, lang: Language) -> None:
    click.echo(console_line(line, lang))


@contextmanager
def _first_interrupt_ignored() -> Iterator[None]:
    """The answers are in, so one Ctrl-C now must not lose them. A second one is obeyed."""
    usual = signal.getsignal(signal.SIGINT)

    def warn(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        click.echo(translated(_SAVING), err=True)

    signal.signal(signal.SIGINT, warn)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
