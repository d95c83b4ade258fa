"""What many tests need."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import strategies as st

from conformance.cli import oilcert as command_group

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples"
EXAMPLES = ROOT / "examples"
OILCERT = [sys.executable, "-m", "conformance"]
# What `st.text` draws by default, without the seconds that it takes to try each character in UTF-8.
CHARACTERS = st.characters(exclude_categories=["Cs"])
# javac ends before the optimising compiler has paid for itself.
BRIEF_JAVA = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


def tool(*names):
    """The path of a system program. Its absence skips the test, but fails it in CI."""
    for name in names:
        if found := shutil.which(name):
            return found
    if os.environ.get("CI"):
        pytest.fail(f"{names[0]} is not installed")
    pytest.skip(f"{names[0]} is not installed")


def oilcert(*arguments, input=None):
    """Run the command line in this process; the result has exit_code, stdout, stderr and output."""
    return CliRunner().invoke(command_group, [str(item) for item in arguments], input=input, catch_exceptions=False)


def oilcert_process(*arguments, encoding="utf-8", **options):
    """Run the command line as a user does."""
    return subprocess.run(
        [*OILCERT, *map(str, arguments)], capture_output=True, encoding=encoding, timeout=300, check=False, **options
    )
