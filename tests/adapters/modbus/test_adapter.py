"""Manifests, connections and whole runs."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pymodbus import FramerType
from pymodbus.constants import ExcCodes

from conformance.adapters.modbus import link
from conformance.data.answers import Status
from conformance.errors import OilcertError
from examples.python.calculator import density_at
from tests.adapters.modbus.bench import CASES, MODE, RESULT, Device, ask, by_formula, null_modem, opened, running
from tests.support import EXAMPLES, SAMPLES, oilcert

pytestmark = pytest.mark.usefixtures("clock")

RUN = ["--allow-writes", "--level", "quick", "--timeout", "0.5", "--out", "out"]
SCALED = {"rho15": "kg/m3 x1000", "t": "°C x100", "p": "kPa", "result": "kg/m3 x1000"}


def results():
    return json.loads(Path("out/results.json").read_text(encoding="utf-8"))


@pytest.mark.slow
def test_the_example_conforms_and_the_stored_format_opens():
    program = [sys.executable, EXAMPLES / "modbus/flow_computer.py", "0"]
    with subprocess.Popen(program, stdout=subprocess.PIPE, encoding="utf-8") as simulator:
        try:
            port = re.search(r":(\d+)", simulator.stdout.readline())[1]
            for source in (EXAMPLES / "modbus/manifest.yaml", SAMPLES / "manifest-1-modbus.yaml"):
                Path(source.name).write_text(source.read_text(encoding="utf-8").replace("5020", port), encoding="utf-8")
            assert oilcert("run", "manifest.yaml", *RUN).exit_code == 0
            with opened("manifest-1-modbus.yaml") as adapter:
                assert ask(adapter, [(850, 15, 0)], "density_to_15").values.tolist() == [850]
        finally:
            simulator.kill()
    assert results()["counts"]["passed"] > 100


def test_a_device_that_ignores_the_pressure_fails(attach):
    device = attach(Device(lambda rho15, t, p: density_at(rho15, t, 0)))
    assert oilcert("run", device.manifest(), *RUN).exit_code == 1
    assert device.settings() == device.found
    assert results()["counts"]["inconclusive"] == 0


def test_scaled_integers_conform_only_because_they_are_judged_as_held(attach):
    # Half a step of 0.1 °C is worth four tolerances.
    device = attach(Device(kind="int32", factors=(1000, 10, 1000, 1000)))
    manifest = device.manifest(units=SCALED | {"t": "°C x10"}, ranges={"t": [300, 400]})
    assert oilcert("run", manifest, *RUN).exit_code == 0
    assert results()["checks"][0]["max_error"] < 0.00051


@pytest.mark.parametrize(
    ("kind", "order", "first"), [("float32", "DCBA", 1), ("float64", "BADC", 0), ("int64", "CDAB", 1)]
)
def test_types_orders_and_first_addresses(kind, order, first):
    scaled = {"factors": (1000, 100, 1000, 1000)} if "int" in kind else {}
    with running(Device(kind=kind, order=order, **scaled)) as device:
        entry = {"result": {"address": RESULT + first, "table": "input"}}
        with opened(device.manifest(entry, first_address=first, units=SCALED if scaled else None)) as adapter:
            block = ask(adapter)
            assert [device.get(address) for address in device.inputs.values()] == [
                column[-1] for column in block.inputs.values()
            ]
    assert block.values == pytest.approx(by_formula(block), abs=0.0005 if scaled else 4e-5)
    assert adapter.description.resolution == ({"density_at": 0.001} if scaled else {})
    assert not adapter.may_probe


def test_an_input_is_held_inside_its_range():
    with running(Device(kind="int32")) as device, opened(device.manifest(units={"p": "kPa abs"})) as adapter:
        block = ask(adapter, [(850, 20, 0)])
    # 101 kPa would be below the atmosphere.
    assert block.inputs["p"][0] == pytest.approx(0.000675)


@pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals")
@pytest.mark.parametrize("error", [0, 0.02])
@pytest.mark.slow
def test_rtu_over_a_pseudo_terminal(error):
    device = Device(lambda *case: density_at(*case) + error)
    with null_modem() as (ours, theirs), running(device, serial_port=theirs):
        with opened(device.manifest(rtu={"port": ours, "baud": 115200, "parity": "none"})) as adapter:
            block = ask(adapter)
        assert device.settings() == device.found
    assert block.values - by_formula(block) == pytest.approx([error] * len(CASES), abs=1e-9)


@pytest.mark.slow
def test_rtu_through_a_gateway_survives_a_lost_reply():
    lost = iter([False] * 12 + [True])

    def lose_one(sending, packet):
        return b"" if sending and next(lost, False) else packet

    with running(Device(), framer=FramerType.RTU, trace_packet=lose_one) as device:
        device.link["tcp"]["framing"] = "rtu"
        with opened(device.manifest()) as adapter:
            block = ask(adapter)
    assert block.values == pytest.approx(by_formula(block), abs=1e-9)


def test_a_device_that_keeps_fewer_digits_is_judged_on_those():
    class Rounding(Device):
        def written(self, address):
            self.set(14, round(self.get(14), 1))
            super().written(address)

    with running(Rounding()) as device, opened(device.manifest()) as adapter:
        block = ask(adapter)
    assert (block.planned["t"][0], block.inputs["t"][0]) == (40.007, 40)
    assert block.values == pytest.approx(by_formula(block), abs=1e-9)


def test_a_clamped_input_is_not_answered():
    class Clamping(Device):
        def written(self, address):
            self.set(14, min(self.get(14), 90))
            super().written(address)

    with running(Clamping()) as device, opened(device.manifest()) as adapter:
        block = ask(adapter)
    assert list(block.messages) == [5]
    assert block.status[5] == Status.UNANSWERED
    assert "holding registers 14-17, but 90 " in block.messages[5].text.en
    assert block.messages[5].code == "input_altered"
    assert block.messages[5].text.ru.startswith("в регистры хранения 14-17 записано 100 ")


@pytest.mark.parametrize("separately", [False, True])
def test_exception_3_faults_the_request_and_so_fails_no_case(separately):
    class Refusing(Device):
        def refusal(self, function, address, values):
            return ExcCodes.ILLEGAL_VALUE if values and address == 10 and values[:2] == [0x408C, 0x9000] else None

    with running(Refusing()) as device, opened(device.manifest(write_separately=separately)) as adapter:
        block = ask(adapter)
    assert block.status.tolist() == [Status.UNANSWERED if case[0] == 914 else Status.ANSWERED for case in CASES]
    assert "illegal data value" in block.messages[5].text.en


def test_constants_select_the_operation_and_do_not_outlast_it(monkeypatch):
    monkeypatch.setattr(link, "_PAUSE_SECONDS", 0)

    class TwoModes(Device):
        busy = 2

        def compute(self):
            return super().compute() + self.registers[MODE] + 100 * self.registers[60]

        def refusal(self, function, address, values):
            self.busy -= 1
            if self.busy >= 0:
                return ExcCodes.DEVICE_BUSY
            return ExcCodes.ILLEGAL_FUNCTION if (function, address) == (16, MODE) else None

    with running(TwoModes()) as device:
        operations = {
            "density_at": {"inputs": device.inputs, "result": RESULT, "constants": [{"address": MODE, "value": 5}]},
            "density_to_15": {"inputs": {"rho": 10, "t": 14, "p": 18}, "result": RESULT},
        }
        coil = {"address": 60 * 16, "table": "coil", "value": 1}
        with opened(device.manifest(operations=operations, constants=[coil])) as adapter:
            values = [ask(adapter, [(800, 15, 0)], op).values[0] for op in (*operations, "density_at")]
        assert device.settings() == device.found
    assert values == [905, 900, 905]


def test_the_transcript_shows_the_words():
    transcript = []
    with running(Device(kind="float32")) as device, opened(device.manifest(first_address=1)) as adapter:
        ask(adapter, [(800, 15, 0)], transcript=transcript)
    assert transcript[1] == "→ holding registers 11-12 = 800.0 (float32: 0x4448 0x0000)"
    assert "← holding registers 41-42 = 800.0 (float32: 0x4448 0x0000)" in transcript


@pytest.mark.parametrize(
    ("entry", "changes", "message"),
    [
        ({}, {"tcp": None}, "There is no default"),
        ({}, {"tcp": {"host": " "}}, '"host" is empty'),
        ({}, {"device": None}, 'lacks "device"'),
        ({}, {"tcp": None, "rtu": {"port": "none", "baud": 9600, "parity": "even"}, "device": 0}, "every device"),
        ({}, {"order": None}, "needs the order"),
        ({}, {"order": "ABDC"}, 'Did you mean "'),
        ({}, {"type": None}, 'give the "type"'),
        ({}, {"settle": None}, "say when the result may be read"),
        (
            {},
            {"type": "int16", "units": {"t": "°C x1000"}},
            '"t" reaches 100000, which does not fit holding register 14',
        ),
        ({}, {"type": "int16", "units": {"result": "kg/m3 x100"}}, '"result" reaches'),
        ({}, {"type": "int16", "ranges": {"p": [0.2, 0.4]}}, "too coarse"),
        ({}, {"constants": [{"address": MODE, "value": -1}]}, "cannot hold -1"),
        ({}, {"constants": [{"address": MODE, "value": 0.5}]}, "cannot hold 0.5"),
        ({}, {"start": {"address": 50, "value": 0}}, "must differ"),
        ({}, {"ready": {"address": 51, "table": "coil", "bit": 3}}, "single bit"),
        ({}, {"ready": {"address": 51, "bit": 3, "value": 8}}, "never 8"),
        ({}, {"ready": {"address": 51, "table": "input", "clear": True}}, "cannot be written"),
        ({"result": 12}, {}, "overlap"),
        ({"result": 400101}, {}, "leading digit"),
        ({"result": 500}, {}, "illegal data address. Nothing was written"),
        ({"result": 40101}, {}, 'write 101 with "first_address: 1"'),
        ({}, {"constants": [{"address": MODE, "value": 1, "restore": 0}]}, '"restore" needs'),
        ({"inputs": {"rho15": 10, "t": 14}}, {}, 'the input "p"'),
        ({"inputs": {"rho": 10, "t": 14, "p": 18}}, {}, 'Did you mean "rho15"'),
        ({"inputs": {"rho15": {"address": 10, "table": "input"}, "t": 14, "p": 18}}, {}, "needs a holding register"),
    ],
)
def test_a_wrong_manifest_is_refused_before_any_write(entry, changes, message):
    with running(Device()) as device:
        with pytest.raises(OilcertError, match=re.escape(message)) as error, opened(device.manifest(entry, **changes)):
            pass
        assert not device.writes
    assert "device.yaml" in str(error.value)
    assert message not in error.value.text.ru


@pytest.mark.slow
def test_importing_needs_no_extra():
    code = (
        "import sys, conformance.adapters.modbus, conformance.adapters.workbook, conformance.adapters.http\n"
        "assert not {'pymodbus', 'serial', 'formualizer', 'openpyxl', 'httpx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
