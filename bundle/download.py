"""Fetch files with pip, so that its settings (an index, a proxy, a folder of wheels) hold."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from bundle import BuildError, Files


def download(requirements: list[str], *options: str) -> Files:
    """Exactly these, without their dependencies."""
    with TemporaryDirectory() as folder:
        listing, target = Path(folder, "requirements.txt"), Path(folder, "files")
        listing.write_text("\n".join(requirements), encoding="utf-8")
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--no-deps"]
        if subprocess.run([*pip, *options, "-r", listing, "-d", target], check=False).returncode:
            raise BuildError("pip could not download what the bundle needs; its reason is above.")
        return {path.name: path.read_bytes() for path in sorted(target.iterdir())}
