"""A folder never shows a verdict that is not its latest run's."""

import errno
from pathlib import Path

import pytest

from conformance import OilcertError, check, load_results
from conformance.evidence import folder
from conformance.evidence.verify import verify
from tests.calculators import live
from tests.evidence.folders import OUT
from tests.support import oilcert

WHOLE = {"answers.jsonl", "manifest.json", "plan.jsonl", "report.md", "results.json"}


def run(during=lambda: None, formats=("md",)):
    def celsius(t_f):
        during()
        return (t_f - 32) / 1.8

    return check(live("gost-8.599", celsius=celsius), level="quick", out=OUT, formats=formats)


def listing(path=OUT):
    return {item.name for item in path.iterdir()}


def test_nothing_else_writes_into_the_folder_of_a_run_in_progress():
    refusals = []

    def overlap():
        if not refusals:
            refusals.append(None)
            for attempt in (run, lambda: folder.render_again(OUT, ["md"], "en")):
                with pytest.raises(OilcertError, match="in use by another") as error:
                    attempt()
                refusals.append(error)

    assert run(overlap).verdict == "conforms"
    assert (len(refusals), listing(), verify(OUT).problems) == (3, WHOLE, [])


@pytest.mark.parametrize(
    "wrong",
    [
        ["missing.py"],
        ["x.py", "--op", "none"],
        ["x.py", "--level", "huge"],
        ["--no-such", "x.py"],
        ["--settings", "no"],
    ],
)
def test_a_wrong_call_sets_the_earlier_verdict_aside_and_loses_nothing(wrong):
    run()
    before = {f"{name}.old": (OUT / name).read_bytes() for name in WHOLE}
    assert oilcert("run", *wrong, "--out", OUT).exit_code == 2
    assert listing() == {"NO-VERDICT.txt", "superseded"}
    assert {path.name: path.read_bytes() for path in (OUT / "superseded").iterdir()} == before
    assert "holds no verdict" in oilcert("verify", OUT).stderr
    run()
    assert listing() == WHOLE


@pytest.mark.parametrize("wrong", [["--level", "huge"], ["--no-such"], ["--programme", "missing.json"]])
@pytest.mark.parametrize("settings", ["oilcert.toml", "other.toml"])
def test_so_does_one_whose_folder_stands_in_the_settings(settings, wrong):
    run()
    Path(settings).write_text(f'out = "{OUT}"', encoding="utf-8")
    named = [] if settings == "oilcert.toml" else ["--settings", settings]
    assert oilcert("run", "x.py", *named, *wrong).exit_code == 2
    assert listing() == {"NO-VERDICT.txt", "superseded"}


def test_a_failed_write_leaves_no_earlier_verdict(monkeypatch):
    run()

    def full_disk(*_):
        raise OilcertError("No space left")

    monkeypatch.setattr(folder, "write_record", full_disk)
    with pytest.raises(OilcertError, match="No space"):
        run()
    assert listing() == {"NO-VERDICT.txt", "superseded"}


def test_a_report_that_is_held_open_stops_the_run_before_it_starts(monkeypatch):
    run()
    move = Path.replace

    def as_on_windows(path, target):
        if "report.md" in (path.name, Path(target).name):
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return move(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(OilcertError, match=r"report\.md is from an earlier run.*Close any program"):
        run(lambda: pytest.fail("asked"))
    assert listing() == {"NO-VERDICT.txt", "superseded", "report.md"}
    monkeypatch.setattr(Path, "replace", move)
    run(formats=["junit"])
    assert "report.md" not in listing()


def test_an_edited_report_is_kept_out_of_the_way():
    run()
    (OUT / "report.md").write_text("My remarks", encoding="utf-8")
    run(formats=[])
    assert "report.md" not in listing()
    assert [path.read_text(encoding="utf-8") for path in (OUT / "superseded").iterdir()] == ["My remarks"]


def test_somebody_elses_files_and_a_baseline_stay():
    OUT.mkdir()
    (OUT / "report.md").write_text("Ours", encoding="utf-8")
    assert oilcert("run", "missing.py", "--out", OUT).exit_code == oilcert("run", "x.py", "--out", "a/b").exit_code == 2
    assert (listing(), listing(Path())) == ({"report.md"}, {"out"})
    run()
    assert "overwrite its baseline" in oilcert("run", "x.py", "--out", OUT, "--baseline", OUT).stderr
    assert load_results(OUT).verdict == "conforms"
