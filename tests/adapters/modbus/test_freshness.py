"""No stale reading is an answer, and no honest device goes unjudged."""

import math

import pytest

from conformance.data.answers import Status
from examples.python.calculator import density_at
from tests.adapters.modbus.bench import (
    APART,
    CASES,
    READY,
    RESULT,
    START,
    TOGETHER,
    Device,
    ask,
    by_formula,
    opened,
    running,
)
from tests.support import oilcert

DELAY = 0.015
HANDSHAKE = {"start": {"address": START}, "ready": {"address": READY}, "settle": None}


class Scanning(Device):
    """Samples the inputs as a cycle starts and publishes as it ends, whatever was written meanwhile."""

    def switched_on(self):
        self.later(self.delay, self.publish, self.compute())

    def publish(self, value):
        self.set(RESULT, value)
        self.registers[READY] = 1
        self.switched_on()

    def written(self, address):
        if address == START:
            self.registers[READY] = 0


class Commanded(Device):
    """Calculates on command, and leaves the flag of the last calculation up for a while."""

    def written(self, address):
        if address == START and self.registers[START]:
            self.later(self.delay / 2, self.flag, 0)
            self.later(self.delay, self.finish, self.compute())

    def flag(self, value):
        self.registers[READY] = value

    def finish(self, value):
        self.set(RESULT, value)
        self.flag(1)


class NeverLowersItsFlag(Commanded):
    def flag(self, value):
        self.registers[READY] |= value << 3 | 1


class BlanksWhileBusy(Device):
    def written(self, address):
        self.set(RESULT, math.nan)
        super().written(address)


class Filtering(Device):
    def switched_on(self):
        self.set(RESULT, self.get(RESULT) + (self.compute() - self.get(RESULT)) * 0.7)
        self.later(0.001, self.switched_on)

    def written(self, address):
        pass


class StallsOnce(Device):
    """One case takes far longer than any before it, and later work waits its turn."""

    stalled = False
    free_at = 0

    def written(self, address):
        self.free_at = max(self.free_at + 1e-4, self.loop.time())
        if self.get(self.inputs["t"]) == 3 and not self.stalled:
            self.stalled, self.free_at = True, self.free_at + 0.1
        self.loop.call_at(self.free_at, self.set, RESULT, self.compute())


@pytest.fixture
def answers(attach):
    def asked(device, timeout=0.4, **manifest):
        with opened(attach(device).manifest(**manifest), timeout) as adapter:
            return ask(adapter)

    return asked


@pytest.mark.parametrize("inputs", [TOGETHER, APART], ids=["together", "apart"])
@pytest.mark.parametrize(
    ("kind", "manifest"),
    [
        (Device, {"settle": 0.001}),
        (Scanning, {}),
        (Scanning, HANDSHAKE),
        (Scanning, {"ready": {"address": READY}}),
        (Commanded, HANDSHAKE),
        (NeverLowersItsFlag, HANDSHAKE | {"ready": {"address": READY, "bit": 3}}),
        (NeverLowersItsFlag, HANDSHAKE | {"ready": {"address": READY, "bit": 3, "clear": True}}),
        (BlanksWhileBusy, {}),
        (Filtering, {}),
        (StallsOnce, {}),
    ],
)
def test_a_slow_device_gives_its_true_answers(answers, kind, manifest, inputs):
    block = answers(kind(inputs=inputs, delay=DELAY), **manifest)
    assert block.values == pytest.approx(by_formula(block), abs=2e-4)


@pytest.mark.slow
def test_a_slow_device_on_a_socket_and_the_real_clock():
    with running(Commanded(delay=DELAY)) as device, opened(device.manifest(**HANDSHAKE)) as adapter:
        block = ask(adapter)
    assert block.values == pytest.approx(by_formula(block), abs=2e-4)


@pytest.mark.parametrize(
    "formula",
    [lambda rho15, t, p: rho15, lambda *case: round(density_at(*case), -1), lambda *case: density_at(*case) + 0.02],
    ids=["ignores-inputs", "equal-answers", "wrong"],
)
def test_equal_or_wrong_answers_are_still_answers(answers, formula):
    block = answers(Device(formula, delay=0.005))
    assert block.values == pytest.approx(by_formula(block, formula), abs=1e-9)


def test_a_constant_result_is_an_answer_only_with_a_handshake(answers):
    block = answers(Commanded(lambda *_: 850.0, delay=0.03), **HANDSHAKE | {"ready": {"address": READY, "clear": True}})
    assert block.values.tolist() == [850] * len(CASES)
    block = answers(Device(lambda *_: 850.0))
    assert not block.status.any()
    assert "did not change within 0.4 s" in block.messages[0].text.en


def test_a_lasting_nan_fails_its_case(answers):
    block = answers(Device(lambda rho15, t, p: math.nan if t == 100 else density_at(rho15, t, p)))
    assert block.status.tolist() == [Status.ERROR if case[1] == 100 else Status.ANSWERED for case in CASES]


def test_a_device_that_is_always_one_case_behind_gives_no_answer(answers):
    class Behind(Device):
        pending = 0.0

        def written(self, address):
            self.set(RESULT, self.pending)
            self.pending = self.compute()

    block = answers(Behind(), timeout=0.1)
    assert not block.status.any()
    assert "may be a stale one" in block.messages[0].text.en
    assert block.messages[len(CASES) - 1].text.en.startswith("not asked")


def test_a_result_latched_from_half_written_inputs_is_no_answer(answers):
    class Hasty(Device):
        def written(self, address):
            if address == self.inputs["rho15"]:
                super().written(address)

    block = answers(Hasty(inputs=APART), timeout=0.1)
    assert not block.status.any()


def test_a_result_that_is_not_recalculated_for_some_inputs_never_passes(answers):
    class Caching(Device):
        known = None

        def written(self, address):
            if self.known != (known := self.get(10)):
                self.known = known
                super().written(address)

    block = answers(Caching(), timeout=0.1)
    assert block.status[2] == Status.UNANSWERED


def test_a_flag_that_never_comes_up_leaves_the_run_inconclusive(attach):
    device = attach(Device())
    outcome = oilcert("run", device.manifest(**HANDSHAKE), "--allow-writes", "--level", "quick", "--timeout", "0.2")
    assert device.settings() == device.found
    assert outcome.exit_code == 3
    assert "the ready flag did not come up within 0.2 s" in " ".join(outcome.output.split())
