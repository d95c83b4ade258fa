import base64
import html
import json
import logging
import os
import ssl
import subprocess
import sys
import time
from contextlib import suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Event, Thread
from types import SimpleNamespace
from urllib.parse import parse_qsl, quote, urlsplit

import pytest

from conformance import CalculatorError, ConnectionLostError, OilcertError, check
from conformance.adapters.http import link as http_link
from conformance.adapters.http import open_adapter
from conformance.adapters.http.secret import Secret
from conformance.data.answers import Status, text_of
from reference_impl import gost_8_610
from tests.adapters.manifest_support import ask, target_of
from tests.support import EXAMPLES, oilcert, tool

TOKEN = 'Zq7/k+9"Xw&Lm4=Pv<2Rt'
ONE = {"rho15": [850.1], "t": [40], "p": [2]}
THREE = {"rho15": [850, 850, 850], "t": [40, 41, 42], "p": [2, 2, 2]}
FINE = (200, {"value": 1})
DROP = None


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def respond(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        request = SimpleNamespace(
            method=self.command, path=self.path, headers=self.headers, body=body, peer=self.client_address
        )
        self.server.requests.append(request)
        reply = self.server.reply(request)
        if reply is DROP:
            self.close_connection = True
            return
        status, document, headers = (*reply, {})[:3]
        content = document if isinstance(document, bytes) else json.dumps(document).encode()
        with suppress(OSError):
            self.send_response(status)
            for name, value in ({"Content-Length": len(content)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

    do_GET = do_POST = do_PUT = respond

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(http_link, "FIRST_WAIT", 0.001)
    monkeypatch.setenv("OIL_TOKEN", TOKEN)
    # Loading the system's certificates takes longer than most of these tests.
    monkeypatch.setenv("SSL_CERT_FILE", os.devnull)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.reply, running.ended = [], lambda _: FINE, Event()
        running.url = f"http://127.0.0.1:{running.server_port}"
        Thread(target=running.serve_forever, args=(0.002,), daemon=True).start()
        yield running
        running.ended.set()
        running.shutdown()


def manifest(url, more="", entry="", op="density_at"):
    text = f"adapter: http\nurl: {url}\nstandards: gost-8.610\noperations:\n  {op}: {entry}\n{more}"
    Path("m.yaml").write_text(text, encoding="utf-8")
    return "m.yaml"


def put(server, cases=ONE, more="", entry="", **options):
    return ask(open_adapter(target_of(manifest(server.url, more, entry))), cases, **options)


def in_turn(*replies):
    waiting = list(replies)
    return lambda _: waiting.pop(0) if len(waiting) > 1 else waiting[0]


def density(request, error=0.0):
    try:
        return 200, {"value": gost_8_610.density_at(**json.loads(request.body)) + error}
    except ValueError as refusal:
        return 422, {"error": str(refusal)}


def assert_token_hidden(words):
    assert "[hidden]" in words
    assert not any(piece in words for piece in ("Zq7", "Lm4", "2Rt"))


def stored_text():
    files = [path for path in Path("out").iterdir() if path.is_file()]
    assert files
    return "".join(path.read_text(encoding="utf-8", errors="replace") for path in files)


@pytest.mark.slow
def test_the_example_conforms(monkeypatch):
    monkeypatch.setenv("DENSITY_TOKEN", "example-token")
    with subprocess.Popen([sys.executable, EXAMPLES / "http" / "service.py", "0"], stdout=subprocess.PIPE) as service:
        try:
            text = (EXAMPLES / "http" / "manifest.yaml").read_text(encoding="utf-8")
            text = text.replace("http://127.0.0.1:8602", service.stdout.readline().decode().strip())
            Path("m.yaml").write_text(text, encoding="utf-8")
            Path("service.py").touch()
            result = oilcert("run", "m.yaml", "--level", "quick", "--jobs", 2, "--out", "out", "--format", "junit")
        finally:
            service.kill()
    assert result.exit_code == 0
    assert '"kPa"' in stored_text()
    assert "service.py" in stored_text()


@pytest.mark.parametrize(("error", "verdict"), [(0, "conforms"), (0.02, "fails")])
@pytest.mark.slow
def test_five_lines_are_enough_and_one_connection_serves_the_run(server, error, verdict):
    server.reply = lambda request: density(request, error)
    assert check(manifest(server.url), level="quick").verdict == verdict
    assert len({request.peer for request in server.requests}) == 1


def test_values_stay_values_in_json(server):
    template = """json: {a: ["{rho15}", {t}], b: "{p:text}", c: "{standard}/{op}", d: 1, e: "1", f: true, g: {h: null},
      i: 007, j: 'say "{p}"'}\nunits: {density: g/cm3}"""
    block, transcript = put(server, more=template)
    assert json.loads(server.requests[0].body) == {
        "a": [0.8501, 40],
        "b": "2.0",
        "c": "gost-8.610/density_at",
        "d": 1,
        "e": "1",
        "f": True,
        "g": {"h": None},
        "i": "007",
        "j": 'say "2.0"',
    }
    assert block.values.tolist() == [1000]
    assert transcript[0].startswith(f'→ POST {server.url} {{"a":')
    assert transcript[1] == '← 200 {"value": 1}'


@pytest.mark.parametrize(
    ("more", "entry", "method", "path", "body"),
    [
        ("method: get", "", "GET", "/?rho15=850.1&t=40.0&p=2.0", ""),
        ("query: {k: a&b}", "{path: '/{op}/{t}', query: {r: {rho15}, p: '{p}'}}", "GET",
         "/density_at/40.0?k=a%26b&r=850.1&p=2.0", ""),
        ("json: {x: 1}", "{method: PUT, form: {r: '{rho15}', tp: '{t};{p}'}}", "PUT", "/", "r=850.1&tp=40.0%3B2.0"),
    ],
)  # fmt: skip
def test_queries_paths_and_forms(server, more, entry, method, path, body):
    put(server, more=more, entry=entry)
    request = server.requests[0]
    assert (request.method, request.path, request.body) == (method, path, body)


def test_a_selector_is_an_integer_and_nan_is_not_sent(server):
    adapter = open_adapter(target_of(manifest(server.url, op="hydrometer_density")))
    block, _ = ask(adapter, {"reading": [850, float("nan")], "t": [40, 40], "t_cal": [20, 20]}, "hydrometer_density")
    assert [request.body.replace(" ", "") for request in server.requests] == ['{"reading":850.0,"t":40.0,"t_cal":20}']
    assert block.status[1] == Status.UNANSWERED


@pytest.mark.parametrize(
    ("more", "document"),
    [
        ("value: $.a[1].b", {"a": [0, {"b": 866.5}]}),
        ('value: a["b.c"].0', {"a": {"b.c": [866.5]}}),
        ("value: $", b"866.5\r\n"),
        ("value: $\nvalue_is_text: yes", b"866,5"),
        ("value: плотность", '{"плотность": 866.5}'.encode("cp1251")),
        ("error: error", '\ufeff{"value": 866.5, "error": null}'.encode()),
    ],
)
def test_paths_to_the_value(server, more, document):
    server.reply = lambda _: (200, document)
    assert put(server, more=more)[0].values.tolist() == [866.5]


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((500, b"division by zero"), "HTTP 500 division by zero"),
        ((422, {"error": "too hot"}), "HTTP 422 too hot"),
        ((404, b""), "HTTP 404"),
        ((200, {"value": 1, "error": "too hot"}), "too hot"),
        ((200, {}), 'the response has no "value": {}'),
        ((200, b'{"value": NaN}'), "the value nan is no finite number"),
        ((200, {"value": True}), "the value True is no finite number"),
        ((200, {"value": "1"}), "the value '1' is no finite number"),
    ],
)
def test_the_calculators_error_fails_its_case_and_is_not_retried(server, place, reply, message):
    server.reply = lambda request: reply if json.loads(request.body)["t"] == 40 + place else FINE
    block, _ = put(server, THREE, "error: error")
    assert {index: text_of(said).en for index, said in block.messages.items()} == {place: message}
    assert sorted(block.status) == [Status.ANSWERED, Status.ANSWERED, Status.ERROR]
    assert [json.loads(request.body)["t"] for request in server.requests].count(40 + place) == 1


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ((401, b"who?"), 'refuses access (HTTP 401 who?). Add "token_env'),
        ((404, b""), 'Check "url", "path" and "method"'),
        ((400, b"no field density"), "HTTP 400 no field density). Check the request's template"),
        ((200, {"result": [{"value": 1}]}), "result[0].value"),
        ((200, b"<html>"), 'has no "value": <html>'),
        ((200, {"value": "1.5"}), "value_is_text"),
        ((307, b"", {"Location": "/elsewhere"}), 'redirects to "/elsewhere"'),
        ((200, bytes(2 << 20)), "larger than the limit"),
    ],
)
def test_a_wrong_manifest_or_credentials_are_no_verdict(server, reply, words):
    server.reply = lambda _: reply
    result = oilcert("run", manifest(server.url), "--level", "quick", "--format", "junit")
    assert result.exit_code == 2
    assert words in " ".join(result.output.split())
    assert {request.path for request in server.requests} == {"/"}


