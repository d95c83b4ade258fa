"""What a candidate's names and comments state about its inputs and results. Nothing here is ever overruled."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from conformance.adapters.candidates import Candidate, Findings, Slot
from conformance.adapters.labels import Label, read_label, skeleton
from conformance.adapters.labels.spelling import pattern
from conformance.discovery.comments import commented, returned, returned_items, units_mentioned
from conformance.discovery.products import (
    Product,
    families_named,
    is_product_switch,
    product_named,
    with_stated_products,
)
from conformance.standards import OPERATIONS

BASES = ("15", "20", "60f", "base")
SPECIAL_STANDARDS = ("gost-8.599", "iso-9770")

_ACTS = pattern(
    "write|send|transmit|save|store|delete|remove|erase|clear|reset|open|close|connect|disconnect|start|stop|shutdown"
    "|reboot|exit|abort|kill|sleep|wait|delay|print|log|flash|upload|download|poll|read|fetch|set|init|main"
    "|запис~|отправ~|сохран~|удал~|сброс~|откр~|закр~|zapis~|otprav~|sbros~"
)
_EQUIPMENT = pattern("valve|relay|pump|port|socket|modbus|serial|device|sensor|eeprom|http|url|клапан~|насос~|порт")
_MAKESHIFT = pattern(
    "approx~|guess|estimat~|initial|first|next|step|iter~|pass|fast|quick|rough|simple|linear|old|legacy|deprecated"
    "|прибл~|итерац~|шаг|стар~|pribl~|shag"
)
_CALCULATES = pattern("calc~|comput~|conv~|corr~|reduc~|расч~|пересч~|привед~|ras[cs]h~|peres[cs]h~|prived~")
_TO = re.compile(r"(.*?) ?(?<!\S)(?:to|into|[bkv](?= (?:15|20|60|st|ct)))(?!\S) (.+)|(.*?[a-z5]) 2 ([a-z].*)")
_INSTITUTE = pattern(r"api(?! gravity)(?: 11(?:\.| )1| 2540)?")
_FROM = pattern("(.*?) ?(?:from|by|iz|po|из|по) (.+)")
_VERBS = pattern("get|calc~|comput~|find|eval~|do|oil|fn|func|расч~|вычисл~|ras[cs]h~")
_GAUGE = pattern("gauge|gage|barg|psig|[mk] ?pag|изб~|ати|izb~|excess")
# Programmers' spellings of what headings write with a slash or in Cyrillic.
_SPELLINGS = (
    (re.compile(r"(?i)(?<![a-z])(r|p|d|ro|po)_?(?=(?:15|20|60)(?!\d))"), "rho "),
    (re.compile(r"(?i)(?<![a-z])(?:obj?y?[eo]m|ob_?em)(?![a-z])"), "volume"),
    (re.compile(r"(?i)^(ctl(?!p$)|cpl)(?:[vpm]|ro)$"), r"\1"),
    (re.compile(r"(?i)(?<![a-z])areometr[a-z]?(?![a-z])"), "hydrometer "),
    (re.compile(r"(?i)^t_?grad\w*$"), "calibration temperature"),
    (re.compile(r"^to_?(?=[TP]|_?(?:temp|press|[tp]$))|(?<=[a-z_])(?:To|_to)$"), " target "),
    (re.compile(r"(?i)^pe(?=$|_|[km]pa|psi|bar)"), "equilibrium pressure "),
    (re.compile(r"(?i)(?<![a-z])betta(?![a-z])"), "beta"),
    (re.compile(r"(?i)^(rho|ro|beta|gamma)t$"), r"\1 at t"),
)
_OPERATIONS = {skeleton(operation.name): operation for operation in reversed(OPERATIONS)}


@dataclass(frozen=True, eq=False)
class Stated:
    """An input slot, with what is said of it."""

    slot: Slot
    label: Label
    is_gauge: bool = False

    @cached_property
    def is_switch(self) -> bool:
        if self.slot.type in ("boolean", "text", "enum"):
            return True
        return not self.label.quantity and (bool(self.slot.choices) or is_product_switch(self.slot))

    @cached_property
    def is_silent(self) -> bool:
        """It takes any number, and nothing says which."""
        return self.slot.type == "number" and not (self.is_switch or self.label.quantity or self.label.marks)


@dataclass(frozen=True)
class Statement:
    """One output of a candidate."""

    candidate: Candidate
    output: Slot
    inputs: tuple[Stated, ...]
    result: Label
    op: str | None
    """The operation whose very name it bears."""
    units: dict[str, str]
    """By quantity: the only unit that the comments mention."""
    families: list[str]
    product: Product | None
    goes_by_function: bool
    """Only the function's name and comment say what it is."""

    @property
    def title(self) -> str:
        key, name = self.candidate.key, self.candidate.name
        if len(self.candidate.outputs) > 1:
            return f"{key} → {self.output.name or self.output.key.removeprefix('return:')}"
        return key if name in key else f"{key} «{name}»"

    @property
    def starts_from_observed(self) -> bool:
        """It is a factor or coefficient of the observed density, and the operations take the base one."""
        states = {stated.label.state for stated in self.inputs if stated.label.quantity == "density"}
        return states == {"observed"} and self.result.quantity in ("ctl", "cpl", "ctpl", "expansion", "compressibility")

    def as_from_base(self) -> "Statement":
        inputs = (
            replace(each, label=replace(each.label, state="base")) if each.label.quantity == "density" else each
            for each in self.inputs
        )
        return replace(self, inputs=tuple(inputs))


