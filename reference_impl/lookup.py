"""The rounding steps of the table procedures, on arrays and without any check of range.

A value within binary noise of a node or of a tie counts as lying on it: 32.2 °C is a row of the tables.
"""

import numpy as np

from reference_impl.arrays import NOISE, Array, Values

TEMPERATURE_STEP = 0.2
BAND_WIDTH = 5.0
ISO_DENSITY_STEP = 2.0
ISO_TEMPERATURE_STEP = 0.25


def multiples(counts: Values, step: float) -> Array:
    """`counts` times `step`, as the float that typing the product would give."""
    decimals = len(np.format_float_positional(step).partition(".")[2])
    return np.asarray(np.round(counts * step, decimals) + 0.0)  # adding zero turns -0.0 into 0.0


def grid(first: float, last: float, step: float) -> Array:
    """The multiples of `step` from `first` to `last`."""
    return multiples(np.arange(round(first / step), round(last / step) + 1, dtype=np.float64), step)


def round_half_up(values: Values, step: float) -> Array:
    """The nearest multiple of `step`; a tie goes to the greater one.

    >>> round_half_up(np.array([824.45, 824.44]), 0.1).tolist()
    [824.5, 824.4]
    """
    return multiples(np.floor(values / step + (0.5 + NOISE)), step)


def round_half_away(values: Values, step: float) -> Array:
    """The nearest multiple of `step`; a tie goes away from zero, as in ISO 9770."""
    return np.asarray(np.sign(values) * round_half_up(np.abs(values), step) + 0.0)


def node_temperature(t: Values) -> Array:
    """The row of tables B.3 to B.10: t rounded up to 0.2 °C (A.2, step 1)."""
    return multiples(np.ceil((t - NOISE) / TEMPERATURE_STEP), TEMPERATURE_STEP)


def node_density(rho: Values, tie_up: bool = True) -> Array:
    """The column of tables B.3 to B.10: the nearest whole kg/m³ (A.2, step 2)."""
    return round_half_up(rho, 1.0) if tie_up else np.asarray(-round_half_up(-rho, 1.0))


def temperature_allowance(table: Values, t: Values) -> Array:
    """What step 5 of A.2 adds for a temperature that was rounded up: ±0.1 kg/m³, or nothing."""
    allowance = np.where((table == 7) | (table == 8), 0.1, -0.1)
    return np.where(node_temperature(t) - t > NOISE, allowance, 0.0)


def density_from_cell(cell: Values, table: Values, rho: Values, t: Values, node_rho: Values) -> Array:
    """The result of A.2 from the cell read in column `node_rho`: steps 4 and 5."""
    density = cell + (rho - node_rho) + temperature_allowance(table, t)
    return np.asarray(np.round(density, 10))  # sheds the noise of the sum: 828.1, not 828.0999…


def band_middle(values: Values) -> Array:
    """The centre of the band of tables B.1 and B.2 that holds a density or a temperature."""
    return np.asarray((np.floor((values + NOISE) / BAND_WIDTH) + 0.5) * BAND_WIDTH)


def iso_node_density(rho15: Values) -> Array:
    """The column of the table of ISO 9770: the nearest 2 kg/m³ (11.2.1.5.2M, step 2)."""
    return round_half_up(rho15, ISO_DENSITY_STEP)


def iso_node_temperature(t: Values) -> Array:
    """The row of the table of ISO 9770: the nearest 0.25 °C (11.2.1.5.2M, step 1)."""
    return round_half_away(t, ISO_TEMPERATURE_STEP)
