"""Where a run departed from the test programme that it names."""

from collections.abc import Iterator

from conformance.data.checks import Check
from conformance.data.description import Note
from conformance.data.programme import AgreedOperation, Programme, parse_programme, programme_digest
from conformance.data.record import Header
from conformance.data.results import CitedProgramme, Departure
from conformance.text import Text

_DEPARTED = Text(
    "The run departed from the test programme. Departures: {n}.",
    "Испытания проведены с отступлениями от программы испытаний. Отступлений: {n}.",
)


def cited(header: Header, checks: list[Check]) -> CitedProgramme | None:
    if not header.programme:
        return None
    programme = parse_programme(header.programme)
    return CitedProgramme(
        number=programme.details.programme_number,
        date=programme.details.programme_date or programme.written[:10],
        sha256=programme_digest(header.programme),
        departures=_merged([*_of_the_run(programme, header), *_of_operations(programme, checks)]),
    )


def caveats(programme: CitedProgramme | None) -> Iterator[Note]:
    if programme and programme.departures:
        yield Note("programme-departures", _DEPARTED.format(n=len(programme.departures)))


def _of_the_run(programme: Programme, header: Header) -> Iterator[Departure]:
    conditions, declared = header.conditions, header.details.software
    for kind, agreed, actual in (
        ("name", programme.name, header.description.name or declared.name or header.source),
        ("version", programme.version, header.description.version or declared.version),
    ):
        if agreed and agreed.casefold().split() != actual.casefold().split():
            yield Departure(kind=kind, agreed=agreed, actual=actual)
    if programme.level != conditions.level:
        yield Departure(kind="level", agreed=programme.level, actual=conditions.level)
    if "spot-check" not in (programme.level, conditions.level):
        seed = "fresh" if conditions.fresh_seed else conditions.seed
        if programme.seed != seed:
            yield Departure(kind="seed", agreed=str(programme.seed), actual=str(seed))
        if programme.plan_version != header.suite.plan_version:
            yield Departure(kind="plan", agreed=str(programme.plan_version), actual=str(header.suite.plan_version))
    if programme.errata != conditions.errata:
        yield Departure(kind="errata", agreed=programme.errata, actual=conditions.errata)


def _of_operations(programme: Programme, checks: list[Check]) -> Iterator[Departure]:
    tested = {check.id: check for check in checks if check.cases > check.unanswered}
    for agreed in programme.operations:
        if check := tested.pop(agreed.operation.id, None):
            yield from _of_one(agreed, check, counted=programme.level in ("sheet", "spot-check"))
        else:
            yield Departure(kind="omitted", checks=[agreed.operation.id])
    yield from (Departure(kind="added", checks=[name]) for name in tested)


def _of_one(agreed: AgreedOperation, check: Check, counted: bool) -> Iterator[Departure]:
    """`counted`: the number of cases is agreed outright, and does not follow from a level."""
    if check.unanswered or (counted and check.cases < agreed.cases):
        yield Departure(kind="incomplete", checks=[check.id])
    pairs: list[tuple[str, str, float | tuple[float, float] | None, float | tuple[float, float] | None]] = [
        ("tolerance", "", agreed.tolerance, check.tolerance),
        ("resolution", "", agreed.resolution, check.rounding.resolution if check.rounding else None),
    ]
    for scope in check.inputs:
        pairs.append(("range", scope.name, agreed.ranges.get(scope.name, scope.full), scope.declared))
        pairs.append(("input-resolution", scope.name, agreed.input_resolution.get(scope.name), scope.resolution))
    for kind, name, wanted, actual in pairs:
        if wanted != actual:
            yield Departure(kind=kind, checks=[check.id], input=name, agreed=wanted, actual=actual)


def _merged(departures: list[Departure]) -> list[Departure]:
    """One entry for the operations that depart alike."""
    alike: dict[tuple[object, ...], Departure] = {}
    for item in departures:
        first = alike.setdefault((item.kind, item.input, item.agreed, item.actual), item)
        if first is not item:
            first.checks += item.checks
    return list(alike.values())
