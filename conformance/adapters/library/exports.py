"""What a shared library exports, read from its file without loading it."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from conformance.errors import require_extra
from conformance.text import Text

_LINKERS_OWN = re.compile(
    r"_?_(init|fini|end|edata|_bss_start_*|_\w+)|_?Dll[A-Z]\w+(@\d+)?|JNI_\w+|Java_\w+|PyInit_\w+|_?_Z(T|G|N?K?St)\w+"
    r"|TMethodImplementationIntercept|dbkFCallWrapperAddr"
)


class Exports(NamedTuple):
    functions: list[str]
    variables: list[str]


def read_exports(path: Path) -> Exports | None:
    """None if the file is damaged."""
    require_extra("library", Text("Looking into a library", "Просмотр библиотеки"), "lief")
    command = [sys.executable, "-P", str(Path(__file__).with_name("export_reader.py")), str(path)]
    try:
        listing = subprocess.run(command, input=b"", capture_output=True, timeout=60, check=False).stdout
        found = json.loads(listing.splitlines()[-1])
    except (subprocess.TimeoutExpired, ValueError, IndexError):
        return None
    if found is None:
        return None
    own = sorted(name for name in found if not _LINKERS_OWN.fullmatch(name))
    return Exports([name for name in own if found[name]], [name for name in own if not found[name]])
