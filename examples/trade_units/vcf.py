"""API MPMS 11.1-2004 for crude oil, in the units of the trade: °API, °F and psi gauge."""

from math import exp

K0 = 341.0957
SHIFT_60 = 0.01374979547
WATER = 999.016
TO_1968 = (-0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)


def _density(api: float) -> float:
    return 141.5 * WATER / (api + 131.5)


def _gravity(density: float) -> float:
    return 141.5 * WATER / density - 131.5


def _factors(rho60: float, deg_f: float, psi: float) -> tuple[float, float]:
    """CTL and CPL by 11.1.6.1, which works on the temperature scale of 1968."""
    if not (-58 <= deg_f <= 302 and psi <= 1500):
        raise ValueError(f"{deg_f} °F and {psi} psi are outside the range")
    celsius = (deg_f - 32) / 1.8
    t68 = deg_f - 1.8 * sum(a * (celsius / 630) ** power for power, a in enumerate(TO_1968, start=1))
    half = SHIFT_60 / 2 * K0 / rho60**2
    rho68 = rho60 * (1 + (exp(half * (1 + 0.8 * half)) - 1) / (1 + 2 * half * (1 + 1.6 * half)))
    alpha, rise = K0 / rho68**2, t68 - 60.0068749
    fp = exp(-1.9947 + 0.00013427 * t68 + (793920 + 2326 * t68) / rho68**2)
    return exp(-alpha * rise * (1 + 0.8 * alpha * (rise + SHIFT_60))), 1 / (1 - 1e-5 * fp * max(psi, 0))


def _observed(rho60: float, deg_f: float, psi: float) -> float:
    ctl, cpl = _factors(rho60, deg_f, psi)
    return rho60 * ctl * cpl


def factors(api60: float, deg_f: float, psi: float = 0) -> dict[str, float]:
    """As they are reported, in five places."""
    ctl, cpl = _factors(_density(api60), deg_f, psi)
    return {"ctl": round(ctl, 5), "cpl": round(cpl, 5), "ctpl": round(ctl * cpl, 5)}


def observed_gravity(api60: float, deg_f: float, psi: float) -> float:
    return _gravity(_observed(_density(api60), deg_f, psi))


def base_gravity(api: float, deg_f: float, psi: float) -> float:
    """11.1.6.2, by Newton's method with a numerical slope."""
    rho = _density(api)
    rho60 = max(rho, 610.6)
    for _ in range(15):
        here = _observed(rho60, deg_f, psi)
        if abs(here - rho) < 1e-6:
            return _gravity(rho60)
        rho60 -= 0.01 * (here - rho) / (_observed(rho60 + 0.01, deg_f, psi) - here)
    raise ValueError("the iteration does not converge")
