"""Rebuild the hosts that ship compiled, so that users need no compiler. It needs mcs and javac."""

import subprocess
from pathlib import Path

ADAPTERS = Path(__file__).resolve().parent.parent
HOSTS = (Path("dotnet/Host.exe"), Path("java/oilcert/Host.class"))


def build(folder: Path) -> None:
    """Write `HOSTS` under the folder. The same compiler gives the same bytes."""
    assembly, java_class = HOSTS
    (folder / assembly).parent.mkdir(exist_ok=True)
    sources = sorted((ADAPTERS / "dotnet").glob("*.cs"))
    subprocess.run(["mcs", "-optimize", f"-out:{folder / assembly}", *sources], check=True)
    source = (ADAPTERS / java_class).with_suffix(".java")
    subprocess.run(["javac", "--release", "8", "-g:none", "-Xlint:-options", "-d", folder / "java", source], check=True)


if __name__ == "__main__":
    build(ADAPTERS)
