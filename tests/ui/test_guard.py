"""Who is let in, and what can be reached."""

import io
import zipfile

import pytest

from conformance.ui import uploads
from conformance.ui.guard import COOKIE
from tests.support import EXAMPLES
from tests.ui.visitor import ORIGIN, PORT, Visitor


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def files_under(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def test_nothing_is_served_without_the_token(visitor, tmp_path):
    other = Visitor(tmp_path / "other").site
    assert other.token != visitor.site.token
    application, prefix = visitor.client.application, visitor.site.prefix
    stranger = application.test_client()
    paths = [rule.rule for rule in application.url_map.iter_rules()]
    for path in ["/", "/?token=", "/?token=é", f"/?token={other.token}", *(prefix + path for path in paths)]:
        for method in ("GET", "POST"):
            assert stranger.open(ORIGIN + path, method=method).status_code == 403
    stranger.set_cookie(COOKIE, other.token, domain="127.0.0.1")
    assert stranger.get(f"{ORIGIN}{prefix}/runs").status_code == 403
    assert visitor.request(f"{prefix}/runs").status_code == 200


def test_the_cookie_goes_to_no_script_and_no_other_server(visitor):
    cookie = visitor.response.headers["Set-Cookie"]
    assert all(part in cookie for part in ("HttpOnly", "SameSite=Strict", f"Path={visitor.site.prefix}"))
    assert visitor.site.token not in visitor.response.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": f"example.test:{PORT}"},
        {"Host": f"127.0.0.1:{PORT + 1}"},
        {"Host": f"127.0.0.1.example.test:{PORT}"},
        {"Origin": "http://example.test"},
        {"Origin": f"http://127.0.0.1:{PORT + 1}"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
    ids=str,
)
def test_another_host_or_origin_is_refused_even_with_the_token(visitor, headers):
    client = visitor.client.application.test_client(use_cookies=False)
    own = {"Cookie": f"{COOKIE}={visitor.site.token}"}
    assert client.get(f"{ORIGIN}{visitor.site.prefix}/quit", headers=own).status_code == 200
    assert client.post(f"{ORIGIN}{visitor.site.prefix}/quit", headers=own | headers).status_code == 403
    assert not visitor.site.quitting.is_set()
    assert client.get(visitor.site.address, headers=headers).status_code == (403, 200)["Sec-Fetch-Site" in headers]


def test_every_answer_has_the_policy(visitor):
    for path in ("/", "/nothing", "/static/page.js"):
        policy = visitor.go("/").request(visitor.site.prefix + path).headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy


def test_no_path_leads_out_of_the_work_folder(visitor, tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("not for the page", encoding="utf-8")
    visitor.upload(EXAMPLES / "log" / "plain.csv").press().press().press()
    run = visitor.url
    report = visitor.site.work.path / visitor.part("evidence").text / "report.html"
    assert visitor.request(f"{run}/protocol.html").text == report.read_text(encoding="utf-8")
    report.unlink()
    report.symlink_to(secret)
    for path in (
        f"{run}/protocol.html",
        f"{run}/../../../../secret.txt",
        f"{run}/protocol.%2e%2e%2fsecret.txt",
        f"{visitor.site.prefix}/static/%2e%2e/guard.py",
        f"{visitor.site.prefix}/static/..%5cguard.py",
        f"{visitor.site.prefix}/tests/%2e%2e/files",
        f"{visitor.site.prefix}/keys/laboratory.key",
    ):
        assert visitor.request(path).status_code == 404, path
    assert "report.html" not in zipfile.ZipFile(io.BytesIO(visitor.download("zip").data)).namelist()


@pytest.mark.parametrize("in_zip", [False, True])
def test_a_name_that_leads_elsewhere_is_refused_with_all_its_company(visitor, tmp_path, in_zip):
    for name in ("../a.py", "x/../../a.py", "..\\a.py", "/a.py", "C:a.py", "nul.py", "a.py:b", "a. "):
        # In a form's header a backslash escapes the next character.
        files = {"good.py": b"", name if in_zip else name.replace("\\", "\\\\"): b""}
        visitor.upload(**({"all.zip": zipped(files)} if in_zip else files))
        assert "leads outside its folder" in visitor.words("problem")
        assert files_under(tmp_path) == []


def test_uploads_are_limited(visitor, tmp_path, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_BYTES", 5000)
    monkeypatch.setattr(uploads, "MAX_FILES", 3)
    visitor.client.application.config["MAX_CONTENT_LENGTH"] = 5000
    for files, status in (
        ({"a.py": bytes(6000)}, 413),
        ({"a.zip": zipped({"a.py": bytes(6000)})}, 422),
        ({f"{n}.zip": zipped({f"{n}.py": bytes(3000)}) for n in range(2)}, 422),
        ({f"{n}.py": b"" for n in range(4)}, 422),
    ):
        assert "more than the page takes" in visitor.upload(**files).words("problem")
        assert visitor.response.status_code == status
    assert files_under(tmp_path) == []


@pytest.mark.parametrize(
    ("files", "said"),
    [({}, "Choose a file first"), ({"a.zip": b"PK"}, "a.zip is damaged"), ({"a.docx": b"x"}, "can test: a.docx")],
)
def test_what_cannot_be_used_is_named(visitor, files, said):
    assert said in visitor.upload(**files).words("problem")
    assert "nothing here yet" in visitor.go("/runs").words()


def test_a_zip_from_a_russian_windows_keeps_its_names(visitor):
    archive = zipped({"XXXXXX/YYYYYY.py": b"", "XXXXXX/Thumbs.db": b""})
    archive = archive.replace(b"XXXXXX", "Расчёт".encode("cp866")).replace(b"YYYYYY", "модуль".encode("cp866"))
    assert "The calculator: Расчёт/модуль.py" in visitor.upload(**{"a.zip": archive}).words()
    assert "Files of this test: 1." in visitor.words()


@pytest.mark.slow
def test_a_calculators_words_stay_text(visitor):
    markup = "<img src=x onerror=alert(1)>{{7*7}}"
    source = f"NAME = {markup!r}\nSTANDARDS = ['gost-8.602']\ndef expansion(rho15, t):\n    raise ValueError(NAME)\n"
    pages = [visitor.upload(**{"a&b'.py": source.encode()}).press().page]
    pages.append(
        visitor.press().press(fields={"level": "quick", "protocol_number": markup, "laboratory": f'">{markup}'}).page
    )
    assert markup in visitor.words("verdict")
    assert "sandbox" in visitor.download("html").headers["Content-Security-Policy"]
    pages += [visitor.open(visitor.url.partition("/runs")[0] + "/describe").page, visitor.go("/runs").page]
    assert all(markup in page.text_content() and not page.xpath("//*[@onerror]") for page in pages)
