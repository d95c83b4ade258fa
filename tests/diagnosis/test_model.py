from dataclasses import replace

import numpy as np
import pytest

from conformance.diagnosis import diagnose
from conformance.diagnosis.model import compute
from conformance.diagnosis.variant import STANDARD
from conformance.judge.cases import Rules, judge
from conformance.plan import plan_cases
from conformance.plan.printed_cases import printed_cases
from conformance.standards import OPERATIONS, find_operation
from reference_impl import core

DENSITY_AT = find_operation("gost-8.602", "density_at")


def gasoline_at(rho15, t, p):
    growth = (346.4228 / rho15 + 0.4388) / rho15 * (t - 15)
    return rho15 * np.exp(-growth * (1 + 0.8 * growth)) / (1 - core.compressibility(rho15, t) * p)


WITHOUT_MODEL = {
    "another standard": replace(DENSITY_AT, standard="other", reference=gasoline_at),
    "another operation": replace(DENSITY_AT, name="other"),
}


@pytest.fixture
def nothing_printed(monkeypatch):
    """An operation that the catalogue does not list has no fixtures."""
    empty = replace(printed_cases(DENSITY_AT), value=np.empty(0), erratum=np.empty(0, dtype=np.intp))
    for module in ("cases", "references"):
        monkeypatch.setattr(f"conformance.judge.{module}.printed_cases", lambda _: empty)


def diagnosed(operation, inputs, values):
    [entry] = diagnose([judge(Rules(operation, operation.tolerance), inputs, values)])
    return entry


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)
def test_the_unchanged_model_gives_the_reference(operation):
    inputs = operation.meant(plan_cases(operation, "quick", 0))
    expected = operation.expected(inputs)
    assert (np.abs(compute(operation, inputs, STANDARD) - expected) <= operation.allowance(expected) / 100).all()


@pytest.mark.usefixtures("no_breakdown", "nothing_printed")
@pytest.mark.parametrize("operation", WITHOUT_MODEL.values(), ids=WITHOUT_MODEL)
@pytest.mark.parametrize(
    ("answer", "cause", "says"),
    [
        (lambda right, rho15, t, p: np.where(t > 90, rho15, right(rho15, t, p)), "region", "uncorrected"),
        (lambda right, rho15, t, p: right(rho15, np.minimum(t, 60), p), "region", "held at 60"),
        (lambda right, rho15, t, p: right(rho15, t, p).round(1), "rounding", "rounded to 0.1"),
        (lambda right, rho15, t, p: right(rho15, t, p) / 1000, "unit", "multiplied by 0.001"),
        (lambda right, rho15, t, p: right(rho15, t, p)[np.maximum(np.arange(len(t)) - 1, 0)], "state", "previous call"),
        (lambda right, rho15, t, p: right(rho15, t, p) + np.sin(t / 20) * p, "unknown", "No explanation"),
    ],
)
def test_an_operation_without_a_model_gets_the_causes_that_need_none(operation, answer, cause, says):
    inputs = plan_cases(DENSITY_AT, "quick", 0)
    entry = diagnosed(operation, inputs, answer(operation.reference, **inputs))
    assert (entry.cause, says in entry.text) == (cause, True), entry.text


@pytest.mark.usefixtures("no_breakdown", "nothing_printed")
def test_a_lookup_without_a_model_or_stepped_inputs_does_not_break_the_diagnosis():
    operation, inputs = replace(DENSITY_AT, name="other", is_lookup=True), plan_cases(DENSITY_AT, "quick", 0)
    assert diagnosed(operation, inputs, operation.expected(inputs) + np.sin(inputs["rho15"])).cause == "unknown"
