"""A workbook is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="workbook",
        opener=f"{__package__}:open_adapter",
        manifest=f"{__package__}.schema:Manifest",
        starters=(Starter("workbook", lambda: Project("oilcert_workbook.yaml")),),
        discover=f"{__package__}:discover",
        discovers=(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        order=4,
    )
]
