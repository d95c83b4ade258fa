"""Choose among a method's overloads: the one that loses least of the inputs, and never one of two equals."""

from dataclasses import dataclass

from conformance.adapters.calls.conversions import Conversions, Operand, Written
from conformance.adapters.calls.reflection import Parameter, Reflection, TypeMember
from conformance.adapters.calls.tree import Argument, Plain
from conformance.errors import WrongValueError
from conformance.text import Text

_ANSWERS = {"double": 0, "decimal": 10, "float": 20}
_NONE_FITS = Text(
    "the arguments ({given}) do not fit: {signatures}.", "аргументы ({given}) не подходят ни к чему из: {signatures}."
)
_AMBIGUOUS = Text(
    "the arguments fit these alike: {signatures}. Choose by a conversion, such as (float)rho.",
    "аргументы одинаково подходят к: {signatures}. Уточните выбор приведением типа, например (float)rho.",
)


@dataclass(frozen=True)
class Given:
    operand: Operand
    argument: Argument = Argument(Plain(None))  # noqa: RUF009

    @property
    def into(self) -> str:
        return self.argument.into


def choose(
    types: Reflection, conversions: Conversions, members: list[TypeMember], given: list[Given]
) -> tuple[TypeMember, list[Given | None], bool]:
    """The member, what each of its parameters gets, and whether another would have fitted too."""
    fitting, reasons = [], []
    for member in members:
        if (placed := _placed(member, given)) is None:
            continue
        costs = [_cost(types, conversions, *pair) for pair in zip(member.parameters, placed, strict=True)]
        if None not in costs:
            fitting.append(((not member.public, sum(filter(None, costs)), placed.count(None)), member, placed))
        elif (unfit := placed[costs.index(None)]) and not unfit.argument.mode:
            wanted = types.type(member.parameters[costs.index(None)].type)
            reasons.append(conversions.why_unfit(unfit.operand, wanted))
    if not fitting:
        shown = [f"{g.argument.mode} {g.into}" if g.argument.mode else conversions.shown(g.operand) for g in given]
        words = _NONE_FITS.format(given=", ".join(shown), signatures="; ".join(map(types.signature, members[:8])))
        raise WrongValueError(Text.verbatim(" ").join([words, *reasons[:1]]))
    least = min(rank for rank, _, _ in fitting)
    best = [(member, placed) for rank, member, placed in fitting if rank == least]
    if len(best) > 1:
        raise WrongValueError(_AMBIGUOUS.format(signatures="; ".join(types.signature(member) for member, _ in best)))
    return *best[0], len(fitting) > 1


def _placed(member: TypeMember, given: list[Given]) -> list[Given | None] | None:
    names = [parameter.name for parameter in member.parameters]
    placed: list[Given | None] = [None] * len(names)
    for position, item in enumerate(given):
        name = item.argument.name
        place = position if not name else names.index(name) if name in names else len(names)
        if place >= len(names) or placed[place]:
            return None
        placed[place] = item
    is_whole = all(item or parameter.default is not None for parameter, item in zip(member.parameters, placed))  # noqa: B905
    return placed if is_whole else None


def _cost(types: Reflection, conversions: Conversions, parameter: Parameter, item: Given | None) -> int | None:
    if item is None:
        return 0
    wanted = types.type(parameter.type)
    if parameter.mode != item.argument.mode:
        return None
    if parameter.mode and item.operand == Written(None):
        return _ANSWERS.get(wanted.kind, 30)
    return conversions.cost(item.operand, wanted)
