"""From a file to a signed protocol."""

import io
import subprocess
import zipfile
from pathlib import Path

import pytest

from conformance.data.identity import measure
from conformance.ui import ordering
from conformance.ui.pages import describe
from tests.support import EXAMPLES, SAMPLES, tool
from tests.ui.test_guard import zipped
from tests.ui.visitor import Visitor, same

pytestmark = pytest.mark.slow

QUICK = {"level": "quick"}
MODULE = """\
import math, pathlib, time
from constants import K0
pathlib.Path({witness!r}).touch()

def line_density(rho15, t, p):
    time.sleep({pause})
    growth = K0 / rho15**2 * (t - 15)
    gamma = 1e-4 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)
    return rho15 * math.exp(-growth * (1 + 0.8 * growth)) / (1 - gamma * p)
"""


def module(k0=613.97226, pause=0):
    """Two files. It takes pressure in bar, and does not say so."""
    source = MODULE.format(witness=str(Path("called").absolute()), pause=pause)
    return {"Расчёт/плотность.py": source.encode(), "Расчёт/constants.py": f"K0 = {k0}\n".encode()}


def wired(visitor, **changes):
    visitor.upload(**{"all.zip": zipped(module(**changes))})
    assert "runs the calculator" in visitor.words("announcement")
    assert not Path("called").exists()
    return visitor.press(fields={"main": "Расчёт/плотность.py"})


def codes(results):
    return {note.code for note in results.caveats}


def test_from_several_files_to_signed_evidence_that_an_auditor_accepts(visitor):
    assert "Agrees" in wired(visitor).words("trial-0")
    assert Path("called").exists()
    assert "Differs" in visitor.press("try=0", {"0.unit.p": ""}).words("trial-0")
    visitor.press("try=0", {"0.unit.p": "bar", "0.try.rho15": "850", "0.try.t": "15,0", "0.try.p": "0"})
    assert visitor.words("trial-0").startswith("Calculator850.0000 kg/m³ Reference850.0000 kg/m³ Agrees")
    assert "outside" in visitor.press("try=0", {"0.try.t": "500"}).words("trial-0")
    proposals = visitor.boxes("confirmed")
    assert "The unit of P is bar" in proposals
    assert not any(is_ticked for _, is_ticked in proposals.values())

    visitor.press(
        fields={"confirmed": [value for value, _ in proposals.values()], "range.t.low": 0, "range.t.high": 60}
    )
    assert [label.split()[0] for label, (_, is_on) in visitor.boxes("level").items() if is_on] == ["Exhaustive"]
    assert "about 10 s" in visitor.words("time-quick")
    visitor.press(fields=QUICK | {"laboratory": "ИЛ «Юг», #1: да", "customer": "Завод", "protocol_number": "7/26"})
    results = visitor.results
    assert (results.verdict, results.fresh_seed, results.details.laboratory) == ("conforms", True, "ИЛ «Юг», #1: да")
    assert not any("propos" in code for code in codes(results))
    assert results.checks[0].inputs[1].declared == (0, 60)
    assert [file.name for file in results.identity.files] == ["плотность.py", "constants.py"]
    assert same(results, visitor.repeated())

    assert "again" in visitor.press("sign", {"passphrase": "one", "again": "two"}).errors
    assert visitor.press("sign", {"passphrase": "one", "again": "one"}).has("signed")
    evidence, key = visitor.download("zip").data, visitor.download("public-key").data
    assert b"PUBLIC KEY" in key
    visitor.go("/check").press(files={"e.zip": evidence}, key={"lab.pub": key})
    assert "valid, made with lab.pub" in visitor.words()
    assert visitor.words("account").startswith("The evidence holds")

    with zipfile.ZipFile(io.BytesIO(evidence)) as archive:
        folder = {f"run/{name}": archive.read(name) for name in archive.namelist()}
    folder["run/results.json"] = folder["run/results.json"].replace("Завод".encode(), b"Other")
    assert "results.json has changed" in visitor.go("/check").press(files=folder).words()
    assert visitor.words("account").startswith("The evidence does not hold")
    assert list(visitor.site.work.scratch.iterdir()) == []

    later = Visitor(visitor.site.work.path)
    assert "7/26 CONFORMS" in later.go("/runs").words()
    later.upload(EXAMPLES / "log" / "plain.csv").press().press()
    assert (later.part("f-laboratory").value, later.part("f-customer").value) == ("ИЛ «Юг», #1: да", "")
    assert (
        "does not open with this passphrase" in later.press().press("sign", {"passphrase": "two"}).errors["passphrase"]
    )
    assert later.press("sign", {"passphrase": "one"}).has("signed")


def test_a_wrong_calculator_fails_with_its_cause_and_unconfirmed_proposals_are_reservations(visitor):
    wired(visitor, k0=613.79226)
    visitor.press(fields={"0.unit.p": "bar"})
    assert "software.name" in visitor.press(fields=QUICK | {"seed": 1, "software.name": "Another"}).errors
    assert "hexadecimal" in visitor.press(fields={"software.files.0.crc32": "xyz"}).errors["software.files.0.crc32"]
    visitor.press(fields={"software.name": "", "software.files.0.crc32": ""})
    results = visitor.results
    assert results.verdict == "fails"
    assert any("propos" in code for code in codes(results))
    assert "613.79226" in results.diagnosis[0].text
    assert visitor.page.find_class("diagnosis")[0].text_content().count("613.79226")
    assert len(visitor.page.find_class("pictures")[0]) == 2, "a map, and its chart beside it"
    assert same(results, visitor.repeated())
    link = visitor.page.xpath("//a[contains(@href, '/reference?')]/@href")[0]
    assert "ρ = " in visitor.open(link).words("value")


