"""One run, from opening the calculator to the record of what it answered."""

import platform
import secrets
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from threading import Event
from typing import Literal

from msgspec.structs import replace

from conformance.adapters.base import Adapter, Recorded, adapter_at_work
from conformance.data.answers import Block, Status
from conformance.data.description import Description, check_description, valid_unicode
from conformance.data.identity import Details, Identification
from conformance.data.options import Options
from conformance.data.record import RULES_VERSION, Conditions, Header, Level, Record, Stop, Suite
from conformance.errors import ConnectionLostError, OilcertError
from conformance.judge.cases import Rules
from conformance.plan import PLAN_VERSION, planned_cases
from conformance.plan.domain import Domain
from conformance.plan.grid import input_grids
from conformance.runner import draws
from conformance.runner.asker import Asker, Progress
from conformance.runner.explore import Explorer, Planned
from conformance.runner.probe import probe
from conformance.standards import STANDARDS, Columns, Operation, length, select_operations
from conformance.standards.printed import fixtures_digest
from conformance.text import Text
from conformance.version import VERSION

Meanwhile = Callable[[int, Block, Rules], None]
"""Given a planned block's place in the record, it does what needs no answers, in a thread of its own."""
# Bounds the memory that such work holds, and the wait for it after Ctrl-C.
_CASES_AHEAD = 700_000


@dataclass(frozen=True)
class Source:
    """A calculator that can be opened."""

    name: str
    adapter: str
    open: Callable[[], Adapter]


def draw_seed(seed: int | Literal["fresh"]) -> int:
    return secrets.randbits(48) if seed == "fresh" else seed


def chosen_operations(description: Description, standards: tuple[str, ...], ops: tuple[str, ...]) -> list[Operation]:
    """What is both declared and selected. A selector that matches nothing is an error."""
    chosen = [
        operation
        for operation in select_operations(standards, ops)
        if operation.name in description.supports.get(operation.standard, ())
    ]
    covered = {name for each in chosen for name in (each.standard, STANDARDS[each.standard].family, each.name)}
    if unmatched := [name for name in (*ops, *standards) if name not in covered]:
        offered = "; ".join(f"{key}: {', '.join(names)}" for key, names in description.supports.items() if names)
        raise OilcertError(
            Text(
                'The selection "{name}" matches nothing that the calculator declares ({offered}).',
                "Выбор «{name}» не совпадает ни с чем из заявленного программой ({offered}).",
            ).format(name=unmatched[0], offered=offered)
        )
    return chosen


@contextmanager
def opened(source: Source, options: Options) -> Iterator[tuple[list[Adapter], Description]]:
    """The running copies of the calculator, and its checked description."""
    with ExitStack() as stack:

        def start() -> tuple[Adapter, Description]:
            with adapter_at_work():
                adapter = source.open()
                stack.callback(adapter.close)
                return adapter, adapter.describe()

        first, description = start()
        if options.jobs > 1 and not first.parallel:
            raise OilcertError(
                Text(
                    "--jobs cannot be used here: only one copy of {name} can run at a time.",
                    "Здесь нельзя использовать --jobs: одновременно может работать только одна копия {name}.",
                ).format(name=source.name)
            )
        description = replace(
            description,
            resolution=description.resolution | options.resolution,
            input_resolution=description.input_resolution | options.input_resolution,
        )
        check_description(description, source.name)
        yield [first, *(start()[0] for _ in range(options.jobs - 1))], description


