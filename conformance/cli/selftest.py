"""`oilcert selftest`: check oilcert itself."""

from typing import get_args

import click

from conformance.cli import bilingual
from conformance.cli.language import translated
from conformance.cli.progress import progress_display
from conformance.data.record import Level
from conformance.text import Terminal, Text

_EXIT_FAILED = 1
_USUAL_LEVELS: tuple[Level, ...] = ("quick", "standard")
_OK, _FAILED = Text("ok      ", "норма   "), Text("FAILED  ", "ОШИБКА  ")
_SOUND = Text("The installation is sound.", "Установка исправна.")
_UNSOUND = Text(
    "Do not rely on this installation. Install oilcert again.",
    "Полагаться на эту установку нельзя. Установите oilcert заново.",
)
_ONLY_WITH_FAULTS = Text(
    "--level and --seeds apply to the catalogue of faults. Add --faults.",
    "--level и --seeds относятся к каталогу ошибок. Добавьте --faults.",
)
_HELP = Text(
    "Check this installation, or with --faults measure how many known faults each level catches and names.\n\n"
    "Exit status 1: the installation is broken, an honest calculator did not conform, or a fault passed at the "
    "standard or exhaustive level.",
    "Проверить эту установку, а с --faults — измерить, сколько известных ошибок обнаруживается и распознаётся при "
    "каждом объёме проверки.\n\n"
    "Код завершения 1: установка повреждена, исправная программа не признана соответствующей либо ошибка не "
    "обнаружена при объёме standard или exhaustive.",
)


@bilingual.command(_HELP)
@bilingual.option(
    "--faults",
    is_flag=True,
    help=Text(
        "Run the catalogue of faulty and honest calculators; takes minutes.",
        "Проверить каталог ошибочных и исправных программ; занимает несколько минут.",
    ),
)
@bilingual.option(
    "--level",
    "levels",
    type=click.Choice(get_args(Level)),
    multiple=True,
    help=Text(
        "With --faults: only this level. Repeats.  [default: quick, standard]",
        "С --faults: только этот объём. Можно повторять.  [по умолчанию: quick, standard]",
    ),
)
@bilingual.option(
    "--seeds",
    type=click.IntRange(1, 1000),
    metavar="N",
    help=Text(
        "With --faults: run each honest calculator on seeds 0 to N-1.  [default: 1]",
        "С --faults: проверить каждую исправную программу с начальными числами от 0 до N-1.  [по умолчанию: 1]",
    ),
)
def command(faults: bool, levels: tuple[Level, ...], seeds: int | None) -> None:
    if not faults and (levels or seeds):
        raise click.UsageError(translated(_ONLY_WITH_FAULTS))
    if not (_power(tuple(dict.fromkeys(levels)) or _USUAL_LEVELS, seeds or 1) if faults else _installation()):
        raise SystemExit(_EXIT_FAILED)


def _installation() -> bool:
    from conformance.selftest.installation import check_installation

    sound = True
    for claim, problems in check_installation():
        click.echo(translated((_FAILED if problems else _OK) + claim))
        for problem in problems:
            click.echo(f"        {translated(problem)}")
        sound &= not problems
    click.echo(translated(_SOUND if sound else _UNSOUND))
    return sound


def _power(levels: tuple[Level, ...], seeds: int) -> bool:
    from conformance.selftest.all_specimens import SPECIMENS
    from conformance.selftest.power import attempt_all, trials
    from conformance.selftest.summary import broken_promises, summary

    planned = trials(list(SPECIMENS.values()), levels, seeds)
    outcomes = []
    with progress_display(Terminal.language()) as progress:
        for outcome in attempt_all(planned):
            outcomes.append(outcome)
            progress(outcome.trial.specimen_id, len(outcomes), len(planned))
    for line in summary(outcomes, Terminal.language()):
        click.echo(line)
    return not broken_promises(outcomes)
