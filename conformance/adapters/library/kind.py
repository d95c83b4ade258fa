"""A shared library is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="library",
        opener=f"{__package__}.adapter:LibraryAdapter",
        manifest=f"{__package__}.schema:Manifest",
        discover=f"{__package__}.discover:discover",
        discovers=(".so", ".dll", ".dylib"),
        starters=(Starter("library", lambda: Project("oilcert_library.yaml")),),
        order=3,
    )
]