def run(
    source: Source,
    options: Options,
    details: Details,
    progress: Progress | None = None,
    cancel: Event | None = None,
    plan_version: int = PLAN_VERSION,
    meanwhile: Meanwhile | None = None,
) -> Record:
    """Ctrl-C, `cancel` or a lost calculator ends the run early, and the record keeps what was answered until then."""
    began, started = time.monotonic(), datetime.now().astimezone().isoformat(timespec="seconds")
    record = None
    try:
        with opened(source, options) as (adapters, description):
            recorded = adapters[0].recorded()
            if recorded and recorded.level == "sheet":
                _require_multiples(recorded, replace(description, input_resolution=options.input_resolution))
            operations = chosen_operations(description, options.standards, options.ops)
            identification = Identification([*map(Path, options.identify)] or adapters[0].files, details.software.files)
            version = (recorded and recorded.plan_version) or plan_version
            header = Header(
                conditions=_conditions(options, recorded),
                description=description,
                adapter=source.adapter,
                source=valid_unicode(Path(source.name).name),
                suite=Suite(VERSION, fixtures_digest(), version, _platform(), RULES_VERSION),
                started=started,
                details=details,
            )
            asker = Asker(adapters, options.timeout, progress, cancel)
            if recorded:
                record = Record(header, [block for block in recorded.blocks if block.operation in operations])
            else:
                record = Record(header, asker.blocks)
                try:
                    _ask_all(asker, adapters[0], operations, header, options.level, meanwhile)
                finally:
                    if not options.identify:
                        identification.add(path for adapter in adapters for path in adapter.loaded_files())
    except (KeyboardInterrupt, OilcertError) as error:
        if record is None:
            raise
        record.header.stop = _stop(error)
    record.header.files = identification.finish()
    record.header.seconds = round(time.monotonic() - began, 3)
    return record


def _require_multiples(sheet: Recorded, description: Description) -> None:
    for block in sheet.blocks:
        answered = block.status != Status.UNANSWERED
        for name, grid in input_grids(block.operation, description).items():
            if not grid.holds(block.inputs[name][answered]).all():
                raise OilcertError(
                    Text(
                        'This sheet has values of "{name}" that are no multiples of {step}. Make one for that step: '
                        "oilcert sheet --input-resolution {name}={typed}",
                        "В этом бланке есть значения «{name}», не кратные {step}. Создайте бланк для такого шага: "
                        "oilcert sheet --input-resolution {name}={typed}",
                    ).format(name=name, step=grid.step, typed=str(grid.step))
                )


def _conditions(options: Options, recorded: Recorded | None) -> Conditions:
    return Conditions(
        level=recorded.level if recorded else options.level,
        seed=recorded.seed if recorded else draw_seed(options.seed),
        fresh_seed=recorded.fresh_seed if recorded else options.seed == "fresh",
        errata=options.errata,
        standards=options.standards,
        ops=options.ops,
        tolerances=options.tolerances,
    )


def _ask_all(
    asker: Asker,
    adapter: Adapter,
    operations: list[Operation],
    header: Header,
    level: Level,
    meanwhile: Meanwhile | None,
) -> None:
    seed, description = header.conditions.seed, header.description
    planned: list[Planned] = []

    def plan(some: list[Operation]) -> list[Columns]:
        cases = [planned_cases(operation, header) for operation in some]
        asker.expect(sum(map(length, cases)))
        return cases

    def enter(cases: list[Columns]) -> None:
        for operation, inputs in zip(operations[len(planned) :], cases, strict=False):
            block, rules = asker.add(operation, inputs), Rules.of(operation, header.conditions, description)
            grids = input_grids(operation, description)
            planned.append(
                Planned(block, rules, Domain(operation, description.ranges, grids, header.suite.plan_version > 1))
            )
            if meanwhile and is_long and sum(len(each.block) for each in planned) <= _CASES_AHEAD:
                ahead.append(background.submit(meanwhile, len(planned) - 1, block, rules))

    # In a long run, what needs no answers is done while the calculator works: first of all the rest of the plan.
    is_long = level == "exhaustive"
    ahead: list[Future[None]] = []
    with ThreadPoolExecutor(1) as background:
        first = plan(operations[:1] if is_long else operations)
        rest = background.submit(plan, operations[len(first) :])
        try:
            enter(first)
            try:
                asker.ask(planned[0].block)
            finally:
                # A run that ends early still records all that it should have asked.
                enter(rest.result())
            for each in planned[1:]:
                asker.ask(each.block)
        finally:
            for work in ahead:
                work.cancel()
    Explorer(asker, planned, seed, draws.draw_points(16 if level == "quick" else 64, seed)).explore()
    # Before the probes: code that only nonsense reaches is still code that no case checked.
    header.unreached = adapter.unreached()
    if adapter.may_probe:
        probe(asker, [each.domain for each in planned])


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
