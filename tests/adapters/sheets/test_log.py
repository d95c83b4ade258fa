"""A laboratory's log: mapping by flags and by a manifest."""

import shutil

import pytest

from conformance import check
from tests import oracle
from tests.adapters.sheets.helpers import BARE_LOG, CASES, LOG, MEASURED, TO_15, notes, read, refusal, write
from tests.support import EXAMPLES, SAMPLES, oilcert

MANIFEST = "adapter: log\nstandards: [gost-8.602]\nfile: log.csv\n"
ONE_OPERATION = "operations:\n  density_to_15: {}\n"


def test_a_log_is_a_spot_check():
    results = check(write(LOG))
    assert (results.verdict, results.level, results.counts.passed) == ("conforms", "spot-check", 3)
    assert "spot-check" in [note.code for note in results.caveats]


def test_a_wrong_row_fails_and_is_named():
    results = check(write(LOG.replace(str(MEASURED[1][3]), str(MEASURED[1][3] + 0.02))))
    assert (results.verdict, results.checks[0].worst.row) == ("fails", 3)


def test_a_log_may_have_ids_of_its_own():
    numbered = [f"{'id' if not place else f'S-{place}'},{line}" for place, line in enumerate(LOG.splitlines())]
    assert check(write("\n".join(numbered))).level == "spot-check"


def test_operations_share_a_table_and_ignore_each_others_columns():
    results = check(write("op;t_f;rho20;value\ncelsius;212;-;100\nAPI gravity;n/a;850;" + str(oracle.api_gravity(850))))
    assert {item.op: item.passed for item in results.checks} == {"celsius": 1, "api_gravity": 1}


def test_flags_map_the_columns():
    write(BARE_LOG.replace("rho,t,p,value", "Плотность,Temp,p,ρ15"))
    mapping = ["--column", "rho=плотность", "--column", "T=temp", "--column", "value=ρ15"]
    result = oilcert("run", "log.csv", *mapping, "--standard", "gost-8.602", "--op", "density_to_15")
    assert result.exit_code == 0, result.output


def test_each_standard_that_is_named_judges_every_row():
    results = check(write(BARE_LOG), standards=["gost-8.602", "gost-8.610"], ops=["density_to_15"])
    assert [item.passed for item in results.checks] == [3, 3]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (BARE_LOG, {}, 'no column "op"'),
        (BARE_LOG, {"ops": ("density_to_15",)}, 'no column "standard"'),
        (BARE_LOG, TO_15 | {"columns": {"rho": "rhoo"}}, 'no column "rhoo". Did you mean "rho"?'),
        (BARE_LOG, TO_15 | {"columns": {"valeu": "p"}}, 'Did you mean "value"?'),
        (BARE_LOG, TO_15 | {"columns": {"value": "rho"}}, 'both "rho" and the result'),
        (BARE_LOG.replace(",p,", ",q,"), TO_15, 'row 2: density_to_15 needs "p"'),
        (LOG.replace("8.602", "8.603"), {}, 'row 2, column "standard": "gost-8.603" is no standard'),
        (LOG.replace("8.602", "8.599"), {}, 'row 2, column "op": gost-8.599 has no operation'),
        (LOG.replace("to_15", "to15", 1), {}, 'Did you mean "density_to_15"?'),
        (LOG.replace("density_to_15", "", 1), {}, 'row 2, column "op": an empty cell'),
        (LOG.splitlines()[0], {}, "no measurement under the header"),
        ("a,b\n1,2\n", {}, 'has the heading "value"'),
    ],
)
def test_a_wrong_mapping_says_what_to_do(content, options, message):
    assert message in refusal(write(content), **options)


def test_every_row_that_is_not_judged_is_listed():
    extra = ["850,120,0,900", "850,20,0,", "850,,0,", "checked,,,"]
    results = check(write(BARE_LOG + "\n".join(extra)), **TO_15)
    assert (results.verdict, results.counts.cases, results.checks[0].left_out) == ("inconclusive", 4, 1)
    assert notes(results) == (
        "Rows read from log.csv: 5. Rows without an answer: 6. Rows outside the range, which are not judged: 5. "
        "Rows that hold no whole measurement were passed over: 7, 8."
    )


def test_a_log_wholly_outside_the_range_never_conforms():
    results = check(write("rho,t,p,value\n" + "0.85,20,0,0.853\n" * 20), **TO_15)
    assert results.verdict == "inconclusive"
    assert "and others, 20 in all" in notes(results)


