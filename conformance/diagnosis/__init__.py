"""Why an operation fails, worked out from its answers."""

from conformance.judge.cases import Judged
from conformance.results import Diagnosis


def diagnose(failing: list[Judged]) -> list[Diagnosis]:
    """One entry for each failing operation."""
    return [
        Diagnosis(standard=judged.operation.standard, op=judged.operation.name, cause="unknown", text="", text_ru="")
        for judged in failing
    ]
