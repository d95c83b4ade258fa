"""Write a test programme from the model that the run will use."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from conformance.adapters.base import Recorded
from conformance.data.description import Description
from conformance.data.identity import Details
from conformance.data.options import Options
from conformance.data.programme import FILE_NAME, AgreedOperation, Programme
from conformance.data.record import Conditions
from conformance.errors import OilcertError
from conformance.files.atomic import write_file
from conformance.judge.cases import Rules
from conformance.plan import PLAN_VERSION, plan_cases, stated_ranges
from conformance.plan.grid import input_grids
from conformance.reports import check_formats, render_programme
from conformance.runner.run import chosen_operations
from conformance.standards import Operation, length
from conformance.text import Language, Text
from conformance.version import VERSION

_NO_JUNIT = Text(
    "A programme has no results for JUnit. Choose from: md, html, pdf, docx.",
    "В программе испытаний нет результатов для JUnit. Выберите из списка: md, html, pdf, docx.",
)


def draft_programme(
    description: Description, options: Options, details: Details, name: str = "", recorded: Recorded | None = None
) -> Programme:
    """`recorded` is that of a sheet or log, whose rows are then the cases. No answer is looked at."""
    options.checked()
    description = replace(
        description,
        resolution=description.resolution | options.resolution,
        input_resolution=description.input_resolution | options.input_resolution,
    )
    seed = options.seed if recorded is None else "fresh" if recorded.fresh_seed else recorded.seed
    return Programme(
        written=datetime.now().astimezone().isoformat(timespec="seconds"),
        oilcert=VERSION,
        plan_version=_plan_version(recorded),
        name=description.name or details.software.name or name,
        version=description.version or details.software.version,
        level=recorded.level if recorded else options.level,
        seed=seed,
        errata=options.errata,
        operations=[
            _agreed(operation, description, options, recorded)
            for operation in chosen_operations(description, options.standards, options.ops)
        ],
        details=details,
    )


def _plan_version(recorded: Recorded | None) -> int:
    return (recorded and recorded.plan_version) or PLAN_VERSION


def _agreed(
    operation: Operation, description: Description, options: Options, recorded: Recorded | None
) -> AgreedOperation:
    conditions = Conditions(level=recorded.level if recorded else options.level, tolerances=options.tolerances)
    rules = Rules.of(operation, conditions, description)
    if recorded:
        blocks = (block for block in recorded.blocks if block.operation is operation)
        cases = sum(int(operation.admits(block.inputs, description.ranges).sum()) for block in blocks)
    else:
        seed, grids = 0 if options.seed == "fresh" else options.seed, input_grids(operation, description)
        limits = description.ranges, rules.resolution, rules.tolerance
        cases = length(plan_cases(operation, options.level, seed, *limits, grids=grids))
    return AgreedOperation(
        standard=operation.standard,
        op=operation.name,
        tolerance=float(rules.tolerance),
        ranges=stated_ranges(operation, rules.ranges, _plan_version(recorded)),
        cases=cases,
        resolution=rules.resolution,
        input_resolution=dict(rules.input_steps),
    )


def check_programme_formats(formats: Sequence[str], lang: Language) -> None:
    check_formats(formats, lang)
    if "junit" in formats:
        raise OilcertError(_NO_JUNIT)


def write_programme(programme: Programme, folder: Path, formats: Sequence[str], lang: Language) -> list[Path]:
    """The file that a run names, and then the document in each format."""
    check_programme_formats(formats, lang)
    stored = folder / FILE_NAME
    files = {stored: programme.as_text().encode("utf-8")}
    files |= {stored.with_suffix(f".{name}"): render_programme(programme, name, lang) for name in formats}
    for path, content in files.items():
        write_file(path, content)
    return list(files)
