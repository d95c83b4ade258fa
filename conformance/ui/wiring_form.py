"""Between a wiring and the fields of its form. A field's name starts with its operation's place."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from conformance.adapters.candidates import Candidate, Slot
from conformance.adapters.manifest import RESULT
from conformance.discovery import Discovery, LiveCase, Proposal, Setting, Wired, Wiring, changed, proposal_words
from conformance.reports.words import in_words
from conformance.standards import STANDARDS, Input, Operation, find_operation
from conformance.text import Text, number
from conformance.ui import declared, words
from conformance.ui.forms import Form
from conformance.ui.store import Typed

_ARGUMENT = Text("argument {number}", "аргумент {number}")
_RETURNED = Text("the returned value", "возвращаемое значение")
_SLOT_TWICE = Text("Another input goes there already.", "Сюда уже подаётся другая величина.")
_OP_TWICE = Text(
    "This operation is ticked twice. Keep one of them.", "Эта операция отмечена дважды. Оставьте одну из них."
)
_TOO_FEW = Text(
    "That takes {has} numbers, and this operation has {needs} inputs.",
    "Числовых параметров там: {has}, а у этой операции входных величин: {needs}.",
)
_WIRED_ALREADY = Text(
    "That is wired as this operation already. Change it above.",
    "Она уже подключена как эта операция. Измените подключение выше.",
)
_FOLLOWS = Text("It is meant to follow {title}", "Расчёт должен выполняться по {title}")
_CALCULATES = Text("{name} calculates this: {meaning}", "{name} вычисляет следующее: {meaning}")
_OVERRULED = Text(
    "The file states otherwise, so the protocol will carry a reservation: {names}.",
    "В файле указано иное, поэтому в протоколе будет оговорка: {names}.",
)
_TAKEN_OUT = Text(
    "Its trial answers differ from the reference. The protocol will say that it was left out.",
    "Пробные результаты расходятся с опорными. В протоколе будет сказано, что они исключены из проверки.",
)
_OF_OPERATION = Text.verbatim("{what} ({op})")


class Card(NamedTuple):
    wired: Wired
    operation: Operation
    candidate: Candidate
    slots: dict[str, Text]
    """The labels of its inputs' slots, by key."""
    outputs: dict[str, Text]
    is_used: bool


def operation_of(wired: Wired) -> Operation:
    return find_operation(wired.standards[0], wired.op)


def initial(wiring: Wiring, cases: Mapping[str, LiveCase]) -> Typed:
    lang = words.language()
    fields = {"name": wiring.name, "version": wiring.version}
    for place, wired in enumerate(wiring.operations):
        own = {"use": "on", f"slot.{RESULT}": _option(wired.result)}
        own |= {f"slot.{name}": _option(key) for name, key in wired.inputs.items()}
        own |= {f"unit.{name}": unit for name, unit in wired.units.items()}
        own |= {"resolution": number(wired.resolution, lang)} if wired.resolution else {}
        for row, settings in enumerate(wired.constants.values()):
            own |= {f"constant.{row}.{standard}": setting.text for standard, setting in settings.items()}
        if wired.op in cases:
            own |= {f"try.{name}": number(value, lang) for name, value in cases[wired.op].inputs.items()}
        fields |= {f"{place}.{name}": value for name, value in own.items()}
    return Form(fields).typed


def _option(key: str) -> str:
    """A key as a form carries it: any text survives this, an empty one too."""
    return "k" + key.encode("utf-8", "replace").hex()


