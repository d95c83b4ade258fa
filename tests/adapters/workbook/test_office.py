"""Finding, starting and ending LibreOffice."""

import os
import sys
import tempfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import pytest

from conformance.adapters.workbook import installation
from conformance.adapters.workbook import office as office_module
from conformance.data.answers import Status
from conformance.errors import OilcertError
from tests.adapters.workbook.books import CASES, ask, assert_answers, edited, form, manifest, saved, steps, with_macros
from tests.support import tool


@pytest.mark.parametrize(
    ("program", "python"),
    [
        ("program/soffice.exe", "program/python.exe"),
        ("program/soffice", "program/python"),
        ("Contents/MacOS/soffice", "Contents/Resources/python"),
    ],
)
def test_an_installation_of_each_system_is_found_with_its_own_python(program, python, tmp_path, monkeypatch):
    for file in (tmp_path / program, tmp_path / python):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    for named in (tmp_path, tmp_path / program):
        monkeypatch.setenv(installation.VARIABLE, str(named))
        assert installation.find_program() == (tmp_path / program).resolve()
    assert installation.pythons(tmp_path / program)[0] == tmp_path / python


def test_a_wrong_path_is_not_passed_over(monkeypatch):
    monkeypatch.setenv(installation.VARIABLE, "nowhere")
    with pytest.raises(OilcertError, match='is "nowhere", where there is no LibreOffice'):
        installation.find_program()


def test_a_libreoffice_without_uno_is_named(tmp_path, monkeypatch):
    (tmp_path / "soffice").touch()
    (tmp_path / "uno.py").write_text("raise ImportError", encoding="utf-8")
    monkeypatch.setenv(installation.VARIABLE, str(tmp_path))
    monkeypatch.setattr(office_module, "pythons", lambda _: [Path(sys.executable)])
    office = office_module.Office()
    with pytest.raises(office_module.NoOfficeError, match="python3-uno"):
        office.ask("functions", Path())
    office.close()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_macro_that_hangs_times_out_and_nothing_is_left(tmp_path, monkeypatch):
    tool("soffice", "libreoffice")
    (private := tmp_path / "private").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(private))
    groups, start = [], office_module.Office._start
    monkeypatch.setattr(office_module.Office, "_start", lambda self: groups.append(child := start(self)) or child)
    form(D1="=Endless(B1,B2,B3)").save("draft.xlsx")
    code = "Function Endless(r, t, p)\nDo While p = 0\nLoop\nEndless = r\nEnd Function\n"
    name = manifest(with_macros("draft.xlsx", Module1=code))
    block, _ = ask(name, CASES[2:], consent=lambda _: True, timeout=2)
    assert block.status.tolist() == [Status.ANSWERED, Status.TIMEOUT]
    assert not list(private.iterdir())
    (child,) = groups
    assert not [pid for pid in os.listdir("/proc") if pid.isdigit() and _runs_in(int(pid), child._process.pid)]  # noqa: PTH208


def _runs_in(pid, group):
    try:
        return os.getpgid(pid) == group and bool(Path(f"/proc/{pid}/cmdline").read_bytes())
    except OSError:
        return False


@pytest.mark.slow
def test_no_link_is_followed_from_any_cell(office):
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return False

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/other.ods"
        path = saved(office, form(D1="=F12", G1="=H1", G2='=T("web")', **steps()), "book.ods")
        changes = [(r"\[\.H1\]", f"['{url}'#$Sheet1.B1]"), (r"T\(&quot;web", f"COM.MICROSOFT.WEBSERVICE(&quot;{url}")]
        assert_answers(manifest(edited(path, *changes, name="linked.ods")), True)
        server.shutdown()
    assert not requests
