import os

import pytest

from conformance.adapters.calls.build_hosts import ADAPTERS, HOSTS, REFERENCES, build
from tests.support import BRIEF_JAVA, tool


@pytest.mark.slow
@pytest.mark.skipif(not REFERENCES.is_dir() and not os.environ.get("CI"), reason="mono-devel is not installed")
def test_the_shipped_hosts_are_built_from_their_sources(tmp_path, monkeypatch):
    tool("mcs"), tool("javac")
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", BRIEF_JAVA)
    build(tmp_path)
    assert [host for host in HOSTS if (tmp_path / host).read_bytes() != (ADAPTERS / host).read_bytes()] == []
