"""Each test does what the diagnosis advises, and the calculator must then pass."""

import csv
import json
import sys
from pathlib import Path

import pytest

from conformance import check
from conformance.diagnosis import diagnose
from tests.diagnosis.edited import PRODUCTS, calculator, judged
from tests.diagnosis.product_faults import follows
from tests.support import oilcert

pytestmark = pytest.mark.usefixtures("no_breakdown")
API = calculator(*follows("api-11.1-crude"), source=PRODUCTS)
GOST = calculator(*follows("gost-8.602"), source=PRODUCTS)
FUEL_OIL = calculator("(0, 613.9723, 0, 0)", "(0, 186.9696, 0.4862, 0)", *follows("gost-8.602"), source=PRODUCTS)


def keywords(flags):
    pairs = list(zip(flags[::2], flags[1::2], strict=True))
    steps = (value.split("=") for flag, value in pairs if flag == "--resolution")
    return {
        "standards": [value for flag, value in pairs if flag == "--standard"],
        "resolution": {op: float(step) for op, step in steps},
    }


def advised(members):
    """The calculator's first diagnosis, and its results once that is followed."""
    entries = check(members, level="quick").diagnosis
    first, changed = entries[0].follows, dict(members)
    for entry in entries:
        function, wiring = members[entry.op], entry.follows.inputs
        if entry.follows.op != entry.op:
            del changed[entry.op]
            changed[entry.follows.op] = lambda standard, function=function, wiring=wiring, **given: function(
                standard=standard, **{wiring[name]: value for name, value in given.items()}
            )
    for line in first.lines:
        assert line in entries[0].text
        assert line in entries[0].text_ru
        exec(line, {}, changed)
    return entries[0], check(changed, level="quick", **keywords(first.flags))


@pytest.mark.parametrize(
    ("members", "lines", "flags"),
    [
        ({"density_to_15": API.density_to_15}, ['STANDARDS = ["api-11.1-crude"]'], []),
        (
            {"ctl": lambda rho15, t, standard: round(API.ctl(rho15, t, standard), 4), "OPERATIONS": ["ctl"]},
            ['STANDARDS = ["api-11.1-crude"]'],
            ["--resolution", "ctl=0.0001"],
        ),
        ({"density_at": GOST.ctpl}, ['OPERATIONS = ["ctpl"]'], []),
        (
            {"expansion": lambda rho15, standard, t=None: GOST.expansion_15(rho15, standard)},
            ['OPERATIONS = ["expansion_15"]'],
            [],
        ),
        (
            {"density_at": lambda rho15, t, p, standard: API.density_from_60f(rho15, t, p, standard)},
            ['STANDARDS = ["api-11.1-crude"]', 'OPERATIONS = ["density_from_60f"]'],
            [],
        ),
        (
            {"density_at": FUEL_OIL.density_at, "density_to_15": FUEL_OIL.density_to_15},
            ['STANDARDS = ["r-50.2.076-fuels"]', 'RANGES = {"rho15": [839, 1163], "rho": [856, 1147], "t": [0, 40]}'],
            [],
        ),
        (
            {"density_at": API.density_at, "compressibility": calculator().compressibility},
            ['STANDARDS = ["api-11.1-crude", "gost-8.602"]'],
            ["--standard", "api-11.1-crude"],
        ),
        (
            {"density_at": API.density_at, "STANDARDS": ["gost-8.602", "api-11.1-crude"]},
            [],
            ["--standard", "api-11.1-crude"],
        ),
    ],
    ids=["standard", "rounded", "factor", "beta-15", "base-60f", "one-group", "mixed", "declared"],
)
def test_a_python_calculator_passes_as_what_it_follows(members, lines, flags):
    entry, again = advised({"STANDARDS": ["gost-8.602"], **members})
    assert (entry.follows.lines, entry.follows.flags, again.verdict) == (lines, flags, "conforms"), entry.text


def test_a_conversion_by_the_tables_is_told_so():
    [entry] = diagnose([judged(calculator("\nconvert_linear = table_convert"), "convert_linear")])
    assert (entry.follows.standard, entry.follows.op) == ("gost-8.602", "table_convert")


def test_the_operations_of_one_calculator_are_given_one_class():
    """Its CPL alone would agree with every class."""
    module = calculator(*follows("api-11.1-fuels"), source=PRODUCTS)
    entries = diagnose([judged(module, "cpl"), judged(module, "ctl")])
    assert [(entry.follows.standard, entry.same_as) for entry in entries] == [
        ("api-11.1-fuels", None),
        ("api-11.1-fuels", "gost-8.602/cpl"),
    ]


@pytest.mark.parametrize(
    "edits",
    [("341.0957", "341.5"), ("* 145.0377", "* 145.0377 * (p < 10)")],
    ids=["another constant", "wrong in a corner"],
)
def test_answers_that_would_fail_the_other_standard_do_not_follow_it(edits):
    [entry] = diagnose([judged(calculator(*follows("api-11.1-crude"), *edits, source=PRODUCTS), "density_at")])
    assert entry.follows is None


def run(*words):
    oilcert("run", *words, "--out", "out", "--format", "md")
    return json.loads(Path("out/results.json").read_text(encoding="utf-8"))


def write_log(function):
    rows = [(800 + 3.7 * n, 2 + 4.1 * n, 0.3 * n) for n in range(24)]
    lines = [f"{rho / 1000:.4f},{t:.1f},{p:.1f},{function(rho, t, p, ''):.9f}" for rho, t, p in rows]
    Path("log.csv").write_text("\n".join(['"ρ15, g/cm³","t, °C","p, MPa",Answer', *lines]), encoding="utf-8")


