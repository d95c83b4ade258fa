import csv
import io
import json
import runpy
import subprocess
from pathlib import Path

import numpy as np
import pytest

from conformance.exports.vectors import vectors_of
from conformance.judge.cases import Rules, judge
from conformance.standards import OPERATIONS, find_operation
from tests import oracle
from tests.support import EXAMPLES, SAMPLES, oilcert, tool

FIRST = [operation for operation in OPERATIONS if operation.since == (1, 0)]
LATER = [
    item for item in OPERATIONS if item not in FIRST and not item.standard.endswith(("8.610", "crude", "lubricants"))
]
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
COMPILERS = pytest.mark.parametrize(
    "compiler", [["gcc", "-std=c99", "-x", "c"], ["g++", "-std=c++11", "-x", "c++"]], ids=["c", "c++"]
)
SAMPLE_CALL = ["vectors", "--standard", "gost-8.602", "--op", "table_compressibility", "--op", "hydrometer_to_15"]


def passes(vector, value):
    return min(abs(value - vector.expected), abs(value - vector.alternative)) <= vector.tolerance


@pytest.mark.parametrize("operation", FIRST + LATER, ids=lambda operation: operation.id)
def test_values_and_tolerances_agree_with_the_oracle(operation):
    count = 100 if operation in FIRST else 8
    vectors = vectors_of(operation, count, 0)
    assert len({tuple(vector.inputs.values()) for vector in vectors}) == count
    for vector in vectors:
        right = oracle.compute(operation.standard, operation.name, **vector.inputs)
        assert vector.expected == pytest.approx(right, rel=1e-9, abs=0)
        limit = abs(right) * operation.tolerance / 100 if operation.relative else operation.tolerance
        assert vector.tolerance == pytest.approx(limit, rel=1e-9, abs=0)


@pytest.mark.parametrize("operation", FIRST, ids=lambda operation: operation.id)
def test_a_calculator_that_rounds_ties_otherwise_and_holds_single_precision_passes(operation):
    function = runpy.run_path(str(EXAMPLES / "python" / "calculator.py"))[operation.name]
    extra = {"standard": operation.standard} if "standard" in function.__code__.co_varnames else {}
    for vector in vectors_of(operation, 300, 7):
        inputs = {name: float(np.float32(value)) for name, value in vector.inputs.items()}
        assert passes(vector, float(np.float32(function(**inputs, **extra)))), vector


@pytest.mark.parametrize("operation", [item for item in OPERATIONS if item.is_lookup], ids=lambda item: item.id)
def test_the_judge_accepts_both_columns_and_no_neighbouring_table_entry(operation):
    vectors = vectors_of(operation, 200, 1)
    inputs = {name: np.array([vector.inputs[name] for vector in vectors], float) for name in operation.input_names}
    expected, alternative, tolerance = np.array([[v.expected, v.alternative, v.tolerance] for v in vectors]).T
    rules = Rules(operation, operation.tolerance)
    for values, printed_table in ((expected, False), (alternative, True)):
        assert not judge(rules, inputs, values, printed_table=printed_table).failed.any()
        for offset in (1.01 * tolerance, np.maximum(1.01 * tolerance, operation.printed_step)):
            assert judge(rules, inputs, values + offset, printed_table=printed_table).failed.all()
            assert judge(rules, inputs, values - offset, printed_table=printed_table).failed.all()


def test_where_a_formula_has_several_readings_the_two_columns_accept_what_the_judge_does():
    operation = find_operation("api-11.1-crude", "density_to_15")
    vectors = vectors_of(operation, 50, 0)
    assert len(vectors) == 50
    assert sum(vector.alternative != vector.expected for vector in vectors) > 25
    inputs = {name: np.array([vector.inputs[name] for vector in vectors]) for name in operation.input_names}
    for offset in np.linspace(-0.0205, 0.0205, 12):
        values = np.array([vector.expected + offset for vector in vectors])
        failed = judge(Rules(operation, operation.tolerance), inputs, values).failed
        assert [not passes(vector, value) for vector, value in zip(vectors, values, strict=True)] == failed.tolist()


