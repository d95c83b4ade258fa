"""A service is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="http",
        opener=f"{__package__}:open_adapter",
        manifest=f"{__package__}.schema:Manifest",
        starters=(Starter("http", lambda: Project("oilcert_http.yaml")),),
        order=5,
    )
]
