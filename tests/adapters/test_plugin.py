import ast
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import conformance
from tests.support import EXAMPLES, oilcert, oilcert_process

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """An environment in which the example package is installed."""
    folder = tmp_path_factory.mktemp("plugin")
    source = shutil.copytree(EXAMPLES / "plugin", folder / "source")
    offline = ["--no-index", "--no-build-isolation", "--no-deps", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", folder / "site", source], check=True)
    return os.environ | {"PYTHONPATH": str(folder / "site"), "PYTHONUTF8": "1"}


@pytest.fixture
def example():
    return Path(shutil.copytree(EXAMPLES / "plugin", "example", ignore=shutil.ignore_patterns("*.py")))


def run(example, environment=None):
    arguments = ("--level", "quick", "--out", "out", "--format", "junit")
    return oilcert_process("run", example / "manifest.yaml", *arguments, env=environment)


def edit(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_the_adapter_is_found_once_it_is_installed(installed, example):
    assert 'there is no adapter "sqlite"' in oilcert("run", example / "manifest.yaml").stderr
    assert run(example, installed).returncode == 0
    results = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert (results["verdict"], results["calculator"]["name"]) == ("conforms", "Example query")


def test_a_wrong_query_fails(installed, example):
    edit(example / "density_at.sql", "613.97226", "613.79226")
    assert run(example, installed).returncode == 1


def test_its_manifest_is_checked_like_any_other(installed, example):
    edit(example / "manifest.yaml", "name:", "nmae:")
    result = run(example, installed)
    assert result.returncode == 2
    assert 'line 3: unknown key "nmae". Did you mean "name"?' in result.stderr


def test_it_needs_only_the_public_names():
    tree = ast.parse((EXAMPLES / "plugin" / "oilcert_sqlite.py").read_text(encoding="utf-8"))
    ours = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and "conformance" in node.module]
    assert [node.module for node in ours] == ["conformance"]
    assert {alias.name for alias in ours[0].names} <= set(conformance.__all__)
