"""The two programs at the top of the bundle.

They are .exe files of the kind that pip makes: a .cmd would misread `&` and `%`, and ask a question at Ctrl-C.
"""

from bundle import Files
from bundle.archives import pack
from bundle.wheels import Wheel

STUB_PACKAGE = "distlib"

_INTERPRETER = b"#!<launcher_dir>\\python\\python.exe\r\n"
_COMMAND = """\
from conformance.cli import main

main()
"""
# A double-click's window closes with the program, and would take the reason with it.
_PAGE = """\
import contextlib
import sys

from conformance.cli import main

sys.argv.insert(1, "ui")
try:
    main()
except SystemExit as ending:
    if ending.code and sys.stdin and sys.stdin.isatty():
        with contextlib.suppress(EOFError, KeyboardInterrupt):
            input("Нажмите Enter. Press Enter.")
    raise
"""


def launchers(stub_package: Wheel) -> Files:
    stub = stub_package.members[f"{STUB_PACKAGE}/t64.exe"]
    return {
        name: stub + _INTERPRETER + pack({"__main__.py": script.encode("utf-8")})
        for name, script in (("oilcert.exe", _COMMAND), ("oilcert-page.exe", _PAGE))
    }
