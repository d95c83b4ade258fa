"""Formulas from other documents that calculators use in place of these standards'."""

import numpy as np

from conformance.diagnosis.settings import Api2004, Constant
from conformance.diagnosis.variant import Value
from conformance.text import Text

# K0, K1 and K2 of β15 = K0/ρ² + K1/ρ + K2 in ASTM D1250-80, for 1/°C.
_GASOLINE = Text("gasoline", "бензинов")
_CONSTANTS = {
    _GASOLINE: (346.4228, 0.4388, 0.0),
    Text("the transition zone", "переходной зоны"): (2680.3206, 0.0, -0.00336312),
    Text("jet fuel", "реактивных топлив"): (594.5418, 0.0, 0.0),
    Text("fuel oil", "дизельных топлив и мазутов"): (186.9696, 0.4862, 0.0),
    Text("lubricating oil", "смазочных масел"): (0.0, 0.6278, 0.0),
}
PRODUCTS = {
    name: Constant.K0.to(k0) | Constant.K1.to(k1) | Constant.K2.to(k2) for name, (k0, k1, k2) in _CONSTANTS.items()
}
GASOLINE = PRODUCTS[_GASOLINE]
_PRODUCT_EDGES = (770.352, 787.5195, 838.3127)
_PRODUCT_CONSTANTS = np.array(list(_CONSTANTS.values())).T

# API MPMS 11.1-2004, which works in °F and psi.
_K0_FAHRENHEIT = 341.0957
_SHIFT_AT_60F = 0.01374979547
_IPTS_68 = (-3.536296, 7.438081, -1.871251, -4.089591, 1.269056, 1.080760, -0.267408, -0.148759, 0.0)
PSI_PER_MPA = 145.0377377


def product_expansion(rho15: Value, deciding: Value) -> Value:
    """β15 of the refined product that has the `deciding` density."""
    k0, k1, k2 = _PRODUCT_CONSTANTS[:, np.searchsorted(_PRODUCT_EDGES, deciding)]
    return (k0 / rho15 + k1) / rho15 + k2


def mean_correction(rho15: Value, t: Value) -> Value:
    """Kt by a mean correction for each degree, 1.825 − 0.001315·ρ20."""
    rho20 = (rho15 - 5 * 1.825) / (1 - 5 * 0.001315)
    return 1 - (1.825 - 0.001315 * rho20) * (t - 15) / rho15


def compressibility_2004(rho60: Value, t_f: Value) -> Value:
    """In 1/MPa."""
    return 1e-5 * PSI_PER_MPA * np.exp(-1.9947 + 0.00013427 * t_f + (793920 + 2326 * t_f) / rho60**2)


def factor_2004(rho15: Value, t: Value, p: Value, edition: Api2004) -> Value:
    """The density at t and p over ρ15."""
    shifted = edition is not Api2004.UNSHIFTED
    rho60 = rho15
    for _ in range(0 if edition is Api2004.RHO15_FOR_RHO60 else 3):
        rho60 = rho15 / _from_60f(rho60, 15.0, 0.0, shifted)
    return rho60 / rho15 * _from_60f(rho60, t, p, shifted)


def _from_60f(rho60: Value, t: Value, p: Value, shifted: bool) -> Value:
    shift = _SHIFT_AT_60F if shifted else 0.0
    t_f = (t - np.polyval(_IPTS_68, t / 630) if shifted else t) * 1.8 + 32
    rho = rho60 + shift / 2 * _K0_FAHRENHEIT / rho60
    alpha, dt = _K0_FAHRENHEIT / rho**2, t_f - 60 - shift / 2
    return np.exp(-alpha * dt * (1 + 0.8 * alpha * (dt + shift))) / (1 - compressibility_2004(rho, t_f) * p)