def test_a_token_that_expires_keeps_the_answers(server):
    server.reply = in_turn(FINE, (403, b""))
    with pytest.raises(CalculatorError, match="Check the token"):
        put(server, THREE, "token_env: OIL_TOKEN")


@pytest.mark.parametrize(
    "trouble", [DROP, (429, b""), (503, b""), (502, b""), (200, b"no gzip", {"Content-Encoding": "gzip"})]
)
def test_passing_trouble_is_retried_and_lasting_trouble_leaves_the_run_incomplete(server, trouble):
    server.reply = in_turn(trouble, trouble, FINE)
    assert put(server)[0].values.tolist() == [1]
    server.requests.clear()
    server.reply = lambda request: density(request) if len(server.requests) <= 10 else trouble
    results = check(manifest(server.url, "retries: 2"), level="quick")
    assert (results.exit_status, results.counts.passed, results.counts.failed) == (3, 10, 0)
    assert len(server.requests) in (10 + 3, 10 + 3 * 3)


def test_retry_after_is_obeyed_up_to_a_limit(server, monkeypatch):
    pauses = []
    monkeypatch.setattr(http_link, "_pause", lambda seconds, _: pauses.append(seconds))
    waits = [(429, "7"), (403, formatdate(time.time() + 100, usegmt=True)), (503, "soon")]
    server.reply = in_turn(*((status, b"", {"Retry-After": wait}) for status, wait in waits), FINE)
    put(server)
    assert pauses == [7, pytest.approx(80, abs=20), 0.003]
    server.reply = lambda _: (429, b"", {"Retry-After": "3600"})
    with pytest.raises(ConnectionLostError, match="asks to wait 3600 s"):
        put(server)