def may_act(candidate: Candidate) -> bool:
    """Whether its name says that it does something besides calculating."""
    words = skeleton(candidate.name)
    verbs = [words.partition(" ")[0]] if read_label(candidate.name).quantity else words.split()
    if words.count(" ") and _ACTS.fullmatch(words.split()[1]) and not read_label(verbs[0]).quantity:
        verbs.append(words.split()[1])  # After a library's prefix: oil_write_density.
    return any(map(_ACTS.fullmatch, verbs)) or bool(_EQUIPMENT.search(words))


def is_makeshift(candidate: Candidate) -> bool:
    """Whether its name calls it a step, an approximation or an old version."""
    return bool(_MAKESHIFT.search(skeleton(f"{candidate.context.rpartition('.')[2]} {candidate.name}")))


def speaks_of_calculating(candidate: Candidate) -> bool:
    return bool(_named(candidate.name)[0].quantity or _CALCULATES.search(skeleton(candidate.name)))


def read_statement(candidate: Candidate, output: Slot, findings: Findings, file_name: str) -> Statement:
    by_function, source = _named(candidate.name)
    result = _output_labels(candidate)[candidate.outputs.index(output)]
    is_own = len(candidate.outputs) == 1 or not (output.name or result.quantity)
    if is_own:
        result = _merged(result, by_function)
        result = _merged(result, returned(candidate.about)) if not result.quantity or not result.state else result
    if _gives_base_density(candidate):
        source = Label(quantity="density", state="observed")
    families = families_named(
        f"{candidate.name}\n{candidate.about}",
        f"{candidate.context}\n{candidate.context_about}",
        findings.about,
        findings.name,
        file_name,
    )
    return Statement(
        candidate,
        output,
        _inputs(candidate, result, source),
        result,
        _operation_named(candidate.name if is_own else output.name, candidate, families),
        units_mentioned(findings.about) | units_mentioned(candidate.context_about) | units_mentioned(candidate.about),
        families,
        product_named(candidate.name) or product_named(candidate.context.rpartition(".")[2]),
        is_own,
    )


@lru_cache(maxsize=16)
def _output_labels(candidate: Candidate) -> list[Label]:
    labels = [_label(output) for output in candidate.outputs]
    listed = returned_items(candidate.about, len(labels))
    return [_merged(*pair) for pair in zip(labels, listed, strict=True)] if listed else labels


