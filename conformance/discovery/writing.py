"""A wiring as a manifest."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import yaml

from conformance.adapters.candidates import Connection, Slot
from conformance.adapters.manifest import FORMAT, RESULT, unit_keys
from conformance.discovery.products import is_product_switch
from conformance.discovery.source import Source
from conformance.discovery.wiring import Setting, Wired, Wiring
from conformance.errors import OilcertError
from conformance.standards import OPERATIONS, STANDARDS, find_operation, operations_of
from conformance.text import Language, Text, number, printable

_TAKEN = {RESULT, "status", "op", "standard", "token", *(name for each in OPERATIONS for name in each.input_names)}
_HEADING = Text(
    "Written by oilcert init --from {name}. Delete an operation that should not be tested.",
    "Составлен командой oilcert init --from {name}. Операцию, которую не нужно проверять, удалите.",
)
_CONSTANTS = Text("What the calculator is given beside the inputs.", "Что передаётся программе помимо входных величин.")
_PROPOSED = Text(
    "The file does not state these: oilcert proposed them. Check them against the calculator's documents,\n"
    "then delete this section. Until then the protocol carries a reservation.",
    "Этих сведений в файле нет: их предложил oilcert. Сверьте их с документацией программы\n"
    "и удалите этот раздел. До тех пор в протоколе будет оговорка.",
)
_UNTESTED = Text(
    "This manifest does not reach these, and the protocol says so. Delete what the calculator is not used for.",
    "Этот манифест их не проверяет, о чём говорится в протоколе. Удалите то, для чего программа не применяется.",
)
_OVERRULED = Text(
    "Wired by hand otherwise than the file states. The protocol says so.",
    "Подключено вручную иначе, чем указано в файле, о чём говорится в протоколе.",
)
_LEFT_OUT = Text("Left out:", "Не включено:")
_MORE = Text("and {count} more", "и ещё {count}")
_UNKNOWN = Text('{name} has nothing called "{key}".', "В {name} нет элемента «{key}».")
_MOST_LISTED = 40


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


def _represent_setting(dumper: yaml.SafeDumper, setting: Setting) -> yaml.Node:
    """With no quotes it is read as whatever it looks like."""
    if setting.is_text or not re.fullmatch(r"[\w.+-]*\w", setting.text):
        return dumper.represent_scalar("tag:yaml.org,2002:str", setting.text, '"')
    return dumper.represent_scalar(dumper.resolve(yaml.ScalarNode, setting.text, (True, False)), setting.text)  # type: ignore[no-untyped-call]


def _represent_float(dumper: yaml.SafeDumper, value: float) -> yaml.Node:
    return _represent_setting(dumper, Setting(number(value)))


def _represent_list(dumper: yaml.SafeDumper, items: list[Any] | tuple[Any, ...]) -> yaml.Node:
    is_short = all(not isinstance(item, dict | list) and len(str(item)) < 30 for item in items)
    return dumper.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=is_short)


_Dumper.add_representer(Setting, _represent_setting)
_Dumper.add_representer(float, _represent_float)
_Dumper.add_representer(list, _represent_list)
_Dumper.add_representer(tuple, _represent_list)


def _dumped(data: Mapping[str, Any]) -> str:
    return yaml.dump(dict(data), Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=10_000)


def _comment(said: Text, lang: Language, indent: str = "") -> str:
    return "".join(f"{indent}# {printable(line, 300)}\n" for line in said.in_language(lang).split("\n"))


def manifest_text(source: Source, wiring: Wiring, lang: Language = "en") -> str:
    standards = [standard for standard in STANDARDS if standard in wiring.standards]
    names = _constant_names(source, wiring)
    shared_units = _shared_units(wiring)
    identity = {key: value for key, value in (("name", wiring.name), ("version", wiring.version)) if value}
    head = {key: value for key, value in source.findings.head.items() if key not in ("standards", "proposed")}
    top = {"format": FORMAT, "adapter": source.adapter, **identity, **head, "standards": standards}
    declared = {"ranges": wiring.ranges, "input_resolution": wiring.input_resolution}
    top |= {key: head.get(key, {}) | values for key, values in declared.items() if values}
    parts = [_comment(_HEADING.format(name=printable(source.path.name)), lang) + _dumped(top)]
    if shared_units:
        parts[0] += _dumped({"units": shared_units})
    if constants := _constants(wiring, names, standards):
        parts.append(_comment(_CONSTANTS, lang) + _dumped({"constants": constants}))
    entries = ["operations:\n"]
    for place, wired in enumerate(wiring.operations):
        entry = _entry(source, wired, names[place], shared_units)
        is_whole = {standard for standard in standards if wired.op in operations_of(standard)} == set(wired.standards)
        keys = [wired.op] if is_whole else [f"{standard}/{wired.op}" for standard in wired.standards]
        entries.append(_comment(find_operation(wired.standards[0], wired.op).meaning, lang, "  "))
        entries.append(re.sub(r"(?m)^(?=.)", "  ", _dumped(dict.fromkeys(keys, entry))))
    parts.append("".join(entries))
    if proposed := _proposed(source, wiring, names, shared_units):
        parts.append(_comment(_PROPOSED, lang) + _dumped({"proposed": proposed}))
    untested = {
        "differing": [printable(each.what) for each in wiring.left_out if each.differs],
        "unreached": [printable(each.what) for each in wiring.left_out if each.is_unreached],
        "products": list(map(printable, wiring.untested_products)),
    }
    if untested := {key: names for key, names in untested.items() if names}:
        parts.append(_comment(_UNTESTED, lang) + _dumped({"untested": untested}))
    if wiring.overruled:
        parts.append(_comment(_OVERRULED, lang) + _dumped({"overruled": list(map(printable, wiring.overruled))}))
    if wiring.left_out:
        parts.append("".join(_comment(line, lang) for line in _left_out(wiring)))
    return "\n".join(parts)


def _left_out(wiring: Wiring) -> Iterator[Text]:
    yield _LEFT_OUT
    for omission in wiring.left_out[:_MOST_LISTED]:
        yield Text.verbatim("  {what}: {why}").format(what=printable(omission.what), why=omission.why)
    if len(wiring.left_out) > _MOST_LISTED:
        yield Text.verbatim("  ") + _MORE.format(count=len(wiring.left_out) - _MOST_LISTED)


def slot_of(source: Source, wired: Wired, key: str, is_output: bool = False) -> Slot:
    """A wiring may come back from a form, so its keys are checked."""
    candidate = source.candidates.get(wired.candidate)
    slots = (candidate.outputs if is_output else candidate.inputs) if candidate else ()
    for slot in slots:
        if slot.key == key:
            return slot
    raise OilcertError(_UNKNOWN.format(name=source.path.name, key=(key if candidate else wired.candidate)[:80]))


def _entry(source: Source, wired: Wired, names: dict[str, str], shared_units: dict[str, str]) -> object:
    operation = find_operation(wired.standards[0], wired.op)
    slot_of(source, wired, wired.result, is_output=True)
    connection = Connection(
        candidate=source.candidates[wired.candidate],
        op=wired.op,
        result=wired.result,
        inputs={slot_of(source, wired, key).key: name for name, key in wired.inputs.items()},
        constants=names,
        units=wired.units,
    )
    entry = source.findings.entry(connection)
    keys = unit_keys(operation)
    more = {
        "units": {
            name: unit for name, unit in wired.units.items() if not any(k in shared_units for k in keys.get(name, ()))
        },
        "resolution": wired.resolution,
        "ranges": {name: [value, value] for name, value in wired.fixed.items()},
    }
    more = {key: value for key, value in more.items() if value}
    if isinstance(entry, str):
        return {"function": entry, **more} if more else entry
    return more | dict(entry) if source.findings.settled is not None else dict(entry) | more


def _shared_units(wiring: Wiring) -> dict[str, str]:
    """By quantity: a unit that holds wherever that quantity is."""
    found: dict[str, set[str]] = {}
    for wired in wiring.operations:
        for name, keys in unit_keys(find_operation(wired.standards[0], wired.op)).items():
            if len(keys) > 1:
                found.setdefault(keys[-1], set()).add(wired.units.get(name, ""))
    return {quantity: unit for quantity, (unit, *others) in found.items() if unit and not others}


def _constant_names(source: Source, wiring: Wiring) -> list[dict[str, str]]:
    """For each operation, by slot's key. Slots of one name share a constant as long as their values agree."""
    values: dict[str, dict[str, Setting]] = {}
    names: list[dict[str, str]] = []
    for wired in wiring.operations:
        names.append({})
        for key, settings in wired.constants.items():
            slot = slot_of(source, wired, key)
            plain = slot.name if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,30}", slot.name) else ""
            stem = "product" if is_product_switch(slot) else plain or "constant"
            stem = f"fixed_{stem}" if stem.casefold() in _TAKEN else stem
            name = next(
                name
                for name in (stem if count == 1 else f"{stem}_{count}" for count in range(1, 10_000))
                if name not in names[-1].values()
                and all(values.get(name, {}).get(standard, value) == value for standard, value in settings.items())
            )
            values[name] = values.get(name, {}) | settings
            names[-1][key] = name
    return names


