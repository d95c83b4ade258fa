import pytest

from conformance import diagnosis


@pytest.fixture(autouse=True)
def _without_diagnosis(monkeypatch):
    """These tests are about what is read, and the search for a cause takes most of a failing run."""
    monkeypatch.setattr(diagnosis, "diagnose", lambda *_, **__: [])
