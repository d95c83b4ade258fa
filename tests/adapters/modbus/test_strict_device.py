"""Against a server built on libmodbus, with the habits that the protocol allows a device."""

import subprocess
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from conformance.adapters.modbus import link
from conformance.data.answers import Status
from conformance.errors import CalculatorError, ConnectionLostError
from tests.adapters.modbus.bench import CASES, ask, by_formula, opened
from tests.support import oilcert, tool

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("clock")]

TEST_MODE = {"address": 52, "value": 1}
PASSWORD = {"address": 53, "value": 4711}
AS_FOUND = "861.5 12.5 1.25 0 0 0"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    if not Path("/usr/include/modbus").exists():
        tool("libmodbus-dev")
    built = tmp_path_factory.mktemp("libmodbus") / "device"
    source = Path(__file__).with_name("strict_device.c")
    subprocess.run([tool("gcc"), "-o", built, source, "-lmodbus", "-lm"], check=True)
    return built


@contextmanager
def device(program, *habits, constants=(TEST_MODE,), **changes):
    with subprocess.Popen([program, *habits], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="ascii") as run:
        keys = {
            "adapter": "modbus",
            "standards": ["gost-8.602"],
            "tcp": {"host": "127.0.0.1", "port": int(run.stdout.readline())},
            "device": 1,
            "first_address": 0,
            "type": "float32",
            "order": "ABCD",
            "constants": list(constants),
            "start": {"address": 50},
            "ready": {"address": 51},
            "operations": {"density_at": {"inputs": {"rho15": 10, "t": 12, "p": 14}, "result": 40}},
        }
        bench = SimpleNamespace(manifest=Path("device.yaml"))
        bench.manifest.write_text(yaml.safe_dump(keys | changes, sort_keys=False), encoding="utf-8")
        try:
            yield bench
        finally:
            bench.left = run.communicate("", 30)[0].strip()


@pytest.mark.parametrize(("habits", "status"), [([], 0), (["wrong"], 1)])
def test_a_run_gets_the_right_verdict(program, habits, status):
    with device(program, *habits) as bench:
        outcome = oilcert("run", bench.manifest, "--allow-writes", "--level", "quick", "--format", "junit")
    assert (outcome.exit_code, bench.left) == (status, AS_FOUND)


@pytest.mark.parametrize(
    ("habits", "changes"),
    [
        (["acknowledge"], {}),
        (["write-only"], {}),
        (["short"], {"write_separately": True}),
        (["password"], {"constants": [PASSWORD | {"write_only": True, "restore": 0}, TEST_MODE]}),
        (["password", "hidden"], {"constants": [PASSWORD | {"write_only": True, "restore": 0}, TEST_MODE]}),
    ],
)
def test_each_habit_is_served_and_the_device_is_left_as_found(program, habits, changes):
    with device(program, *habits, **changes) as bench, opened(bench.manifest) as adapter:
        block = ask(adapter)
    assert block.values.tolist() == pytest.approx(by_formula(block), abs=1e-4)
    assert bench.left == AS_FOUND
    assert "4711" not in str(adapter.description.notes)


def test_a_password_that_is_not_declared_gets_the_key_to_add(program):
    with device(program, "password", constants=[PASSWORD]) as bench, opened(bench.manifest) as adapter:
        block = ask(adapter)
    assert block.status.tolist() == [Status.UNANSWERED] * len(CASES)
    assert '"write_only: true"' in block.messages[0].text.en
    with (
        device(program, "hidden", constants=[PASSWORD]) as bench,
        pytest.raises(CalculatorError, match=r'"write_only: true"\. Nothing was written'),
        opened(bench.manifest),
    ):
        pass


def test_consent_says_which_registers_cannot_be_put_back(program):
    with device(program, "write-only", constants=[PASSWORD | {"write_only": True}]) as bench:
        outcome = oilcert("run", bench.manifest)
    assert "holding register 53, write-only, NOT put back" in outcome.stderr
    assert "holding register 50, write-only, gets 0 at the end: start" in outcome.stderr


def test_a_request_that_is_too_long_fails_no_case(program):
    with device(program, "short") as bench:
        outcome = oilcert("run", bench.manifest, "--allow-writes", "--level", "quick", "--format", "junit")
    assert (outcome.exit_code, bench.left) == (2, AS_FOUND)
    assert "write_separately" in outcome.output


def test_a_register_that_stays_busy_does_not_keep_the_device_in_test_mode(program, clock, monkeypatch, capsys):
    monkeypatch.setattr(link, "time", clock)
    with (
        device(program, "stuck") as bench,
        pytest.raises(ConnectionLostError, match="NOT RESTORED"),
        opened(bench.manifest) as adapter,
    ):
        ask(adapter, CASES * 4)
    assert bench.left.split()[1:] == AS_FOUND.split()[1:]
    assert capsys.readouterr().err.count("\n  holding") == 1
