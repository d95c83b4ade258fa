"""`carry_out`: the one way from a calculator and its options to the verdict, the evidence and the gate."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from threading import Event

from conformance.adapters.base import Adapter, Target
from conformance.adapters.python.in_process import LiveAdapter
from conformance.adapters.registry import resolve
from conformance.data.answers import Block
from conformance.data.description import Description
from conformance.data.identity import Details, read_details
from conformance.data.options import Options
from conformance.data.programme import programme_text
from conformance.data.results import Results
from conformance.errors import OilcertError
from conformance.evidence.folder import Save, run_folder
from conformance.evidence.rejudging import diagnose_lazily
from conformance.evidence.store import RESULTS_FILE, encode_plan_ahead
from conformance.judge.assess import assess
from conformance.judge.cases import Rules, find_references_ahead
from conformance.plan import PLAN_VERSION
from conformance.reports import check_formats
from conformance.runner.asker import Progress
from conformance.runner.run import Source, opened, run
from conformance.text import Text

_EMPTY_COMMAND = Text("The command is empty.", "Команда пуста.")
_OVERWRITES_BASELINE = Text(
    "This run would overwrite its baseline {path}, and the next one would take new failures for known. Choose another "
    "--out.",
    "Этот запуск перезаписал бы свой базовый прогон {path}, и следующий принял бы новые несоответствия за известные. "
    "Выберите другую папку в --out.",
)
_NEEDS_A_PROCESS = Text(
    "python, coverage and jobs need a child process. Give the calculator's file or module name.",
    "Для параметров python, coverage и jobs нужен отдельный процесс. Укажите файл программы или имя модуля.",
)


@dataclass(frozen=True)
class Job:
    calculator: object
    """As `conformance.check` takes it."""
    options: Options
    home: Path | None = None
    """The folder in which the calculator is named and started, if not the current one.

    It becomes the whole process's current folder for the run, so a job that shares the process should have none.
    """
    save: bool = True
    """Whether to write the run's folder: `options.out`, or a new one."""
    update_baseline: bool = False
    plan_version: int = PLAN_VERSION
    """A baseline in the options brings its own."""


@dataclass(frozen=True, kw_only=True)
class FrontEnd:
    """A job's ties to whoever started it. By default nothing is shown, and consent is refused."""

    progress: Progress | None = None
    """Called from several threads if `jobs` is above 1."""
    consent: Callable[[Text], bool] = lambda _: False
    """Given what will be written to equipment, returns whether the user agrees."""
    macro_consent: Callable[[Text], bool] = lambda _: False
    """Given which of a workbook's macros would run, returns whether the user agrees."""
    cancel: Event = field(default_factory=Event)
    """Set from any thread, it ends the asking as Ctrl-C does. What was answered is judged and saved."""
    on_answered: Callable[[], None] = lambda: None
    """The calculator is closed; judging and saving begin."""
    on_saved: Callable[[Results, Path], None] = lambda results, folder: None
    """The evidence is on disk. The baseline step follows, and may still refuse."""


@dataclass(frozen=True)
class Outcome:
    results: Results
    folder: Path | None
    baseline_lines: list[Text]
    """What the baseline step has to say, if there was one."""
    exit_status: int
    """The baseline step's, or else the verdict's."""

    def reraise_interrupt(self) -> None:
        """For a caller that is itself a program, which Ctrl-C must end."""
        if self.results.stop and self.results.stop.reason == "interrupted":
            raise KeyboardInterrupt


def carry_out(job: Job, front_end: FrontEnd) -> Outcome:
    """Whatever can be refused is refused before the calculator starts. Works in any thread."""
    if not job.save:
        return _carry_out(job, front_end, None)
    _refuse_baseline_in_out(job.options)
    # Before any other refusal, so that whatever ends this run, an earlier verdict does not stand for it.
    with run_folder(Path(job.options.out) if job.options.out else None) as save:
        check_formats(job.options.formats, job.options.lang)
        return _carry_out(job, front_end, save)


def withdraw_verdict(options: Options) -> None:
    """For a run that was refused before it became a job: set the earlier one in its folder aside all the same."""
    with suppress(OilcertError):
        _refuse_baseline_in_out(options)
        with run_folder(Path(options.out) if options.out else None):
            pass


