"""JSON Schemas of the formats, generated from the types that read them."""

import json
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

import msgspec

from conformance.adapters import manifest
from conformance.adapters.command import wire
from conformance.adapters.kinds import built_in_kinds
from conformance.data.description import Description
from conformance.data.results import FORMAT, Results
from conformance.exports.operation_guide import InputGuide, OperationGuide, operation_guides
from conformance.standards import OPERATIONS, STANDARDS

Schema = dict[str, Any]

_MANIFESTS = {name: kind.manifest for name, kind in built_in_kinds().items() if kind.manifest}
_DECLARED_ON_THE_WIRE = ("name", "version", "supports", "resolution", "ranges")
_OPS = list(dict.fromkeys(operation.name for operation in OPERATIONS))
_INPUTS = list(dict.fromkeys(name for operation in OPERATIONS for name in operation.input_names))
_RANGE_KEYS = list(dict.fromkeys(key for op in OPERATIONS for item in op.inputs for key in manifest.input_keys(item)))


def _definitions(struct: type, prefix: str = "") -> tuple[Schema, dict[str, Schema]]:
    """A struct's own schema, and those that it refers to."""
    [reference], found = msgspec.json.schema_components([struct], ref_template=f"#/$defs/{prefix}{{name}}")
    definitions = {prefix + name: definition for name, definition in found.items()}
    return definitions.pop(reference["$ref"].rpartition("/")[2]), definitions


def _results() -> Schema:
    schema, definitions = _definitions(Results)
    schema["properties"]["format"] = {"const": FORMAT}
    schema["required"].insert(0, "format")
    return schema | {"title": "oilcert results.json", "$defs": definitions}


def _manifest() -> Schema:
    definitions: dict[str, Schema] = {}
    for adapter, struct in _MANIFESTS.items():
        own, parts = _definitions(resolve_name(struct), f"{adapter}.")
        keys = own["properties"]
        keys["adapter"], keys["format"] = {"const": adapter}, {"const": manifest.FORMAT}
        keys["standards"]["items"] = {"enum": list(STANDARDS)}
        keys["operations"]["propertyNames"] = {"enum": _OPS}
        keys["ranges"]["propertyNames"] = {"enum": _RANGE_KEYS}
        definitions |= {name: _as_yaml_is_read(part) for name, part in {adapter: own, **parts}.items()}
    return {
        "title": "oilcert manifest",
        "description": "A manifest of a built-in adapter, in its plain spelling. The reader forgives more.",
        "type": "object",
        "properties": {"adapter": {"enum": list(_MANIFESTS)}},
        "required": ["adapter"],
        "allOf": [
            {
                "if": {"properties": {"adapter": {"const": adapter}}, "required": ["adapter"]},
                "then": {"$ref": f"#/$defs/{adapter}"},
            }
            for adapter in _MANIFESTS
        ],
        "$defs": definitions,
    }


def _as_yaml_is_read(schema: Any) -> Any:
    """Unknown keys are refused, and text may look like a number, as in `version: 1.2`."""
    if isinstance(schema, list):
        return [_as_yaml_is_read(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    changed = {key: _as_yaml_is_read(part) for key, part in schema.items()}
    if schema.get("type") == "string":
        changed["type"] = ["string", "number"]
    if schema.get("type") == "object" and "properties" in schema:
        changed["additionalProperties"] = False
    return changed


def _wire() -> Schema:
    describe = msgspec.json.decode(wire.DESCRIBE)
    declared = _definitions(Description)[0]["properties"]
    declared["supports"] = _object(
        {
            standard: {"type": "array", "items": {"enum": [op.name for op in OPERATIONS if op.standard == standard]}}
            for standard in STANDARDS
        },
        required=[],
    ) | {"additionalProperties": False, "minProperties": 1}
    declared["resolution"]["propertyNames"] = {"enum": _OPS}
    declared["ranges"]["propertyNames"] = {"enum": _INPUTS}
    answer = _definitions(wire.Reply)[0]
    answer["properties"]["id"]["minimum"] = 1
    answer["anyOf"] = [_object({"value": {"type": "number"}}), _object({"error": {"type": "string", "minLength": 1}})]
    messages = {
        "describe": _object({key: {"const": value} for key, value in describe.items()}),
        "description": _object(
            {"id": {"const": describe["id"]}} | {key: declared[key] for key in _DECLARED_ON_THE_WIRE},
            required=["id", "supports"],
        ),
        "request": {"oneOf": [_request(guide) for guide in operation_guides(OPERATIONS)]},
        "answer": answer,
    }
    return {
        "title": "oilcert wire protocol",
        "description": 'One line. oilcert writes "describe" and "request"; a calculator, "description" and "answer".',
        "anyOf": [{"$ref": f"#/$defs/{name}"} for name in messages],
        "$defs": messages,
    }


def _object(properties: dict[str, Schema], required: list[str] | None = None) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties) if required is None else required}


def _request(guide: OperationGuide) -> Schema:
    head: dict[str, Schema] = {
        "id": {"type": "integer", "minimum": 1},
        "standard": {"enum": guide.standards},
        "op": {"const": guide.name},
    }
    inputs = {item.name: _input(item) for item in guide.inputs}
    return {"description": f"{guide.summary} {guide.returns}"} | _object(head | inputs)


def _input(item: InputGuide) -> Schema:
    # The range is no constraint: probes go outside it, and send NaN as null.
    return {"description": item.note, "type": "integer" if item.is_whole else ["number", "null"]}


SCHEMAS: dict[str, Callable[[], Schema]] = {"results": _results, "manifest": _manifest, "wire": _wire}


def schema_text(name: str) -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | SCHEMAS[name]()
    return json.dumps(schema, indent=1) + "\n"