def test_a_manifest_passes_with_the_advised_line_and_entry():
    """The factor was read in the unit of the densities."""
    write_log(API.ctpl)
    manifest = (
        "adapter: log\nstandards: [gost-8.602]\nfile: log.csv\nunits: {density: g/cm³}\n"
        "inputs: {rho15: A, t: B, p: C}\noperations:\n  density_at: {result: D}\n"
    )
    Path("log.yaml").write_text(manifest, encoding="utf-8")
    [entry] = run("log.yaml")["diagnosis"]
    assert "entry density_at(rho15, t, p) to ctpl(rho15, t, p)" in entry["text"]
    [line] = entry["follows"]["lines"]
    changed = manifest.replace("standards: [gost-8.602]", line).replace("density_at", entry["follows"]["op"])
    Path("log.yaml").write_text(changed, encoding="utf-8")
    assert run("log.yaml", *entry["follows"]["flags"])["verdict"] == "conforms"


def test_a_log_passes_with_the_advised_flags():
    write_log(lambda *case: API.density_at(*case) / 1000)
    columns = ["--column", "density_at=D"]
    Path("log.csv").write_text(
        Path("log.csv").read_text(encoding="utf-8").replace("Answer", '"Answer, g/cm³"'), encoding="utf-8"
    )
    [entry] = run("log.csv", "--standard", "gost-8.602", *columns)["diagnosis"]
    assert entry["follows"]["flags"] == ["--standard", "api-11.1-crude"]
    assert run("log.csv", *entry["follows"]["flags"], *columns)["verdict"] == "conforms"


def fill(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        row["value"] = API.density_at(*(float(row[name]) for name in ("rho15", "t", "p")), "")
    with Path(name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def test_a_sheet_is_followed_by_the_advised_one():
    oilcert("sheet", "--standard", "gost-8.602", "--op", "density_at", "--out", "first.csv")
    fill("first.csv")
    [entry] = run("first.csv")["diagnosis"]
    assert " ".join(entry["follows"]["command"]) in entry["text"]
    oilcert(*entry["follows"]["command"][1:-1], "second.csv")
    fill("second.csv")
    results = run("second.csv")
    assert (results["verdict"], results["checks"][0]["standard"]) == ("conforms", "api-11.1-crude")


@pytest.mark.slow
def test_a_program_passes_with_the_advised_description():
    source = PRODUCTS.replace(*follows("api-11.1-crude")) + (
        "import json, sys\n"
        "for line in sys.stdin:\n"
        "    case = json.loads(line)\n"
        "    try:\n"
        "        reply = {'value': density_at(case['rho15'], case['t'], case['p'], '')}\n"
        "    except Exception:\n"
        "        reply = {SUPPORTS} if case['op'] == 'describe' else {'error': 'no'}\n"
        "    print(json.dumps({'id': case['id'], **reply}), flush=True)\n"
    )

    def with_description(line):
        Path("program.py").write_text(source.replace("SUPPORTS", line), encoding="utf-8")
        return check([sys.executable, "program.py"], level="quick")

    [entry] = with_description('"supports": {"gost-8.602": ["density_at"]}').diagnosis
    assert with_description(*entry.follows.lines).verdict == "conforms"


def test_a_family_is_advised_whole():
    members = {"STANDARDS": ["r-50.2.076-crude", "r-50.2.076-fuels"], "OPERATIONS": ["ctl"]}
    by_api = calculator('(FOLLOWS or standard).startswith("api")', "True", source=PRODUCTS)
    entry, again = advised(members | {"ctl": by_api.ctl})
    assert (entry.follows.lines, entry.follows.flags) == (['STANDARDS = ["api-11.1-crude", "api-11.1-fuels"]'], [])
    assert again.verdict == "conforms"


@pytest.mark.parametrize(
    ("unit", "shown", "step"),
    [
        ("SG", lambda rho: round(rho / 999.016, 4), 0.0001),
        ("°API", lambda rho: round(141360.764 / rho - 131.5, 2), 0.01),
    ],
)
def test_a_rounding_is_seen_and_advised_in_the_calculators_own_unit(unit, shown, step):
    rows = [(765 + 0.7 * n, 2 + 41.3 * n % 97, 1.7 * n % 10) for n in range(200)]
    lines = [f"{rho},{t},{p},{shown(API.density_at(rho, t, p, ''))}" for rho, t, p in rows]
    Path("log.csv").write_text("\n".join(["a,b,c,d", *lines]), encoding="utf-8")

    def results(*keys):
        wiring = (
            f"inputs: {{rho15: A, t: B, p: C}}\noperations: {{density_at: {{result: D, units: {{result: {unit}}}}}}}"
        )
        Path("log.yaml").write_text("\n".join(["adapter: log\nfile: log.csv", wiring, *keys]), encoding="utf-8")
        return check("log.yaml")

    [entry] = results("standards: api-11.1-crude").diagnosis
    assert (entry.cause, f"rounded to {step} in the calculator's unit" in entry.text) == ("rounding", True), entry.text
    [entry] = results("standards: gost-8.602").diagnosis
    assert entry.follows.lines == ["standards: [api-11.1-crude]", f"resolution: {{density_at: {step}}}"]
    assert results(*entry.follows.lines).verdict == "conforms"
