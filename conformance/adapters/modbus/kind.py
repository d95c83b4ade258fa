"""A device is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="modbus",
        opener=f"{__package__}:open_adapter",
        manifest=f"{__package__}.schema:Manifest",
        starters=(Starter("modbus", lambda: Project("oilcert_modbus.yaml")),),
        order=6,
    )
]
