"""What a run cannot test, and its verdict must not seem to cover."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from conformance.adapters.calls.routes import NOT_PUBLIC
from conformance.adapters.constants import class_of
from conformance.discovery import reasons
from conformance.discovery.cases import NO_FIT, Misfit
from conformance.discovery.fitting import misfits_as_observed, responds, varies
from conformance.discovery.matching import Tried
from conformance.discovery.picks import Pick
from conformance.discovery.products import product_chosen
from conformance.discovery.settings import product_switch, switch_values
from conformance.discovery.statements import is_makeshift, operations_named, speaks_of_calculating
from conformance.discovery.wiring import Omission, Setting, Wiring

# In tolerances. Such a factor also carries the error at which the search for the base density stopped.
_SEARCH_ALLOWED = 3.0
_LAST_NAME = re.compile(r"\w+(?=\(|$)")


def from_observed(tried: Tried, standards: Sequence[str]) -> Omission:
    """A factor or coefficient of the observed density. No operation has it, so trial calls are all that it gets."""
    least: dict[str, Misfit] = {}
    for fit in filter(responds, tried.fits.values()):
        for value, misfits in misfits_as_observed(fit).items():
            for standard in misfits.keys() & standards:
                if value or class_of(standard) == (tried.statement.product or "crude"):
                    least[standard] = min(misfits[standard], least.get(standard, misfits[standard]))
    # With two temperatures, the density may be observed at one and the factor taken at the other.
    has_one_state = sum("t" in each.label.inputs for each in tried.statement.inputs) < 2
    differs = has_one_state and any(_SEARCH_ALLOWED < each.typical < NO_FIT for each in least.values())
    return Omission(tried.statement.title, reasons.DIFFERS + reasons.OBSERVED if differs else reasons.OBSERVED, differs)


def far_from_all(tried: Tried) -> Omission:
    """It names no one operation, and is near none. A gross fault looks so too, if it takes what an operation takes."""
    is_suspect = looks_like_an_operation(tried)
    why = reasons.DIFFERS + reasons.NOT_NEAR if is_suspect else reasons.NOT_NEAR
    return Omission(tried.statement.title, why, is_suspect)


def looks_like_an_operation(tried: Tried) -> bool:
    statement = tried.statement
    # One of several results goes by its own name: `calculate().k0` is no operation.
    is_plain = statement.goes_by_function or "result" in statement.result.marks
    name = statement.candidate.name if is_plain else statement.output.name
    return (
        {"density", "temperature"} <= {each.label.quantity for each in statement.inputs}
        and speaks_of_calculating(name)
        and not (is_makeshift(statement.candidate) or statement.result.place)
        and any(map(responds, tried.fits.values()))
    )


def with_unreached(omissions: Sequence[Omission], wiring: Wiring) -> Iterator[Omission]:
    """Of those that were never called: a right helper must not seem to speak for the main function."""
    wired = {each.op for each in wiring.operations}
    for omission in omissions:
        named = operations_named([omission.what, *_LAST_NAME.findall(omission.what)][-1])
        is_offered = omission.why not in (NOT_PUBLIC, reasons.OBSERVED, reasons.NOT_ASKED)
        yield replace(omission, is_unreached=is_offered and bool(named) and not wired & set(named))


def untested_products(picks: Sequence[Pick], wiring: Wiring) -> list[str]:
    used = {each for wired in wiring.operations for values in wired.constants.values() for each in values.values()}
    names = [name for pick in picks for name, value in _values_of_their_own(pick) if value not in used]
    names += [omission.what for omission in wiring.left_out if omission.why == reasons.ONE_GROUP]
    return list(dict.fromkeys(names))


def _values_of_their_own(pick: Pick) -> Iterator[tuple[str, Setting]]:
    """Those that name a product, or get answers that no wired value gets."""
    answers = pick.fit.answers
    switch = product_switch(pick.tried.statement.inputs)
    if not switch:
        return
    seen = {answers[chosen.value].tobytes() for chosen in pick.classes.values()}
    for name, value in switch_values(switch):
        own = answers.get(value)
        is_new = own is not None and own.tobytes() not in seen and varies(own)
        if is_new or product_chosen(name) not in (None, "crude"):
            yield name or f"{switch.slot.name or '?'} = {value.text}", value
        seen |= set() if own is None else {own.tobytes()}
