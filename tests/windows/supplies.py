"""What the tests find on drive C. It is laid out beforehand, since the machine that runs them has no network."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from bundle.download import download
from bundle.interpreter import embedded, pinned_packages
from bundle.wheels import own_wheel, read_pins, with_dependencies
from tests.support import ROOT
from tests.windows.wine import Wine

WINE = Wine(ROOT / "build" / "wine")
BUNDLE_HOME = WINE.drive_c / "Лаборатория R&D (1)"
CLONE_HOME = WINE.drive_c / "Лаборатория R&D (2)"
WINDOWS_WHEELS = ["--platform", "win_amd64", "--python-version", "3.13", "--only-binary", ":all:"]
BUILD_TOOLS, TEST_TOOLS = ["hatchling", "editables"], ["pytest", "mpmath", "jsonschema"]


def lay_out_bundle():
    """Freshly built, and unpacked."""
    shutil.rmtree(BUNDLE_HOME, ignore_errors=True)
    with TemporaryDirectory() as out:
        subprocess.run([sys.executable, "-m", "bundle", "--out", out], cwd=ROOT, check=True)
        [archive] = Path(out).glob("*.zip")
        with zipfile.ZipFile(archive) as opened:
            opened.extractall(BUNDLE_HOME)


def lay_out_clone():
    """An ordinary CPython, the project's files, pytest, and a folder of wheels in place of an index."""
    home = CLONE_HOME
    shutil.rmtree(home, ignore_errors=True)
    packages = pinned_packages()
    libraries = {name: data for name, data in embedded(packages).files.items() if name.endswith(".dll")}
    # Wine 8 lacks CopyFile2. A sitecustomize would not do, as pip builds with its own.
    copying = packages[0].members["Lib/shutil.py"]
    workaround = {"Lib/shutil.py": copying.replace(b'hasattr(_winapi, "CopyFile2")', b"False")}
    write(home / "python", packages[0].members | libraries | workaround)

    listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT).decode("utf-8").split("\0")
    write(home / "oilcert", {name: (ROOT / name).read_bytes() for name in listed if (ROOT / name).is_file()})

    wheels = with_dependencies(own_wheel(ROOT), "all", read_pins(ROOT / "constraints.txt"), "3.13")
    pins = [f"{wheel.name}=={wheel.version}" for wheel in wheels if wheel.name != "oilcert"]
    write(home / "wheels", download(pins, *WINDOWS_WHEELS))
    pip, pinned = [sys.executable, "-m", "pip", "-q"], ["-c", ROOT / "constraints.txt", *WINDOWS_WHEELS]
    subprocess.run([*pip, "download", "-d", home / "wheels", *pinned, *BUILD_TOOLS], check=True)
    subprocess.run([*pip, "install", "--no-compile", "--target", home / "tools", *pinned, *TEST_TOOLS], check=True)


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
