"""For which standards of its family a fit is wired, and with which value of the product switch."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from conformance.adapters.constants import class_of
from conformance.discovery.cases import NEAR, NO_FIT, Misfit
from conformance.discovery.fitting import Fit
from conformance.discovery.products import product_named, products_of
from conformance.discovery.settings import product_switch, switch_values
from conformance.discovery.wiring import Setting


class Chosen(NamedTuple):
    value: Setting | None
    is_guess: bool
    misfit: Misfit


def classes_of(fit: Fit, asked: Collection[str]) -> dict[str, Chosen]:
    """By standard. `asked` has those that the user named one by one.

    With no switch and no word of the product it is crude oil, however well another class fits: the constants of
    fuel oil used for crude are a common fault.
    """
    statement = fit.statement
    standards = list(next(iter(fit.misfits.values())))
    switch = product_switch(statement.inputs)
    names = products_of({value: name for name, value in switch_values(switch)}) if switch else {}
    unnamed = [value for value in fit.misfits if value and not names.get(value)]
    if "crude" in names.values() and switch and switch.slot.type != "boolean":
        # Beside named products, a name that is not understood may be any liquid.
        unnamed = [value for value in unnamed if any(each.agrees for each in fit.misfits[value].values())]
    groups = [value for value in fit.misfits if value and names.get(value) == "group"]
    if ignores_shared_switch(fit) and (only := statement.product or product_named(statement.candidate.about)):
        standards = [standard for standard in standards if class_of(standard) == only]
    chosen = {}
    for standard in standards:
        product = class_of(standard)
        stated = [value for value in fit.misfits if value and names.get(value) == product]
        if stated:
            chosen[standard] = Chosen(stated[0], False, fit.misfits[stated[0]][standard])
        elif guessed := _guessed(fit, standard, unnamed + groups * (product == "fuels"), groups):
            chosen[standard] = guessed
    if None in fit.misfits and len(chosen) < 2:
        own = statement.product or "crude"
        if own == "group":
            own = "fuels" if any(m.agrees for s, m in fit.misfits[None].items() if class_of(s) == "fuels") else own
        wanted = [
            standard
            for standard in standards
            if class_of(standard) == own or (standard in asked and not statement.product)
        ]
        alone = {standard: Chosen(None, False, fit.misfits[None][standard]) for standard in wanted}
        if not chosen or all(each.misfit.agrees for each in alone.values()) or not _is_better(chosen, alone):
            return alone
    return chosen


def ignores_shared_switch(fit: Fit) -> bool:
    """A global or a field is within every function's reach, and may be meant for others."""
    switch = product_switch(fit.statement.inputs)
    return switch is not None and switch.slot.optional and not _has_effect(fit)


def _has_effect(fit: Fit) -> bool:
    return len({answers.tobytes() for answers in fit.answers.values() if np.isfinite(answers).any()}) > 1


def _is_better(chosen: dict[str, Chosen], alone: dict[str, Chosen]) -> bool:
    return all(
        standard in alone and 5 * each.misfit.typical < alone[standard].misfit.typical
        for standard, each in chosen.items()
    )


def _guessed(fit: Fit, standard: str, values: list[Setting], groups: list[Setting]) -> Chosen | None:
    """The value that comes nearest to a class. A wrong formula is still nearer to its own class than to another."""
    misfits = {value: fit.misfits[value] for value in values if fit.misfits[value][standard].typical < NO_FIT}
    if class_of(standard) == "crude":
        nearest = min(misfits or values, key=lambda value: _rank(fit.misfits[value][standard]), default=None)
        return Chosen(nearest, True, fit.misfits[nearest][standard]) if nearest else None
    own = [value for value, each in misfits.items() if min(each, key=lambda other: each[other]) == standard]
    own.sort(key=lambda value: _rank(misfits[value][standard]))
    if not own:
        return None
    best = misfits[own[0]][standard]
    distinct = {fit.answers[value].tobytes() for value in own}
    # Several values near the fuels are their groups, none of which holds for every density.
    if not _has_effect(fit) or (not best.agrees and (len(distinct) > 1 or own[0] in groups or best.share > NEAR)):
        return None
    return Chosen(own[0], True, best)


def _rank(misfit: Misfit) -> float:
    """Of values that fit equally, the first is taken."""
    return round(misfit.typical, 2)
