import json
import runpy
import shutil
from pathlib import Path

import pytest

from conformance import check
from tests.gate.releases import LOW, calculator
from tests.support import EXAMPLES, oilcert


def made(folder, error="0", top="", **options):
    check(calculator(error, top), level="quick", out=folder, formats=(), **options)
    return folder


def diff(old, new):
    ran = oilcert("diff", old, new, "--json")
    return ran.exit_code, json.loads(ran.output)


@pytest.mark.parametrize(
    ("error", "status", "change", "words"),
    [
        ("0", 0, "unchanged", "did not change"),
        ("1e-13", 0, "unchanged", "only the last bits"),
        (f"0.004 * ({LOW})", 1, "within-tolerance", "by up to 0.004 °C (40 % of the tolerance)"),
        ("0.05", 1, "changed", "passes → fails; largest error 0.0000 → 0.0500"),
        (f"1 / 0 if {LOW} else 0", 1, "changed", "had a number and have none"),
    ],
)
def test_the_change_is_named(error, status, change, words):
    made("old"), made("new", error)
    assert (diff("old", "new")[0], diff("old", "new")[1]["change"]) == (status, change)
    assert words in oilcert("diff", "old/results.json", "new").output
    assert "етрологически значимые" in oilcert("diff", "old", "new", "--lang", "ru").output


def test_drift_is_seen_where_the_largest_error_stays():
    _, found = diff(made("old", "0.004"), made("new", f"-0.004 if {LOW} else 0.004"))
    drift = found["checks"][0]["drift"]
    assert drift["largest"] == pytest.approx(0.008)
    assert drift["at"]["inputs"]["t_f"] < 60
    assert 0 < drift["changed"] < drift["common"]


def test_a_relative_drift_is_in_percent():
    right = runpy.run_path(str(EXAMPLES / "python" / "calculator.py"))
    moved = right | {"expansion": lambda rho15, t: right["expansion"](rho15, t) * 1.00005}
    for folder, release in (("old", right), ("new", moved)):
        check(release, standards="gost-8.602", ops="expansion", level="quick", out=folder, formats=())
    assert diff("old", "new")[1]["checks"][0]["drift"]["largest"] == pytest.approx(0.005, rel=1e-3)


def test_results_alone_can_prove_a_change_but_never_sameness():
    for name, error in (("a", "0.004"), ("b", "-0.004"), ("c", "0.002")):
        shutil.copy(Path(made(name, error), "results.json"), f"{name}.json")
    ran = oilcert("diff", "a.json", "b.json")
    assert ran.exit_code == 3
    assert "cannot be known" in ran.output
    assert "Name the runs' folders" in ran.output
    assert diff("a.json", "c")[1]["change"] == "within-tolerance"


def test_other_seeds_can_prove_a_change_but_never_sameness():
    ran = oilcert("diff", made("old"), made("new", seed=1))
    assert ran.exit_code == 3
    assert "--level quick --seed 0" in ran.output
    assert diff("old", made("moved", "0.002", seed=1))[0] == 1


def test_scope_is_shown():
    made("old", top="def density_20_to_15(rho20): return 0.0")
    top = "def api_gravity(rho20): return 0.0\nRANGES = {'t_f': (40, 200)}\nRESOLUTION = {'celsius': 0.01}"
    ran = oilcert("diff", "old", made("new", top=top, tolerances={"celsius": 0.02}))
    assert ran.exit_code == 3
    for words in ("density_20_to_15: no longer", "api_gravity: not tested before", "→ 40…200", "tolerance 0.01 → 0.02"):
        assert words in ran.output


def test_another_tolerance_is_no_change_of_the_results():
    assert diff(made("old", "0.03"), made("new", "0.03", tolerances={"celsius": 0.05}))[0] == 0


def test_answers_that_do_not_belong_to_the_results_are_refused():
    made("old"), made("new", "0.004")
    shutil.copy("old/results.json", "new/results.json")
    assert "has changed" in oilcert("diff", "old", "new").output
    Path("new/manifest.json").unlink()
    stored = json.loads(Path("new/results.json").read_bytes()) | {"started": "2020-01-01T00:00:00+00:00"}
    Path("new/results.json").write_text(json.dumps(stored), encoding="utf-8")
    assert "different runs" in oilcert("diff", "old", "new").output
    assert oilcert("diff", "old", "missing").exit_code == 2
