"""`check`: the whole job from Python, and the steps that it shares with the command line."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from conformance.adapters.base import DEFAULT_TIMEOUT, Adapter, Target
from conformance.adapters.python.in_process import LiveAdapter
from conformance.adapters.registry import resolve
from conformance.data.identity import Details, read_details
from conformance.data.record import ErrataPolicy, Level, Record
from conformance.data.results import Diagnosis, Results
from conformance.errors import OilcertError
from conformance.evidence.folder import prepare_folder, write_folder
from conformance.judge.assess import assess
from conformance.judge.cases import Judged
from conformance.runner.run import Settings, Source, run
from conformance.text import Language

PathLike = str | os.PathLike[str]


def check(
    calculator: object,
    *,
    standards: Iterable[str] = (),
    ops: Iterable[str] = (),
    level: Level = "standard",
    seed: int | Literal["fresh"] = 0,
    errata: ErrataPolicy = "corrected",
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int = 1,
    tolerances: Mapping[str, float] | None = None,
    resolution: Mapping[str, float] | None = None,
    input_resolution: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    worksheet: str | None = None,
    python: PathLike | None = None,
    coverage: bool = False,
    allow_writes: bool = False,
    details: PathLike | None = None,
    identify: Iterable[PathLike] = (),
    out: PathLike | None = None,
    formats: Iterable[str] = ("html",),
    lang: Language = "en",
) -> Results:
    """Check a calculator, as `oilcert run` does; the options are its flags. Files are written only if `out` is given.

    `calculator` is what the command takes (a file, a module's name, a manifest, a sheet), a list of a command's words,
    an `Adapter`, or a module or object with a function for each operation. The last two run in this process.
    A wrong call, or a calculator that cannot be started, raises `OilcertError`.
    """
    settings = Settings(
        standards=_names(standards),
        ops=_names(ops),
        level=level,
        seed=seed,
        errata=errata,
        timeout=timeout,
        jobs=jobs,
        tolerances=dict(tolerances or {}),
        resolution=dict(resolution or {}),
        input_resolution=dict(input_resolution or {}),
        details=Details() if details is None else read_details(Path(details)),
        identify=tuple(map(Path, [identify] if isinstance(identify, str | os.PathLike) else identify)),
    )
    options = Target(
        name="",
        python=None if python is None else os.fspath(python),
        coverage=coverage,
        columns=dict(columns or {}),
        worksheet=worksheet,
        consent=lambda _: allow_writes,
    )
    source = source_of(calculator, options, settings)
    formats = _names(formats)
    if out is not None:
        prepare_folder(Path(out), formats, lang)
    record = run(source, settings)
    results = conclude(record)
    if out is not None:
        write_folder(Path(out), record, results, formats, lang)
    if results.stop and results.stop.reason == "interrupted":
        raise KeyboardInterrupt
    return results


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def source_of(calculator: object, options: Target, settings: Settings) -> Source:
    target = replace(options, timeout=settings.timeout, standards=settings.standards, ops=settings.ops)
    opener: Callable[[], Adapter]
    if isinstance(calculator, str | os.PathLike):
        target = replace(target, name=os.fspath(calculator))
    elif isinstance(calculator, Sequence):
        if not calculator:
            raise OilcertError("The command is empty.")
        target = replace(target, name=str(calculator[0]), command=tuple(map(str, calculator)))
    elif options.python or options.coverage or settings.jobs > 1:
        raise OilcertError("python, coverage and jobs need a child process. Give the calculator's file or module name.")
    elif isinstance(calculator, Adapter):
        return Source(type(calculator).__name__, "object", lambda: calculator)
    else:
        live = LiveAdapter(calculator)
        return Source(live.source, "python", lambda: live)
    adapter, opener = resolve(target)
    return Source(target.name, adapter, opener)


def conclude(record: Record) -> Results:
    """Judge the record, and diagnose what failed."""
    return assess(record, _diagnose)


def _diagnose(failing: list[Judged]) -> list[Diagnosis]:
    # Only a failing run pays for loading the alternative models.
    from conformance.diagnosis import diagnose

    return diagnose(failing)
