"""The bundle's `sitecustomize`: keep bytecode outside the bundle, which must stay as its digests say."""

# Only built-in and frozen modules: importing any other would write its bytecode too early.
# ruff: noqa: PTH113, PTH118, PTH120, PTH123
import os
import sys
import zlib

_home = os.environ.get("LOCALAPPDATA") or os.environ.get("TEMP")
_digests = os.path.join(os.path.dirname(sys.prefix), "SHA256SUMS")
if _home and os.path.isfile(_digests):
    # A folder for each build: all builds give their files one date, so bytecode could not tell them apart.
    with open(_digests, "rb") as _listing:
        sys.pycache_prefix = os.path.join(_home, "oilcert", f"{zlib.crc32(_listing.read()):08x}")
else:
    sys.dont_write_bytecode = True
