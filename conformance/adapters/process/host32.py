"""Runs `worker.py` in a 32-bit process, for 32-bit libraries, with the frozen CPython that msl-loadlib carries."""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from conformance.adapters.process import worker
from conformance.adapters.process.child import CannotStartError, Child
from conformance.errors import CalculatorError
from conformance.text import Text

_NO_HOST = Text(
    "{name} is 32-bit, and needs a 32-bit host. In the oilcert checkout, run: python -m pip install "
    '".[library]" (the extra oilcert[library]). Or add the line "python: PATH" with a 32-bit Python.',
    "{name} — 32-разрядный файл, и для него нужен 32-разрядный процесс. В папке oilcert выполните: python -m pip "
    'install ".[library]" (дополнение oilcert[library]). '
    "Либо добавьте строку «python: ПУТЬ» с 32-разрядным Python.",
)
_SYSTEM_LIBRARIES = Text(
    " The 32-bit host needs the system's 32-bit C library and zlib (on Debian: libc6-i386 and lib32z1).",
    " Для 32-разрядного процесса нужны 32-разрядные системные библиотеки C и zlib (в Debian: libc6-i386 и lib32z1).",
)


def host_program() -> Path | None:
    name = "server32-windows.exe" if sys.platform == "win32" else "server32-linux"
    package = find_spec("msl")
    folders = (package and package.submodule_search_locations) or ()
    return next(filter(Path.is_file, (Path(folder, "loadlib", name) for folder in folders)), None)


def start_host32(folder: Path, name: str) -> Child:
    """The host unpacks itself into `folder`, so that nothing is left however it ends."""
    program = host_program()
    if program is None:
        raise CalculatorError(_NO_HOST.format(name=name))
    shutil.copyfile(worker.__file__, folder / "oilcert_worker.py")
    shim = folder / "oilcert_shim.py"
    shutil.copyfile(Path(__file__).with_name("host32_shim.py"), shim)
    environment = {**os.environ, **dict.fromkeys(("TEMP", "TMP", "TMPDIR"), str(folder))}
    try:
        return Child([str(program), "-m", str(shim)], environment)
    except CannotStartError as error:
        advice = _SYSTEM_LIBRARIES if sys.platform == "linux" else Text("", "")
        raise CalculatorError(error.text + advice) from error


def with_advice(ending: Text) -> Text:
    """For a host that ended before it answered."""
    lacks_library = ".so" in ending.en
    return ending + Text.verbatim(".") + _SYSTEM_LIBRARIES if lacks_library else ending
