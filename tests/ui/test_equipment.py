"""A device and a service, described by forms."""

import json
import os
import signal
import subprocess
from urllib.parse import urlsplit

import httpx
import pytest

from conformance.job import trial
from reference_impl import gost_8_610
from tests.adapters.http.conftest import server  # noqa: F401
from tests.adapters.modbus.bench import READY, RESULT, START, Device, running
from tests.support import OILCERT
from tests.ui.visitor import Visitor, same

pytestmark = pytest.mark.slow


class Flagged(Device):
    def written(self, address):
        if address == START:
            self.set(RESULT, self.compute())
            self.registers[READY] = self.registers[START]


@pytest.fixture
def device(monkeypatch):
    monkeypatch.setattr(trial, "_TIMED_CASES", (2,))
    with running(Flagged(factors=(1, 100, 10, 1))) as started:
        yield started


def connected(visitor, device):
    visitor.go("/new/device").press(fields={"kind": "modbus", "name": "ИВК", "ops": "density_at"})
    assert {"host", "device", "first_address", "type", "order", "settle", "density_at.t"} <= {*visitor.press().errors}
    fields = {"host": "127.0.0.1", "port": device.link["tcp"]["port"], "device": 7, "first_address": 0}
    fields |= {"type": "float64", "order": "ABCD", "start.address": START, "ready.address": READY}
    fields |= {f"density_at.{name}": address for name, address in (device.inputs | {"result": RESULT}).items()}
    return visitor.press(fields=fields | {"unit.pressure": "bar", "density_at.t.scale": 100})


def test_a_device_is_written_to_only_with_consent_and_restored_on_stop(visitor, device):
    assert "now 861.3" in connected(visitor, device).words("consent")
    stale = visitor.page.forms[0].action
    assert visitor.open(stale, "POST", data={"key": "stale", "answer": "yes"}).has("consent")
    assert "nothing was written" in visitor.press("no").words("problem")
    assert device.writes == []
    assert "Agrees" in visitor.press().press("yes").words()
    assert device.settings() == device.found

    assert visitor.press().press(fields={"level": "standard"}).has("consent")
    assert "nothing was written" in visitor.press("no").words("problem")
    visitor.open(visitor.url.partition("/runs")[0] + "/describe").under_way(fields={"level": "standard"})
    assert device.settings() != device.found
    other = Visitor(visitor.site.work.path)
    assert "Another test is writing" in connected(other, device).words("problem")
    describing = visitor.url.partition(visitor.site.prefix)[2].replace("wait", "describe")
    assert "another window" in other.go(describing).press().words("problem")
    results = visitor.press("stop").results
    assert device.settings() == device.found
    assert (results.verdict, results.calculator.name, results.checks[0].failed) == ("inconclusive", "ИВК", 0)
    assert "--allow-writes" not in visitor.part("command").text
    assert "now 861.3" in next(visitor.site.work.path.rglob("registers-*.txt")).read_text(encoding="utf-8")

    visitor.open(visitor.url.partition("/runs")[0] + "/describe").under_way(fields={"level": "standard"})
    assert visitor.press("quit").press("leave").has("closed")
    assert device.settings() == device.found
    assert Visitor(visitor.site.work.path).go("/runs").words().count("INCONCLUSIVE") == 2


@pytest.mark.skipif(os.name == "nt", reason="no signal can be sent to one process")
def test_the_command_prints_one_line_and_restores_a_device_when_it_is_terminated(visitor, device):
    import lxml.html
    import psutil

    describing = connected(visitor, device).press("yes").press().url.removeprefix(visitor.site.address.split("/?")[0])
    fields = dict(visitor.page.forms[0].form_values()) | {"level": "standard"}
    command = [*OILCERT, "ui", "--no-browser", "--lang", "ru", "--folder", visitor.site.work.path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8") as process:
        try:
            address = process.stdout.readline().split()[-1]
            assert [each.laddr for each in psutil.Process(process.pid).net_connections("inet")] == [
                ("127.0.0.1", urlsplit(address).port)
            ]
            with httpx.Client(follow_redirects=True, trust_env=False, timeout=120) as client:
                assert "Что нужно испытать" in client.get(address).text
                prefix = address.split("/?")[0] + next(iter(client.cookies.jar)).path
                reply = client.post(prefix + describing.removeprefix(visitor.site.prefix), data=fields)
                while 'id="consent"' not in reply.text:
                    reply = client.get(reply.url)
                [form] = lxml.html.fromstring(reply.text).forms
                client.post(reply.url.join(form.action), data=dict(form.form_values()) | {"answer": "yes"})
                while "Точек:" not in client.get(reply.url).text:
                    pass
            assert device.settings() != device.found
            process.send_signal(signal.SIGTERM)
            assert (process.stdout.read(), process.wait(120)) == ("", 0)
        finally:
            process.kill()
    assert device.settings() == device.found
    assert "INCONCLUSIVE" in visitor.go("/runs").words()


def test_a_service_is_described_by_its_fields_and_its_token_is_never_stored(visitor, server, monkeypatch):  # noqa: F811
    def reply(request):
        given = json.loads(request.body)
        assert (request.path, given["mode"], given["product"]) == ("/v1/beta", 2, "crude")
        try:
            return 200, {"out": {"beta": gost_8_610.expansion(given["oil"]["d"], given["oil"]["t"])}}
        except (TypeError, ValueError):
            return 422, {}

    token = "Zq7-k9Xw-Lm4Pv2Rt"
    monkeypatch.setattr(trial, "_TIMED_CASES", (2,))
    visitor.go("/new/device").press(fields={"kind": "http", "name": "S", "standards": "gost-8.610", "ops": "expansion"})
    fields = {"url": "v1", "expansion.path": "beta", "expansion.rho15": "oil.d", "expansion.t": "oil.d"}
    fields |= {"expansion.result": "out.beta", "expansion.fixed": "mode=2\r\nproduct = crude"}
    assert {*visitor.press(fields=fields).errors} == {"url", "expansion.t"}
    assert server.requests == []
    server.reply = lambda _: (401, {})
    visitor.press(fields={"url": f"{server.url}/v1", "expansion.t": "oil.t"})
    assert visitor.words("problem").startswith("The service refuses access")
    server.reply = reply
    server.requests.clear()
    visitor.press(fields={"token": token})
    assert "Agrees" in visitor.words()
    results = visitor.press().press(fields={"level": "quick"}).results
    assert results.verdict == "conforms"
    assert {request.headers["Authorization"] for request in server.requests} == {f"Bearer {token}"}
    assert not any(token.encode() in path.read_bytes() for path in visitor.site.work.path.rglob("*") if path.is_file())
    assert token not in os.environ.values()
    monkeypatch.setenv(visitor.words().partition("environment variable ")[2].partition(".")[0], token)
    assert same(results, visitor.repeated())

    later = Visitor(visitor.site.work.path)
    later.go(visitor.url.partition(visitor.site.prefix)[2].partition("/runs")[0] + "/describe")
    assert "Type it again" in later.press().words("problem")
