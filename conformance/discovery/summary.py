"""What discovery found and left out, in words."""

from collections.abc import Iterator

from conformance.adapters.candidates import Slot
from conformance.adapters.manifest import RESULT
from conformance.discovery.source import Source
from conformance.discovery.wiring import Proposal, Trial, Wired, Wiring
from conformance.discovery.writing import slot_of
from conformance.standards import find_operation
from conformance.text import Text

_MOST_LISTED = 25
_FOUND = Text("Found in {name}:", "Найдено в {name}:")
_TRIALS: dict[Trial, Text] = {
    "agrees": Text("trial answers agree with the reference", "пробные результаты совпадают с опорными"),
    "differs": Text(
        "trial answers DIFFER from the reference; the run will look for the cause",
        "пробные результаты РАСХОДЯТСЯ с опорными; причину поищет прогон",
    ),
    "no_answer": Text("NO NUMBER in the trial calls", "в пробных вызовах ЧИСЛО НЕ ПОЛУЧЕНО"),
}
_ONLY_AT = Text("no {name}: tested at {value} only", "{name} не задаётся: проверяется только при {value}")
_ARGUMENT = Text("argument {number}", "аргумент {number}")
_RESULT = Text("result", "результат")
_PROPOSED = Text("proposed, to be confirmed: {what}", "предложено, требует подтверждения: {what}")
_ASPECTS = {
    "standards": Text("the standard", "стандарт"),
    "operations": Text("what it calculates", "вычисляемая величина"),
    "order": Text("the order of arguments", "порядок аргументов"),
    "units": Text("{name} in {value}", "единица {name} — {value}"),
    "constants": Text("the value of {name}", "значение {name}"),
    "resolution": Text("rounding to {value}", "округление до {value}"),
}
_LEFT_OUT = Text("Left out:", "Не включено:")
_MORE = Text("and {count} more", "и ещё {count}")
_COMMA = Text.verbatim(", ")


def summary(source: Source, wiring: Wiring) -> Iterator[Text]:
    """Lines, with an empty one after each part."""
    if wiring.operations:
        yield _FOUND.format(name=source.path.name)
        for wired in wiring.operations:
            meaning = find_operation(wired.standards[0], wired.op).meaning
            yield Text.verbatim("  {op}: {meaning}").format(op=wired.op, meaning=meaning)
            yield from (Text.verbatim("    ") + line for line in _details(source, wired))
        yield Text.verbatim("")
    if wiring.left_out:
        yield _LEFT_OUT
        for omission in wiring.left_out[:_MOST_LISTED]:
            yield Text.verbatim("  {what}: {why}").format(what=omission.what, why=omission.why)
        if len(wiring.left_out) > _MOST_LISTED:
            yield Text.verbatim("  ") + _MORE.format(count=len(wiring.left_out) - _MOST_LISTED)
        yield Text.verbatim("")
    if wiring.notes:
        yield from wiring.notes
        yield Text.verbatim("")


def proposal_words(source: Source, wired: Wired, proposal: Proposal) -> Text:
    """What the user is asked to confirm, in lower case."""
    name, value = Text.verbatim(proposal.name), wired.units.get(proposal.name, "") or wired.resolution or ""
    if proposal.aspect == "constants" and proposal.name in wired.constants:
        name = _called(source, wired, slot_of(source, wired, proposal.name))
    if proposal.aspect == "resolution" and not wired.resolution:
        return Text("the rounding of {name}", "округление {name}").format(name=name)
    return _ASPECTS[proposal.aspect].format(
        name=_RESULT if proposal.name == RESULT else name,
        value=wired.resolution if proposal.aspect == "resolution" else value,
    )


def _called(source: Source, wired: Wired, slot: Slot) -> Text:
    if source.adapter in ("workbook", "log"):
        return Text.verbatim(f"{slot.key} «{slot.name}»" if slot.name and slot.name != slot.key else slot.key)
    if slot.name:
        return Text.verbatim(f"{slot.holder}.{slot.name}" if slot.holder else slot.name)
    arguments = [each for each in source.candidates[wired.candidate].inputs if not (each.name and each.optional)]
    return _ARGUMENT.format(number=arguments.index(slot) + 1)


def _details(source: Source, wired: Wired) -> Iterator[Text]:
    candidate = source.candidates[wired.candidate]
    output = slot_of(source, wired, wired.result, is_output=True)
    name = output.name or candidate.name
    is_told = name in candidate.key and not (output.name and len(candidate.outputs) > 1)
    yield Text.verbatim(candidate.key if is_told else f"{candidate.key} → {name}")
    parts = []
    for name, key in wired.inputs.items():
        unit = f" ({wired.units[name]})" if name in wired.units else ""
        parts.append(
            Text.verbatim(f"{name} ← ") + _called(source, wired, slot_of(source, wired, key)) + Text.verbatim(unit)
        )
    parts += [_ONLY_AT.format(name=name, value=value) for name, value in wired.fixed.items()]
    parts += [_RESULT + Text.verbatim(f" ({wired.units[RESULT]})")] if RESULT in wired.units else []
    yield _COMMA.join(parts)
    if not wired.constants:
        yield Text.verbatim(", ".join(wired.standards))
    for standard in wired.standards if wired.constants else ():
        settings = [
            _called(source, wired, slot_of(source, wired, key)) + Text.verbatim(f" = {values[standard].text}")
            for key, values in wired.constants.items()
        ]
        yield Text.verbatim(f"{standard}: ") + _COMMA.join(settings)
    if wired.proposals:
        words = dict.fromkeys(proposal_words(source, wired, proposal) for proposal in wired.proposals)
        yield _PROPOSED.format(what=_COMMA.join(words))
    if wired.trial in _TRIALS:
        yield _TRIALS[wired.trial]
