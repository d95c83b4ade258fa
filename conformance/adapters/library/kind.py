"""A shared library is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter
from conformance.text import Text

_NEEDS_MANIFEST = Text(
    "A shared library needs a manifest that describes {name}: see oilcert init --help.",
    "Для динамической библиотеки нужен манифест с описанием {name}: см. oilcert init --help.",
)

KINDS = [
    AdapterKind(
        name="library",
        opener=f"{__package__}.adapter:LibraryAdapter",
        manifest=f"{__package__}.schema:Manifest",
        needs_manifest=dict.fromkeys((".so", ".dll", ".dylib"), _NEEDS_MANIFEST),
        starters=(Starter("library", lambda: Project("oilcert_library.yaml")),),
        order=3,
    )
]
