"""Judge a whole record."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from conformance.data.answers import Block
from conformance.data.checks import Check
from conformance.data.description import Note
from conformance.data.record import Header, Record
from conformance.data.results import Calculator, Counts, Diagnosis, Results, StandardScope
from conformance.judge import caveats, departures, hints
from conformance.judge.cases import Judged, Rules, judge_blocks
from conformance.judge.checks import summarise
from conformance.judge.errata_met import ErrataTally
from conformance.judge.extent import meets_standard, pass_trivial_columns, with_extent
from conformance.judge.probes import probe_results
from conformance.judge.properties import Leg, own_properties, relation_results
from conformance.standards import OPERATIONS, STANDARDS, Operation

Diagnose = Callable[[list[Judged]], list[Diagnosis]]

_DIAGNOSED_AT_EACH_END = 20_000
_DIAGNOSED_BETWEEN = 4_000
_SIDE_BY_SIDE = (300_000, 1_200_000)
"""The cases of a run for which a second thread pays, and whose outcomes all fit in memory at once."""


def assess(record: Record, diagnose: Diagnose | None = None) -> Results:
    """`diagnose` is given the judged cases of the operations that failed."""
    header = record.header
    conditions, description, version = header.conditions, header.description, header.suite.rules_version
    asked = {block.operation.id for block in record.blocks if block.stage != "probe"}
    checks, properties, failing = [], [], []
    legs: dict[str, dict[tuple[str, int], Leg]] = defaultdict(dict)
    met = ErrataTally(conditions.errata == "accept", version)
    advice: list[Note] = []
    looks_rounded = {}
    for judged, blocks, check in _checked(record, [operation for operation in OPERATIONS if operation.id in asked]):
        operation = judged.operation
        checks.append(check)
        own, own_legs = own_properties(judged, blocks)
        properties += own
        legs[operation.standard] |= own_legs
        met.add(judged)
        if judged.failed.any():
            failing.append(_thinned(judged))
            advice += hints.rounded_input_hint(judged) + hints.stepped_input_hint(judged)
            if step := hints.undeclared_resolution(judged):
                looks_rounded[operation.name] = step
    for standard, standard_legs in legs.items():
        properties += relation_results(standard, standard_legs)

    trivial = pass_trivial_columns(checks) if conditions.level == "spot-check" else []
    identity, mismatches = caveats.identify(header)
    reasons = [*mismatches, *caveats.reasons(header, checks, properties)]
    programme = departures.cited(header, checks)
    counts = Counts(
        cases=sum(check.cases for check in checks),
        passed=sum(check.passed for check in checks),
        failed=sum(check.failed for check in checks),
        inconclusive=sum(check.inconclusive for check in checks),
        distinct=sum(check.distinct_cases or 0 for check in checks) if version > 1 else None,
    )
    return Results(
        verdict="fails" if counts.failed else "inconclusive" if reasons else "conforms",
        meets_standard=meets_standard(checks, reasons) if version > 1 else None,
        level=conditions.level,
        seed=conditions.seed,
        fresh_seed=conditions.fresh_seed,
        errata_policy=conditions.errata,
        calculator=Calculator(
            name=description.name or header.details.software.name or header.source,
            version=description.version or header.details.software.version,
            adapter=header.adapter,
            conversions=description.conversions,
            notes=description.notes,
        ),
        counts=counts,
        reasons=reasons,
        caveats=[
            *departures.caveats(programme),
            *caveats.caveats(header, checks, identity, met.followed.total(), trivial),
        ],
        hints=[*hints.rounded_answer_hints(looks_rounded), *dict.fromkeys(advice)],
        scope=_scope(header, checks),
        diagnosis=diagnose(failing) if diagnose and failing else [],
        checks=checks,
        properties=properties,
        probes=[
            probe
            for block in record.blocks
            if block.stage == "probe"
            for probe in probe_results(block, description.resolution.get(block.operation.name))
        ],
        errata=met.results(),
        identity=identity,
        details=header.details,
        programme=programme,
        unreached=header.unreached,
        stop=header.stop,
        suite=header.suite,
        started=header.started,
        seconds=header.seconds,
    )


def _checked(record: Record, operations: list[Operation]) -> Iterator[tuple[Judged, list[Block], Check]]:
    """In order. In a long run two at a time, since numpy then works outside the interpreter's lock."""

    def check(operation: Operation) -> tuple[Judged, list[Block], Check]:
        judged, blocks = judge_operation(record, operation)
        found = summarise(judged, blocks)
        if record.header.suite.rules_version > 1:
            found = with_extent(found, judged, blocks, record.header)
        return judged, blocks, found

    sizes = Counter[str]()
    for block in record.blocks:
        sizes[block.operation.id] += len(block)
    if not _SIDE_BY_SIDE[0] < sizes.total() <= _SIDE_BY_SIDE[1]:
        yield from map(check, operations)
        return
    with ThreadPoolExecutor(2) as pool:
        longest_first = sorted(operations, key=lambda operation: -sizes[operation.id])
        started = {operation.id: pool.submit(check, operation) for operation in longest_first}
        yield from (started.pop(operation.id).result() for operation in operations)


def judge_operation(record: Record, operation: Operation) -> tuple[Judged, list[Block]]:
    """By the rules that the record names."""
    header = record.header
    blocks = [block for block in record.blocks if block.operation.id == operation.id and block.stage != "probe"]
    rules = Rules.of(operation, header.conditions, header.description, header.suite.rules_version)
    return judge_blocks(rules, blocks), blocks


def _thinned(judged: Judged) -> Judged:
    """Both ends, where the seeded and the follow-up cases are, and a sample of the table nodes between them."""
    size, end = len(judged.values), _DIAGNOSED_AT_EACH_END
    if size <= 2 * end:
        return judged
    kept = np.ones(size, dtype=np.bool_)
    kept[end:-end] = False
    for group in (judged.failed, ~judged.failed):
        rows = np.flatnonzero(group)
        kept[rows[:: len(rows) // _DIAGNOSED_BETWEEN + 1]] = True
    return judged.subset(kept)


def _scope(header: Header, checks: list[Check]) -> list[StandardScope]:
    """The core documents and those that the calculator declares, with the operations that these rules know."""
    tested = {check.id for check in checks if check.cases > check.unanswered}
    asked = {check.standard for check in checks}
    scopes = []
    for standard in STANDARDS.values():
        if standard.core or header.description.supports.get(standard.id) or standard.id in asked:
            rebuilt = standard.reconstructed
            known = [item for item in standard.operations if header.suite.rules_version > 1 or item.since == (1, 0)]
            scopes.append(
                StandardScope(
                    standard=standard.id,
                    title=standard.title,
                    subject=standard.subject,
                    tested=[operation.name for operation in known if operation.id in tested],
                    not_tested=[operation.name for operation in known if operation.id not in tested],
                    reconstructed=rebuilt.source if rebuilt else None,
                    unknown=rebuilt.unknown if rebuilt else None,
                )
            )
    return scopes
