"""From what a kind found to a wiring: names first, then trial calls where they are silent."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from conformance.adapters.candidates import Candidate, Slot
from conformance.adapters.constants import family_of
from conformance.adapters.labels import State
from conformance.discovery import reasons
from conformance.discovery.bench import Bench
from conformance.discovery.cases import NEAR, NO_FIT, PLAUSIBLE
from conformance.discovery.fitting import Fit, Fitter, is_echo
from conformance.discovery.products import API
from conformance.discovery.settings import is_base_temperature
from conformance.discovery.shapes import Shape, shapes_of
from conformance.discovery.source import Source
from conformance.discovery.statements import Statement, may_act, read_statement, speaks_of_calculating
from conformance.discovery.wiring import Omission
from conformance.errors import WrongValueError
from conformance.standards import Operation, select_operations
from conformance.text import Text

MOST_TRIED = 200
"""Outputs. A large library is narrowed by naming its functions."""
_OTHER_BASE: dict[str, State] = {"density_to_15": "20", "density_to_20": "15"}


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
    planned: list[Statement] = []
    signatures = source.findings.signatures
    for candidate in _wanted(source):
        if source.adapter != "workbook" and may_act(candidate):
            yield Omission(candidate.key, reasons.MAY_ACT)
        elif candidate.inputs or (signatures and speaks_of_calculating(candidate.name)):
            planned += [_read(source, candidate, output) for output in candidate.outputs]
        else:
            yield Omission(candidate.key, reasons.NO_SIGNATURE if signatures else reasons.NO_INPUTS)
    # The named ones first, so that the limit falls on the others.
    planned.sort(key=lambda statement: statement.result.quantity is None)
    count = 0
    for statement in planned:
        candidate = statement.candidate
        if count >= MOST_TRIED:
            yield Omission(statement.title, reasons.TOO_MANY)
            continue
        outcome: Tried | Omission | None
        if signatures and not candidate.inputs:
            outcome = _by_signatures(source, candidate, signatures(candidate), offered)
        else:
            outcome = _outcome(source, statement, offered)
        count += outcome is not None
        yield outcome or Omission(statement.title, _why_not(source, statement))
        if isinstance(outcome, Tried) and (other := _at_other_base(source, outcome, offered)):
            yield other


def _at_other_base(source: Source, tried: Tried, offered: list[Operation]) -> Tried | Omission | None:
    """A function that is told the base temperature offers both 15 and 20 °C."""
    statement = tried.statement
    base = next(filter(is_base_temperature, statement.inputs), None)
    best = min(tried.fits.values(), key=lambda fit: fit.cost, default=None)
    state = _OTHER_BASE.get(best.way.shape.operation.name) if best else None
    if not base or not state or base.label.state != "base" or statement.result.state not in (None, "base"):
        return None
    result = replace(statement.result, quantity="density", state=state)
    other = _outcome(source, replace(statement, result=result, op=None), offered)
    if not isinstance(other, Tried) or not other.fits:
        return None
    least = min(fit.best for fit in other.fits.values())
    if least.agrees or not (base.slot.optional or least.typical >= NO_FIT):
        return other
    # A default may be the only base that it is meant for.
    why = reasons.DIFFERS + reasons.OTHER_BASE
    return Omission(f"{statement.title}, {state} °C", why, differs=True) if least.typical < NO_FIT else None


def _outcome(
    source: Source, statement: Statement, offered: list[Operation], is_guessed: bool = False
) -> Tried | Omission | None:
    """None if no operation fits its names."""
    asked = statement.as_from_base() if statement.starts_from_observed else statement
    shapes, editions, is_stated = _possible(source, asked, offered)
    shapes = [shape for shape in shapes if not (is_guessed and (shape.spare or shape.fixed))]
    outcome = _tried(source, asked, shapes, editions, is_stated) if shapes else None
    return replace(outcome, is_from_observed=asked is not statement) if isinstance(outcome, Tried) else outcome


def _by_signatures(
    source: Source, export: Candidate, groups: Iterable[Sequence[Candidate]], offered: list[Operation]
) -> Tried | Omission:
    for group in groups:
        source.candidates |= {each.key: each for each in group}
        outcomes = [_outcome(source, _read(source, each, each.outputs[0]), offered, is_guessed=True) for each in group]
        # With a wrong signature the answer is whatever a register held.
        plausible = [
            each for each in outcomes if isinstance(each, Tried) and any(map(_is_plausible, each.fits.values()))
        ]
        if plausible:
            return min(plausible, key=lambda tried: min(fit.cost for fit in tried.fits.values()))
    return Omission(export.name, reasons.OTHER_SIGNATURE)


def _is_plausible(fit: Fit) -> bool:
    return fit.best.share < (PLAUSIBLE if fit.way.shape.operation.uncorrected else NEAR) and not is_echo(fit)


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


def _possible(
    source: Source, statement: Statement, offered: list[Operation]
) -> tuple[list[Shape], list[Operation], bool]:
    """The shapes, the operations of each standard among which they choose, and whether those standards are stated."""
    if statement.is_of_1980 and not source.looking.standards:
        offered = [operation for operation in offered if family_of(operation.standard) != API]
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
        if looking.standards or looking.ops:
            return reasons.NOT_ASKED
        return reasons.OF_1980 if statement.is_of_1980 else reasons.not_in(statement.families)
    if statement.starts_from_observed:
        return reasons.OBSERVED
    return reasons.OTHER_INPUTS if statement.result.results else reasons.OTHER_RESULT
