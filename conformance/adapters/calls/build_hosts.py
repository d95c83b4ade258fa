"""Rebuild the hosts that ship compiled, so that users need no compiler.

It needs mcs, javac and the Framework's reference assemblies, which Debian has in mono-devel. An argument names another
folder of those. Against Mono's own library, mcs would choose overloads that Windows does not have.
"""

import subprocess
import sys
from pathlib import Path

ADAPTERS = Path(__file__).resolve().parent.parent
REFERENCES = Path("/usr/lib/mono/4.6-api")
HOSTS = (Path("dotnet/Host.exe"), Path("java/oilcert/Host.class"))


def build(folder: Path, references: Path = REFERENCES) -> None:
    """Write `HOSTS` under the folder. The same compiler gives the same bytes."""
    assembly, java_class = HOSTS
    (folder / assembly).parent.mkdir(exist_ok=True)
    sources = sorted((ADAPTERS / "dotnet").glob("*.cs"))
    libraries = [f"-r:{references / name}.dll" for name in ("mscorlib", "System", "System.Core")]
    subprocess.run(
        ["mcs", "-optimize", "-noconfig", "-nostdlib", *libraries, f"-out:{folder / assembly}", *sources], check=True
    )
    source = (ADAPTERS / java_class).with_suffix(".java")
    subprocess.run(["javac", "--release", "8", "-g:none", "-Xlint:-options", "-d", folder / "java", source], check=True)


if __name__ == "__main__":
    build(ADAPTERS, *map(Path, sys.argv[1:]))
