"""A workbook with formulas, recalculated by an embedded engine or by LibreOffice."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from conformance.adapters.base import Adapter, Target
from conformance.errors import require_extra
from conformance.text import Text

if TYPE_CHECKING:
    from conformance.adapters.candidates import Findings, Looking


def open_adapter(target: Target) -> Adapter:
    # Imported here, since every run imports this package for its kind.
    from conformance.adapters.manifest import read_manifest
    from conformance.adapters.workbook.schema import Manifest

    manifest, node = read_manifest(target, Manifest)
    _require_extra()
    from conformance.adapters.workbook.adapter import WorkbookAdapter

    return WorkbookAdapter(target, manifest, node)


def discover(path: Path, looking: "Looking") -> "Findings | None":
    """None for a workbook that calculates nothing from its cells."""
    _require_extra()
    from conformance.adapters.workbook.source import Source
    from conformance.adapters.workbook.survey import Survey

    with closing(Source(path)) as source:
        return Survey(source, looking).findings()


def _require_extra() -> None:
    require_extra("workbook", Text("A workbook", "Книга Excel"), "formualizer", "openpyxl")
