"""`oilcert verify`."""

from collections.abc import Iterator
from pathlib import Path

import click

from conformance.evidence.verify import Verification, verify
from conformance.text import Text, printable

_SHOWN = 20


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--key",
    type=click.Path(path_type=Path),
    metavar="PUBLIC.pem",
    help="The laboratory's public key, obtained apart from the folder. The folder must be signed with it.",
)
@click.pass_context
def command(ctx: click.Context, /, folder: Path, key: Path | None) -> None:
    """Check a run's evidence without the calculator: digests, signature, plan, and the verdict judged again.

    Exit status: 0 the evidence holds, whatever its verdict; 1 something differs; 2 wrong call.
    """
    found = verify(folder, key)
    for line in _account(found, key):
        click.echo(printable(line))
    ctx.exit(1 if found.problems else 0)


def _account(found: Verification, key: Path | None) -> Iterator[str]:
    judged = found.judged
    yield from _step("Digests", found.digests, "every listed file is unchanged")
    if found.other_files:
        yield f"           not part of the evidence: {', '.join(found.other_files[:_SHOWN])}"
    yield from _step("Signature", found.signature, _signature(found, key))
    yield from _step("Plan", found.plan, _plan(found))
    yield from _step(
        "Judging", found.verdict or [], "the answers give the stored results" if judged else "not possible"
    )
    yield ""
    if found.problems or not judged:
        yield "NOT VERIFIED: do not rely on this folder."
        return
    calculator = f"{judged.calculator.name} {judged.calculator.version}".strip()
    yield f'VERIFIED: the verdict for {calculator} is "{judged.verdict}", on {judged.counts.cases:,} cases.'
    for note in (*judged.reasons, *judged.caveats):
        yield f"  {note.text.en}"
    if not key:
        yield "This shows that the folder is consistent. It does not show who made it, or that the answers are genuine."


def _step(name: str, problems: list[Text], otherwise: str) -> Iterator[str]:
    yield f"{name:<11}{'DIFFERS' if problems else otherwise}"
    yield from (f"  - {problem}" for problem in problems[:_SHOWN])
    if len(problems) > _SHOWN:
        yield f"  - and {len(problems) - _SHOWN} more"


def _signature(found: Verification, key: Path | None) -> str:
    if found.signer is None:
        return "none"
    if key:
        return f"valid, made with {key}"
    return f"made with the key {found.signer}; give --key to check whose that is"


def _plan(found: Verification) -> str:
    if found.judged is None:
        return ""
    unanswered = sum(check.unanswered for check in found.judged.checks)
    answers = f"{unanswered:,} are recorded as unanswered" if unanswered else "each has an answer"
    if found.judged.level in ("sheet", "spot-check"):
        return f"the cases are the rows of a sheet or log; {answers}"
    return f"the cases are those of level {found.judged.level} and seed {found.judged.seed}; {answers}"
