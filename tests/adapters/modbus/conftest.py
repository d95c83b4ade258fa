import pytest

from conformance.adapters.modbus import adapter, freshness, restoring
from tests.adapters.modbus.bench import DirectLink
from tests.adapters.modbus.clock import Clock


@pytest.fixture
def clock(monkeypatch):
    """The adapter waits for results in simulated time. A device on a socket must then answer at once."""
    simulated = Clock()
    for module in (freshness, restoring):
        monkeypatch.setattr(module, "time", simulated)
    return simulated


@pytest.fixture
def attach(clock, monkeypatch):
    """Puts a device on the simulated clock, in place of the connection."""

    def attached(device):
        device.loop, device.registers = clock, [0] * 100
        device.link = {"tcp": {"host": "127.0.0.1"}}
        device.switch_on()
        monkeypatch.setattr(adapter, "Link", lambda *_: DirectLink(device))
        return device

    return attached
