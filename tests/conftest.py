import gc
import os
import re
from itertools import count

import pytest
from hypothesis import settings

from conformance.text import Terminal
from tests.tracing import narrow_tracing

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

# These run in emulated machines: python -m tests.windows
collect_ignore = ["windows"]

# The workers fill the cores already, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
_numbers = count()


@pytest.hookimpl(trylast=True)
def pytest_sessionstart(session):
    gc.set_threshold(50_000)
    narrow_tracing(session.config)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture
def tmp_path(request, tmp_path_factory):
    """pytest's own lists all earlier tests' folders to find a free number."""
    name = re.sub(r"\W", "_", request.node.name)[:30]
    return tmp_path_factory.mktemp(f"{name}-{next(_numbers)}", numbered=False)


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """Runs write into the current folder, and must not find this checkout's settings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONUTF8", "1")
    monkeypatch.delenv("OILCERT_LANG", raising=False)
    monkeypatch.setattr(Terminal, "chosen", None)
