"""The intermediate steps of the worked examples, against those that `calc --explain` shows."""

import pytest

from conformance.standards import CORE, STANDARDS
from conformance.standards.printed import document, errata

EXAMPLES = {f"{name}/{example.source}": example for name in CORE for example in document(name).examples}
MISPRINTED_STEPS = {
    "gost-8.602/example A.2-3": {"cell_repeated": "gost-8.602/example-A.2-3"},
    "gost-8.602/example A.3-1": {"rho_band_end": "gost-8.602/example-A.3-1"},
    "gost-8.610/example A.2-2": {"column_repeated": "gost-8.610/example-A.2-2"},
    "gost-8.610/example A.2-10": {"rho_band_end": "gost-8.610/example-A.2-10"},
}


def first_values(standard, example, step):
    steps = STANDARDS[standard].explain(step.op, step.inputs or example.inputs)
    return {item.symbol.en: item.value for item in reversed(steps)}


def intermediates(standard, example):
    last = example.steps[-1]
    found = first_values(standard, example, last)
    if last.op == "equilibrium_volume":
        return {"row": found["T"], "column": found["RHO"]}
    if last.op == "table_density":
        return found | {
            "cell_repeated": found["cell"],
            "column_repeated": found["column"],
            "density_offset": abs(found["offset"]),
            "column_minus_density": -found["offset"],
            "with_density_offset": found["cell"] + found["offset"],
            "with_allowance": found["cell"] + found["allowance"],
        }
    hydrometer = [step for step in example.steps if step.op == "hydrometer_density"]
    return {
        "glass_factor": first_values(standard, example, *hydrometer)["K"] if hydrometer else None,
        "rho_band_start": found["ρ"] - 2.5,
        "rho_band_end": found["ρ"] + 2.49,
        "t_band_start": found["t"] - 2.5,
        "t_band_end": found["t"] + 2.49,
    }


@pytest.mark.parametrize("name", EXAMPLES)
def test_steps_come_out_as_printed_or_as_corrected(name):
    standard = name.partition("/")[0]
    register = {entry.id: entry for entry in errata(standard)}
    computed = intermediates(standard, EXAMPLES[name])
    steps = [step for step in EXAMPLES[name].steps if not step.op]
    assert steps
    for step in steps:
        right = step.printed
        if entry := register.get(MISPRINTED_STEPS.get(name, {}).get(step.name)):
            assert entry.printed == step.printed
            right = entry.right
        assert computed[step.name] == pytest.approx(float(right), abs=1e-9), step.name
