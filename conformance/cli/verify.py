"""`oilcert verify`."""

from collections.abc import Iterator
from pathlib import Path

import click

from conformance.cli import bilingual
from conformance.cli.language import translated
from conformance.evidence.account import NOT_CHECKED, conclusion, steps
from conformance.evidence.verify import Verification, verify
from conformance.text import Text, printable

_SHOWN = 20
_MORE = Text("and {n} more", "и ещё {n}")
_HELP = Text(
    "Check a run's evidence without the calculator: digests, signature, plan, the verdict judged again, and "
    "reports.\n\n"
    "Exit status: 0 the evidence holds, whatever its verdict; 1 something differs; 2 wrong call.",
    "Проверить материалы испытаний без программы: контрольные суммы, подпись, план, заново вынесенное заключение и "
    "протоколы.\n\n"
    "Код завершения: 0 — материалы подтверждены, каким бы ни было заключение; 1 — есть расхождения; 2 — неверный "
    "вызов.",
)


@bilingual.command(_HELP)
@bilingual.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@bilingual.option(
    "--key",
    type=click.Path(path_type=Path),
    metavar="KEY.pub",
    help=Text(
        "The laboratory's public key, obtained apart from the folder. The folder must be signed with it.",
        "Открытый ключ лаборатории, полученный отдельно от папки. Папка должна быть подписана парным ему ключом.",
    ),
)
@click.pass_context
def command(ctx: click.Context, /, folder: Path, key: Path | None) -> None:
    found = verify(folder, key)
    for line in _account(found, key):
        click.echo(printable(line))
    ctx.exit(1 if found.problems else 0)


def _account(found: Verification, key: Path | None) -> Iterator[str]:
    for step in steps(found, key):
        yield f"{translated(step.name):<11}{translated(step.outcome)}"
        yield from (f"  - {translated(problem)}" for problem in step.problems[:_SHOWN])
        if len(step.problems) > _SHOWN:
            yield f"  - {translated(_MORE.format(n=len(step.problems) - _SHOWN))}"
    headline, *beside = conclusion(found)
    yield from ["", translated(headline), *(f"  {translated(line)}" for line in beside)]
    if not found.problems:
        yield from ["", translated(NOT_CHECKED), *(f"  - {translated(line)}" for line in found.unchecked)]
