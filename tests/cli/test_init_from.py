"""`oilcert init --from`, then `oilcert run`, on real files."""

import shutil
from pathlib import Path

import pytest

from conformance import load_results
from tests.support import EXAMPLES, oilcert

MODULE = """
import math

def ctl(rho15, temp):
    heat = 613.97226 / rho15**2 * ((temp - 32) / 1.8 - 15)
    return math.exp(-heat * (1 + 0.8 * heat))

def save_report(number):
    open("called", "w").close()
    return number
"""


@pytest.mark.slow
def test_a_proposal_is_a_reservation_until_it_is_deleted():
    Path("my calc.py").write_text(MODULE, encoding="utf-8")
    shown = oilcert("init", "--from", "my calc.py", "new/lab", "--lang", "ru").stdout
    assert shown.index("пробные вызовы") < shown.index("единица t — °F") < shown.index("save_report")
    assert ("#" in shown, Path("called").exists()) == (False, False)
    manifest = Path("new/lab/oilcert_my_calc.yaml")
    text = manifest.read_text(encoding="utf-8")
    assert text.startswith("# Составлен")

    def reservations(out):
        assert oilcert("run", str(manifest), "--level", "quick", "--format", "junit", "--out", out).exit_code == 0
        return {note.code for note in load_results(out).caveats}

    before = reservations("before")
    manifest.write_text(text.partition("proposed:")[0], encoding="utf-8")
    assert before - reservations("after") == {"proposed"}
    assert "already exists" in oilcert("init", "--from", "my calc.py", "new/lab").stderr


def test_a_log_that_names_no_standard_gets_the_usual_one_as_a_proposal():
    shutil.copyfile(EXAMPLES / "log" / "journal.csv", "journal.csv")
    assert "The file names no standard" in oilcert("init", "--from", "journal.csv").stdout
    assert (
        "standards: [gost-8.602]" in Path("oilcert_journal.yaml").read_text(encoding="utf-8").partition("proposed:")[2]
    )


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--from", "absent.dll"], "There is no file absent.dll"),
        (["--from", "notes.doc"], "cannot look into"),
        (["--from", "empty.py", "out"], "Nothing in empty.py could be wired"),
        (["--from", "empty.py", "--only", "f"], 'nothing called "f"'),
        (["--from", "empty.py", "--standard", "gost-8.603"], "Did you mean"),
        (["python", "--from", "empty.py"], "finds the kind by itself"),
        (["--header", "a.h"], "goes with --from"),
    ],
)
def test_a_wrong_call_writes_nothing(arguments, advice):
    Path("notes.doc").touch()
    Path("empty.py").write_text("def save(x):\n    return x\n", encoding="utf-8")
    result = oilcert("init", *arguments)
    assert (result.exit_code, sorted(path.name for path in Path().iterdir())) == (2, ["empty.py", "notes.doc"])
    assert advice in result.stderr


def test_a_table_of_approximations_makes_no_log_of_a_workbook():
    shutil.copyfile(EXAMPLES / "workbook" / "density.xlsx", "density.xlsx")
    assert "oilcert init --from density.xlsx" in oilcert("run", "density.xlsx").stderr
    assert oilcert("init", "--from", "density.xlsx", "--op", "density_to_15").exit_code == 0
    assert "adapter: workbook" in Path("oilcert_density.yaml").read_text(encoding="utf-8")


def test_run_points_to_it_and_quotes_the_name():
    Path("flow computer.jar").touch()
    shown = oilcert("run", "flow computer.jar").stderr.replace('"', "'")
    assert "oilcert init --from 'flow computer.jar'" in shown
