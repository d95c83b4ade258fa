"""Choose among the fits: one family for the file, and one function for each operation.

Names decide whether a function is wired. How well it fits decides only what they leave open.
"""

from collections.abc import Iterator

from conformance.adapters.constants import class_of
from conformance.adapters.kinds import shell_word
from conformance.adapters.labels import read_label
from conformance.adapters.manifest import RESULT
from conformance.discovery import reasons
from conformance.discovery.bystanders import unless_bystander
from conformance.discovery.cases import NEAR, NO_FIT, PLAUSIBLE
from conformance.discovery.classes import classes_of, ignores_shared_switch
from conformance.discovery.fitting import Fit, is_echo, takes_observed_density
from conformance.discovery.matching import Tried, try_candidates
from conformance.discovery.picks import Pick
from conformance.discovery.products import API
from conformance.discovery.settings import product_switch
from conformance.discovery.sharing import share_classes
from conformance.discovery.source import Source
from conformance.discovery.statements import is_helper, is_makeshift, names_only_density
from conformance.discovery.untested import (
    far_from_all,
    from_observed,
    looks_like_an_operation,
    untested_products,
    with_unreached,
)
from conformance.discovery.wiring import Omission, Proposal, Wired, Wiring
from conformance.standards import CORE, STANDARDS
from conformance.text import Text

# In decades of misfit, against the first of the core documents.
_ANOTHER_FAMILY = 0.15
_ANOTHER_FORMULA = 0.7
_LACKS_IT = 0.3
_SEVERAL_CLASSES = 1.2
_NO_CLASS = 10
# In corrections, each some 2 % of the density.
_ANY_DENSITY = 20
_TRADE_UNITS = {"°API", "°F", "psi", "SG"}


def choose(source: Source) -> Wiring:
    findings = source.findings
    wiring = Wiring(name=findings.name, version=findings.version, notes=list(findings.notes))
    outcomes = list(try_candidates(source))
    tried = [each for each in outcomes if isinstance(each, Tried) and not each.is_from_observed]
    near = [each for each in tried if any(_qualifies(fit, NEAR) for fit in each.fits.values())]
    family = _family_of_file(near or tried, source)
    picked = [outcome for each in tried for outcome in _picks(each, family, _reach(each, near), source)]
    siblings = [outcome for outcome in picked if isinstance(outcome, Pick)]
    picked = [
        unless_bystander(each, siblings, findings.candidates) if isinstance(each, Pick) else each for each in picked
    ]
    picks = [outcome for outcome in picked if isinstance(outcome, Pick)]
    taken: set[tuple[str, str]] = set()
    wired_picks = []
    for pick in sorted(picks, key=_precedence):
        free = {standard: chosen for standard, chosen in pick.classes.items() if (standard, pick.op) not in taken}
        if not free:
            wiring.left_out.append(_second(pick, picks))
            continue
        taken |= {(standard, pick.op) for standard in free}
        wired_picks.append(pick)
        wiring.operations.append(_wired(Pick(pick.tried, pick.fit, free)))
        wiring.notes += [note for note in _notes(pick) if note not in wiring.notes]
    switches = {pick.tried.statement.candidate.key: product_switch(pick.tried.statement.inputs) for pick in picks}
    share_classes(wiring.operations, {key: switch.slot.key for key, switch in switches.items() if switch})
    order = [operation.id for standard in STANDARDS.values() for operation in standard.operations]
    wiring.operations.sort(key=lambda wired: order.index(f"{wired.standards[0]}/{wired.op}"))
    wiring.left_out += [
        from_observed(each, wiring.standards) for each in outcomes if isinstance(each, Tried) and each.is_from_observed
    ]
    wiring.left_out += [outcome for outcome in picked if isinstance(outcome, Omission)]
    uncalled = [each for each in outcomes if isinstance(each, Omission)]
    uncalled += [Omission(*each) for each in findings.left_out]
    is_whole = source.adapter != "workbook" and not (source.looking.only or source.looking.ops)
    wiring.left_out += with_unreached(uncalled, wiring) if is_whole else uncalled
    wiring.left_out.sort(key=lambda omission: (not omission.differs, not omission.is_unreached))
    wiring.untested_products = untested_products(wired_picks, wiring)
    if wiring.untested_products:
        wiring.notes.append(reasons.UNTESTED_VALUES.format(values=", ".join(wiring.untested_products)))
    return wiring


