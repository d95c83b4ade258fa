"""What a candidate's names and comments state about its inputs and results. Nothing here is ever overruled."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from conformance.adapters.candidates import Candidate, Findings, Slot
from conformance.adapters.labels import Label, read_label, skeleton
from conformance.adapters.labels.spelling import pattern
from conformance.discovery.comments import commented, is_loose, pressure_kind, returned, returned_items, units_mentioned
from conformance.discovery.identifiers import respelt
from conformance.discovery.products import (
    Product,
    families_named,
    is_product_switch,
    names_1980,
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
_OF_RESULT = pattern("out|output|result|target|to")
_SENSOR = pattern("sensor")
_STEP = pattern("guess|initial|first|next|step|iter|iteration|pass|итераци[яию]|шаг|shag")
_MAKESHIFT = pattern("approx~|estimat~|fast|quick|rough|simple|linear|old|legacy|deprecated|прибл~|стар~|pribl~")
_CALCULATES = pattern(
    "(?:re)?calc~|comput~|conv~|corr~|reduc~|compens~|расс?ч~|пересч~|приве[дс]~|rass?[cs]h~|peres[cs]h~|prive[ds]~"
)
_TO = re.compile(r"(.*?) ?(?<!\S)(?:to|into|[bkv](?= (?:15|20|60|st|ct)))(?!\S) (.+)|(.*?[a-z5]) 2 ([a-z].*)")
_INSTITUTE = pattern(r"api(?! gravity)(?: 11(?:\.| )1| 2540)?")
_FROM = pattern("(.*?) ?(?:from|by|iz|po|из|по) (.+)")
_VERBS = pattern("get|calc~|comput~|find|eval~|do|oil|fn|func|расч~|вычисл~|ras[cs]h~")
_GAUGE = pattern("gauge|gage|barg|psig|[mk] ?pag|изб~|ати|izb~|excess")
_ENDS_IN_UNIT = re.compile(r"(.+?)(?<! per)(?: from| in)? ((?:m|k) ?pa|bar|psi|celsius|fahrenheit|kelvin)g?")
_OF_CONDITIONS = ("density", "ctl", "cpl", "ctpl", "compressibility", "volume", "mass")
_HYDROMETER = pattern("hydrom~|ареом~")
_AFTER_GLASS = pattern("corrected|исправл~|скорр~")
# The petroleum measurement tables, by number.
_TABLE = re.compile(r"(?:astm |api )?(?:table|tab|t) (5[349]|[56]|2[34])(?: [abd])?")
_TABLE_RESULTS = {"53": "density 15", "59": "density 20", "5": "density 60 f", "23": "density 60 f"}
_OPERATIONS = {skeleton(operation.name): operation for operation in reversed(OPERATIONS)}


@dataclass(frozen=True, eq=False)
class Stated:
    """An input slot, with what is said of it."""

    slot: Slot
    label: Label
    is_gauge: bool = False
    selects: Label | None = None
    """Of a switch of units, narrowed to one value: that value's quantity and unit."""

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
    hint: str | None = None
    """The factor that a loose name, such as `tempCorrection`, suggests and does not state."""
    is_of_1980: bool = False
    """It names the tables of 1980, and so is not to be held to those of 2004."""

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
        from_base = ("ctl", "cpl", "ctpl", "expansion", "compressibility", "volume")
        return states == {"observed"} and self.result.quantity in from_base

    @property
    def reads_hydrometer(self) -> bool:
        """Its density is a hydrometer's reading, so leaving out the glass is a fault, and no other operation."""
        densities = [each for each in self.inputs if each.label.quantity == "density" or each.is_silent]
        words = skeleton(" ".join([respelt(self.candidate.name), *(respelt(each.slot.name) for each in densities)]))
        comments = skeleton(" ".join(each.slot.about for each in densities))
        is_calibrated = any(each.label.inputs == ("t_cal",) for each in self.inputs)
        is_named = any(_HYDROMETER.search(text) and not _AFTER_GLASS.search(text) for text in (words, comments))
        # A hydrometer floats in an open vessel. A sheet or an object may hold both ways of measuring.
        has_others = sum(not each.is_silent and each.label.state not in BASES for each in densities) > 1
        has_pressure = any(each.label.quantity == "pressure" for each in self.inputs)
        is_from_base = all(each.label.state in BASES for each in densities)
        return (is_calibrated or is_named) and not (has_others or has_pressure or is_from_base)

    def as_from_base(self) -> "Statement":
        inputs = (
            replace(each, label=replace(each.label, state="base")) if each.label.quantity == "density" else each
            for each in self.inputs
        )
        return replace(self, inputs=tuple(inputs))


