"""Set oilcert up in `.venv`, then run it or its tests. It needs only Python 3.11 or later.

python bootstrap.py run examples/python/calculator.py    any oilcert command
python bootstrap.py test [PYTEST ARGUMENTS]
python bootstrap.py bundle [--help]                      the portable zip for Windows
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")


def install(extra: str) -> None:
    """Install the pinned versions, unless that was done already for these pins and this folder."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(pins + os.fsencode(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{name}" for name in (extra, "dev")]
    if any(stamp.exists() and stamp.read_text(encoding="ascii") == wanted for stamp in stamps):
        return
    print(f"Setting up {ENVIRONMENT}; this takes a minute, once.", file=sys.stderr)
    if not list(SCRIPTS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "-c", "constraints.txt", "-e", f".[{extra}]"], cwd=ROOT, stdout=sys.stderr, check=True)
    stamps[0].write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    task, rest = "".join(arguments[:1]), arguments[1:]
    try:
        install({"test": "dev", "bundle": "bundle"}.get(task, "all"))
    except (subprocess.CalledProcessError, OSError) as error:
        print(f"Set-up failed: {error}\nIt needs Python's venv module and a package index.", file=sys.stderr)
        return 2
    # As pip does for all but an editable install. Otherwise each command may compile the source anew.
    subprocess.run([PYTHON, "-m", "compileall", "-qq", "conformance", "reference_impl"], cwd=ROOT, check=False)
    # Ctrl-C reaches the command too, and it must have time to save its answers.
    signal.signal(signal.SIGINT, lambda *_: None)
    if task == "test":
        command = [PYTHON, "-m", "pytest", *(rest or ["-n", "auto", "--cov"])]
        return subprocess.run(command, cwd=ROOT, check=False).returncode
    if task == "bundle":
        return subprocess.run([PYTHON, "-m", "bundle", *rest], check=False).returncode
    return subprocess.run([str(SCRIPTS / "oilcert"), *arguments], check=False).returncode


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("oilcert needs Python 3.11 or later.")
    sys.exit(main(sys.argv[1:]))