def test_the_alternative_is_the_printed_table():
    listed = json.loads(oilcert("fixtures", "--json").stdout)
    printed = {
        (cell["inputs"]["rho"] // 5, cell["inputs"]["t"] // 5): float(cell["printed"])
        for cell in listed
        if (cell["standard"], cell["source"]) == ("gost-8.602", "B.2")
    }
    vectors = vectors_of(find_operation("gost-8.602", "table_compressibility"), 500, 0)
    pairs = [(printed.get((v.inputs["rho"] // 5, v.inputs["t"] // 5)), v.alternative) for v in vectors]
    pairs = [pair for pair in pairs if pair[0]]
    assert len(pairs) > 10
    assert [alternative * 1000 for _, alternative in pairs] == pytest.approx([digits for digits, _ in pairs])


def test_csv_and_json_hold_the_same_vectors_and_say_what_they_are_for():
    table, document = (oilcert("vectors", "--cases", 3, "--format", name) for name in ("csv", "json"))
    rows, content = list(csv.DictReader(io.StringIO(table.stdout))), json.loads(document.stdout)
    assert len(rows) == 3 * len(FIRST)
    for row, vector in zip(rows, content["vectors"], strict=True):
        flat = vector.pop("inputs") | vector | {"format": content["format"]}
        assert "no attestation" in row.pop("notice")
        assert {key: cell for key, cell in row.items() if cell} == {key: str(value) for key, value in flat.items()}
    assert all("no attestation" in text for text in (content["notice"], table.stderr, document.stderr))


@pytest.mark.parametrize("name", ["vectors-1.csv", "vectors-1.json", "vectors-1.h"])
def test_format_1_stays_as_it_is(name, monkeypatch):
    sample = json.loads((SAMPLES / "vectors-1.json").read_bytes())

    def sample_cases(operation, count, seed, version):
        rows = [vector["inputs"] for vector in sample["vectors"] if vector["op"] == operation.name]
        return {key: np.array([row[key] for row in rows], float) for key in operation.input_names}

    monkeypatch.setattr("conformance.exports.vectors.sheet_cases", sample_cases)
    monkeypatch.setattr("conformance.exports.vectors.VERSION", sample["oilcert"])
    assert oilcert(*SAMPLE_CALL, "--cases", 3, "--out", name).exit_code == 0
    assert Path(name).read_text(encoding="ascii") == (SAMPLES / name).read_text(encoding="ascii")


def test_the_seed_chooses_the_cases():
    first, again, other = (oilcert("vectors", "--op", "barrels", "--seed", seed).stdout for seed in (1, 1, 2))
    assert first == again != other


@COMPILERS
def test_the_whole_header_compiles_without_a_warning(compiler):
    oilcert("vectors", "--cases", 20, "--out", "all.h")
    built = subprocess.run([tool(compiler[0]), *compiler[1:], *STRICT, "-c", "all.h"], capture_output=True, text=True)
    assert (built.returncode, built.stderr) == (0, "")
    assert "no attestation" in Path("all.h").read_text(encoding="ascii")


@COMPILERS
def test_firmware_passes_by_the_header_and_a_wrong_constant_or_nan_does_not(compiler):
    for op in ("expansion", "celsius"):
        oilcert("vectors", "--op", op, "--out", f"{op}.h")
    Path("test.c").write_text(
        """
        #include <math.h>
        #include <stdio.h>
        #include "celsius.h"
        #include "expansion.h"
        #include "expansion.h"

        static int passed(float k0) {
            int count = 0;
            for (int i = 0; i < OILCERT_GOST_8_602_EXPANSION_COUNT; i++) {
                const struct oilcert_gost_8_602_expansion *v = &oilcert_gost_8_602_expansion[i];
                float beta = k0 / (float)(v->rho15 * v->rho15);
                count += OILCERT_PASSES(v, beta + 1.6f * beta * beta * (float)(v->t - 15));
            }
            return count;
        }

        int main(void) { printf("%d %d %d", passed(613.9723f), passed(613.79226f), passed(NAN)); }
        """,
        encoding="ascii",
    )
    subprocess.run([tool(compiler[0]), *compiler[1:], *STRICT, "-o", "test", "test.c"], check=True)
    assert subprocess.check_output(["./test"], text=True) == "100 0 0"


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--out", "vectors.xlsx"], "End it in .csv, .json or .h"),
        (["--op", "barels"], 'Did you mean "barrels"?'),
        (["--cases", "0"], "not in the range"),
        (["--op", "celsius", "--format", "csv", "--out", "."], "Cannot write"),
    ],
)
def test_a_wrong_call_is_explained(arguments, advice):
    result = oilcert("vectors", *arguments)
    assert (result.exit_code, list(Path().iterdir())) == (2, [])
    assert advice in result.stderr


def test_vectors_cannot_be_passed_off_as_answers():
    oilcert("vectors", "--op", "celsius", "--out", "vectors.csv")
    assert oilcert("run", "vectors.csv", "--format", "junit").exit_code == 2