def operations_named(name: str) -> tuple[str, ...]:
    """Those whose result a function's name alone says that it gives."""
    label, source = _named(name)
    is_change_of_unit = bool(label.unit or source.unit) and label.quantity == "density" and not label.state
    if is_change_of_unit or _ACTS.fullmatch(skeleton(name).partition(" ")[0]):
        return ()
    if label.quantity in ("ctl", "cpl", "ctpl") or (label.quantity == "density" and label.state in BASES):
        return label.results
    return tuple(each.name for each in OPERATIONS if each.result == "density") if names_only_density(name) else ()


def may_act(candidate: Candidate) -> bool:
    """Whether its name says that it does something besides calculating."""
    words = skeleton(candidate.name)
    verbs = [words.partition(" ")[0]] if read_label(candidate.name).quantity else words.split()
    if words.count(" ") and _ACTS.fullmatch(words.split()[1]) and not read_label(verbs[0]).quantity:
        verbs.append(words.split()[1])  # After a library's prefix: oil_write_density.
    if any(_label(slot).quantity == "density" and not slot.optional for slot in candidate.inputs):
        words = _SENSOR.sub("", words)  # It is given the sensor's value, so it need not ask for it.
    return any(map(_ACTS.fullmatch, verbs)) or bool(_EQUIPMENT.search(words))


def is_makeshift(candidate: Candidate) -> bool:
    """Whether its name calls it a step, an approximation or an old version."""
    words = skeleton(f"{candidate.context.rpartition('.')[2]} {candidate.name}")
    return bool(_MAKESHIFT.search(words) or _STEP.search(words))


def is_helper(candidate: Candidate) -> bool:
    """Whether the file keeps it to itself, or its name calls it a part of an iteration."""
    return candidate.is_internal or bool(_STEP.search(skeleton(candidate.name)))


def speaks_of_calculating(name: str) -> bool:
    return bool(_named(name)[0].quantity or _CALCULATES.search(skeleton(name)))


def names_only_density(name: str) -> bool:
    """Whether it says that it calculates, or gives a density, and nothing else: not `clampDensity`."""
    label = read_label(_CALCULATES.sub(" ", _without_verbs(respelt(name))))
    is_plain = not (label.rest or label.marks - {"result"})
    return is_plain and label.quantity in ("density", None) and speaks_of_calculating(name)


def read_statement(candidate: Candidate, output: Slot, findings: Findings, file_name: str) -> Statement:
    name, named_units = _without_input_units(candidate.name)
    by_function, source = _named(name)
    hint = None
    if _only_hints(name, by_function, candidate):
        by_function, hint = Label(), by_function.quantity
    result = _output_labels(candidate)[candidate.outputs.index(output)]
    is_own = len(candidate.outputs) == 1 or not (output.name or result.quantity)
    if is_own:
        result = _merged(result, by_function)
        result = _merged(result, _said_to_return(candidate)) if not result.quantity or not result.state else result
    if _gives_base_density(candidate):
        source = Label(quantity="density", state="observed")
    families = families_named(
        f"{candidate.name}\n{candidate.about}",
        f"{candidate.context}\n{candidate.context_about}",
        findings.about,
        findings.name,
        file_name,
    )
    inputs = _inputs(candidate, result, source)
    named_units |= {str(each.selects.quantity): each.selects.unit for each in inputs if each.selects}
    about = (candidate.about, candidate.context_about, findings.about)
    return Statement(
        candidate,
        output,
        tuple(_with_pressure_kind(each, about) for each in inputs),
        result,
        _operation_named(candidate.name if is_own else output.name, candidate, families),
        {quantity: unit for text in about[::-1] for quantity, unit in units_mentioned(text).items()} | named_units,
        families,
        product_named(candidate.name) or product_named(candidate.context.rpartition(".")[2]),
        is_own,
        hint if is_own else None,
        not families and any(map(names_1980, (candidate.name, *about))),
    )


def _said_to_return(candidate: Candidate) -> Label:
    """A comment that names the density which it takes does not speak of its result."""
    label = returned(candidate.about)
    taken = {(each.quantity, each.state) for each in map(_label, (s for s in candidate.inputs if not s.optional))}
    return Label() if label.state in BASES and (label.quantity, label.state) in taken else label


