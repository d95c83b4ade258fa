"""An .xlsx workbook with formulas, recalculated without a spreadsheet program."""

from conformance.adapters.base import Adapter, Target
from conformance.adapters.manifest import read_manifest
from conformance.adapters.workbook.schema import Manifest
from conformance.errors import require_extra

__all__ = ["Manifest", "open_adapter"]


def open_adapter(target: Target) -> Adapter:
    manifest, node = read_manifest(target, Manifest)
    require_extra("workbook", "A workbook", "formualizer", "openpyxl")
    from conformance.adapters.workbook.adapter import WorkbookAdapter

    return WorkbookAdapter(target, manifest, node)
