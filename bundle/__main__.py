"""Build a zip that runs oilcert on 64-bit Windows with no installation, network or administrator."""

import argparse
import hashlib
import sys
from pathlib import Path

from bundle import BuildError
from bundle.archives import pack
from bundle.contents import DIGESTS, assemble, manual_files
from bundle.interpreter import embedded, given_interpreter, pinned_packages
from bundle.launchers import STUB_PACKAGE
from bundle.wheels import own_wheel, read_pins, windows_wheels, with_dependencies
from conformance.errors import OilcertError
from conformance.files.atomic import write_file

PROJECT = Path(__file__).resolve().parent.parent


def build(out: Path, archive: Path | None, sha256: str | None) -> None:
    interpreter = given_interpreter(archive, sha256) if archive else embedded(pinned_packages())
    out.mkdir(parents=True, exist_ok=True)
    oilcert, pins = own_wheel(PROJECT), read_pins(PROJECT / "constraints.txt")
    wheels = with_dependencies(oilcert, "all", pins, interpreter.version)
    [stub_package] = windows_wheels([f"{STUB_PACKAGE}=={pins[STUB_PACKAGE]}"], interpreter.version)
    files = assemble(interpreter, wheels, stub_package, manual_files(PROJECT))
    name = f"oilcert-{oilcert.version}"
    packed = pack({f"{name}/{path}": content for path, content in files.items()})
    write_file(out / f"{name}-windows.zip", packed)
    print(f"{out / name}-windows.zip: {len(packed) / 1e6:.0f} MB, SHA-256 {hashlib.sha256(packed).hexdigest()}")
    print(f"`oilcert selftest` in it must show the digest {hashlib.sha256(files[DIGESTS]).hexdigest()}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python bootstrap.py bundle", description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("dist"), metavar="DIR", help="where to write (default: dist)")
    parser.add_argument("--python-archive", type=Path, metavar="ZIP", help="python.org's embeddable package, 64-bit")
    parser.add_argument("--python-sha256", metavar="HEX", help="the checksum that python.org publishes for it")
    given = parser.parse_args()
    if given.python_sha256 and not given.python_archive:
        parser.error("--python-sha256 goes with --python-archive")
    try:
        build(given.out, given.python_archive, given.python_sha256)
    except (BuildError, OilcertError, OSError) as error:
        print(f"The bundle was not built. {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
