"""A JavaScript module or browser script is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="javascript",
        opener=f"{__package__}.adapter:JavaScriptAdapter",
        manifest=f"{__package__}.adapter:Manifest",
        discover=f"{__package__}.discover:discover",
        discovers=(".js", ".mjs", ".cjs", ".ts", ".mts", ".cts"),
        starters=(Starter("javascript-module", lambda: Project("oilcert_javascript.yaml"), ("js-module",)),),
        order=3,
    )
]
