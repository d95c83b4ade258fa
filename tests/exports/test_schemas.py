import json
import sys
from functools import cache
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from conformance import check
from conformance.adapters.kinds import built_in_kinds
from conformance.exports.schemas import SCHEMAS
from conformance.standards import OPERATIONS
from tests.support import EXAMPLES, ROOT, oilcert, tool
from tests.tracing import untraced

BUILT_IN = ["library", "workbook", "http", "modbus", "log"]
# Copies each line of both directions to a file, on its way.
TAP = """
import subprocess, sys
calculator = subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=1, text=True)
with open("exchange.jsonl", "a", buffering=1) as log:
    for request in sys.stdin:
        calculator.stdin.write(request)
        answer = calculator.stdout.readline()
        log.write(request + answer)
        print(answer, end="", flush=True)
"""


@cache
def schema(name):
    return json.loads(oilcert("schema", name).stdout)


@untraced
def faults(name, document, message=None):
    root = schema(name) | ({"anyOf": [{"$ref": f"#/$defs/{message}"}]} if message else {})
    return [error.message[:300] for error in Draft202012Validator(root).iter_errors(document)]


def example_manifests(adapter):
    documents = [yaml.safe_load(path.read_bytes()) for path in sorted((EXAMPLES / adapter).glob("*.yaml"))]
    assert documents
    return documents


@pytest.mark.parametrize("name", SCHEMAS)
def test_each_is_a_valid_schema_and_its_committed_copy_is_current(name):
    untraced(Draft202012Validator.check_schema)(schema(name))
    committed = json.loads((ROOT / "docs" / "schemas" / f"{name}.schema.json").read_bytes())
    assert committed == schema(name), "Run: python docs/regenerate.py"


@pytest.mark.parametrize(
    "target", ["python/calculator.py", "python/wrong_constant.py", "log/manifest.yaml", "sheet/filled.csv"]
)
def test_real_results_are_valid_and_damaged_ones_are_not(target):
    check(
        EXAMPLES / target, level="standard" if target.startswith(("log", "sheet")) else "quick", out="out", formats=[]
    )
    results = json.loads(Path("out/results.json").read_bytes())
    assert faults("results", results) == []
    results["checks"] = results["checks"][:1]
    for damage in ({"verdict": "passes"}, {"format": 2}, {"counts": {}}, {"checks": [{"id": 1}]}):
        assert faults("results", results | damage)


def test_every_built_in_adapter_with_a_manifest_is_covered():
    assert set(schema("manifest")["properties"]["adapter"]["enum"]) == set(built_in_kinds()) - {
        "python",
        "command",
        "sheet",
    }


@pytest.mark.parametrize("adapter", BUILT_IN)
def test_example_manifests_are_valid_and_damaged_ones_are_not(adapter):
    for manifest in example_manifests(adapter):
        assert faults("manifest", manifest) == faults("manifest", manifest | {"version": 1.2}) == []
        assert faults("manifest", manifest | {"ranges": {"density": [800, 900], "t": [0, 50]}}) == []
        entry = next(iter(manifest["operations"].values()))
        for damage in (
            {"adapter": "librari"},
            {"standards": ["gost-8.6"]},
            {"operations": {"density_to15": entry}},
            {"operations": {"density_to_15": {"resalt": "x"}}},
            {"ranges": {"t": [0]}},
            {"unit": {}},
            {"format": 2},
        ):
            assert faults("manifest", manifest | damage), damage


def test_a_real_exchange_is_valid():
    program = [sys.executable, "-c", TAP, tool("node"), EXAMPLES / "javascript" / "calculator.js"]
    assert (
        check(
            program, ops=["hydrometer_to_15", "barrels"], standards=["gost-8.602", "gost-8.599"], level="quick"
        ).exit_status
        == 0
    )
    describe, description, *rest = map(json.loads, Path("exchange.jsonl").read_bytes().splitlines())
    assert faults("wire", describe, "describe") == faults("wire", description, "description") == []
    # The probes come last, with their nulls and errors.
    lines = rest[:40] + rest[-120:]
    assert any(None in line.values() for line in lines)
    assert any("error" in line for line in lines)
    for request, answer in zip(lines[::2], lines[1::2], strict=True):
        assert faults("wire", request, "request") == faults("wire", answer, "answer") == []


def test_a_request_needs_every_input_of_its_operation():
    for operation in OPERATIONS:
        request = {"id": 1, "standard": operation.standard, "op": operation.name}
        request |= dict.fromkeys(operation.input_names, 15)
        assert faults("wire", request) == []
        request.popitem()
        assert faults("wire", request)


@pytest.mark.parametrize(
    "line",
    [
        {"id": 1},
        {"value": 850.0},
        {"id": 1, "value": "850,0"},
        {"id": 1, "value": None, "error": ""},
        {"id": 0, "supports": {"iso-9770": ["density_at"]}},
        {"id": 0, "supports": {"gost-8.602": ["density_at"]}, "resolution": {"density_at": 0}},
    ],
)
def test_a_line_that_oilcert_would_not_take_is_invalid(line):
    assert faults("wire", line)