def _reach(tried: Tried, near: list[Tried]) -> float:
    """How far off it may be and still be wired. A right coefficient or helper does not excuse the main function."""
    main = [each for each in near if not is_helper(each.statement.candidate)]
    statement = tried.statement
    if tried in near or is_helper(statement.candidate):
        return NEAR if near else PLAUSIBLE
    gives_density = any(fit.way.shape.operation.result == "density" for each in main for fit in each.fits.values())
    is_main = statement.goes_by_function and names_only_density(statement.candidate.name)
    if is_main and not gives_density and looks_like_an_operation(tried):
        return _ANY_DENSITY
    return NEAR if main else PLAUSIBLE


def _qualifies(fit: Fit, reach: float) -> bool:
    shape = fit.way.shape
    if shape.is_named:
        return True
    if shape.is_special:
        return fit.best.agrees
    if shape.operation.name.removesuffix("_60f") == fit.statement.hint:
        reach = max(reach, PLAUSIBLE)
    elif shape.operation.result != "density" or fit.result.cost:
        reach = min(reach, PLAUSIBLE)
    return fit.best.share < reach and not (fit.is_chance or is_echo(fit))


def _family_cost(fit: Fit, source: Source) -> float:
    classes = classes_of(fit, source.looking.standards)
    if not classes:
        return fit.cost + _NO_CLASS
    found = min(chosen.misfit for chosen in classes.values())
    has_others = any(class_of(standard) != "crude" for standard in classes)
    if fit.family == API and {option.name for option in fit.way.units.values()} & _TRADE_UNITS:
        prior = -_ANOTHER_FAMILY
    elif fit.family == CORE[0]:
        prior = 0
    else:
        prior = (
            _ANOTHER_FAMILY * (1 + (fit.family == API))
            if found.agrees
            else _ANOTHER_FORMULA + 0.1 * (fit.family == API)
        )
    return fit.cost_at(found) + prior - _SEVERAL_CLASSES * has_others


def _family_of_file(tried: list[Tried], source: Source) -> str | None:
    costs = [{family: _family_cost(fit, source) for family, fit in each.fits.items()} for each in tried if each.fits]
    families = dict.fromkeys(family for each in costs for family in each)
    return min(
        families,
        key=lambda family: sum(each.get(family, min(each.values()) + _LACKS_IT) for each in costs),
        default=None,
    )


def _picks(tried: Tried, family: str | None, reach: float, source: Source) -> Iterator[Pick | Omission]:
    title = tried.statement.title
    ops = {fit.way.shape.operation.name for fit in tried.fits.values() if _qualifies(fit, reach)}
    fits = {name: fit for name, fit in tried.fits.items() if fit.way.shape.operation.name in ops}
    if not fits:
        is_mute = tried.complaint and all(fit.best.typical >= NO_FIT for fit in tried.fits.values())
        yield Omission(title, reasons.NO_ANSWER.format(why=tried.complaint)) if is_mute else far_from_all(tried)
        return
    best = min(fits.values(), key=lambda fit: _family_cost(fit, source))
    if source.looking.standards:
        chosen = list(fits.values())
    elif family in fits and (
        fits[family].way.shape.operation.name == best.way.shape.operation.name or not best.best.agrees
    ):
        chosen = [fits[family]]
    elif family == API and not tried.is_stated and not best.best.agrees:
        # Its α or F is a step of that calculation, and not a GOST's coefficient.
        yield Omission(title, reasons.not_in([API]))
        return
    else:
        chosen = [best]
    for fit in chosen:
        if any(map(takes_observed_density, fits.values())):
            yield Omission(title, reasons.OBSERVED)
            return
        classes = classes_of(fit, source.looking.standards)
        yield Pick(tried, fit, classes) if classes else Omission(title, reasons.ONE_GROUP)


