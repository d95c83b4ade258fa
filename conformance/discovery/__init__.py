"""From a calculator's file to its manifest: `oilcert init --from`, and the same for any other front end.

`discover` gives the file's contents and a wiring. A form may change the wiring, `try_case` it, and confirm it;
`changed` notes what the changes could hide, and `manifest_text` writes it.
"""

from conformance.adapters.candidates import Looking
from conformance.discovery.changes import changed
from conformance.discovery.finding import Discovery, discover
from conformance.discovery.live import LiveCase, try_case
from conformance.discovery.source import Source
from conformance.discovery.summary import proposal_words, summary
from conformance.discovery.unit_options import unit_choices
from conformance.discovery.wiring import Omission, Proposal, Setting, Wired, Wiring
from conformance.discovery.writing import manifest_text

__all__ = [
    "Discovery",
    "LiveCase",
    "Looking",
    "Omission",
    "Proposal",
    "Setting",
    "Source",
    "Wired",
    "Wiring",
    "changed",
    "discover",
    "manifest_text",
    "proposal_words",
    "summary",
    "try_case",
    "unit_choices",
]
