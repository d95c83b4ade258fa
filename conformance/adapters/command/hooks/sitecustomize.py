"""Preloaded into a Python program: notes the code that it runs and the programs that it starts, for its identity."""

import os
import sys


def _watch() -> None:
    flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)
    listing = os.path.join(os.environ["OILCERT_LOADED"], str(os.getpid()) + ".python")  # noqa: PTH118

    noted = set()

    def note(file: str, mark: str = "") -> None:
        try:
            line = mark + (file if mark and not os.path.dirname(file) else os.path.abspath(file))  # noqa: PTH100, PTH120
            if line not in noted:
                noted.add(line)
                handle = os.open(listing, flags)
                os.write(handle, line.encode("utf-8", "surrogateescape") + b"\n")
                os.close(handle)
        except (OSError, ValueError):
            pass

    def audit(event: str, arguments: "tuple[object, ...]") -> None:
        if event == "exec" and not (file := getattr(arguments[0], "co_filename", "<")).startswith("<"):
            note(file)
        elif event == "open" and (file := str(arguments[0])).endswith((".py", ".pyc")):
            # Source that is read may go to exec() without its name.
            if "__pycache__" not in file and os.path.isfile(file):  # noqa: PTH113
                note(file)
        elif event in ("subprocess.Popen", "os.system") and not _asks_about_the_system():
            note(_program(*arguments) if event == "subprocess.Popen" else "cmd" if os.name == "nt" else "sh", ">")

    # The first line tells where the standard library is.
    note(os.__file__)
    sys.addaudithook(audit)


def _asks_about_the_system() -> bool:
    """The standard library starts programs of its own for that."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__") not in ("platform", "ctypes.util"):
        frame = frame.f_back
    return frame.f_back is not None


def _program(executable: object, words: object, folder: object, *_: object) -> str:
    """On Windows there is only the command line."""
    line, home = (
        os.fsdecode(each) if isinstance(each, (bytes, os.PathLike)) else str(each or "")
        for each in (executable or words, folder)
    )
    name = line if executable else line.split('"')[1] if line.startswith('"') else line.partition(" ")[0]
    return os.path.join(home, name) if os.path.dirname(name) else name  # noqa: PTH118, PTH120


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