def _refuse_baseline_in_out(options: Options) -> None:
    out = Path(options.out).resolve()
    if options.out and options.baseline and Path(options.baseline).resolve() in (out, out / RESULTS_FILE):
        raise OilcertError(_OVERWRITES_BASELINE.format(path=options.baseline))


def _work_ahead(saves: bool, place: int, block: Block, rules: Rules) -> None:
    find_references_ahead(rules, block)
    if saves:
        encode_plan_ahead(place, block)


def _carry_out(job: Job, front_end: FrontEnd, save: Save | None) -> Outcome:
    options = job.options.checked()
    step = None
    if options.baseline or job.update_baseline:
        from conformance.gate.baseline_step import BaselineComparison, BaselineUpdate

        step = BaselineUpdate(options) if job.update_baseline else BaselineComparison(options)
    details, plan_version = _details(options), step.plan_version if step else job.plan_version
    programme = programme_text(Path(options.programme)) if options.programme else ""
    with _at_home(job, front_end) as (source, at_home):
        record = run(
            source,
            at_home,
            details,
            front_end.progress,
            front_end.cancel,
            plan_version,
            partial(_work_ahead, bool(save)),
        )
    record.header.programme = programme
    front_end.on_answered()
    results = assess(record, lambda failing: diagnose_lazily(failing, record.header))
    folder = None
    if save:
        formats = [name for name in options.formats if not (step and name in step.own_formats)]
        folder = save(record, results, formats, options.lang)
        front_end.on_saved(results, folder)
    lines, exit_status = step.conclude(results, folder) if step else ([], results.exit_status)
    return Outcome(results, folder, lines, exit_status)


@contextmanager
def one_copy(job: Job, front_end: FrontEnd) -> Iterator[tuple[str, Adapter, Description]]:
    """The calculator's name, adapter and description, for a look at it short of a run."""
    _details(job.options.checked())
    with (
        _at_home(job, front_end) as (source, options),
        opened(source, options.overridden({"jobs": 1})) as ([adapter], description),
    ):
        yield source.name, adapter, description


def _details(options: Options) -> Details:
    return read_details(Path(options.details)) if options.details else Details()


@contextmanager
def _at_home(job: Job, front_end: FrontEnd) -> Iterator[tuple[Source, Options]]:
    """A command's arguments mean there what they meant to their writer. The options' files stay where they were."""
    options = job.options
    elsewhere = job.home if job.home and job.home.resolve() != Path.cwd().resolve() else None
    if elsewhere:
        options = options.overridden({"identify": tuple(str(Path(name).absolute()) for name in options.identify)})
        if Path(options.python).name != options.python:
            options.python = str(Path(options.python).absolute())
    with chdir(elsewhere) if elsewhere else nullcontext():
        yield _source(job.calculator, options, front_end), options


def _source(calculator: object, options: Options, front_end: FrontEnd) -> Source:
    command: tuple[str, ...] = ()
    if isinstance(calculator, str | os.PathLike):
        name = os.fspath(calculator)
    elif isinstance(calculator, Sequence):
        if not calculator:
            raise OilcertError(_EMPTY_COMMAND)
        name, command = str(calculator[0]), tuple(map(str, calculator))
    elif options.python or options.coverage or options.jobs > 1:
        raise OilcertError(_NEEDS_A_PROCESS)
    elif isinstance(calculator, Adapter):
        return Source(type(calculator).__name__, "object", lambda: calculator)
    else:
        in_process = LiveAdapter(calculator)
        return Source(in_process.source, "python", lambda: in_process)
    target = Target(
        name=name,
        command=command,
        timeout=options.timeout,
        python=options.python or None,
        coverage=options.coverage,
        standards=options.standards,
        ops=options.ops,
        columns=options.columns,
        worksheet=options.worksheet or None,
        consent=lambda notice: front_end.consent(Text.of(notice)),
        macro_consent=lambda notice: front_end.macro_consent(Text.of(notice)),
    )
    return Source(name, *resolve(target))