def _precedence(pick: Pick) -> tuple[object, ...]:
    shape, statement = pick.fit.way.shape, pick.tried.statement
    return (
        is_echo(pick.fit),
        is_helper(statement.candidate),
        not shape.is_named,
        is_makeshift(statement.candidate),
        len(shape.guessed),
        len(pick.classes) > 1 and ignores_shared_switch(pick.fit),
        # A right function must not stand in for a wrong one that is offered for the same thing.
        not (shape.is_named and pick.trial == "differs" and pick.fit.best.share < PLAUSIBLE),
        pick.trial != "agrees",
        len(shape.fixed),
        -len(pick.classes),
        # Of two that nothing names, the further one is likelier a step of the other.
        0 if shape.is_named else round(pick.fit.cost, 1),
        statement.op != pick.op,
        len(read_label(statement.candidate.name).rest),
    )


def _second(pick: Pick, picks: list[Pick]) -> Omission:
    candidate = pick.tried.statement.candidate
    is_unique = all(
        other.tried.statement.candidate.name != candidate.name or other.tried.statement.candidate is candidate
        for other in picks
    )
    why = reasons.SECOND.format(
        op=pick.op, name=shell_word(candidate.name if is_unique and candidate.name else candidate.key)
    )
    differs = pick.trial == "differs"
    # A step or an approximation is meant to differ.
    is_suspect = differs and pick.fit.way.shape.is_named and not is_makeshift(candidate)
    return Omission(pick.tried.statement.title, reasons.DIFFERS + why if differs else why, is_suspect)


def _wired(pick: Pick) -> Wired:
    fit, statement = pick.fit, pick.tried.statement
    shape = fit.way.shape
    units = {name: option for name, option in (fit.way.units | {RESULT: fit.result}).items() if option.name}
    constants = {key: dict.fromkeys(pick.classes, setting) for key, setting in shape.spare.items()}
    guessed = set(shape.guessed)
    if (switch := product_switch(statement.inputs)) and all(chosen.value for chosen in pick.classes.values()):
        constants[switch.slot.key] = {name: chosen.value for name, chosen in pick.classes.items() if chosen.value}
        guessed |= {switch.slot.key for chosen in pick.classes.values() if chosen.is_guess}
    resolution = pick.resolution
    is_guessed = not shape.is_named or shape.is_one_of_several or statement.candidate.is_inferred
    proposals = [Proposal("units", name) for name, option in units.items() if option.is_guess]
    proposals += [Proposal("constants", key) for key in constants if key in guessed]
    proposals += [Proposal("order", pick.op)] * shape.order_is_guessed
    proposals += [Proposal("operations", pick.op)] * is_guessed
    proposals += [Proposal("resolution", pick.op)] * bool(resolution)
    if not pick.tried.is_stated and fit.family != CORE[0] and (fit.family not in CORE or CORE[0] in pick.tried.fits):
        proposals += [Proposal("standards", standard) for standard in pick.classes]
    return Wired(
        op=pick.op,
        standards=list(pick.classes),
        candidate=statement.candidate.key,
        result=statement.output.key,
        inputs={name: stated.slot.key for name, stated in shape.slots.items()},
        fixed=dict(shape.fixed),
        units={name: option.name for name, option in units.items()},
        constants=constants,
        resolution=resolution,
        proposals=proposals,
        trial=pick.trial,
    )


def _notes(pick: Pick) -> Iterator[Text]:
    fit, title = pick.fit, pick.tried.statement.title
    if not pick.tried.is_stated and fit.family == CORE[0]:
        yield reasons.ASSUMED.format(standard=fit.family)
    if pick.trial == "no_answer":
        yield reasons.SILENT.format(what=title, why=pick.tried.complaint)
    if len(pick.classes) > 1 and pick.trial == "differs" and ignores_shared_switch(fit):
        yield reasons.IGNORES_SWITCH.format(what=title)
    for standard, chosen in pick.classes.items():
        others = [
            other
            for each in pick.tried.fits.values()
            if each.way.shape.operation.name == pick.op
            for other, found in each.misfits[chosen.value].items()
            if found.agrees
        ]
        # Where a value of the switch names its class, another class is not what it is meant for.
        if chosen.value and not chosen.is_guess:
            others = [other for other in others if class_of(other) == class_of(standard)]
        if others and not chosen.misfit.agrees:
            yield reasons.FOLLOWS.format(what=title, wired=standard, other=others[0])
