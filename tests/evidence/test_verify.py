import hashlib
import json
import shutil
import zlib
from pathlib import Path

import pytest

from conformance import OilcertError, check, load_results
from tests.calculators import example, live, python_file
from tests.evidence.folders import OUT, edit, refused, run, wrong_at_a_corner
from tests.support import SAMPLES, oilcert


@pytest.mark.parametrize(("density_at", "verdict"), [(example.density_at, "conforms"), (wrong_at_a_corner, "fails")])
def test_true_evidence_verifies_whatever_its_verdict(density_at, verdict):
    run(density_at)
    result = oilcert("verify", OUT)
    assert result.exit_code == 0
    assert f'is "{verdict}"' in result.stdout
    assert "does not show who made it" in result.stdout


def test_evidence_of_format_1_still_verifies_and_renders():
    result = oilcert("verify", SAMPLES / "evidence-1", "--key", SAMPLES / "evidence-1.pub")
    assert result.exit_code == 0, result.output
    assert load_results(SAMPLES / "evidence-1").verdict == "fails"
    assert oilcert("report", SAMPLES / "evidence-1", "--format", "md", "--out", "again").exit_code == 0


@pytest.mark.parametrize("name", ["plan.jsonl", "answers.jsonl", "results.json", "report.md"])
def test_a_changed_or_missing_file_is_named(name):
    run()
    with (OUT / name).open("ab") as stream:
        stream.write(b"\n")
    assert f"{name} has changed" in refused()
    (OUT / name).unlink()
    assert f"{name} is listed in the manifest, but is missing" in refused()


def test_a_slipped_in_report_is_refused_and_other_files_are_only_named():
    run()
    (OUT / "letter.txt").touch()
    assert "not part of the evidence: letter.txt" in oilcert("verify", OUT).stdout
    (OUT / "report.pdf").touch()
    assert "report.pdf is not listed" in refused()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda results: results.update(verdict="conforms"),
            'results.json has "conforms", but the plan and answers give "fails"',
        ),
        (lambda results: results["checks"][0].update(max_error=0.001), "density_at max_error"),
        (lambda results: results["checks"].pop(0), "checks:"),
        (lambda results: results["caveats"].clear(), "caveats:"),
        (lambda results: results["calculator"].update(version="2"), "calculator.version"),
        (lambda results: results.update(level="exhaustive"), "level:"),
        (lambda results: results.update(format=2), "Upgrade oilcert"),
    ],
)
def test_forged_results_with_fresh_digests_are_refused(change, words):
    run()
    edit("results.json", lambda documents: change(documents[0]))
    assert words in refused()


def drop_last_case(documents):
    for column in documents[2].get("inputs", {"": documents[2].get("values")}).values():
        column.pop()


def test_cases_that_were_dropped_or_swapped_are_missed():
    run(example.density_at)
    edit("answers.jsonl", drop_last_case)
    assert "answers for block 1, but the plan has" in refused()
    edit("plan.jsonl", drop_last_case)
    assert "but its level, seed and scope call for" in refused()
    run(example.density_at)
    edit("plan.jsonl", lambda documents: documents[1]["inputs"]["t"].__setitem__(0, 16))
    assert "1 planned cases are not those of the recorded level and seed" in refused()