def _constants(wiring: Wiring, names: list[dict[str, str]], standards: list[str]) -> dict[str, Any]:
    values: dict[str, dict[str, Setting]] = {}
    for wired, own in zip(wiring.operations, names, strict=True):
        for key, name in own.items():
            values[name] = values.get(name, {}) | wired.constants[key]
    constants: dict[str, Any] = {}
    for name, settings in sorted(values.items(), key=lambda item: len(set(item[1].values()))):
        if len(set(settings.values())) == 1 or settings.keys() != set(standards):
            constants[name] = next(iter(settings.values()))
        if len(set(settings.values())) > 1:
            for standard, setting in settings.items():
                constants.setdefault(standard, {})[name] = setting
    return constants


def _proposed(
    source: Source, wiring: Wiring, names: list[dict[str, str]], shared_units: dict[str, str]
) -> dict[str, list[str]]:
    proposed: dict[str, list[str]] = {}
    for wired, own in zip(wiring.operations, names, strict=True):
        for aspect, name in ((proposal.aspect, proposal.name) for proposal in wired.proposals):
            if aspect == "units":
                keys = unit_keys(find_operation(wired.standards[0], wired.op)).get(name, [name])
                shown = keys[-1] if keys[-1] in shared_units else f"{wired.op}.{name}"
            else:
                shown = own.get(name, name) if aspect == "constants" else name
            proposed[aspect] = list(dict.fromkeys([*proposed.get(aspect, []), shown]))
    return proposed
