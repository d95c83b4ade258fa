"""`check`: a job from Python."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from conformance.data.options import DEFAULT_TIMEOUT, Options
from conformance.data.record import ErrataPolicy, Level
from conformance.data.results import Results
from conformance.job.job import FrontEnd, Job, carry_out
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
    allow_macros: bool = False,
    details: PathLike | None = None,
    programme: PathLike | None = None,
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
    arguments = dict(locals())
    given = {
        name: _as_option(name, value)
        for name, value in arguments.items()
        if name not in ("calculator", "allow_writes", "allow_macros") and value is not None
    }
    job = Job(calculator, Options().overridden(given), save=out is not None)
    outcome = carry_out(job, FrontEnd(consent=lambda _: allow_writes, macro_consent=lambda _: allow_macros))
    outcome.reraise_interrupt()
    return outcome.results


def _as_option(name: str, value: Any) -> object:
    """A path as text, and one name as a list of one."""
    if isinstance(getattr(Options(), name), tuple):
        return tuple(map(_as_text, [value] if isinstance(value, str | os.PathLike) else value))
    # Here an empty path is the current folder, and not the lack of one.
    return _as_text(Path(value) if name in ("out", "details") else value)


def _as_text(value: object) -> object:
    return os.fspath(value) if isinstance(value, os.PathLike) else value