def test_an_operation_that_was_dropped_is_missed():
    run()
    kept = [json.loads(line).get("op") != "density_at" for line in (OUT / "plan.jsonl").read_bytes().splitlines()]
    for name in ("plan.jsonl", "answers.jsonl"):
        edit(
            name,
            lambda lines: lines.__setitem__(
                slice(None), [line for line, keep in zip(lines, kept, strict=True) if keep]
            ),
        )
    assert "density_at is in the recorded scope, but the plan has no case" in refused()


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("answers.jsonl", lambda lines: lines.pop(), "have no answers"),
        ("answers.jsonl", lambda lines: lines[2]["values"].__setitem__(0, None), "expansion unanswered"),
        ("answers.jsonl", lambda lines: lines[1].update(failures={"error": [10**6]}), "does not exist"),
        ("answers.jsonl", lambda lines: lines[1].update(values="x"), "line 2: Expected `array`"),
        (
            "answers.jsonl",
            lambda lines: lines[2].update(held=dict.fromkeys(["rho15", "t"], lines[2]["values"])),
            "far from",
        ),
        ("plan.jsonl", lambda lines: lines[1].update(op="densit"), "line 2: gost-8.602 has no operation"),
        ("plan.jsonl", lambda lines: lines[1]["inputs"].pop("p"), "needs columns"),
        ("plan.jsonl", lambda lines: lines[1].update(rows=[1]), "does not fit"),
        ("plan.jsonl", lambda lines: lines[0]["run"]["suite"].update(plan_version=9), "plan has version 9"),
        (
            "plan.jsonl",
            lambda lines: lines[0]["run"]["conditions"].update(ops=["expansion"]),
            "outside the recorded scope",
        ),
        ("plan.jsonl", lambda lines: lines[0]["run"]["conditions"].update(ops=["convert"]), "matches nothing"),
        ("plan.jsonl", lambda lines: lines[0]["run"]["conditions"].update(tolerances={"density_at": 0}), "tolerance"),
    ],
)
def test_a_damaged_record_is_refused_with_its_place(name, change, words):
    run()
    edit(name, change)
    assert words in refused()


def test_a_manifest_cannot_point_outside_its_folder():
    run()
    (OUT / "manifest.json").write_text('{"format": 1, "sha256": {"../secret": "0"}}', encoding="utf-8")
    assert "is not the manifest of an oilcert run" in refused()


def test_a_folder_that_is_no_run():
    assert oilcert("verify", ".").exit_code == oilcert("report", "absent").exit_code == 2


def signed():
    run()
    assert oilcert("keygen", "lab").exit_code == oilcert("sign", OUT, "--key", "lab.key").exit_code == 0


def test_a_signature_binds_the_folder_to_a_key():
    signed()
    assert "valid, made with lab.pub" in oilcert("verify", OUT, "--key", "lab.pub").stdout
    assert "give the public key (--key)" in oilcert("verify", OUT).stdout
    oilcert("keygen", "other")
    assert "and not with other.pub" in refused("--key", "other.pub")
    edit("results.json", lambda documents: None)
    assert "signature does not fit" in refused("--key", "lab.pub")
    (OUT / "signature.json").unlink()
    assert "not signed" in refused("--key", "lab.pub")


def test_a_signed_folder_is_never_overwritten():
    signed()
    before = {path.name: path.read_bytes() for path in OUT.iterdir()}
    with pytest.raises(OilcertError, match="never overwritten"):
        run()
    assert oilcert("sign", OUT, "--key", "lab.key").exit_code == oilcert("report", OUT, "--out", OUT).exit_code == 2
    assert oilcert("report", OUT, "--format", "md", "--lang", "ru").exit_code == 0
    assert Path("out-reports/report.md").exists()
    assert {path.name: path.read_bytes() for path in OUT.iterdir()} == before


def test_keys(monkeypatch):
    run()
    assert oilcert("keygen", "lab", "--encrypt", input="тайна\nтайна\n").exit_code == 0
    assert "never overwritten" in oilcert("keygen", "lab").stderr
    assert "does not open" in oilcert("sign", OUT, "--key", "lab.key", input="wrong\n").stderr
    assert "not a private" in oilcert("sign", OUT, "--key", "lab.pub").stderr
    assert "not a public" in oilcert("verify", OUT, "--key", "lab.key").stderr
    monkeypatch.setenv("OILCERT_PASSPHRASE", "тайна")
    assert "Move it out" in oilcert("sign", OUT, "--key", shutil.copy("lab.key", OUT)).stderr
    assert oilcert("sign", OUT, "--key", "lab.key").exit_code == 0
    Path("mailed.pub").write_text(Path("lab.pub").read_text("ascii"), encoding="utf-16", newline="\r\n")
    assert oilcert("verify", OUT, "--key", "mailed.pub").exit_code == 0


def test_forged_evidence_is_neither_signed_nor_laundered_by_rendering():
    run()
    oilcert("keygen", "lab")
    path = OUT / "results.json"
    path.write_bytes(path.read_bytes().replace(b'"fails"', b'"conforms"'))
    assert "does not verify" in oilcert("sign", OUT, "--key", "lab.key").stderr
    assert "has changed since the run" in oilcert("report", OUT).stderr


