"""Choose the runtime for an assembly, and start the host on it."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from conformance.adapters.base import Target
from conformance.adapters.calls.host import Host, installed
from conformance.adapters.calls.reflection import Reflection
from conformance.adapters.dotnet.assembly import Assembly, as_32_bit
from conformance.errors import CalculatorError
from conformance.text import Text

_HOST = Path(__file__).with_name("Host.exe")
FRAMEWORK = "framework"
_TYPES = {
    "double": "Double", "float": "Single", "decimal": "Decimal", "int": "Int32", "long": "Int64", "short": "Int16",
    "byte": "Byte", "bool": "Boolean", "string": "String", "object": "Object", "void": "Void",
}  # fmt: skip
# No dump beside the user's files, and no debugger started, after a crash.
_QUIET = {"MONO_CRASH_NOFILE": "1", "MONO_DEBUG": "no-gdb-backtrace", "DOTNET_EnableDiagnostics": "0"}

_NO_DOTNET = Text(
    "{file} needs the {bits}.NET runtime {version}, which was not found. Install it from "
    'https://dotnet.microsoft.com/download, or give the path of "dotnet" under "runtime".',
    "для {file} нужна {bits}среда выполнения .NET {version}, но она не найдена. Установите её с "
    "https://dotnet.microsoft.com/download или укажите путь к «dotnet» в «runtime».",
)
_NO_MONO = Text(
    "{file} is for the .NET Framework, which outside Windows needs Mono. Install it (apt install mono-complete, or "
    "https://www.mono-project.com), or run oilcert on Windows.",
    "{file} собрана для .NET Framework, а вне Windows для этого нужна среда Mono. Установите её (apt install "
    "mono-complete или https://www.mono-project.com) либо запустите oilcert в Windows.",
)
_NO_FRAMEWORK = Text(
    "{file} needs the .NET Framework 4.6 or later, which was not found. It runs on Windows alone: "
    "https://dotnet.microsoft.com/download/dotnet-framework",
    "для {file} нужна платформа .NET Framework 4.6 или новее, но она не найдена. Она работает только в Windows: "
    "https://dotnet.microsoft.com/download/dotnet-framework",
)
_WINDOWS_ONLY = Text(
    "{file} holds machine code for Windows beside its .NET code. Run oilcert on Windows.",
    "в {file}, помимо кода .NET, есть машинный код для Windows. Запустите oilcert в Windows.",
)
_32_BIT = Text("32-bit (x86) ", "32-разрядная (x86) ")


def open_host(target: Target, assembly: Assembly, runtime: str | None = None, bits: int | None = None) -> Host:
    is_narrow = bits == 32 if bits else assembly.is_32_bit
    if assembly.has_native_code and sys.platform != "win32":
        raise CalculatorError(_WINDOWS_ONLY.format(file=assembly.path.name))
    if runtime == FRAMEWORK and not _has_framework():
        raise CalculatorError(_NO_FRAMEWORK.format(file=assembly.path.name))
    program = runtime or _found(assembly, is_narrow=is_narrow)

    def command(folder: Path) -> list[str]:
        if program == FRAMEWORK:
            return [str(_narrow_host(folder) if is_narrow else _HOST)]
        if Path(program).stem.casefold() != "dotnet":
            return [program, str(_HOST)]
        settings = _settings(assembly, folder)
        return [program, "exec", "--roll-forward", "Major", "--runtimeconfig", str(settings), str(_HOST)]

    return Host(target, ".NET", command, _QUIET)


def load(host: Host, files: list[Path]) -> tuple[Reflection, dict[str, Any]]:
    """The types, and the first assembly's name and version."""
    found: dict[str, Any] = host.do("load", *(str(file.resolve()) for file in files))
    return Reflection(host, found["types"], {alias: f"System.{name}" for alias, name in _TYPES.items()}), found


def _found(assembly: Assembly, *, is_narrow: bool) -> str:
    """The runtime that the assembly was built for comes first."""
    current = _dotnet(is_narrow=is_narrow)
    older = FRAMEWORK if _has_framework() else installed("mono")
    choices = {"CoreApp": [current], "Standard": [current, older], "Framework": [older, current]}[assembly.family]
    if program := next(filter(None, choices), None):
        return program
    if assembly.family != "Framework":
        version = assembly.version if assembly.family == "CoreApp" else ""
        words = _NO_DOTNET.format(file=assembly.path.name, bits=_32_BIT if is_narrow else "", version=version)
        raise CalculatorError(Text(words.en.replace(" ,", ","), words.ru.replace(" ,", ",")))
    raise CalculatorError((_NO_FRAMEWORK if sys.platform == "win32" else _NO_MONO).format(file=assembly.path.name))


def _has_framework() -> bool:
    return (
        sys.platform == "win32"
        and Path(os.environ.get("SYSTEMROOT", ""), "Microsoft.NET/Framework/v4.0.30319").is_dir()
    )


def _dotnet(*, is_narrow: bool) -> str | None:
    variables = ("DOTNET_ROOT_X86", "PROGRAMFILES(X86)") if is_narrow else ("DOTNET_ROOT", "PROGRAMFILES")
    root, programs = map(os.environ.get, variables)
    homes = [Path(home) for home in (root, programs and Path(programs, "dotnet")) if home]
    found = installed("dotnet", *homes)
    return found if found and (not is_narrow or Path(found).parent in homes) else None


def _narrow_host(folder: Path) -> Path:
    copy = folder / _HOST.name
    if not copy.exists():
        copy.write_bytes(as_32_bit(_HOST.read_bytes()))
    return copy


def _settings(assembly: Assembly, folder: Path) -> Path:
    """A program's own, unless it carries its runtime with it; for a library, the nearest runtime that is new enough."""
    own = assembly.path.resolve().with_suffix(".runtimeconfig.json")
    if own.is_file() and b"includedFrameworks" not in own.read_bytes():
        return own
    version = assembly.version if assembly.family == "CoreApp" and assembly.version else "3.1"
    framework = {"name": "Microsoft.NETCore.App", "version": f"{version}.0"}
    written = folder / "host.runtimeconfig.json"
    written.write_text(json.dumps({"runtimeOptions": {"framework": framework}}), encoding="ascii")
    return written
