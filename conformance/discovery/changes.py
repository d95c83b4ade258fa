"""What a user's changes to a wiring could hide. The protocol must say it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from msgspec.structs import replace

from conformance.adapters.manifest import RESULT
from conformance.adapters.units import parse_unit, standard_unit
from conformance.discovery.source import Source
from conformance.discovery.statements import read_statement
from conformance.discovery.unit_options import stated_unit
from conformance.discovery.wiring import Omission, Proposal, Wired, Wiring
from conformance.discovery.writing import slot_of
from conformance.errors import WrongValueError
from conformance.standards import find_operation
from conformance.standards.model import Quantity
from conformance.text import Text

_TAKEN_OUT = Text(
    "its trial answers differ from the reference, and it was taken out by hand",
    "пробные результаты расходятся с опорными; исключено вручную",
)


def changed(source: Source, found: Wiring, operations: Sequence[Wired | None]) -> Wiring:
    """`operations` has each of those found as it is now, or None where it was taken out."""
    pairs = list(zip(found.operations, operations, strict=True))
    taken_out = [
        Omission(before.candidate, _TAKEN_OUT, differs=True)
        for before, now in pairs
        if not now and before.trial in ("differs", "no_answer") and not _was_proposed(before, "operations")
    ]
    # A log's columns are not changed by hand.
    is_open = source.findings.settled is None
    overruled = [each for before, now in pairs if now and is_open for each in _overruled(source, before, now)]
    return replace(
        found,
        operations=[now for now in operations if now],
        left_out=[*dict.fromkeys(taken_out), *found.left_out],
        overruled=list(dict.fromkeys(overruled)),
    )


def _was_proposed(wired: Wired, aspect: str) -> bool:
    return any(proposal.aspect == aspect for proposal in wired.proposals)


def _overruled(source: Source, before: Wired, now: Wired) -> Iterator[str]:
    """In symbols, which read alike in any language. A proposal, or a silence of the file, may be changed freely."""
    operation = find_operation(now.standards[0], now.op)
    output = slot_of(source, now, now.result, is_output=True)
    statement = read_statement(source.candidates[now.candidate], output, source.findings, source.path.stem)
    stated = {each.slot.key: each for each in statement.inputs}
    # One that was added by hand starts from no reading of the file.
    was_read = before.trial != "not_called"

    for item in (item for item in operation.inputs if item.name in now.inputs):
        key, unit = now.inputs[item.name], now.units.get(item.name, "")
        is_moved = key != before.inputs[item.name]
        is_new = is_moved or not was_read or unit != before.units.get(item.name, "")
        own = stated_unit(stated[key].label, statement, item.quantity)
        # Unless it is called gauge, a pressure in bar may be absolute.
        compared = unit if stated[key].is_gauge or own.endswith(" abs") else unit.removesuffix(" abs")
        if (is_moved and was_read and not _was_proposed(before, "order")) or (
            is_new and not item.choices and _differ(own, compared, item.quantity)
        ):
            yield f"{stated[key].slot.name or key} ← {_with_unit(item.symbol or item.name, unit, item.quantity)}"

    unit, is_moved = now.units.get(RESULT, ""), now.result != before.result
    is_new = is_moved or not was_read or unit != before.units.get(RESULT, "")
    if (is_moved and was_read and not _was_proposed(before, "operations")) or (
        is_new and _differ(statement.result.unit or "", unit, operation.result)
    ):
        yield f"{statement.title} → {_with_unit(operation.symbol or now.op, unit, operation.result)}"

    for key, settings in now.constants.items() if was_read else ():
        if Proposal("constants", key) not in before.proposals:
            others = (each.text for standard, each in settings.items() if each != before.constants[key][standard])
            yield from (f"{stated[key].slot.name or key} = {text}" for text in others)


def _differ(stated: str, chosen: str, quantity: Quantity) -> bool:
    # A unit of another quantity says nothing of this one.
    with suppress(WrongValueError):
        if stated:
            own, other = (parse_unit(name, quantity) if name else standard_unit(quantity) for name in (stated, chosen))
            return (own.scale, own.offset, own.reciprocal) != (other.scale, other.offset, other.reciprocal)
    return False


def _with_unit(symbol: str, unit: str, quantity: Quantity) -> str:
    name = unit or standard_unit(quantity).name
    return f"{symbol} ({name})" if name else symbol
