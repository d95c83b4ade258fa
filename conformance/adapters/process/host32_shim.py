"""The module that the 32-bit host imports. It would then open a socket; the worker's loop ends the host before that."""

import os
import sys
from importlib import import_module

if __name__ == "oilcert_shim":
    # A file in the current folder that is named like a standard module must not break the worker.
    sys.path[:] = [folder for folder in sys.path if folder != os.getcwd()]  # noqa: PTH109
    import_module("oilcert_worker").main()
    sys.stderr.flush()
    os._exit(0)