def _inputs(candidate: Candidate, result: Label, source: Label) -> tuple[Stated, ...]:
    """`source` is what the function says that it starts from."""
    inputs = [
        Stated(slot, _label(slot), bool(_GAUGE.search(skeleton(f"{slot.name} {slot.unit} {slot.about}"))))
        for slot in (with_stated_products(each, candidate.about) for each in candidate.inputs)
    ]
    densities = [stated for stated in inputs if stated.label.quantity == "density"]
    densities = densities or [stated for stated in inputs if stated.is_silent and not stated.slot.optional]
    if not densities and result.quantity:
        # Who has no ρ types p.
        return tuple(Stated(each.slot, Label()) if _may_be_rho(each) else each for each in inputs)
    if len(densities) == 1 and source.quantity == "density":
        [density] = densities
        return tuple(replace(each, label=_merged(each.label, source)) if each is density else each for each in inputs)
    return tuple(inputs)


def _may_be_rho(stated: Stated) -> bool:
    is_pressure = bool(stated.label.unit) or commented(stated.slot.about, None).quantity == "pressure"
    return stated.slot.name in ("p", "P") and not is_pressure


def _gives_base_density(candidate: Candidate) -> bool:
    """Then the density that it takes is the observed one, for its other results too."""
    labels = _output_labels(candidate)
    return len(labels) > 1 and any(label.quantity == "density" and label.state in ("15", "60f") for label in labels)


def _respelt(words: str) -> str:
    for spelling, usual in _SPELLINGS:
        words = spelling.sub(usual, words)
    return words


def _read(words: str) -> Label:
    return read_label(_respelt(words))


def _label(slot: Slot) -> Label:
    if slot.type in ("boolean", "text", "enum"):
        return Label()
    label = _read(f"{slot.name}, {slot.unit}" if slot.unit else slot.name)
    return _merged(label, commented(slot.about, label.quantity))


def _merged(first: Label, second: Label) -> Label:
    """The first, completed from the second where they speak of the same thing."""
    if first.quantity and second.quantity not in (None, first.quantity):
        return first
    return Label(
        quantity=first.quantity or second.quantity,
        state=second.state if first.state in (None, "base") and second.state else first.state,
        place=first.place or second.place,
        step=first.step or second.step,
        unit=first.unit or second.unit,
        absolute=first.absolute or second.absolute,
        marks=first.marks | second.marks,
    )


def _named(name: str) -> tuple[Label, Label]:
    """What a function's name says of its result, and of what it starts from: `rho15ToRho20`, `ctl_from_api`."""
    if " " in name.strip():
        # A cell's label.
        return _part(_respelt(name)), Label()
    words = _without_verbs(_respelt(name))
    if found := _TO.fullmatch(words):
        before, after = (part for part in found.groups() if part is not None)
        source, result = _part(before), _part(after)
        if source.quantity not in (None, "density") and not read_label(after).quantity:
            return replace(source, state=result.state), Label()
        return result if result.quantity or source.quantity != "density" else Label(quantity="density"), source
    if found := _FROM.fullmatch(words):
        source = _part(found[2])
        return _part(found[1]) if found[1] else Label(quantity=source.quantity), source
    # "API" is as often the institute.
    plain = _INSTITUTE.sub("", words)
    return _part(plain if read_label(plain).quantity else words), Label()


def _part(words: str) -> Label:
    """Conditions alone, as in `to15` or `fromStandard`, are a density's."""
    label = read_label(words)
    if label.state == "base" and re.search("correct|convert", words):
        # In a function's name that may mean either way.
        label = replace(label, state=None)
    if words in ("t", "temp", "temperature", "tp", "t p"):
        return Label(quantity="density", state="observed")
    return replace(label, quantity="density") if label.state and not label.quantity else label


def _without_verbs(name: str) -> str:
    return " ".join(_VERBS.sub(" ", skeleton(name)).split())


def _operation_named(name: str, candidate: Candidate, families: list[str]) -> str | None:
    """The longest name of an operation with which a name ends."""
    words = _without_verbs(name)
    ends = [known for known in _OPERATIONS if words == known or (" " in known and words.endswith(f" {known}"))]
    if not ends:
        return None
    operation = _OPERATIONS[max(ends, key=len)]
    # Any program may have an `api_gravity` or a `compressibility_factor` of its own.
    is_meant = operation.standard in families or (
        name == operation.name and {slot.name for slot in candidate.inputs} == set(operation.input_names)
    )
    return operation.name if operation.standard not in SPECIAL_STANDARDS or is_meant else None