@pytest.mark.slow
def test_a_case_that_hangs_twice_times_out(server):
    server.reply = lambda request: server.ended.wait(30) and DROP if json.loads(request.body)["t"] == 41 else FINE
    block, _ = put(server, THREE, timeout=0.5)
    assert block.status.tolist() == [Status.ANSWERED, Status.TIMEOUT, Status.ANSWERED]
    assert (block.messages[1].code, block.messages[1].text.ru) == ("timeout", "нет ответа за 0,5 с")


def test_a_service_that_is_not_there_cannot_be_started_and_one_that_goes_is_lost(server):
    def answer_and_go(request):
        server.shutdown()
        server.socket.close()
        return *density(request), {"Connection": "close"}

    server.reply = answer_and_go
    results = check(manifest(server.url), level="quick")
    assert (results.exit_status, results.stop.reason) == (3, "connection-lost")
    results = check(manifest(server.url), level="quick")
    assert results.exit_status == 2
    assert "line 2: Cannot connect" in results.stop.message


def test_loopback_never_goes_through_a_proxy(server, monkeypatch):
    for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
        monkeypatch.setenv(name, server.url)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    put(server)
    # A request to a proxy has the whole URL here.
    assert server.requests[0].path == "/"
    assert all(map(http_link.is_loopback, ["localhost", "a.localhost.", "127.1", "::1", "::ffff:127.0.0.2"]))
    assert not any(map(http_link.is_loopback, ["localhost.example", "192.0.2.1"]))


