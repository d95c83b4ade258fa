"""A workbook is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="workbook",
        opener=f"{__package__}:open_adapter",
        manifest=f"{__package__}.schema:Manifest",
        starters=(Starter("workbook", lambda: Project("oilcert_workbook.yaml")),),
        order=4,
    )
]