def test_rendering_again_keeps_the_folder_verifiable():
    run()
    assert oilcert("report", OUT / "results.json", "--format", "md,junit", "--lang", "ru").exit_code == 0
    assert "СООТВЕТСТВУЕТ" in (OUT / "report.md").read_text(encoding="utf-8")
    assert oilcert("verify", OUT).exit_code == 0
    run(out="second")
    assert "holds another run" in oilcert("report", OUT, "--out", "second").stderr


def test_a_new_run_removes_the_earlier_reports_and_nothing_else():
    run(formats=["md", "junit"])
    (OUT / "notes.txt").touch()
    run(example.density_at, formats=["junit"])
    assert not (OUT / "report.md").exists()
    assert (OUT / "notes.txt").exists()
    assert oilcert("verify", OUT).exit_code == 0


def test_an_unusable_output_is_refused_before_the_run():
    Path("file").touch()
    with pytest.raises(OilcertError, match="Cannot write into"):
        run(out="file/below")
    Path("manifest.json").touch()
    with pytest.raises(OilcertError, match="no oilcert run"):
        run(out=".")


def test_each_run_gets_a_new_folder():
    calculator = python_file("density_at = right['density_at']")
    for _ in range(2):
        assert oilcert("run", calculator, "--level", "quick", "--format", "junit").exit_code == 0
    assert len(list(Path("oilcert-runs").glob("*/results.json"))) == 2


def identified(details, body="", calculator=None, **options):
    calculator = calculator or python_file(f"VERSION = '1.10'\ndensity_at = right['density_at']\n{body}")
    content = Path("calc.py").read_bytes() if Path("calc.py").exists() else b""
    text = details.format(crc32=f"0x{zlib.crc32(content):08X}", md5=hashlib.md5(content).hexdigest())
    Path("details.yaml").write_text(text, encoding="utf-8")
    return check(calculator, level="quick", details="details.yaml", **options)


def test_checksums_are_measured_and_set_beside_the_declared_ones():
    results = identified("software:\n  version: 1.10\n  files:\n    - crc32: {crc32}\n      md5: {md5}")
    assert (results.verdict, results.identity.status) == ("conforms", "matches-declared")
    assert results.identity.files[0].after.sha256 == hashlib.sha256(Path("calc.py").read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("details", "body"),
    [
        ("software:\n  files:\n    - name: CALC.py\n      crc32: 00000000", ""),
        ("software:\n  version: 1.1", ""),
        ("", "def density_at(**inputs):\n  open('calc.py', 'a').write('#')\n  return right['density_at'](**inputs)"),
        (
            "",
            "def density_at(**inputs):\n  os.path.exists('calc.py') and os.remove('calc.py')\n"
            "  return right['density_at'](**inputs)",
        ),
    ],
    ids=["checksum", "version", "changed", "vanished"],
)
def test_a_mismatch_never_conforms(details, body):
    results = identified(details, body, out=OUT, formats=[])
    assert (results.verdict, results.identity.status) == ("inconclusive", "mismatch")
    assert oilcert("verify", OUT).exit_code == 0


def test_an_identity_that_cannot_be_measured_is_only_declared():
    remote = live(density_at=example.density_at)
    results = identified("software:\n  name: Meter\n  files:\n    - crc32: 1234abcd", calculator=remote)
    assert (results.verdict, results.identity.status, results.calculator.name) == ("conforms", "only-declared", "Meter")


@pytest.mark.parametrize(
    ("details", "options", "message"),
    [
        ("software:\n  files:\n    - md5: 12", {}, "line 3: md5 must be 32 hexadecimal digits"),
        ("software:\n  files:\n    - name: other.dll", {}, "--identify"),
        ("labratory: x", {}, 'Did you mean "laboratory"'),
        ("", {"identify": "absent.dll"}, "Cannot identify absent.dll"),
    ],
)
def test_wrong_details_are_refused(details, options, message):
    with pytest.raises(OilcertError, match=message):
        identified(details, **options)
