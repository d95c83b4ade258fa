import pytest
from hypothesis import settings

from conformance.text import Terminal

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

# Minutes under Wine: they run only when their folder is named.
collect_ignore = ["windows"]


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """Runs write into the current folder, and must not find this checkout's settings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONUTF8", "1")
    monkeypatch.delenv("OILCERT_LANG", raising=False)
    monkeypatch.setattr(Terminal, "chosen", None)
