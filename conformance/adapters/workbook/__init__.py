"""A workbook with formulas, recalculated by an embedded engine or by LibreOffice."""

from conformance.adapters.base import Adapter, Target
from conformance.errors import require_extra
from conformance.text import Text


def open_adapter(target: Target) -> Adapter:
    # Imported here, since every run imports this package for its kind.
    from conformance.adapters.manifest import read_manifest
    from conformance.adapters.workbook.schema import Manifest

    manifest, node = read_manifest(target, Manifest)
    require_extra("workbook", Text("A workbook", "Книга Excel"), "formualizer", "openpyxl")
    from conformance.adapters.workbook.adapter import WorkbookAdapter

    return WorkbookAdapter(target, manifest, node)
