"""From the form of a Modbus device or an HTTP service to its manifest."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, get_args
from urllib.parse import urlsplit

import yaml

from conformance.adapters.manifest import FORMAT, RESULT
from conformance.adapters.modbus import schema
from conformance.adapters.sheets.keyboard import Device
from conformance.adapters.units import standard_unit
from conformance.standards import Operation
from conformance.text import Text, number
from conformance.ui.declared import one_of_each, quantities_by_slot, read_device, standards_of
from conformance.ui.forms import Form
from conformance.ui.store import Calculator

NUMBER_TYPES: tuple[str, ...] = get_args(schema.Kind)
BYTE_ORDERS: tuple[str, ...] = get_args(schema.Order)
CONSTANT_ROWS = 3
_LAST_ADDRESS = 65536
_WRITABLE = ("holding", "coil")

_HOW_FRESH = Text(
    "Give the time to wait, a register that says the result is ready, or both.",
    "Укажите время ожидания, флаг готовности или то и другое.",
)
_NO_URL = Text(
    "Type an address that starts with http:// or https://.", "Введите адрес, начинающийся с http:// или https://."
)
_FIELD_TWICE = Text("Another field has this name.", "Это имя уже занято другим полем.")
_NO_PAIR = Text(
    "Write each as name=value, on a line of its own.", "Пишите каждое поле в виде имя=значение, с новой строки."
)


def as_yaml(data: Mapping[str, Any]) -> str:
    return yaml.safe_dump(_filled(data), allow_unicode=True, sort_keys=False, width=10_000)


def _filled(data: Any) -> Any:
    """Without what was left empty."""
    if isinstance(data, Mapping):
        entries = {key: _filled(value) for key, value in data.items()}
        return {key: value for key, value in entries.items() if value not in (None, "", {}, [])}
    if isinstance(data, list | tuple):
        return [item for item in map(_filled, data) if item != {}]
    return data


def manifest(form: Form, calculator: Calculator, operations: Sequence[Operation], token_variable: str) -> str:
    """Worth nothing if the form has errors afterwards."""
    device = read_device(form, operations)
    is_modbus = calculator.kind == "modbus"
    entries = {}
    for operation in one_of_each(operations):
        entry = _registers(form, operation) if is_modbus else _request(form, operation)
        resolution = device.resolution.get(operation.name)
        entries[operation.name] = entry | {"units": _units(form, operation, device), "resolution": resolution}
    return as_yaml(
        {
            "format": FORMAT,
            "adapter": calculator.kind,
            "name": calculator.title,
            "version": calculator.version,
            "standards": standards_of(operations),
            **(_modbus(form) if is_modbus else _service(form, token_variable)),
            "ranges": device.ranges,
            "input_resolution": device.input_resolution,
            "operations": entries,
        }
    )


def _units(form: Form, operation: Operation, device: Device) -> dict[str, str]:
    units = {}
    for name, quantity in quantities_by_slot(operation).items():
        unit, scale = device.units.get(quantity, ""), form.number(f"{operation.name}.{name}.scale", positive=True)
        units[name] = f"{unit or standard_unit(quantity).name} ×{number(scale)}" if scale else unit
    return units


def _modbus(form: Form) -> dict[str, Any]:
    link = form.choice("link", ("tcp", "gateway", "rtu"))
    keys: dict[str, Any] = {}
    if link == "rtu":
        keys["rtu"] = {
            "port": form.text("line", needed=True),
            "baud": form.whole("baud", 50, 10_000_000, needed=True),
            "parity": form.choice("parity", ("none", "even", "odd")),
            "stop_bits": form.choice("stop_bits", (1, 2)),
        }
    elif link:
        keys["tcp"] = {
            "host": form.text("host", needed=True),
            "port": form.whole("port", 1, 65535, needed=True),
            "framing": "rtu" if link == "gateway" else None,
        }
    keys |= {
        "device": form.whole("device", 0 if link == "tcp" else 1, 255, needed=True),
        "first_address": form.choice("first_address", (0, 1)),
        "type": form.choice("type", NUMBER_TYPES),
        "order": form.choice("order", BYTE_ORDERS),
        "write_separately": bool(form["write_separately"]) or None,
        "settle": form.number("settle"),
        "start": _signal(form, "start", _WRITABLE),
        "ready": _signal(form, "ready", get_args(schema.Table)),
        "constants": [_constant(form, f"constant.{row}") for row in range(CONSTANT_ROWS)],
    }
    if keys["settle"] is None and not keys["ready"]:
        form.refuse("settle", _HOW_FRESH)
    return keys


def _signal(form: Form, name: str, tables: Sequence[str]) -> dict[str, Any]:
    address = form.whole(f"{name}.address", 0, _LAST_ADDRESS)
    if address is None:
        return {}
    return {
        "address": address,
        "table": form.choice(f"{name}.table", tables),
        "value": form.whole(f"{name}.value", 0, 65535),
        "bit": form.whole(f"{name}.bit", 0, 15),
    }


def _constant(form: Form, name: str) -> dict[str, Any]:
    address = form.whole(f"{name}.address", 0, _LAST_ADDRESS, needed=bool(form.text(f"{name}.value")))
    if address is None:
        return {}
    return {
        "address": address,
        "table": form.choice(f"{name}.table", _WRITABLE),
        "value": form.whole(f"{name}.value", 0, 65535, needed=True),
        "write_only": bool(form[f"{name}.write_only"]) or None,
    }


def _registers(form: Form, operation: Operation) -> dict[str, Any]:
    def register(name: str) -> dict[str, Any]:
        field = f"{operation.name}.{name}"
        return {
            "address": form.whole(field, 0, _LAST_ADDRESS, needed=True),
            "type": form.choice(f"{field}.type", NUMBER_TYPES, needed=False),
            "table": form.choice(f"{field}.table", ("holding", "input"), needed=False),
        }

    return {"inputs": {name: register(name) for name in operation.input_names}, RESULT: register(RESULT)}


def _service(form: Form, token_variable: str) -> dict[str, Any]:
    url = form.text("url", needed=True)
    try:
        is_address = urlsplit(url).scheme in ("http", "https") and bool(urlsplit(url).hostname)
    except ValueError:
        is_address = False
    if not is_address:
        form.refuse("url", _NO_URL)
    return {"url": url, "token_env": token_variable, "user": form.text("user"), "error": form.text("error")}


def _request(form: Form, operation: Operation) -> dict[str, Any]:
    carrier = form.choice("carrier", ("json", "query", "form")) or "json"
    fields: dict[str, Any] = {}
    for name in operation.input_names:
        field = f"{operation.name}.{name}"
        _place(form, field, fields, form.text(field, needed=True), f"{{{name}}}", nests=carrier == "json")
    field = f"{operation.name}.fixed"
    for line in filter(str.strip, form.text(field).split("\n")):
        key, sign, value = (part.strip() for part in line.partition("="))
        if not (key and sign and value):
            form.refuse(field, _NO_PAIR)
        _place(form, field, fields, key, _literal(value), nests=carrier == "json")
    return {
        "path": form.text(f"{operation.name}.path"),
        carrier: fields,
        "value": form.text(f"{operation.name}.{RESULT}", needed=True),
    }


def _literal(typed: str) -> object:
    """A number or a truth value stays one in JSON, unless it is in quotes."""
    is_plain = re.fullmatch(r"true|false|-?(0|[1-9]\d{0,14})(\.\d+)?", typed)
    return yaml.safe_load(typed) if is_plain else typed.strip('"')


def _place(form: Form, field: str, fields: dict[str, Any], key: str, value: object, *, nests: bool) -> None:
    """In JSON, `a.b` is the member `b` of the member `a`."""
    *outer, last = key.split(".", 8) if nests else [key]
    for name in outer:
        inner = fields.setdefault(name, {})
        if not isinstance(inner, dict):
            form.refuse(field, _FIELD_TWICE)
            return
        fields = inner
    if last in fields:
        form.refuse(field, _FIELD_TWICE)
    fields[last] = value
