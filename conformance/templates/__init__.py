"""The files that `oilcert init` writes, generated from the catalogue."""

from conformance.templates.kinds import KINDS, Start, start

__all__ = ["KINDS", "Start", "start"]
