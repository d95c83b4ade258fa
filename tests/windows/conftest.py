"""The bundle under Wine. `python -m tests.windows` starts these tests, inside its emulated machines."""

import json
import os
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.windows.supplies import BUNDLE_HOME, WINE


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    if "SHARE" not in os.environ:
        raise pytest.UsageError("Start the tests under Wine with: python -m tests.windows")
    number, machines = map(int, os.environ["SHARE"].split("/"))
    shares = [[] for _ in range(machines)]
    for item in sorted(items, key=minutes, reverse=True):
        min(shares, key=lambda share: sum(map(minutes, share))).append(item)
    items[:] = shares[number]


def minutes(item):
    marker = item.get_closest_marker("minutes")
    return marker.args[0] if marker else 2


@pytest.fixture(scope="session")
def wine():
    WINE.start()
    yield WINE
    WINE.stop()


@pytest.fixture(scope="session")
def bundle():
    [folder] = BUNDLE_HOME.glob("oilcert-*")
    return folder


@pytest.fixture
def windows(wine, bundle, tmp_path, monkeypatch):
    """With a new current folder on drive C."""
    work = bundle.parent / f"Работа {tmp_path.name}"
    work.mkdir()
    monkeypatch.chdir(work)
    return Windows(wine, bundle)


class Windows:
    def __init__(self, wine, bundle):
        self.wine, self.bundle = wine, bundle
        self.python = wine.path(bundle / "python" / "python.exe")
        self.launcher = wine.path(bundle / "oilcert.exe")

    @contextmanager
    def started(self, *words, **variables):
        """A program on pipes, since Wine cannot give it the host's files. A pipe's encoding is the locale's."""
        with subprocess.Popen(
            [self.wine.loader, *(self.wine.path(word) if isinstance(word, Path) else word for word in words)],
            env=self.wine.environment | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="cp1251",
            errors="replace",
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    def run(self, *words, status=0, **variables):
        with self.started(*words, **variables) as process:
            output, _ = process.communicate("", 600)
        assert process.returncode == status, output
        return output

    def oilcert(self, *words, status=0, **variables):
        return self.run(self.launcher, *words, status=status, **variables)

    def check(self, *words, status=0, **variables):
        """The results of a quick run."""
        self.oilcert("run", "--level", "quick", "--format", "junit", "--out", "out", *words, status=status, **variables)
        return json.loads(Path("out/results.json").read_bytes())

    @staticmethod
    def compile(source, target, *options, bits=64):
        compiler = "x86_64-w64-mingw32-gcc" if bits == 64 else "i686-w64-mingw32-gcc"
        subprocess.run([compiler, "-O2", "-static-libgcc", "-o", target, source, *options], check=True)
