from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from conformance import check
from tests.calculators import example, live


@pytest.mark.parametrize("kind", [Decimal, Fraction, np.float32, np.array])
def test_any_real_number_will_do(kind):
    calculator = live(density_at=lambda rho15, t, p: kind(example.density_at(rho15, t, p)))
    assert check(calculator, level="quick").verdict == "conforms"


def test_a_misspelt_function_beside_right_ones_is_pointed_out():
    results = check(live(density_at=example.density_at, density_to15=example.density_to_15), level="quick")
    assert '"density_to_15"' in results.calculator.notes[0].en
