"""A seeded sample of the grammar's faults, against both plans."""

import numpy as np
import pytest

from conformance.selftest.grammar import KINDS, Fault, sampled_faults
from conformance.selftest.grammar_trials import Bench
from conformance.standards import find_operation
from tests import oracle

TO_15 = find_operation("gost-8.602", "density_to_15")


@pytest.mark.parametrize("name", ["gost-8.602/density_to_15", "gost-8.602/ctl", "gost-8.599/barrels"])
def test_plan_2_catches_every_fault_and_plan_1_does_not(name):
    operation = find_operation(*name.split("/"))
    faults = [fault for kind in KINDS for fault in sampled_faults(operation, kind, 4, 2)]
    first, second = (Bench(operation, "standard", version, 2, None) for version in (1, 2))
    assert len(faults) >= 16
    assert [str(fault) for fault in faults if not second.catches(fault)] == []
    assert sum(map(first.catches, faults)) <= len(faults) - 3


def test_a_sheet_catches_the_shortcuts():
    faults = sampled_faults(TO_15, "shortcut", 20, 2)
    first, second = (Bench(TO_15, "sheet", version, 2, None) for version in (1, 2))
    assert sum(map(first.catches, faults)) <= 5
    assert [str(fault) for fault in faults if not second.catches(fault)] == []


def test_a_fault_has_the_size_that_it_claims():
    fault = Fault(TO_15, "shortcut", TO_15.inputs[1], 1.5, mark=15, only_if=("p", 0))
    t = 15 + 0.999 * fault.width
    cases = {"rho": np.full(3, 760.0), "t": np.array([t, t, 15 + 1.001 * fault.width]), "p": np.array([0, 1.0, 0])}
    right = np.array([oracle.density_to_15(*case) for case in zip(*cases.values(), strict=True)])
    assert np.abs(fault.answers(cases, right) - right) == pytest.approx([0.015, 0, 0], abs=2e-4)
