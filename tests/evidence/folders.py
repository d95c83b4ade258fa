"""A small run's folder, and ways to change it."""

import hashlib
import json
from pathlib import Path

from conformance import check
from tests.calculators import example, live
from tests.support import oilcert

OUT = Path("out")


def wrong_at_a_corner(rho15, t, p):
    if t == 0:
        raise ValueError("too cold")
    return example.density_at(rho15, t, p) + 0.02 * (rho15 > 900)


_made = {}


def run(density_at=wrong_at_a_corner, out=OUT, formats=("md",)):
    """A run that was made before is copied, unless something is in its way."""
    key, out = (density_at, tuple(formats)), Path(out)
    if key in _made and out.parent.is_dir() and not out.exists():
        out.mkdir()
        for name, content in _made[key].items():
            (out / name).write_bytes(content)
        return
    fresh = not out.exists()
    check(live(density_at=density_at, expansion=example.expansion), level="quick", out=out, formats=formats)
    if fresh:
        _made[key] = {path.name: path.read_bytes() for path in out.iterdir()}


def edit(name, change):
    """Change a file's JSON documents, and recompute the digests as a forger would."""
    text = (OUT / name).read_text(encoding="utf-8")
    documents = [json.loads(line) for line in text.splitlines()] if name.endswith("l") else [json.loads(text)]
    change(documents)
    (OUT / name).write_text("".join(json.dumps(document) + "\n" for document in documents), encoding="utf-8")
    redigest()


def redigest():
    manifest = json.loads((OUT / "manifest.json").read_bytes())
    manifest["sha256"] = {file: hashlib.sha256((OUT / file).read_bytes()).hexdigest() for file in manifest["sha256"]}
    (OUT / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")


def refused(*options):
    result = oilcert("verify", OUT, *options)
    assert (result.exit_code, "NOT VERIFIED" in result.stdout) == (1, True)
    return result.stdout
