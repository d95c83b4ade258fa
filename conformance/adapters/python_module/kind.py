"""A Python module with names of its own is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter
from conformance.adapters.python.kind import KINDS as PYTHON

KINDS = [
    AdapterKind(
        name="python-module",
        opener=f"{__package__}.adapter:ModuleAdapter",
        manifest=f"{__package__}.adapter:Manifest",
        discover=f"{__package__}.discover:discover",
        discovers=(".py", ".pyw", "/"),
        own_options=PYTHON[0].own_options,
        starters=(Starter("python-module", lambda: Project("oilcert_module.yaml")),),
        order=3,
    )
]
