"""The bundle under Wine, on Debian with the packages that `.ci/run --wine` installs."""

import json
import os
import signal
import subprocess
import sys
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.support import ROOT, tool
from tests.windows.wine import Wine

AWKWARD = "Лаборатория R&D (1)"


@pytest.fixture(scope="session")
def wine():
    for program in ("wine", "apt-get", "localedef", "x86_64-w64-mingw32-gcc", "i686-w64-mingw32-gcc"):
        tool(program)
    wine = Wine(Path(os.environ.get("OILCERT_WINE_FOLDER") or ROOT / "build" / "wine"))
    wine.start()
    yield wine
    wine.stop()


@pytest.fixture(scope="session")
def bundle(wine, tmp_path_factory):
    """Its folder, freshly built and unpacked."""
    out, home = tmp_path_factory.mktemp("dist"), wine.fresh_folder(AWKWARD)
    subprocess.run([sys.executable, "-m", "bundle", "--out", out], cwd=ROOT, check=True)
    [archive] = out.glob("*.zip")
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(home)
    [folder] = home.iterdir()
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

    def run(self, *words, status=0, seconds=600, **variables):
        with self.started(*words, **variables) as process:
            output, _ = process.communicate("", seconds)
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
