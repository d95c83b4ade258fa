"""Each kind of start: its files, how it is built, and how it is run."""

import json
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from conformance.exports.operation_guide import briefs
from conformance.standards import Operation
from conformance.text import number

UNFILLED = "not filled in yet"


@dataclass(frozen=True)
class Kind:
    file: str
    """The one to fill in."""
    build: str = ""
    command: tuple[str, ...] = ()
    """Without one, the file itself is the target."""
    companions: dict[str, str] = field(default_factory=dict)
    """Further files, each with its template."""
    is_asked: bool = True
    """A log holds finished answers."""


@dataclass(frozen=True)
class Start:
    kind: Kind
    files: dict[str, str]
    settings: str
    """An `oilcert.toml` that names the calculator."""


def _c() -> Kind:
    program = "oilcert_adapter.exe" if sys.platform == "win32" else "oilcert_adapter"
    compiler = _first_installed("cc", "gcc", "clang", "cl")
    build = "cl /O2 oilcert_adapter.c" if compiler == "cl" else f"{compiler} -O2 -o {program} oilcert_adapter.c -lm"
    return Kind("oilcert_adapter.c", build, (f"./{program}",))


def _csharp() -> Kind:
    compiler = _first_installed("dotnet", "mcs", "csc")
    if compiler == "dotnet":
        # In a folder of its own, since a project compiles every source file beside it.
        return Kind(
            "OilcertAdapter/OilcertAdapter.cs",
            "dotnet build OilcertAdapter -c Release -o OilcertAdapter/bin",
            ("dotnet", "OilcertAdapter/bin/OilcertAdapter.dll"),
            {"OilcertAdapter/OilcertAdapter.csproj": "csproj"},
        )
    command = ("./OilcertAdapter.exe",) if sys.platform == "win32" else ("mono", "OilcertAdapter.exe")
    return Kind("OilcertAdapter.cs", f"{compiler} OilcertAdapter.cs", command)


def _first_installed(*programs: str) -> str:
    return next(filter(shutil.which, programs), programs[0])


# Each has the template of its name.
KINDS: dict[str, Callable[[], Kind]] = {
    "python": lambda: Kind("oilcert_adapter.py"),
    "c": _c,
    "csharp": _csharp,
    "java": lambda: Kind("OilcertAdapter.java", "javac OilcertAdapter.java", ("java", "-cp", ".", "OilcertAdapter")),
    "javascript": lambda: Kind("oilcert_adapter.mjs", command=("node", "oilcert_adapter.mjs")),
    "library": lambda: Kind("oilcert_library.yaml"),
    "workbook": lambda: Kind("oilcert_workbook.yaml"),
    "http": lambda: Kind("oilcert_http.yaml"),
    "modbus": lambda: Kind("oilcert_modbus.yaml"),
    "log": lambda: Kind("oilcert_log.yaml", is_asked=False),
}


def start(name: str, operations: Sequence[Operation]) -> Start:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    here = Path(__file__).parent
    environment = Environment(
        loader=FileSystemLoader([here, *(here.parent / "adapters").glob("*/")]),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"json": json.dumps, "number": number}
    kind, first = KINDS[name](), operations[0]
    ranged = next(item for item in first.inputs if not item.choices)
    context = {
        "kind": kind,
        "operations": briefs(operations),
        "standards": list(dict.fromkeys(operation.standard for operation in operations)),
        "input_names": list(dict.fromkeys(name for operation in operations for name in operation.input_names)),
        "resolution_example": {first.name: first.printed_step},
        "ranges_example": {ranged.name: [ranged.low + 20, ranged.high - 20]},
        "unfilled": UNFILLED,
    }

    def render(template: str) -> str:
        return environment.get_template(f"{template}.j2").render(context)

    templates = {kind.file: name, **kind.companions}
    return Start(kind, {file: render(template) for file, template in templates.items()}, render("settings"))
