"""From what a kind found to a wiring: names first, then trial calls where they are silent."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from conformance.adapters.candidates import Candidate, Slot
from conformance.adapters.constants import family_of
from conformance.discovery import reasons
from conformance.discovery.bench import Bench
from conformance.discovery.classes import NEAR, PLAUSIBLE
from conformance.discovery.fitting import Fit, Fitter, is_echo
from conformance.discovery.shapes import Shape, shapes_of
from conformance.discovery.source import Source
from conformance.discovery.statements import Statement, may_act, read_statement, speaks_of_calculating
from conformance.discovery.wiring import Omission
from conformance.errors import WrongValueError
from conformance.standards import Operation, select_operations
from conformance.text import Text

MOST_TRIED = 200
"""Outputs. A large library is narrowed by naming its functions."""
_MOST_ARGUMENTS = 6


@dataclass(frozen=True)
class Tried:
    statement: Statement
    fits: dict[str, Fit]
    """By family."""
    is_stated: bool
    """The file or the user named the families."""
    complaint: Text | None
    is_from_observed: bool = False
    """It takes the observed density, and was called as the operation that takes the base one."""


def try_candidates(source: Source) -> Iterator[Tried | Omission]:
    offered = select_operations(source.looking.standards, source.looking.ops)
    planned = []
    for candidate in _wanted(source):
        if source.adapter != "workbook" and may_act(candidate):
            yield Omission(candidate.key, reasons.MAY_ACT)
        elif candidate.inputs:
            planned += [[_read(source, candidate, output)] for output in candidate.outputs]
        elif source.adapter == "library" and speaks_of_calculating(candidate):
            planned.append([_read(source, each, each.outputs[0]) for each in _signatures(source, candidate)])
        else:
            yield Omission(candidate.key, reasons.NO_SIGNATURE if source.adapter == "library" else reasons.NO_INPUTS)
    # The named ones first, so that the limit falls on the others.
    planned.sort(key=lambda statements: statements[0].result.quantity is None)
    count = 0
    for statements in planned:
        title = statements[0].title if len(statements) == 1 else statements[0].candidate.name
        outcomes = []
        for statement in statements:
            asked = statement.as_from_base() if statement.starts_from_observed else statement
            shapes, editions, is_stated = _possible(source, asked, offered)
            if len(statements) > 1:
                shapes = [shape for shape in shapes if not shape.fixed and not shape.spare]
            if shapes and count < MOST_TRIED:
                outcome = _tried(source, asked, shapes, editions, is_stated)
                is_from_observed = asked is not statement
                outcomes.append(
                    replace(outcome, is_from_observed=is_from_observed) if isinstance(outcome, Tried) else outcome
                )
        count += bool(outcomes)
        if len(statements) > 1:
            # With a wrong signature the answer is whatever a register held.
            outcomes = [
                each for each in outcomes if isinstance(each, Tried) and any(map(_is_plausible, each.fits.values()))
            ]
            yield min(outcomes, key=_least_cost, default=Omission(title, reasons.OTHER_SIGNATURE))
        elif outcomes:
            yield outcomes[0]
        else:
            yield Omission(title, reasons.TOO_MANY if count >= MOST_TRIED else _why_not(source, statements[0]))


def _is_plausible(fit: Fit) -> bool:
    return fit.best.share < (PLAUSIBLE if fit.way.shape.operation.uncorrected else NEAR) and not is_echo(fit)


def _least_cost(outcome: Tried | Omission) -> float:
    return min((fit.cost for fit in outcome.fits.values()), default=99) if isinstance(outcome, Tried) else 100


def _wanted(source: Source) -> list[Candidate]:
    only = {name.casefold() for name in source.looking.only}
    return [
        candidate
        for candidate in source.findings.candidates
        if not only or only & {name.casefold() for name in names_of(candidate)}
    ]


def names_of(candidate: Candidate) -> tuple[str, ...]:
    """By which a user may select it."""
    contexts = (candidate.context, candidate.context.rpartition(".")[2])
    return candidate.name, candidate.key, *contexts, *(f"{context}.{candidate.name}" for context in contexts)


def _read(source: Source, candidate: Candidate, output: Slot) -> Statement:
    return read_statement(candidate, output, source.findings, source.path.stem)


def _signatures(source: Source, export: Candidate) -> Iterator[Candidate]:
    """An export without a header may take any number of doubles."""
    for count in range(1, _MOST_ARGUMENTS + 1):
        guessed = replace(
            export,
            key=f"{export.name}({', '.join(['double'] * count)})",
            inputs=tuple(Slot(key=str(place)) for place in range(count)),
            outputs=(Slot(key="return"),),
        )
        source.candidates[guessed.key] = guessed
        yield guessed


def _possible(
    source: Source, statement: Statement, offered: list[Operation]
) -> tuple[list[Shape], list[Operation], bool]:
    """The shapes, the operations of each standard among which they choose, and whether those standards are stated."""
    if statement.families and not source.looking.standards:
        stated = [operation for operation in offered if family_of(operation.standard) in statement.families]
        shapes = shapes_of(statement, _firsts(stated))
        if shapes or not statement.op:
            return shapes, stated, len(statement.families) == 1
        # It bears the very name of another document's operation.
        offered = [operation for operation in offered if operation.name == statement.op and "_" in operation.name]
    return shapes_of(statement, _firsts(offered)), offered, bool(source.looking.standards)


def _firsts(operations: list[Operation]) -> list[Operation]:
    firsts: dict[str, Operation] = {}
    for operation in operations:
        firsts.setdefault(operation.name, operation)
    return list(firsts.values())


def _tried(
    source: Source, statement: Statement, shapes: list[Shape], editions: list[Operation], is_stated: bool
) -> Tried | Omission:
    # `oilcert run` takes such a Python function as it is, in the standard's units.
    keep_own_units = source.adapter == "python-module" and any(
        statement.candidate.name == shape.operation.name
        and {slot.name for slot in statement.candidate.inputs} == set(shape.operation.input_names)
        and not statement.candidate.about
        for shape in shapes
    )
    with closing(Bench(source, statement)) as bench:
        try:
            fits = Fitter(statement, bench, editions, keep_own_units).fits(shapes)
        except WrongValueError as error:
            return Omission(statement.title, error.text)
    return Tried(statement, fits, is_stated, bench.complaint)


def _why_not(source: Source, statement: Statement) -> Text:
    if shapes_of(statement, _firsts(select_operations())):
        looking = source.looking
        return reasons.NOT_ASKED if looking.standards or looking.ops else reasons.not_in(statement.families)
    if statement.starts_from_observed:
        return reasons.OBSERVED
    return reasons.OTHER_INPUTS if statement.result.results else reasons.OTHER_RESULT
