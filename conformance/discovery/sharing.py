"""Operations that are the same for every class of product, such as CPL, follow the file's other operations."""

import numpy as np

from conformance.adapters.constants import family_of
from conformance.discovery.cases import expected_at, trial_cases
from conformance.discovery.wiring import Proposal, Wired
from conformance.standards import find_operation, operations_of


def share_classes(operations: list[Wired], switches: dict[str, str]) -> None:
    """`switches` has the key of each candidate's product switch."""
    standards = dict.fromkeys(standard for wired in operations for standard in wired.standards)
    for wired in operations:
        taken = {standard for other in operations if other.op == wired.op for standard in other.standards}
        first = wired.standards[0]
        more = [standard for standard in standards if standard not in taken and _is_alike(wired, first, standard)]
        if not more:
            continue
        wired.standards = [standard for standard in standards if standard in (*wired.standards, *more)]
        for values in wired.constants.values():
            values |= dict.fromkeys(more, values[first])
        # Its own answers cannot tell the values of the switch, and another operation's have.
        key = switches.get(wired.candidate)
        for other in operations:
            if key and other is not wired and set(other.constants.get(key, ())) >= set(wired.standards):
                wired.constants[key] = {standard: other.constants[key][standard] for standard in wired.standards}
                wired.proposals = [each for each in wired.proposals if each != Proposal("constants", key)]
                wired.proposals += [each for each in other.proposals if each == Proposal("constants", key)]
                break


def _is_alike(wired: Wired, first: str, second: str) -> bool:
    if family_of(first) != family_of(second) or wired.op not in operations_of(second):
        return False
    cases = trial_cases(find_operation(first, wired.op), tuple(wired.fixed.items()))
    one, other = (expected_at(find_operation(standard, wired.op), cases) for standard in (first, second))
    return not (np.abs(one.values - other.values) > one.allowance / 10).any()
