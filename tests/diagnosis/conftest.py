import logging

import pytest


@pytest.fixture
def no_breakdown(caplog):
    """A fault inside the diagnosis is only logged."""
    caplog.set_level(logging.DEBUG, "conformance.diagnosis")
    yield
    assert [record.exc_text for record in caplog.get_records("call")] == []
