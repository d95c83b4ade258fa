"""How a dossier's calculator becomes a job, and a job the command that repeats it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from conformance.adapters.kinds import shell_word
from conformance.data.options import Options
from conformance.data.record import Level
from conformance.data.results import Results
from conformance.errors import OilcertError
from conformance.job.job import Job
from conformance.job.trial import case_count, try_out
from conformance.text import Text
from conformance.ui.store import Dossier, Run
from conformance.ui.tasks import Task

TRYING = Text("Trying the calculator", "Пробный обмен с программой")
LEVELS: tuple[Level, ...] = ("exhaustive", "standard", "quick")
"""The strongest first."""

_TOKEN_FORGOTTEN = Text(
    "The service's token is never saved. Type it again in step 1.",
    "Токен сервиса не сохраняется. Введите его заново на шаге 1.",
)


def token_variable(dossier: Dossier) -> str:
    return f"OILCERT_TOKEN_{dossier.name.replace('-', '')}"


def has_token(dossier: Dossier) -> bool:
    return bool(dossier.calculator.forms.get("connection", {}).get("has_token"))


@contextmanager
def token_at_hand(dossier: Dossier, secret: str) -> Iterator[None]:
    """A manifest takes a service's token from the environment alone."""
    if not has_token(dossier):
        yield
        return
    if not secret:
        raise OilcertError(_TOKEN_FORGOTTEN)
    os.environ[token_variable(dossier)] = secret
    try:
        yield
    finally:
        del os.environ[token_variable(dossier)]


def is_drafted(dossier: Dossier) -> bool:
    """The page wrote its manifest, which then holds the user's choice of standards and columns."""
    return dossier.calculator.target.startswith(f"{dossier.draft.name}/")


def own_options(dossier: Dossier) -> Options:
    calculator = dossier.calculator
    if is_drafted(dossier):
        return Options()
    return Options(standards=tuple(calculator.standards), columns=calculator.columns)


def try_calculator(dossier: Dossier, task: Task, secret: str = "") -> None:
    calculator = dossier.calculator
    calculator.trial = None
    dossier.save()
    with token_at_hand(dossier, secret):
        trial = try_out(Job(dossier.folder / calculator.target, own_options(dossier), save=False), task.front_end)
    # Counted here, so that the next page does not keep the user waiting.
    for operation in () if trial.is_recorded else trial.offered:
        for level in LEVELS:
            case_count(operation, level)
    calculator.trial = trial
    dossier.save()


def job_of(run: Run) -> Job:
    programme = run.order.programme and str(run.dossier.folder / run.order.programme)
    paths = {"details": str(run.details), "out": str(run.evidence), "programme": programme}
    return Job(run.target, run.order.options.overridden(paths))


def repeat_command(run: Run, results: Results) -> str:
    """It writes a new folder. Writing to a device is left for the terminal to ask: it may be back in service."""
    options, usual = job_of(run).options, Options()
    words = ["oilcert", "run", str(run.target)]
    standards, ops = options.standards, options.ops
    if options.programme:
        # It would supply its own for what is not spelt out.
        standards, ops = tuple(check.standard for check in results.checks), tuple(check.op for check in results.checks)
    flags = [*(("--standard", name) for name in dict.fromkeys(standards)), *(("--op", op) for op in dict.fromkeys(ops))]
    flags += [("--column", f"{name}={column}") for name, column in options.columns.items()]
    flags += [] if results.answered_elsewhere else [("--level", options.level), ("--seed", str(results.seed))]
    flags += [("--errata", options.errata)] if options.errata != usual.errata or options.programme else []
    flags += [("--programme", options.programme)] if options.programme else []
    flags += [("--timeout", f"{options.timeout:g}")] if options.timeout != usual.timeout else []
    flags += [("--details", options.details), ("--format", ",".join(options.formats))]
    words += [word for flag in (*flags, ("--lang", options.lang)) for word in flag]
    words += ["--allow-macros"] if run.order.ran_macros else []
    # No settings file of the folder in which it is typed has a say.
    return " ".join(map(shell_word, [*words, "--settings="]))
