"""Judge a whole record."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Literal

import numpy as np

from conformance.data.answers import Block
from conformance.data.description import Note
from conformance.data.record import Record
from conformance.data.results import Calculator, Check, Counts, Diagnosis, ErratumMet, Results, StandardScope
from conformance.judge import caveats, hints
from conformance.judge.cases import Judged, Rules, judge_blocks
from conformance.judge.checks import summarise
from conformance.judge.probes import probe_results
from conformance.judge.properties import Leg, own_properties, relation_results
from conformance.standards import OPERATIONS, STANDARDS, operations_of
from conformance.standards.printed import errata

Diagnose = Callable[[list[Judged]], list[Diagnosis]]

_DIAGNOSED_AT_EACH_END = 20_000
_DIAGNOSED_BETWEEN = 4_000


def assess(record: Record, diagnose: Diagnose | None = None) -> Results:
    """`diagnose` is given the judged cases of the operations that failed."""
    header = record.header
    conditions, description = header.conditions, header.description
    by_operation: dict[str, list[Block]] = defaultdict(list)
    for block in record.blocks:
        if block.stage != "probe":
            by_operation[block.operation.id].append(block)

    checks, properties, failing = [], [], []
    legs: dict[str, dict[tuple[str, int], Leg]] = defaultdict(dict)
    met = _ErrataTally(accept=conditions.errata == "accept")
    advice: list[Note] = []
    looks_rounded = {}
    for operation in (operation for operation in OPERATIONS if operation.id in by_operation):
        blocks = by_operation[operation.id]
        judged = judge_blocks(Rules.of(operation, conditions, description), blocks)
        checks.append(summarise(judged, blocks))
        own, own_legs = own_properties(judged, blocks)
        properties += own
        legs[operation.standard] |= own_legs
        met.add(judged)
        if judged.failed.any():
            failing.append(_thinned(judged))
            advice += hints.rounded_input_hint(judged)
            if step := hints.undeclared_resolution(judged):
                looks_rounded[operation.name] = step
    for standard, standard_legs in legs.items():
        properties += relation_results(standard, standard_legs)

    identity, mismatches = caveats.identify(header)
    reasons = [*mismatches, *caveats.reasons(header, checks, properties)]
    counts = Counts(**{name: sum(getattr(check, name) for check in checks) for name in Counts.__struct_fields__})
    return Results(
        verdict="fails" if counts.failed else "inconclusive" if reasons else "conforms",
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
        caveats=list(caveats.caveats(header, checks, met.followed.total())),
        hints=[*hints.rounded_answer_hints(looks_rounded), *dict.fromkeys(advice)],
        scope=_scope(checks),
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
        unreached=header.unreached,
        stop=header.stop,
        suite=header.suite,
        started=header.started,
        seconds=header.seconds,
    )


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


def _scope(checks: list[Check]) -> list[StandardScope]:
    tested = {check.id for check in checks if check.cases > check.unanswered}
    return [
        StandardScope(
            standard=standard.id,
            title=standard.title,
            subject=standard.subject,
            tested=[name for name, operation in operations_of(standard.id).items() if operation.id in tested],
            not_tested=[name for name, operation in operations_of(standard.id).items() if operation.id not in tested],
        )
        for standard in STANDARDS.values()
    ]


class _ErrataTally:
    def __init__(self, accept: bool) -> None:
        self._accept = accept
        self._cases: Counter[tuple[str, int]] = Counter()
        self._as_printed: set[tuple[str, int]] = set()
        self.followed: Counter[tuple[str, int]] = Counter()

    def add(self, judged: Judged) -> None:
        standard = judged.operation.standard
        met = [(standard, place) for place in judged.erratum[(judged.erratum >= 0) & judged.answered].tolist()]
        self._cases.update(met)
        self.followed.update((standard, place) for place in judged.erratum[judged.follows_misprint].tolist())
        if judged.printed_table:
            self._as_printed.update(met)

    def results(self) -> list[ErratumMet]:
        listed = []
        for key in sorted(self._cases):
            erratum = errata(key[0])[key[1]]
            treatment: Literal["corrected", "accepted", "printed-table"] = "accepted" if self._accept else "corrected"
            if erratum.kind == "whole-table" and key in self._as_printed:
                treatment = "printed-table"
            listed.append(
                ErratumMet(
                    id=erratum.id,
                    standard=erratum.standard,
                    kind=erratum.kind,
                    evidence=erratum.evidence,
                    where=erratum.where,
                    printed=erratum.printed,
                    right=erratum.right,
                    cases=self._cases[key],
                    followed=self.followed[key],
                    treatment=treatment,
                )
            )
        return listed
