"""Answers that were obtained elsewhere: a filled sheet, or a laboratory's log."""

from conformance.adapters.sheets.log import Manifest, open_log
from conformance.adapters.sheets.without_manifest import open_sheet

__all__ = ["Manifest", "open_log", "open_sheet"]