class Edited:
    """The wiring that a form states. Discovery's own stays as it was."""

    option = staticmethod(_option)

    def __init__(self, found: Discovery, form: Form) -> None:
        self.found, self.form = found, form
        self.is_editable = found.source.findings.settled is None
        """A log's columns were settled by its headings and the user's answers."""
        self.cards = [self._card(place, wired) for place, wired in enumerate(found.wiring.operations)]
        used = [card for card in self.cards if card.is_used]
        self.operations = [card.operation for card in used]
        self.proposals = list(dict.fromkeys(self._words(card, item) for card in used for item in card.wired.proposals))
        """A box's value is its sentence, so a tick never confirms what was changed after it."""
        self.ranges, self.steps = declared.read_limits(form, self.operations)
        kept = [replace(card.wired, proposals=self._unconfirmed(card)) if card.is_used else None for card in self.cards]
        wiring = changed(found.source, found.wiring, kept)
        self.wiring = replace(wiring, name=form.text("name") or found.wiring.name, version=form.text("version"))
        taken: set[tuple[str, str]] = set()
        for place, card in enumerate(self.cards):
            own = {(standard, card.wired.op) for standard in card.wired.standards if card.is_used}
            if own & taken:
                form.refuse(f"{place}.use", _OP_TWICE)
            taken |= own

    @staticmethod
    def options(labels: Mapping[str, Text]) -> dict[str, Text]:
        return {_option(key): label for key, label in labels.items()}

    @property
    def candidates(self) -> dict[int, str]:
        """By place, for wiring one by hand."""
        return {
            place: each.key if each.name in each.key else f"{each.key} — {each.name}"
            for place, each in enumerate(self.found.source.candidates.values())
        }

    @property
    def logged_inputs(self) -> list[Input]:
        """Those that have a column in a log."""
        names = {name for card in self.cards for name in card.wired.inputs}
        return [item for item in declared.measured_inputs(self.operations) if item.name in names]

    def warning(self, place: int) -> Text | None:
        """Of the reservation that one card's changes will bring."""
        card, alone = self.cards[place], Wiring(operations=[self.found.wiring.operations[place]])
        own = changed(self.found.source, alone, [card.wired if card.is_used else None])
        if own.overruled:
            return _OVERRULED.format(names="; ".join(own.overruled))
        return _TAKEN_OUT if own.left_out else None

    def _unconfirmed(self, card: Card) -> list[Proposal]:
        confirmed = self.form.all("confirmed")
        return [item for item in card.wired.proposals if _option(self._words(card, item).en) not in confirmed]

    def _words(self, card: Card, proposal: Proposal) -> Text:
        if proposal.aspect == "standards" and proposal.name in STANDARDS:
            return _FOLLOWS.format(title=STANDARDS[proposal.name].title)
        if proposal.aspect == "operations":
            return _CALCULATES.format(name=card.candidate.key, meaning=in_words(card.operation.meaning))
        wired = card.wired
        if proposal.aspect == "units" and self.is_editable:
            return self._unit_words(card, proposal.name)
        what = words.capital(proposal_words(self.found.source, wired, proposal))
        return _OF_OPERATION.format(what=what, op=card.operation.short_name) if self.is_editable else what

    def _unit_words(self, card: Card, name: str) -> Text:
        quantity = declared.quantities_by_slot(card.operation).get(name, card.operation.result)
        unit = card.wired.units.get(name, "")
        symbol = next((item.symbol for item in card.operation.inputs if item.name == name), card.operation.symbol)
        return Text("The unit of {symbol} is {unit}", "Единица величины {symbol} — {unit}").format(
            symbol=symbol or name, unit=declared.unit_options(quantity, unit)[unit]
        )

    def _card(self, place: int, wired: Wired) -> Card:
        form, operation = self.form, operation_of(wired)
        candidate = self.found.source.candidates[wired.candidate]
        slots = {
            slot.key: self._label(slot, candidate, _ARGUMENT.format(number=n))
            for n, slot in enumerate(candidate.inputs, 1)
        }
        outputs = {slot.key: self._label(slot, candidate, _RETURNED) for slot in candidate.outputs}
        if not self.is_editable:
            return Card(wired, operation, candidate, slots, outputs, is_used=True)

        def key_of(name: str, labels: Mapping[str, Text], usual: str) -> str:
            keys = {_option(key): key for key in labels}
            return keys.get(form.choice(f"{place}.slot.{name}", keys) or "", usual)

        inputs: dict[str, str] = {}
        for name, usual in wired.inputs.items():
            if (key := key_of(name, slots, usual)) in inputs.values():
                form.refuse(f"{place}.slot.{name}", _SLOT_TWICE)
            inputs[name] = key
        units = {}
        for name, quantity in declared.quantities_by_slot(operation).items():
            choices = declared.unit_options(quantity, wired.units.get(name, ""))
            units[name] = form.choice(f"{place}.unit.{name}", choices, needed=False) or ""
        constants = {
            key: {
                standard: Setting(form.text(f"{place}.constant.{row}.{standard}", needed=True), setting.is_text)
                for standard, setting in settings.items()
            }
            for row, (key, settings) in enumerate(wired.constants.items())
        }
        edited = replace(
            wired,
            inputs=inputs,
            result=key_of(RESULT, outputs, wired.result),
            units={name: unit for name, unit in units.items() if unit},
            constants=constants,
            resolution=form.number(f"{place}.resolution", positive=True),
        )
        return Card(edited, operation, candidate, slots, outputs, bool(form[f"{place}.use"]))

    def _label(self, slot: Slot, candidate: Candidate, nameless: Text) -> Text:
        if self.found.source.adapter in ("workbook", "log"):
            # The card names the worksheet.
            place = slot.key.removeprefix(f"{candidate.key.rpartition('!')[0]}!")
            return Text.verbatim(f"{place} — {slot.name}" if slot.name and slot.name != slot.key else place)
        return Text.verbatim(slot.name) if slot.name else nameless


def added(found: Discovery, form: Form, addable: Sequence[Operation]) -> Wired | None:
    """An operation that the user wires by hand. Its inputs start in the order of the slots."""
    candidates = list(found.source.candidates.values())
    place, name = form.choice("add.candidate", range(len(candidates))), form.choice("add.op", declared.by_name(addable))
    if place is None or name is None:
        return None
    candidate, editions = candidates[place], declared.by_name(addable)[name]
    numbers, names = [slot for slot in candidate.inputs if slot.type in ("number", "integer")], editions[0].input_names
    if len(numbers) < len(names) or not candidate.outputs:
        form.refuse("add.candidate", _TOO_FEW.format(has=len(numbers), needs=len(names)))
        return None
    standards, inputs = declared.standards_of(editions), dict(zip(names, (slot.key for slot in numbers), strict=False))
    # A second card starts from no reading of the file, so it could overrule the file with no reservation.
    twins = (each for each in found.wiring.operations if (each.candidate, each.op) == (candidate.key, name))
    if any(set(each.standards) & set(standards) for each in twins):
        form.refuse("add.candidate", _WIRED_ALREADY)
        return None
    constants = {
        slot.key: dict.fromkeys(standards, Setting(slot.choices[0].value if slot.choices else "0", slot.type == "text"))
        for slot in candidate.inputs
        if not slot.optional and slot.key not in inputs.values()
    }
    result = candidate.outputs[0].key
    return Wired(
        op=name, standards=standards, candidate=candidate.key, result=result, inputs=inputs, constants=constants
    )