def test_https_needs_a_trusted_certificate(server):
    subject = ["-subj", "/CN=Example", "-addext", "subjectAltName=IP:127.0.0.1"]
    key = [
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-nodes",
        "-keyout",
        "key.pem",
        "-out",
        "ca.pem",
    ]
    subprocess.run([tool("openssl"), "req", "-x509", *key, *subject], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("ca.pem", "key.pem")
    accept = server.get_request

    def accept_securely():
        connection, peer = accept()
        return context.wrap_socket(connection, server_side=True), peer

    server.get_request, server.url = accept_securely, server.url.replace("http", "https")
    assert put(server, more="ca_file: ca.pem")[0].values.tolist() == [1]
    with pytest.raises(OilcertError, match="not trusted"):
        put(server)
    with pytest.raises(OilcertError, match="holds no certificate"):
        put(server, more="ca_file: m.yaml")


@pytest.mark.parametrize(
    ("more", "sent", "expected"),
    [
        ("", lambda request: request.headers["Authorization"], f"Bearer {TOKEN}"),
        ("user: lab", lambda request: base64.b64decode(request.headers["Authorization"][6:]).decode(), f"lab:{TOKEN}"),
        ("headers: {X-Key: '{token}'}", lambda request: request.headers["X-Key"], TOKEN),
        ("query: {key: {token}}", lambda request: dict(parse_qsl(urlsplit(request.path).query))["key"], TOKEN),
    ],
)
def test_the_token_is_sent_and_never_shown(server, caplog, more, sent, expected):
    caplog.set_level(logging.INFO)
    server.reply = lambda request: (500, [request.path, request.headers["Authorization"], request.headers["X-Key"]])
    block, transcript = put(server, more=f"token_env: OIL_TOKEN\n{more}")
    assert sent(server.requests[0]) == expected
    shown = "\n".join([repr(block.messages[0]), *transcript, caplog.text])
    said = block.messages[0]
    assert all("[hidden]" in words for words in (said.text.en, said.text.ru, said.values["words"]))
    assert not any(piece in shown for piece in ("Zq7", "Lm4", "2Rt", base64.b64encode(b"b:" + b"Zq7/k+9").decode()[4:]))


@pytest.mark.parametrize(
    "reply",
    [
        (500, {"error": TOKEN}),
        (502, TOKEN),
        (200, {"error": TOKEN}),
        (200, {"value": TOKEN}),
        (200, {"other": TOKEN}),
    ],
)
def test_the_token_is_in_neither_language_nor_the_values_of_a_message(server, reply):
    server.reply = in_turn(FINE, reply)
    block, _ = put(server, THREE, "token_env: OIL_TOKEN\nerror: error\nretries: 0")
    said = block.messages[1]
    values = said if isinstance(said, str) else str(said.values)
    for words in (text_of(said).en, text_of(said).ru, values):
        assert_token_hidden(words)


@pytest.mark.parametrize(
    "reply",
    [
        (401, TOKEN),
        (400, TOKEN),
        (429, TOKEN),
        (502, TOKEN),
        (307, b"", {"Location": f"/{TOKEN}"}),
        (200, {TOKEN: 1}),
    ],
)
def test_the_token_is_in_neither_language_of_an_error(server, reply):
    server.reply = lambda _: reply
    with pytest.raises(OilcertError) as error:
        put(server, THREE, "token_env: OIL_TOKEN\nretries: 0")
    assert_token_hidden(error.value.text.en)
    assert_token_hidden(error.value.text.ru)


def test_an_echoed_token_reaches_no_file(server):
    def echo(request):
        return (500, request.headers["Authorization"].encode()) if len(server.requests) < 9 else density(request)

    server.reply = echo
    path = manifest(server.url, "token_env: OIL_TOKEN")
    result = oilcert("run", path, "--level", "quick", "--out", "out", "--format", "junit,md")
    assert result.exit_code == 1
    assert "Bearer [hidden]" in stored_text()
    assert "Lm4" not in stored_text() + result.output


def test_the_token_is_hidden_in_every_usual_form():
    forms = [TOKEN[:12], TOKEN.upper(), quote(TOKEN, safe=""), quote(quote(TOKEN)), html.escape(TOKEN)]
    forms += [json.dumps(TOKEN)[1:-1].replace("/", "\\/").replace("+", "\\u002B"), "\0".join(TOKEN)]
    for form in forms:
        assert Secret(TOKEN).redacted(f"bad key {form}!") == "bad key [hidden]!"
    assert "Zq" not in Secret(TOKEN).redacted("." * 296 + TOKEN)
    assert Secret("abc").redacted("key abc") == "key [hidden]"


def test_a_token_of_digits_is_never_an_answer(server, monkeypatch):
    monkeypatch.setenv("OIL_TOKEN", "4815162342")
    server.reply = lambda _: (200, {"value": 4815162342})
    with pytest.raises(OilcertError, match="the value is the token"):
        put(server, more="token_env: OIL_TOKEN")


@pytest.mark.parametrize(
    ("url", "more", "words"),
    [
        ("", "", '"url" is empty'),
        ("127.0.0.1", "", "must start with"),
        ("http://lab:password@127.0.0.1", "", "keep the password out"),
        ("http://127.0.0.1:port", "", "host or port"),
        ("http://127.0.0.1:99999", "", "host or port"),
        ("URL", "json: {a: '{rho}'}", 'line 6: "rho" is no input of density_at. Did you mean "rho15"'),
        ("URL", "json: {a: '{rho15}', b: '{t}'}", '"p" of density_at is not passed'),
        ("URL", "json: {a: 1}\nform: {a: 1}", "one body"),
        ("URL", "json: '{}'", "not as text"),
        ("URL", "query: a=b", "name: value"),
        ("URL", "query: {a: [1]}", "single value"),
        ("URL", "headers: {X-Name: имя}", 'header "X-Name"'),
        ("URL", "headers: {X-Key: {token}}", "token_env: NAME"),
        ("URL", "token_env: OIL_NOTHING", "variable OIL_NOTHING is not set"),
        ("URL", "token_env: s3cr3t-pasted", 'variable that "token_env" names is not set'),
        ("URL", "token_env: OIL_BROKEN", "one line"),
        ("URL", "value: a..b", "is no path"),
        ("URL?a=1", "  expansion: {path: b}", "move what follows"),
    ],
)
def test_a_wrong_manifest_is_refused_before_any_request(server, monkeypatch, url, more, words):
    monkeypatch.setenv("OIL_BROKEN", "two\nlines")
    with pytest.raises(OilcertError, match=words):
        check(manifest(url.replace("URL", server.url), more))
    assert not server.requests