def _without_input_units(name: str) -> tuple[str, dict[str, str]]:
    """A function's name may end in the unit of an input: `cplBar`, `rho15FromFahrenheit`."""
    found = _ENDS_IN_UNIT.fullmatch(skeleton(name)) if " " not in name.strip() else None
    if not found or _named(found[1].replace(" ", "_"))[0].quantity not in _OF_CONDITIONS:
        return name, {}
    unit = read_label(found[2])
    if unit.quantity == "temperature" and found[1][-1].isdigit() and " from " not in found[0]:
        return name, {}  # That of the base: `densityAt15Celsius`.
    return found[1].replace(" ", "_"), {str(unit.quantity): unit.unit}


def _only_hints(name: str, label: Label, candidate: Candidate) -> bool:
    if " " in name.strip() or candidate.is_getter:
        return False
    if label.quantity in ("temperature", "pressure"):
        # `correctForTemperature` gives no temperature.
        return any(_label(slot).quantity == "density" for slot in candidate.inputs)
    return is_loose(label, respelt(name))


def _with_pressure_kind(stated: Stated, comments: tuple[str, ...]) -> Stated:
    """Gauge or absolute, by the nearest comment that tells."""
    if stated.label.quantity != "pressure" or stated.is_gauge or stated.label.absolute or stated.label.marks:
        return stated
    kind = next(filter(None, map(pressure_kind, comments)), None)
    if kind == "absolute":
        return replace(stated, label=replace(stated.label, absolute=True))
    return replace(stated, is_gauge=kind == "gauge")


@lru_cache(maxsize=16)
def _output_labels(candidate: Candidate) -> list[Label]:
    labels = [_label(output) for output in candidate.outputs]
    listed = returned_items(candidate.about, len(labels))
    return [_merged(*pair) for pair in zip(labels, listed, strict=True)] if listed else labels


def _inputs(candidate: Candidate, result: Label, source: Label) -> tuple[Stated, ...]:
    """`source` is what the function says that it starts from."""
    inputs = [
        _switch_of_units(slot)
        or Stated(slot, _label(slot), bool(_GAUGE.search(skeleton(f"{respelt(slot.name)} {slot.unit} {slot.about}"))))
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


def _switch_of_units(slot: Slot) -> Stated | None:
    """It is set to the standard's unit if it has that, and not to whichever fits."""
    words = skeleton(slot.name)
    noun = "temperature" if "temp" in words else ""
    labels = {choice: read_label(f"{noun} {choice.name}") for choice in slot.choices}
    units = [(choice, label) for choice, label in labels.items() if label.unit]
    quantities = {label.quantity for _, label in units}
    if len(units) < 2 or len(quantities) > 1 or _OF_RESULT.search(words):
        return None
    choice, label = min(units, key=lambda each: each[1].unit not in ("kg/m³", "°C", "MPa"))
    return Stated(replace(slot, choices=(choice,), optional=False), Label(), selects=label)


def _may_be_rho(stated: Stated) -> bool:
    is_pressure = bool(stated.label.unit) or commented(stated.slot.about, None).quantity == "pressure"
    return stated.slot.name in ("p", "P") and not is_pressure


def _gives_base_density(candidate: Candidate) -> bool:
    """Then the density that it takes is the observed one, for its other results too."""
    labels = _output_labels(candidate)
    return len(labels) > 1 and any(label.quantity == "density" and label.state in ("15", "60f") for label in labels)


def _read(words: str) -> Label:
    label = read_label(words)
    # `densityKg` gives half of a unit.
    return replace(label, unit="") if label.quantity == "density" and label.unit in ("kg", "lb", "m³", "L") else label


def _label(slot: Slot) -> Label:
    if slot.type in ("boolean", "text", "enum"):
        return Label()
    label = _read(respelt(f"{slot.name}, {slot.unit}" if slot.unit else slot.name))
    if not label.quantity and label.state == "base" and slot.default in ("15", "20", "15.0", "20.0"):
        label = replace(label, quantity="temperature")
    label = _merged(label, commented(slot.about, label.quantity))
    return _merged(label, _read(respelt(slot.holder))) if slot.holder else label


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
        return _part(respelt(name)), Label()
    words = _without_verbs(respelt(name))
    if table := _TABLE.fullmatch(words):
        return read_label(_TABLE_RESULTS.get(table[1], "ctl")), Label()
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
    label = _read(words)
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
