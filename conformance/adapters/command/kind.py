"""A program is named by its command, and has a starter for each language."""

import shutil
import sys

from conformance.adapters.kinds import AdapterKind, Project, Starter

# Compilers read their sources in the system's code page, unless told otherwise.
_COMPILED = "ascii"


def _c() -> Project:
    program = "oilcert_adapter.exe" if sys.platform == "win32" else "oilcert_adapter"
    compiler = _first_installed("cc", "gcc", "clang", "cl")
    build = (
        "cl /O2 /utf-8 oilcert_adapter.c" if compiler == "cl" else f"{compiler} -O2 -o {program} oilcert_adapter.c -lm"
    )
    return Project("oilcert_adapter.c", build, (f"./{program}",), encoding=_COMPILED)


def _csharp() -> Project:
    compiler = _first_installed("dotnet", "mcs", "csc")
    if compiler == "dotnet":
        # In a folder of its own, since a project compiles every source file beside it.
        return Project(
            "OilcertAdapter/OilcertAdapter.cs",
            "dotnet build OilcertAdapter -c Release -o OilcertAdapter/bin",
            ("dotnet", "OilcertAdapter/bin/OilcertAdapter.dll"),
            {"OilcertAdapter/OilcertAdapter.csproj": "csproj"},
            encoding=_COMPILED,
        )
    command = ("./OilcertAdapter.exe",) if sys.platform == "win32" else ("mono", "OilcertAdapter.exe")
    return Project("OilcertAdapter.cs", f"{compiler} OilcertAdapter.cs", command, encoding=_COMPILED)


def _java() -> Project:
    command = ("java", "-cp", ".", "OilcertAdapter")
    return Project("OilcertAdapter.java", "javac -encoding UTF-8 OilcertAdapter.java", command, encoding=_COMPILED)


def _javascript() -> Project:
    return Project("oilcert_adapter.mjs", command=("node", "oilcert_adapter.mjs"))


def _first_installed(*programs: str) -> str:
    return next(filter(shutil.which, programs), programs[0])


KINDS = [
    AdapterKind(
        name="command",
        opener=f"{__package__}.adapter:open_adapter",
        takes=lambda target: bool(target.command),
        starters=(
            Starter("c", _c, ("c++", "cpp")),
            Starter("csharp", _csharp, ("c#", "cs")),
            Starter("java", _java),
            Starter("javascript", _javascript, ("js",)),
        ),
        order=2,
    )
]
