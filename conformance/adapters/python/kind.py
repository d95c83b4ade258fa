"""A Python calculator is named by its file or module, with or without `:object`."""

import re
from pathlib import Path

from conformance.adapters.base import Target
from conformance.adapters.kinds import AdapterKind, OwnOptions, Project, Starter, has_known_suffix
from conformance.text import Text

_FILE = re.compile(r"(?is).+\.pyw?(:[\w.]+)?")
_MODULE = re.compile(r"[^\W\d]\w*(\.\w+)*(:[\w.]+)?")
_MISPLACED = Text(
    "--python and --coverage are for Python calculators, and {name} is none.",
    "--python и --coverage применимы только к программам на Python, а {name} к ним не относится.",
)


def _takes(target: Target) -> bool:
    if target.command:
        return False
    could_be_module = _MODULE.fullmatch(target.name) and not has_known_suffix(target.name)
    return bool(_FILE.fullmatch(target.name) or (could_be_module and not Path(target.name).is_file()))


KINDS = [
    AdapterKind(
        name="python",
        opener=f"{__package__}.adapter:open_adapter",
        takes=_takes,
        own_options=OwnOptions(("python", "coverage"), _MISPLACED),
        starters=(Starter("python", lambda: Project("oilcert_adapter.py"), ("py",)),),
        order=1,
    )
]
