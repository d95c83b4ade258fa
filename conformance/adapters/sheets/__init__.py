"""Answers that were obtained elsewhere: a filled sheet, or a laboratory's log."""

from conformance.adapters.sheets.bare import open_sheet
from conformance.adapters.sheets.log import Manifest, open_log

__all__ = ["Manifest", "open_log", "open_sheet"]
