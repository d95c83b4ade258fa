"""Outputs that bear a result's name and are not that result. Wired, they would fail a right calculator."""

from collections.abc import Sequence

from conformance.adapters.candidates import Candidate
from conformance.discovery import reasons
from conformance.discovery.fitting import is_echo, responds
from conformance.discovery.picks import Pick
from conformance.discovery.statements import BASES, Statement, is_helper, is_makeshift
from conformance.discovery.wiring import Omission
from conformance.text import Text


def unless_bystander(pick: Pick, picks: Sequence[Pick], candidates: Sequence[Candidate]) -> Pick | Omission:
    if pick.trial == "agrees":
        return pick
    candidate = pick.tried.statement.candidate
    if is_helper(candidate) and not all(is_helper(other.tried.statement.candidate) for other in picks):
        # A step is meant to differ.
        differs = pick.fit.way.shape.is_named and not is_makeshift(candidate)
        why_not = reasons.DIFFERS + reasons.HELPER if differs else reasons.HELPER
        return Omission(pick.tried.statement.title, why_not, differs)
    why = _why_stored(pick, picks, candidates) or _why_not_its_result(pick, picks)
    if why == reasons.NOT_FILLED and _is_given_a_value(pick):
        return pick
    return Omission(pick.tried.statement.title, why) if why else pick


def _is_given_a_value(pick: Pick) -> bool:
    """A named result that only repeats an input was written by the call, and wrongly."""
    statement = pick.tried.statement
    is_input = _field_read(statement) in {_plain(slot.name) for slot in statement.candidate.inputs}
    is_named = pick.fit.way.shape.is_named and bool(statement.output.name) and statement.result.state in BASES
    return is_named and is_echo(pick.fit) and not is_input and not _takes_base(pick)


def _takes_base(pick: Pick) -> bool:
    return any(each.label.state in BASES for each in pick.tried.statement.inputs if each.label.quantity == "density")


def _why_stored(pick: Pick, picks: Sequence[Pick], candidates: Sequence[Candidate]) -> Text | None:
    """A getter that calculates nothing is a fault, unless something else is there to fill it."""
    statement = pick.tried.statement
    candidate = statement.candidate
    if not candidate.is_getter:
        return None
    if responds(pick.fit):
        # Where an object gives back a nameless argument as a factor, it is made of results.
        is_stored = _is_nameless(pick) and any(
            other.tried.statement.candidate.context == candidate.context
            and _is_nameless(other)
            and other.fit.way.shape.operation.result != "density"
            and is_echo(other.fit)
            for other in picks
        )
    else:
        fillers = [*candidate.inputs, *(slot for each in candidates if not each.is_getter for slot in each.outputs)]
        is_stored = is_echo(pick.fit) and _is_nameless(pick)
        is_stored |= _field_read(statement) in {_plain(slot.name) for slot in fillers}
    return reasons.STORED if is_stored else None


def _why_not_its_result(pick: Pick, picks: Sequence[Pick]) -> Text | None:
    """Of an object's fields, a call reads some and fills others; nothing but their behaviour tells which."""
    statement = pick.tried.statement
    working = [
        other
        for other in picks
        if other.tried is not pick.tried
        and other.tried.statement.candidate is statement.candidate
        and responds(other.fit)
    ]
    if not working:
        return None
    if not responds(pick.fit):
        return reasons.NOT_FILLED
    filled = {other.tried.statement.output.name for other in working}
    if any(each.slot.optional and each.slot.name in filled for each in pick.fit.way.shape.slots.values()):
        return reasons.OBSERVED
    # The nameless items of an array all go by the function's name, which can mean only one of them.
    is_outdone = any(other.op == pick.op and other.fit.cost < pick.fit.cost for other in working)
    return reasons.ANOTHER_ITEM if is_outdone and statement.goes_by_function else None


def _is_nameless(pick: Pick) -> bool:
    return all(each.is_silent for each in pick.fit.way.shape.slots.values())


def _field_read(statement: Statement) -> str:
    return _plain(statement.output.name or statement.candidate.name)


def _plain(name: str) -> str:
    return name.casefold().replace("_", "").removeprefix("get")
