"""A calculator and the options of its run, as the command line and the pytest plugin both put them together."""

from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from pathlib import Path

from conformance.adapters.base import Target
from conformance.data.identity import Details, read_details
from conformance.job.check import source_of
from conformance.job.settings import Options
from conformance.runner.run import Settings, Source


@dataclass(frozen=True)
class Job:
    calculator: object
    """As `conformance.check` takes it."""
    home: Path
    """The folder in which the calculator is named and started."""
    options: Options
    consent: Callable[[str], bool]

    @contextmanager
    def at_home(self) -> Iterator[tuple[Source, Settings]]:
        """Works in `home` for the block, so that a command's arguments mean what they meant to their writer."""
        options = self.options
        elsewhere = self.home.resolve() != Path.cwd().resolve()
        settings = Settings(
            standards=options.standards,
            ops=options.ops,
            level=options.level,
            seed=options.seed,
            errata=options.errata,
            timeout=options.timeout,
            jobs=options.jobs,
            tolerances=options.tolerances,
            resolution=options.resolution,
            input_resolution=options.input_resolution,
            details=read_details(Path(options.details)) if options.details else Details(),
            identify=tuple(Path(name).absolute() if elsewhere else Path(name) for name in options.identify),
        )
        python = options.python
        if elsewhere and Path(python).name != python:
            python = str(Path(python).absolute())
        reach = Target(
            name="",
            python=python or None,
            coverage=options.coverage,
            columns=options.columns,
            worksheet=options.worksheet or None,
            consent=self.consent,
        )
        with chdir(self.home):
            yield source_of(self.calculator, reach, settings), settings
