"""Properties, the search, the reduction and the probes."""

import math
import random
from itertools import count

import msgspec
import pytest

from conformance import check
from conformance.standards import OPERATIONS, STANDARDS, find_operation
from tests import oracle
from tests.calculators import example, live
from tests.tracing import untraced


def at_the_edge_of_tolerance(seed):
    """Every answer is off by nearly a whole tolerance, in a direction that changes from call to call."""
    signs = random.Random(seed)

    def function(name):
        @untraced
        def answer(standard, **inputs):
            operation = find_operation(standard, name)
            exact = operation.reference(**inputs)
            return exact + signs.choice([-0.999, 0.999]) * operation.tolerance * (
                exact / 100 if operation.relative else 1
            )

        return answer

    return {"STANDARDS": list(STANDARDS), **{entry.name: function(entry.name) for entry in OPERATIONS}}


def test_a_calculator_within_tolerance_fails_no_property():
    results = check(at_the_edge_of_tolerance(1), level="quick", standards=["gost-8.602", "gost-8.599", "iso-9770"])
    assert results.verdict == "conforms"
    kinds = {entry.kind for entry in results.properties}
    assert kinds == {"round-trip", "consistency", "monotonicity", "repetition", "order"}
    assert max(entry.max_gap / entry.limit for entry in results.properties) > 0.9


def failed_kinds(**functions):
    return {entry.kind for entry in check(live(**functions), level="quick").properties if entry.verdict == "fail"}


def test_each_property_can_fail():
    def off(function):
        return lambda rho, t, p: function(rho, t, p) + 0.1

    assert failed_kinds(density_at=example.density_at, density_to_15=off(example.density_to_15)) == {"round-trip"}
    assert failed_kinds(convert=example.convert, density_to_20=off(example.density_to_20)) == {"consistency"}
    assert failed_kinds(density_at=lambda rho15, t, p: example.density_at(rho15, t, -p)) == {"monotonicity"}
    calls = count()
    drifting = failed_kinds(density_at=lambda rho15, t, p: example.density_at(rho15, t, p) + next(calls) * 0.03)
    assert {"repetition", "order"} <= drifting


@pytest.mark.parametrize("ignored", ["rho15", "t", "p"])
def test_a_cache_that_ignores_one_input_is_caught(ignored):
    last = {}

    def density_at(**inputs):
        key = {name: value for name, value in inputs.items() if name != ignored}
        if last.get("key") != key:
            last.update(key=key, value=example.density_at(**inputs))
        return last["value"]

    assert check(live(density_at=density_at), level="quick").verdict == "fails"


@pytest.mark.parametrize(("remembers", "verdict"), [(True, "conforms"), (False, "fails")])
def test_a_cache_that_forgets_the_product_is_caught(remembers, verdict):
    last = {}

    def expansion_15(rho15, standard):
        if last.get("key") != (key := (rho15, remembers and standard)):
            last.update(key=key, value=find_operation(standard, "expansion_15").reference(rho15=rho15))
        return last["value"]

    calculator = {"STANDARDS": ["r-50.2.076"], "OPERATIONS": ["expansion_15"], "expansion_15": expansion_15}
    assert check(calculator, level="quick").verdict == verdict


def test_the_search_finds_a_peak_between_the_planned_cases():
    def density_at(rho15, t, p):
        distance = math.hypot((rho15 - 861.3) / 154, (t - 63.7) / 100)
        return example.density_at(rho15, t, p) + 0.01003 * (1 - distance)

    (result,) = check(live(density_at=density_at), level="quick").checks
    assert (result.planned.failed, result.verdict) == (0, "fail")


def test_a_failure_is_reduced_to_round_inputs():
    def density_at(rho15, t, p):
        return example.density_at(rho15, t, p) + 0.05 * (803 < rho15 < 809 and 41 < t < 59 and p > 0.5)

    reduced = check(live(density_at=density_at)).checks[0].reduced
    assert all(float(value).is_integer() for value in reduced.inputs.values())
    assert reduced.value - oracle.density_at(**reduced.inputs) == pytest.approx(0.05)


@pytest.mark.parametrize("seed", range(4))
def test_an_input_that_needs_its_digits_does_not_keep_the_others_from_being_rounded(seed):
    def compressibility_factor(rho15, t):
        return example.compressibility_factor(rho15, round(t * 4) / 4)

    results = check(live("iso-9770", compressibility_factor=compressibility_factor), seed=seed)
    inputs = results.checks[0].reduced.inputs
    assert (inputs["rho15"] % 1, inputs["t"] % 0.25) == (0, 0.125)


def test_a_fresh_seed_defeats_memorised_answers_and_is_recorded():
    memory = {}

    def learning(rho15, t, p):
        return memory.setdefault((rho15, t, p), example.density_at(rho15, t, p))

    check(live(density_at=learning), level="quick")
    reciting = live(density_at=lambda rho15, t, p: memory[rho15, t, p])
    assert check(reciting, level="quick").verdict == "conforms"
    fresh = check(reciting, level="quick", seed="fresh")
    assert (fresh.verdict, fresh.fresh_seed) == ("fails", True)
    assert msgspec.to_builtins(check(reciting, level="quick", seed=fresh.seed).checks) == msgspec.to_builtins(
        fresh.checks
    )


def test_probes_report_but_never_change_the_verdict():
    def density_at(rho15, t, p):
        if t > 100:
            raise ValueError("too hot")
        return rho15 if t < 0 else example.density_at(rho15, t, p)

    results = check(live(density_at=density_at), level="quick")
    assert results.verdict == "conforms"
    seen = {(probe.input, probe.given): probe.behaviour for probe in results.probes}
    assert seen["t", 110] == seen["rho15", None] == "refuses"
    assert seen["t", -10] == seen["rho15", -850] == "silent-wrong-number"
    assert seen["rho15", 929] == "extrapolates"
