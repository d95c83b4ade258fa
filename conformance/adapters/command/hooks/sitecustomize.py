"""Preloaded into a Python program: notes the file of each module as it runs, for the identity of the software."""

import os
import sys


def _watch() -> None:
    flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)
    listing = os.path.join(os.environ["OILCERT_LOADED"], str(os.getpid()) + ".python")  # noqa: PTH118

    def note(file: str) -> None:
        try:
            handle = os.open(listing, flags)
            os.write(handle, os.path.abspath(file).encode("utf-8", "surrogateescape") + b"\n")  # noqa: PTH100
            os.close(handle)
        except (OSError, ValueError):
            pass

    def audit(event: str, arguments: "tuple[object, ...]") -> None:
        if event == "exec" and not (file := getattr(arguments[0], "co_filename", "<")).startswith("<"):
            note(file)
        elif event == "open" and str(arguments[0]).endswith(".pyc") and "__pycache__" not in str(arguments[0]):
            note(str(arguments[0]))

    # The first line tells where the standard library is.
    note(os.__file__)
    sys.addaudithook(audit)


def _give_way() -> None:
    """Let the environment's own sitecustomize run, if it has one."""
    here = os.path.dirname(__file__)  # noqa: PTH120
    sys.path[:] = [folder for folder in sys.path if folder != here]
    this = sys.modules.pop("sitecustomize")
    try:
        __import__("sitecustomize")
    except ModuleNotFoundError:
        sys.modules["sitecustomize"] = this


if __name__ == "sitecustomize":
    _give_way()
    _watch()
