import json
import time
from email.utils import formatdate

import pytest

from conformance import ConnectionLostError, check
from conformance.adapters.http import link as http_link
from conformance.data.answers import Status
from tests.adapters.http.bench import DROP, FINE, THREE, density, in_turn, manifest, put


@pytest.mark.parametrize("trouble", [DROP, (503, b""), (502, b""), (200, b"no gzip", {"Content-Encoding": "gzip"})])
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


@pytest.mark.parametrize("status", [408, 502, 504, 507, *range(520, 528), 530, 598])
def test_no_gateway_fails_a_case(server, status):
    server.reply = in_turn((status, b"<html>"), FINE)
    assert put(server)[0].values.tolist() == [1]
    server.reply = in_turn(FINE, (status, b"<html>"))
    assert put(server, THREE, "retries: 0")[0].status.tolist() == [Status.ANSWERED, *[Status.UNANSWERED] * 2]


@pytest.mark.parametrize("headers", [{}, {"Retry-After": "0"}, {"Retry-After": "1"}])
def test_a_rate_limit_is_waited_out_for_two_minutes(server, monkeypatch, headers):
    pauses = []
    monkeypatch.setattr(http_link, "FIRST_WAIT", 0.25)
    monkeypatch.setattr(http_link, "_pause", lambda seconds, _: pauses.append(seconds))
    server.reply = lambda _: FINE if sum(pauses) > 60 else (429, b"", headers)
    assert put(server)[0].values.tolist() == [1]
    pauses.clear()
    server.reply = lambda _: (429, b"", headers)
    with pytest.raises(ConnectionLostError, match="limits the rate"):
        put(server)
    assert 120 <= sum(pauses) < 140


@pytest.mark.parametrize(
    ("sent", "declared"),
    [
        ("koi8-r", "KOI8-R"),
        ("iso8859-5", '"iso-8859-5"'),
        ("cp866", "ibm866"),
        ("utf-16-be", "utf-16"),
        ("utf-8", "ISO-8859-1"),
        ("cp1251", "utf-8"),
        ("cp1251", "no-such-thing"),
        ("cp1251", "hex"),
    ],
)
def test_a_declared_charset_holds_unless_the_bytes_prove_it_wrong(server, sent, declared):
    headers = {"Content-Type": f"application/json; charset={declared}"}
    server.reply = lambda _: (200, '{"плотность": 866.5}'.encode(sent), headers)
    assert put(server, more="value: плотность")[0].values.tolist() == [866.5]
