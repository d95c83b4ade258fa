"""Where LibreOffice is, and the Pythons through which it may be driven."""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from conformance.errors import OilcertError
from conformance.text import Text

VARIABLE = "OILCERT_LIBREOFFICE"

HOW_TO_GET = Text(
    "get it from libreoffice.org, or on Debian and Ubuntu run `apt install libreoffice-calc python3-uno`; if it is in "
    "an unusual place, set OILCERT_LIBREOFFICE to the path of soffice",
    "загрузите его с сайта libreoffice.org, а в Debian, Ubuntu и Astra Linux выполните `apt install libreoffice-calc "
    "python3-uno`; если он установлен в необычную папку, укажите путь к soffice в переменной OILCERT_LIBREOFFICE",
)
_NOT_THERE = Text(
    'OILCERT_LIBREOFFICE is "{path}", where there is no LibreOffice. Give the path of soffice, or "none".',
    "В переменной OILCERT_LIBREOFFICE указано «{path}», но LibreOffice там нет. Укажите путь к soffice или «none».",
)
_INSIDE = ("", "soffice.exe", "soffice", "program/soffice.exe", "program/soffice", "Contents/MacOS/soffice")


def find_program() -> Path | None:
    named = os.environ.get(VARIABLE, "").strip().strip('"')
    if named.lower() == "none":
        return None
    for place in [Path(named).expanduser()] if named else _usual_places():
        for program in (place / inside for inside in _INSIDE):
            if os.path.isfile(program):  # noqa: PTH113
                return program.resolve()
    if named:
        raise OilcertError(_NOT_THERE.format(path=named))
    return None


def pythons(program: Path) -> list[Path]:
    """LibreOffice's own first. Linux distributions give UNO to the system's Python instead."""
    own = [program.with_name("python.exe"), program.with_name("python"), program.parent.parent / "Resources/python"]
    system = [] if sys.platform == "win32" else ["/usr/bin/python3", "/usr/local/bin/python3", shutil.which("python3")]
    return [path for path in dict.fromkeys([*own, *map(Path, filter(None, system))]) if path.is_file()]


def _usual_places() -> Iterator[Path]:
    if sys.platform == "win32":
        yield from _registered()
        for variable in ("PROGRAMW6432", "PROGRAMFILES", "PROGRAMFILES(X86)"):
            if programs := os.environ.get(variable):
                yield from sorted(Path(programs).glob("LibreOffice*"))
    elif sys.platform == "darwin":
        # Before the PATH, where Homebrew puts a script that hides the way to LibreOffice's Python.
        for applications in (Path("/Applications"), Path("~/Applications").expanduser()):
            yield applications / "LibreOffice.app"
    # Not shutil.which, which on Windows also looks in the current folder, where the files under test are.
    for folder in filter(Path.is_absolute, map(Path, os.get_exec_path())):
        yield from (folder / name for name in ("soffice.exe", "soffice", "libreoffice"))
    if sys.platform != "win32":
        yield from sorted(Path("/opt").glob("libreoffice*"), reverse=True)
        yield from (Path("/usr/lib/libreoffice"), Path("/usr/lib64/libreoffice"))


def _registered() -> list[Path]:
    found: list[Path] = []
    if sys.platform == "win32":
        import winreg

        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            for view in (winreg.KEY_WOW64_64KEY, winreg.KEY_WOW64_32KEY):
                try:
                    with winreg.OpenKey(
                        root, r"SOFTWARE\LibreOffice\UNO\InstallPath", 0, winreg.KEY_READ | view
                    ) as key:
                        found.append(Path(winreg.QueryValueEx(key, "")[0]))
                except OSError:
                    continue
    return found
