"""Consent before any write, and the earlier values back however the run ends."""

import signal
import subprocess
import sys
import time

import pytest
from pymodbus.constants import ExcCodes

from conformance.adapters.modbus import link
from conformance.errors import CalculatorError, ConnectionLostError, OilcertError
from tests.adapters.modbus.bench import MODE, START, Device, ask, opened, running
from tests.support import OILCERT, oilcert

pytestmark = pytest.mark.usefixtures("clock")

TEST_MODE = {"constants": [{"address": MODE, "value": 1}]}


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_without_consent_nothing_is_written():
    with running(Device()) as device:
        outcome = oilcert("run", device.manifest(start={"address": START + 1}, first_address=1, **TEST_MODE))
    assert (outcome.exit_code, device.writes) == (2, [])
    for words in (
        "Modbus device 7 at 127.0.0.1:",
        "holding registers 11-14, now 861.3 (float64: 0x408A 0xEA66 0x6666 0x6666): rho15 of density_at",
        "holding register 51, now 0: start",
        "holding register 52, now 0: constant 1",
        "--allow-writes",
    ):
        assert words in outcome.stderr


def test_consent_is_asked_in_both_languages():
    notices = []
    with running(Device()) as device:
        with pytest.raises(OilcertError, match="consent"), opened(device.manifest(**TEST_MODE), consent=notices.append):
            pass
        assert not device.writes
    (notice,) = notices
    assert notice.ru.startswith("oilcert запишет проверочные значения в устройство Modbus 7 по адресу 127.0.0.1:")
    assert notice.ru.splitlines()[1:3] == [
        "  регистр хранения 52, сейчас 0: константа 1",
        "  регистры хранения 10-13, сейчас 861,3 (float64: 0x408A 0xEA66 0x6666 0x6666): rho15 для density_at",
    ]
    assert len(notice.en.splitlines()) == len(notice.ru.splitlines()) == 6


def test_a_number_with_the_tables_digit_gets_a_warning_before_consent(attach):
    device = attach(Device())
    device.registers += [0] * 40100
    outcome = oilcert("run", device.manifest(constants=[{"address": 40101, "value": 1}]))
    assert outcome.stderr.count("Warning: ") == 1
    assert "Warning: holding register 40101 may be" in outcome.stderr


def test_the_test_mode_is_set_first_and_ended_last():
    with running(Device()) as device:
        with opened(device.manifest(start={"address": START}, **TEST_MODE)) as adapter:
            assert not device.writes
            ask(adapter)
            assert device.settings() != device.found
        assert device.settings() == device.found
    assert device.writes[0] == device.writes[-1] == MODE


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
@pytest.mark.slow
def test_signals_do_not_cut_the_restoring_short(name):
    class Sluggish(Device):
        pause = 0

        def refusal(self, function, address, values):
            time.sleep(self.pause)

    with running(Sluggish()) as device:
        command = [*OILCERT, "run", device.manifest(**TEST_MODE), "--allow-writes", "--timeout", "1"]

        def obey_ctrl_c():
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", preexec_fn=obey_ctrl_c) as process:
            wait_for(lambda: len(device.writes) > 20)
            device.pause = 0.05
            while device.registers[10:14] != device.found[10:14]:
                assert process.poll() is None
                process.send_signal(getattr(signal, name))
                time.sleep(0.02)
            said = process.communicate(timeout=120)[1]
        assert device.settings() == device.found
    assert process.returncode == 3
    assert "Restoring the device's registers" in said


def test_the_first_ctrl_c_is_obeyed_and_the_usual_handler_returns():
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with running(Device()) as device, opened(device.manifest()) as adapter:
        ask(adapter)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
    assert device.settings() == device.found
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


def test_an_error_restores():
    class Breaking(Device):
        def refusal(self, function, address, values):
            return ExcCodes.DEVICE_FAILURE if address == 40 and len(self.writes) > 8 else None

    with running(Breaking()) as device:
        with pytest.raises(CalculatorError, match="device failure"), opened(device.manifest()) as adapter:
            ask(adapter)
        assert device.settings() == device.found


@pytest.mark.slow
def test_a_lost_connection_is_made_again_to_restore():
    silent = []
    with running(Device(), trace_packet=lambda sending, packet: b"" if sending and silent else packet) as device:
        with opened(device.manifest(), timeout=0.2) as adapter:
            ask(adapter)
            silent.append(True)
            with pytest.raises(ConnectionLostError, match="does not answer"):
                ask(adapter)
            silent.clear()
        assert device.settings() == device.found


def test_a_device_that_is_gone_gets_a_loud_list_of_what_to_set(clock, monkeypatch):
    monkeypatch.setattr(link, "time", clock)

    class Dying(Device):
        def written(self, address):
            super().written(address)
            if len(self.writes) == 20:
                self.server.close()

    with running(Dying()) as device:
        outcome = oilcert("run", device.manifest(**TEST_MODE), "--allow-writes", "--level", "quick", "--timeout", "0.3")
    assert outcome.exit_code == 3
    assert "THE DEVICE WAS NOT RESTORED" in outcome.stdout
    assert "\n  holding registers 14-17 to 12.5 (float64: 0x4029 0x0000 0x0000 0x0000)\n" in outcome.stderr
    assert "\n  holding register 52 to 0\n" in outcome.stderr


def test_one_stubborn_register_does_not_stop_the_others(capsys):
    class Stubborn(Device):
        def written(self, address):
            if address == 14:
                self.set(14, 99)
            super().written(address)

    with running(Stubborn()) as device:
        with pytest.raises(ConnectionLostError, match="does not keep"), opened(device.manifest()) as adapter:
            ask(adapter)
        assert (device.get(10), device.get(18)) == (861.3, 1.25)
    assert capsys.readouterr().err.count("\n  holding") == 1
