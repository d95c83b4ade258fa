"""A sheet or log is named by its file, or a log by its manifest."""

from conformance.adapters.kinds import AdapterKind, OwnOptions, Project, Starter
from conformance.text import Text

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_MISPLACED = Text(
    "--column and --worksheet are for a sheet or log file, and {name} is none.",
    "--column и --worksheet применимы только к файлу бланка или журнала, а {name} им не является.",
)

KINDS = [
    AdapterKind(
        name="sheet",
        opener=f"{__package__}.without_manifest:open_sheet",
        suffixes=_TABLES,
        own_options=OwnOptions(("columns", "worksheet"), _MISPLACED),
    ),
    AdapterKind(
        name="log",
        opener=f"{__package__}.log:open_log",
        manifest=f"{__package__}.log:Manifest",
        discover=f"{__package__}.journal.discover:discover",
        discovers=_TABLES,
        starters=(Starter("log", lambda: Project("oilcert_log.yaml", is_asked=False)),),
        order=7,
    ),
]
