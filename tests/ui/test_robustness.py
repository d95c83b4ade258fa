"""Whatever is typed, and whatever an earlier release left in the work folder."""

import random
import shutil

import pytest

from conformance.ui.pages import describe, equipment, wiring
from tests.support import SAMPLES
from tests.ui.visitor import Visitor

NONSENSE = [
    "",
    " ",
    "0",
    "-1",
    "1e308",
    "1e-300",
    "nan",
    "9" * 30,
    "٣",
    "\0",
    "a.b",
    "{t}",
    "http://[",
    "#: '\n",
    "я" * 5000,
]


def test_a_work_folder_of_format_1_resumes(tmp_path):
    shutil.copytree(SAMPLES / "page-1", tmp_path / "work")
    visitor = Visitor(tmp_path / "work")
    visitor.open(visitor.page.xpath("//a[text()='Flow computer']/@href")[0])
    assert "Case 2 of 3" in visitor.words()
    assert "Case 1 is saved: 850.25" in visitor.words()
    assert "psi" in visitor.words("given")
    visitor.go("/").open(visitor.page.xpath("//a[text()='plain.csv']/@href")[0])
    assert visitor.press().part("f-laboratory").value == "Sample laboratory"


def test_a_damaged_test_does_not_hide_the_others(tmp_path):
    shutil.copytree(SAMPLES / "page-1", tmp_path / "work")
    damaged = next((tmp_path / "work").rglob("run.json")).parent.with_name("calculator.json")
    damaged.write_bytes(b"\0" * 100)
    visitor = Visitor(tmp_path / "work")
    assert "plain.csv" in visitor.go("/runs").words()
    assert "calculator.json" in visitor.go(f"/tests/{damaged.parent.name}/").words("problem")


@pytest.mark.slow
def test_no_form_breaks_down_on_nonsense(visitor, monkeypatch):
    """`Visitor` fails on a breakdown. Nothing is started, so no address that is made up here is ever reached."""
    for module, name in ((equipment, "begin"), (wiring, "begin"), (describe, "start_run")):
        monkeypatch.setattr(module, name, lambda *_: "<p>started</p>")
    draw = random.Random(14)

    def mistype(valid, rounds=12):
        url, names = visitor.url, [name for name in visitor.page.forms[0].inputs.keys() if name]  # noqa: SIM118
        page, statuses = visitor.page, set()
        for _ in range(rounds):
            visitor.page, visitor.url = page, url
            visitor.press(fields=valid | {name: draw.choice(NONSENSE) for name in draw.choices(names, k=2)})
            statuses.add(visitor.response.status_code)
        visitor.page, visitor.url = page, url
        return statuses

    scope = {"name": "A", "ops": "expansion"}
    for kind in ("modbus", "http"):
        visitor.go("/new/device").press(fields=scope | {"kind": kind})
        assert 422 in mistype({})
    visitor.go("/new/keyboard").press(fields=scope)
    assert mistype({"resolution.expansion": "1e-9"}) == {200, 422}
    visitor.press(fields={"resolution.expansion": "1e-9"})
    assert mistype({"count": 2}) == {200, 422}
    visitor.press(fields={"count": 20})
    assert mistype({}) == {200, 422}
    visitor.go("/reference")
    assert mistype({"rho15": 850, "t": 20, "p": 1}) == {200}
