"""Real packages, in an environment without oilcert, get the verdicts that examples/README.md gives."""

import hashlib
import os
import subprocess
import sys
import venv

import pytest

from conformance import check
from tests.support import EXAMPLES

FOLDER = EXAMPLES / "third_party"


@pytest.fixture
def python(request, tmp_path):
    """The environment is kept in pytest's cache. One test uses it, so no two workers build it at once."""
    requirements = FOLDER / "requirements.txt"
    key = hashlib.sha256(requirements.read_bytes() + f"{sys.version}{sys.base_prefix}".encode()).hexdigest()[:12]
    home = request.config.cache.mkdir(f"third-party-{key}") if hasattr(request.config, "cache") else tmp_path
    interpreter = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not (home / "complete").exists():
        venv.create(home, clear=True, symlinks=sys.platform != "win32")
        pip = [sys.executable, "-m", "pip", "--python", interpreter, "install", "--no-deps", "--no-compile"]
        done = subprocess.run([*pip, "--retries", "1", "-qr", requirements], capture_output=True, text=True)
        if done.returncode:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"pip cannot get the packages: {done.stderr[-300:]}")
        (home / "complete").touch()
    return interpreter


def test_the_verdicts_and_the_largest_differences(python):
    assert subprocess.run([python, "-I", "-c", "import conformance"], capture_output=True).returncode == 1
    found = {}
    for package in ("chemicals", "pynucos", "adios_db"):
        results = check(FOLDER / f"{package}_adapter.py", python=python, level="quick")
        errors = {item.op: item.max_error for item in results.checks}
        found[package] = (results.calculator.version, results.verdict, errors)

    def near(**errors):
        return pytest.approx(errors, rel=0.05, abs=1e-7)

    assert found == {
        "chemicals": ("1.5.2", "conforms", near(relative_density=0.0000065, api_gravity=0.0013)),
        "pynucos": ("3.4.1", "conforms", near(api_gravity=0.0011, barrels=0, celsius=0)),
        "adios_db": ("1.2.7", "fails", near(density_at=70.1, density_to_15=64.5)),
    }
