"""The bundle's `sitecustomize`: keep bytecode outside the bundle, which must stay as its digests say."""

import os
import sys
import zlib
from pathlib import Path

_home = os.environ.get("LOCALAPPDATA") or os.environ.get("TEMP")
_digests = Path(sys.prefix).parent / "SHA256SUMS"
if _home and _digests.is_file():
    # A folder for each build: all builds give their files one date, so bytecode could not tell them apart.
    sys.pycache_prefix = str(Path(_home, "oilcert", f"{zlib.crc32(_digests.read_bytes()):08x}"))
else:
    sys.dont_write_bytecode = True