def test_a_slow_calculator_gets_a_lower_level_and_stop_keeps_its_answers(visitor, monkeypatch):
    monkeypatch.setattr(describe, "PATIENCE_SECONDS", 60)
    source = module(pause=0.008)["Расчёт/плотность.py"] + b"STANDARDS = ['gost-8.602']\ndensity_at = line_density\n"
    visitor.upload(**{"slow.py": source, "constants.py": b"K0 = 613.97226"}).press(fields={"main": "slow.py"}).press()
    assert [label.split()[0] for label, (_, is_on) in visitor.boxes("level").items() if is_on] == ["Quick"]
    describing = visitor.url
    assert "Cases: " in visitor.under_way(fields={"level": "standard"}).words("state")
    assert "In progress" in visitor.go("/").words()
    results = visitor.open(describing).press("stop").results
    assert results.stop.reason == "interrupted"
    assert 3 < results.checks[0].cases - results.checks[0].unanswered < 5000


def test_a_library_comes_with_its_header_and_is_identified_as_the_users_file(visitor):
    source = EXAMPLES / "library" / "density.c"
    subprocess.run([tool("cc", "gcc"), "-shared", "-fPIC", "-o", "libdensity.so", source, "-lm"], check=True)
    header = b"double oil_line_density(double rho15, double t, double pressure_bar);\n"
    visitor.upload(Path("libdensity.so"))
    adding = next(form for form in visitor.page.forms if form.get("enctype"))
    visitor.open(adding.action, "POST", data={"files": (io.BytesIO(header), "density.h")})
    assert "pressure_bar" in visitor.press().words("card-0")
    [file] = visitor.press().press(fields=QUICK).results.identity.files
    assert (file.name, file.before) == ("libdensity.so", measure(Path("libdensity.so")))
    assert "libdensity" in visitor.results.calculator.name


def test_what_discovery_missed_is_wired_by_hand(visitor):
    source = b"def f(a, b):\n    return -1e9 * a * b\n"
    assert "Nothing was recognised" in visitor.upload(**{"sum.py": source}).press().words()
    assert "3 inputs" in visitor.press("do=add", {"add.candidate": 0, "add.op": "density_at"}).errors["add.candidate"]
    visitor.press("do=add", {"add.op": "expansion"})
    first = visitor.part("f-0.slot.rho15").value
    assert "Differs" in visitor.press("try=0").words("trial-0")
    assert "already" in visitor.press(fields={"0.slot.t": first}).errors["0.slot.t"]


def test_a_journal_asks_what_it_cannot_tell_and_takes_its_rounding(visitor, monkeypatch):
    monkeypatch.setattr(ordering, "PROGRAMME_FORMATS", ("md",))
    visitor.upload(EXAMPLES / "log" / "journal.csv").press()
    options = visitor.boxes("answer.0")
    assert len(options) > 1
    assert not any(is_ticked for _, is_ticked in options.values())
    assert "answer.0" in visitor.press().errors
    assert "Плотность при 15 °C" in visitor.press(fields={"answer.0": "gost-8.602"}).words("card-0")
    wiring = visitor.url
    assert visitor.press().press().results.verdict == "fails"
    assert "--" not in visitor.words("verdict")
    results = visitor.press("declare").press(fields={"step.t": "0,1"}).press("do=programme").press().results
    assert (results.level, results.verdict, results.checks[0].inputs[1].resolution) == ("spot-check", "conforms", 0.1)
    assert same(results, visitor.repeated())
    assert "another rounding" in visitor.open(wiring).press(fields={"step.t": ""}).press().press().words("problem")


def test_a_filled_sheet_and_a_manifest_run_as_they_are(visitor):
    assert visitor.upload(EXAMPLES / "sheet" / "filled.csv").press().press().press().results.level == "sheet"
    visitor.upload(EXAMPLES / "log" / "journal.csv", EXAMPLES / "log" / "manifest.yaml").press()
    assert same(visitor.press().press().results, visitor.repeated())


def test_a_file_that_is_not_what_it_seems_is_named_without_the_pages_folders(visitor):
    said = visitor.upload(**{"книга.xlsx": b"PK\3\4 no workbook"}).press().words("problem")
    assert said.startswith("книга.xlsx")
    assert visitor.has("announcement")


def test_evidence_of_release_1_0_0_is_checked(visitor):
    files = {path.name: path.read_bytes() for path in (SAMPLES / "evidence-1").iterdir()}
    visitor.go("/check").press(files=files, key={"lab.pub": (SAMPLES / "evidence-1.pub").read_bytes()})
    assert visitor.words("account").startswith("The evidence holds")
    assert "no oilcert run" in visitor.go("/check").press(files={"a.txt": b""}).words("problem")


def test_macros_run_only_with_consent(visitor):
    tool("soffice")
    from tests.adapters.workbook.test_macros import calling

    book = calling()
    manifest = b"""\
adapter: workbook
standards: [gost-8.602]
file: macros.xlsm
operations:
  density_to_15: {inputs: {rho: B1, t: B2, p: B3}, result: D1}
"""
    assert "Plotn15" in visitor.upload(book, **{"m.yaml": manifest}).press().words("consent")
    assert "no macro was run" in visitor.press("no").words("problem")
    assert "Agrees" in visitor.press().press("yes").words()
