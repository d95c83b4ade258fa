"""A jar or a folder of classes is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="java",
        opener=f"{__package__}.adapter:JavaAdapter",
        manifest=f"{__package__}.adapter:Manifest",
        discover=f"{__package__}.discover:discover",
        discovers=(".jar", ".class", "/"),
        starters=(Starter("jar", lambda: Project("oilcert_jar.yaml")),),
        order=3,
    )
]
