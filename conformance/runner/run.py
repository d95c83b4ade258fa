"""One run, from opening the calculator to the record of what it answered."""

import platform
import secrets
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

from msgspec.structs import replace

from conformance.adapters.base import DEFAULT_TIMEOUT, Adapter, Recorded, adapter_at_work
from conformance.data.description import Description, check_description, valid_unicode
from conformance.data.identity import Details, Identification
from conformance.data.record import Conditions, ErrataPolicy, Header, Level, Record, Stop, Suite
from conformance.errors import ConnectionLostError, OilcertError, suggest
from conformance.judge.cases import Rules
from conformance.plan import PLAN_VERSION, plan_cases
from conformance.runner.asker import Asker, Progress
from conformance.runner.explore import Explorer
from conformance.runner.probe import probe
from conformance.standards import OPERATIONS, Floats, Operation, select_operations
from conformance.standards.printed import fixtures_digest
from conformance.text import Text
from conformance.version import VERSION

MAX_SEED = 2**53 - 1
MAX_JOBS = 64


@dataclass(frozen=True)
class Source:
    """A calculator that can be opened."""

    name: str
    adapter: str
    open: Callable[[], Adapter]


@dataclass(frozen=True, kw_only=True)
class Settings:
    standards: tuple[str, ...] = ()
    ops: tuple[str, ...] = ()
    level: Level = "standard"
    seed: int | Literal["fresh"] = 0
    errata: ErrataPolicy = "corrected"
    timeout: float = DEFAULT_TIMEOUT
    jobs: int = 1
    tolerances: dict[str, float] = field(default_factory=dict)
    resolution: dict[str, float] = field(default_factory=dict)
    input_resolution: dict[str, float] = field(default_factory=dict)
    details: Details = field(default_factory=Details)
    identify: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        select_operations(self.standards, self.ops)
        for name, value, allowed in (
            ("level", self.level, ("quick", "standard", "exhaustive")),
            ("errata", self.errata, ("corrected", "accept")),
        ):
            if value not in allowed:
                raise OilcertError(f'The {name} cannot be "{value}". {suggest(str(value), allowed)}')
        if self.seed != "fresh" and not (isinstance(self.seed, int) and 0 <= self.seed <= MAX_SEED):
            raise OilcertError(f'The seed must be "fresh" or a whole number from 0 to {MAX_SEED}, not {self.seed}.')
        if not 0 < self.timeout <= 86_400:
            raise OilcertError(f"The timeout must be above 0 and at most 86400 seconds, not {self.timeout}.")
        if not 1 <= self.jobs <= MAX_JOBS:
            raise OilcertError(f"The number of jobs must be from 1 to {MAX_JOBS}, not {self.jobs}.")
        known = dict.fromkeys(name for operation in OPERATIONS for name in (operation.name, operation.id))
        for name, tolerance in self.tolerances.items():
            if name not in known:
                raise OilcertError(f'A tolerance is set for "{name}", which is no operation. {suggest(name, known)}')
            if not 1e-15 <= tolerance <= 100:
                raise OilcertError(f'The tolerance of "{name}" must be above 0 and at most 100, not {tolerance}.')


def draw_seed(seed: int | Literal["fresh"]) -> int:
    return secrets.randbits(48) if seed == "fresh" else seed


def chosen_operations(description: Description, standards: tuple[str, ...], ops: tuple[str, ...]) -> list[Operation]:
    """What is both declared and selected. A selector that matches nothing is an error."""
    chosen = [
        operation
        for operation in select_operations(standards, ops)
        if operation.name in description.supports.get(operation.standard, ())
    ]
    covered = {name for operation in chosen for name in (operation.standard, operation.name)}
    if unmatched := [name for name in (*ops, *standards) if name not in covered]:
        offered = "; ".join(f"{key}: {', '.join(names)}" for key, names in description.supports.items() if names)
        raise OilcertError(f'The selection "{unmatched[0]}" matches nothing that the calculator declares ({offered}).')
    return chosen