def test_a_long_log_keeps_its_row_numbers():
    lines = LOG.splitlines()
    results = check(write("\n".join([lines[0], *lines[1:] * 2000, lines[1] + "1e1"])))
    assert (results.counts.passed, results.checks[0].worst.row) == (6000, 6002)


def test_rounded_inputs_fail_with_a_hint_until_they_are_declared():
    rows = [f"{rho},{round(t, 1)},{p},{oracle.density_to_15(rho, round(t, 1) + 0.04, p):.4f}" for rho, t, p in CASES]
    write("\n".join(["rho,t,p,value", *rows]))
    exact = check("log.csv", **TO_15)
    assert exact.verdict == "fails"
    assert "--input-resolution t=0.1" in " ".join(hint.text.en for hint in exact.hints)
    assert check("log.csv", input_resolution={"t": 0.1}, **TO_15).verdict == "conforms"


def test_the_examples_conform():
    assert check(EXAMPLES / "log" / "plain.csv").verdict == "conforms"
    results = check(EXAMPLES / "log" / "manifest.yaml")
    assert (results.verdict, [item.passed for item in results.checks]) == ("conforms", [12, 12])
    assert {(item.name, item.unit) for item in results.calculator.conversions} == {("p", "kgf/cm²")}


def test_the_example_fails_with_its_results_swapped():
    shutil.copy(EXAMPLES / "log" / "journal.csv", ".")
    manifest = (EXAMPLES / "log" / "manifest.yaml").read_text(encoding="utf-8")
    swapped = manifest.replace("при 15", "при XX").replace("при 20", "при 15").replace("при XX", "при 20")
    assert check(write(swapped, "log.yaml")).counts.failed == 24


def test_manifest_format_1_stays_readable():
    sample = SAMPLES / "manifest-1-log.yaml"
    assert [case[:3] for case in read(sample)] == [(850, 40, 0), (801.3, 10, 0), (889.9, 25.5, 0)] * 2
    results = check(sample)
    assert (results.verdict, results.calculator.name) == ("conforms", "Sample log")
    assert "p, which is taken as 0 MPa" in notes(results)
    assert "0.1 (t)" in " ".join(note.text.en for note in results.caveats)


def test_a_constant_is_in_the_logs_units():
    write("rho,t,value\n850,20,853\n")
    manifest = MANIFEST + "units: {p: bar abs}\nconstants: {p: 11.01325}\n" + ONE_OPERATION
    assert read(write(manifest, "log.yaml")) == [(850, 20, 1, 853)]


def test_a_manifest_follows_the_logs_own_standard_and_op():
    write(LOG)
    manifest = MANIFEST.replace("602]", "602, gost-8.610]") + ONE_OPERATION + "  density_to_20: {}\n"
    assert [item.id for item in check(write(manifest, "log.yaml")).checks] == ["gost-8.602/density_to_15"]


@pytest.mark.parametrize(
    ("log", "manifest", "message"),
    [
        (LOG, MANIFEST.replace("log.csv", "lost.csv") + ONE_OPERATION, "line 3: there is no file lost.csv"),
        (LOG, MANIFEST.replace("adapter: log", "adapter: sheet"), 'write "adapter: log"'),
        (LOG, MANIFEST + "inputs: {roh: rho}\n" + ONE_OPERATION, 'line 4: "roh" is no input here. Did you mean "rho"?'),
        (LOG, MANIFEST + "inputs: {p: p}\nconstants: {p: 0}\n" + ONE_OPERATION, 'line 5: "p" has both a column'),
        (LOG, MANIFEST + "constants: {p: 0}\ninput_resolution: {p: 1}\n" + ONE_OPERATION, "line 5:"),
        (LOG, MANIFEST + "inputs: {t: Temp}\n" + ONE_OPERATION, 'row 1: there is no column "Temp"'),
        (LOG, MANIFEST.replace("602", "610") + ONE_OPERATION, 'row 2, column "standard"'),
        (LOG, MANIFEST + ONE_OPERATION.replace("15", "20"), 'row 2, column "op"'),
        (BARE_LOG, MANIFEST + ONE_OPERATION + "  density_to_20: {}\n", 'both read the column "value"'),
        (
            LOG,
            MANIFEST + "input_resolution: {t: 1}\n" + ONE_OPERATION + "  density_to_20: {units: {t: °F}}\n",
            "several units",
        ),
    ],
)
def test_a_wrong_manifest_is_refused_at_its_line(log, manifest, message):
    write(log)
    assert message in refusal(write(manifest, "log.yaml"))
