import json
import subprocess
import sys
from pathlib import Path

import pytest

from conformance import CalculatorError, OilcertError, check
from conformance.adapters.http import open_adapter
from conformance.data.answers import Status, text_of
from tests.adapters.http.bench import FINE, THREE, density, in_turn, manifest, put, stored_text
from tests.adapters.manifest_support import ask, target_of
from tests.support import EXAMPLES, oilcert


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
        ((200, b"<!DOCTYPE html><form>"), "page for a browser"),
        ((200, b'<?xml version="1.0"?><value>1</value>'), "The response is XML"),
        ((500, b'<?xml version="1.0"?><Fault/>'), "The response is XML"),
        ((400, b"<html>No required SSL certificate was sent"), '"client_cert"'),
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


@pytest.mark.parametrize("garbled", [(200, b"<html>Back soon"), (200, b'{"value": 85')])
def test_a_garbled_success_fails_its_case_only_if_it_recurs_there_alone(server, garbled):
    server.reply = in_turn(FINE, garbled, FINE)
    assert list(put(server, THREE)[0].status) == [Status.ANSWERED] * 3
    server.reply = lambda request: garbled if json.loads(request.body)["t"] == 41 else FINE
    assert list(put(server, THREE)[0].status) == [Status.ANSWERED, Status.ERROR, Status.ANSWERED]
    server.reply = in_turn(FINE, garbled)
    with pytest.raises(CalculatorError, match='has no "value"'):
        put(server, THREE)


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        ((500, b"<html>nginx"), Status.UNANSWERED),
        ((500, {"error": 1}), Status.ERROR),
        ((200, b"Overflow"), Status.ERROR),
    ],
)
def test_an_error_that_comes_once_never_passes_and_fails_only_in_the_services_own_words(server, reply, status):
    server.reply = in_turn(FINE, reply, FINE)
    assert list(put(server, THREE)[0].status) == [Status.ANSWERED, status, Status.ANSWERED]
    server.reply = lambda request: reply if json.loads(request.body)["t"] == 41 else FINE
    assert put(server, THREE)[0].status[1] == Status.ERROR


def test_a_token_that_expires_keeps_the_answers(server):
    server.reply = in_turn(FINE, (403, b""))
    with pytest.raises(CalculatorError, match="Check the token"):
        put(server, THREE, "token_env: OIL_TOKEN")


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


def test_a_constant_is_a_placeholder_or_goes_under_its_own_name(server):
    constants = "constants: {gost-8.610: {product: 2}, mode: exact}\n"
    put(server, more=constants)
    put(server, more=constants + 'json: {kind: "{product}", how: {mode}, at: ["{rho15}", "{t}", "{p}"]}')
    assert [json.loads(request.body) for request in server.requests] == [
        {"rho15": 850.1, "t": 40, "p": 2, "product": 2, "mode": "exact"},
        {"kind": 2, "how": "exact", "at": [850.1, 40, 2]},
    ]
    with pytest.raises(OilcertError, match="no operation passes the constant"):
        put(server, more=constants + 'json: ["{rho15}", "{t}", "{p}"]')