@contextmanager
def opened(source: Source, settings: Settings) -> Iterator[tuple[list[Adapter], Description]]:
    """The running copies of the calculator, and its checked description."""
    with ExitStack() as stack:

        def start() -> tuple[Adapter, Description]:
            with adapter_at_work():
                adapter = source.open()
                stack.callback(adapter.close)
                return adapter, adapter.describe()

        first, description = start()
        if settings.jobs > 1 and not first.parallel:
            raise OilcertError(f"--jobs cannot be used here: only one copy of {source.name} can run at a time.")
        description = replace(
            description,
            resolution=description.resolution | settings.resolution,
            input_resolution=description.input_resolution | settings.input_resolution,
        )
        check_description(description, source.name)
        yield [first, *(start()[0] for _ in range(settings.jobs - 1))], description


def run(source: Source, settings: Settings, progress: Progress | None = None) -> Record:
    """Ctrl-C or a lost calculator ends the run early, and the record keeps what was answered until then."""
    began, started = time.monotonic(), datetime.now().astimezone().isoformat(timespec="seconds")
    record = None
    try:
        with opened(source, settings) as (adapters, description):
            recorded = adapters[0].recorded()
            if description.input_resolution and not (recorded and recorded.level == "spot-check"):
                raise OilcertError("A resolution of inputs can be declared only for a log: planned inputs are exact.")
            operations = chosen_operations(description, settings.standards, settings.ops)
            identification = Identification(settings.identify or adapters[0].files, settings.details.software.files)
            header = Header(
                conditions=_conditions(settings, recorded),
                description=description,
                adapter=source.adapter,
                source=valid_unicode(Path(source.name).name),
                suite=Suite(VERSION, fixtures_digest(), PLAN_VERSION, _platform()),
                started=started,
                details=settings.details,
            )
            asker = Asker(adapters, settings.timeout, progress)
            if recorded:
                record = Record(header, [block for block in recorded.blocks if block.operation in operations])
            else:
                record = Record(header, asker.blocks)
                _ask_all(asker, adapters[0], operations, header, settings.level)
    except (KeyboardInterrupt, OilcertError) as error:
        if record is None:
            raise
        record.header.stop = _stop(error)
    record.header.files = identification.finish()
    record.header.seconds = round(time.monotonic() - began, 3)
    return record


def _conditions(settings: Settings, recorded: Recorded | None) -> Conditions:
    return Conditions(
        level=recorded.level if recorded else settings.level,
        seed=recorded.seed if recorded else draw_seed(settings.seed),
        fresh_seed=recorded.fresh_seed if recorded else settings.seed == "fresh",
        errata=settings.errata,
        standards=settings.standards,
        ops=settings.ops,
        tolerances=settings.tolerances,
    )


def _ask_all(asker: Asker, adapter: Adapter, operations: list[Operation], header: Header, level: Level) -> None:
    seed, description = header.conditions.seed, header.description
    planned = []
    for operation in operations:
        rules = Rules.of(operation, header.conditions, description)
        cases = plan_cases(operation, level, seed, rules.ranges, rules.resolution, rules.tolerance)
        planned.append((asker.add(operation, cases), rules))
    # Hypothesis loads and draws while the calculator works on the plan.
    with ThreadPoolExecutor(1) as background:
        points = background.submit(_property_points, level, seed)
        for block, _ in planned:
            asker.ask(block)
    Explorer(asker, planned, seed, points.result()).explore()
    # Before the probes: code that only nonsense reaches is still code that no case checked.
    header.unreached = adapter.unreached()
    if adapter.may_probe:
        probe(asker, operations, description.ranges)


def _property_points(level: Level, seed: int) -> Floats:
    from conformance.runner.draws import draw_points

    return draw_points(16 if level == "quick" else 64, seed)


def _stop(error: BaseException) -> Stop:
    if isinstance(error, KeyboardInterrupt):
        return Stop("interrupted")
    words = Text.of(error)
    return Stop(
        "connection-lost" if isinstance(error, ConnectionLostError) else "unreadable",
        valid_unicode(words.en),
        valid_unicode(words.ru),
    )


def _platform() -> str:
    return f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
