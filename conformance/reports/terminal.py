"""The summary on one screen."""

from conformance.results import Results
from conformance.text import Language


def summary(results: Results, lang: Language, colour: bool = False) -> str:
    rows = [f"{check.id} {check.verdict} {check.cases} {check.max_error}" for check in results.checks]
    notes = [note.text.in_language(lang) for note in (*results.reasons, *results.hints)]
    failures = [str(check.reduced or check.worst) for check in results.checks if check.failed]
    return "\n".join([results.verdict, *rows, *notes, *failures, *(entry.text for entry in results.diagnosis)])
