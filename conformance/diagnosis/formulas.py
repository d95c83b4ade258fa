"""The standards' formulas with every number, term and intermediate open to change.

With no settings they give the reference. A numeric setting may be a column, which computes a variant in each row.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from conformance.diagnosis import other_models
from conformance.standards import Floats
from reference_impl import core, gost_8_599, iso_9770, lookup
from reference_impl.arrays import NOISE

Settings = Mapping[str, Any]
"""By name: a constant or a choice; `NAME*`, `NAME+` and `NAME~` scale, shift and round a quantity."""
Value = Any
"""A number, a row of cases, or variants by cases."""

NOMINAL = {
    "K0": core.K0, "K1": 0.0, "K2": 0.0, "base": 15.0, "0.8": 0.8, "1.6": 1.6, "twenty": 20.0,
    "A": core.A, "B": core.B, "C": core.C, "D": core.D,
    "glass_linear": 0.000025, "glass_first": 0.000023, "glass_second": 0.00000002, "cal15": 15.0, "cal20": 20.0,
    "sixty": gost_8_599.T_60F, "water": gost_8_599.WATER_AT_60F, "barrel": gost_8_599.CUBIC_METRES_PER_BARREL,
    "tonne": 1000.0, "141.5": 141.5, "131.5": 131.5, "5/9": 5 / 9, "32": 32.0,
    "band_rho": lookup.BAND_WIDTH / 2, "band_t": lookup.BAND_WIDTH / 2, "allowance": 0.1,
}  # fmt: skip
_CONVERGED = 1e-6
_MOST_PASSES = 30


@dataclass(frozen=True)
class Rounding:
    step: float
    way: str = "nearest"
    significant: bool = False
    """`step` applies to the mantissa, from 1 to 10."""

    def __call__(self, values: Value) -> Value:
        if self.way == "none":
            return values
        step = self.step * 10.0 ** np.floor(np.log10(np.abs(values) + 1e-300)) if self.significant else self.step
        return _WAYS[self.way](values / step) * step


_WAYS: dict[str, Any] = {
    "nearest": lambda x: np.floor(x + (0.5 + NOISE)),
    "tie_down": lambda x: np.ceil(x - (0.5 + NOISE)),
    "tie_even": lambda x: np.round(np.round(x, 8)),
    "tie_away": lambda x: np.sign(x) * np.floor(np.abs(x) + (0.5 + NOISE)),
    "tie_inward": lambda x: np.sign(x) * np.ceil(np.abs(x) - (0.5 + NOISE)),
    "unsigned": lambda x: np.trunc(x + (0.5 + NOISE)),
    "twice": lambda x: np.floor(np.floor(x * 10 + 0.5) / 10 + (0.5 + NOISE)),
    "by_halves": lambda x: np.floor(x + (0.75 + NOISE)),
    "down": lambda x: np.floor(x + NOISE),
    "inward": lambda x: np.trunc(x + np.copysign(NOISE, x)),
    "up": lambda x: np.ceil(x - NOISE),
    "next": lambda x: np.floor(x + NOISE) + 1,
    "previous": lambda x: np.ceil(x - NOISE) - 1,
    # The most that rounding to the nearest can add: this measures how far a quantity moves the result.
    "half": lambda x: x + 0.5,
}


class Formulas:
    def __init__(self, settings: Settings, seen: dict[str, Value] | None = None) -> None:
        """`seen` collects the names that a calculation reads, with the last value of each quantity."""
        self.settings = settings
        self._seen = seen
        self._edited = {name[:-1] for name in settings if name[-1] in "*+~"}

    def get(self, name: str) -> Value:
        if self._seen is not None:
            self._seen[name] = None
        return self.settings.get(name, NOMINAL.get(name))

    def tap(self, name: str, values: Value, rounding: Rounding | None = None) -> Value:
        """A quantity on its way through the calculation. `rounding` is what the standard itself does to it."""
        if self._seen is not None:
            self._seen |= {f"{name}*": None, f"{name}+": None, f"{name}~": values}
        if name in self._edited:
            values = values * self.settings.get(f"{name}*", 1.0) + self.settings.get(f"{name}+", 0.0)
            rounding = self.settings.get(f"{name}~", rounding)
        return rounding(values) if rounding else values

    def beta15(self, rho15: Value, observed: Value) -> Value:
        rho = self.tap("rho_in_beta", observed if self.get("beta_at") == "observed" else rho15)
        match self.get("beta"):
            case "products":
                beta = other_models.product_expansion(rho, rho)
            case "products_by_observed":
                beta = other_models.product_expansion(rho, observed)
            case "unsquared":
                beta = self.get("K0") / rho
            case _:
                beta = (self.get("K0") / rho + self.get("K1")) / rho + self.get("K2")
        return self.tap("beta", beta)

    def beta_t(self, rho15: Value, t: Value, observed: Value) -> Value:
        beta = self.beta15(rho15, observed)
        square = beta if self.get("beta_t") == "unsquared" else beta * beta
        return self.tap("beta_t", beta + self.get("1.6") * square * self._above_base(t))

    def gamma(self, rho15: Value, t: Value, observed: Value) -> Value:
        rho = self.tap("rho_in_gamma", observed if self.get("gamma_at") == "observed" else rho15) / 1000
        t, form = self.tap("t_in_gamma", t), self.get("gamma")
        if form == "2004":
            return other_models.compressibility_2004(rho * 1000, t * 1.8 + 32)
        if form == "iso":
            terms: Value = iso_9770.terms(rho * 1000, t)[1:]
            return lookup.round_half_up(np.exp(sum(terms)) / 1000, 1e-6)
        square = self.tap("square", rho if form == "unsquared" else rho * rho)
        exponent = self.get("A") + sum(self.gamma_terms(rho, t, square))
        return self.tap("gamma", 1e-3 * np.exp(self.tap("gamma_exponent", exponent)))

    def gamma_terms(self, rho: Value, t: Value, square: Value) -> tuple[Value, Value, Value]:
        """Those of the exponent that vary. `rho` is in g/cm³."""
        second, third, fourth = self.get("B") * t, self.get("C") / square, self.get("D") * t / square
        match self.get("gamma"):
            case "third_unsquared":
                third = third * rho * 1000
            case "fourth_unsquared":
                fourth = fourth * rho * 1000
            case "second_divided":
                second = second / square
            case "fourth_undivided":
                fourth = fourth * square
            case "second_without_t":
                second = self.get("B")
            case "fourth_without_t":
                fourth = self.get("D") / square
        return second, third, fourth

    def _above_base(self, t: Value) -> Value:
        return self.tap("dt", t - self.get("base"))

    def _kt(self, rho15: Value, t: Value, observed: Value) -> Value:
        form = self.get("kt")
        beta = self.beta_t(rho15, t, observed) if self.get("kt_beta") else self.beta15(rho15, observed)
        spread, weight = beta * self._above_base(t), self.get("0.8")
        exponent = self.tap("kt_exponent", -spread * (1 + weight * (beta if form == "no_dt" else spread)))
        match form:
            case "linear":
                return 1 - spread
            case "reciprocal":
                return 1 / (1 + spread)
            case "bracket":
                return np.exp(-spread) * (1 + weight * spread)
            case "first_order":
                return 1 + exponent
            case "second_order":
                return 1 + exponent + exponent**2 / 2
            case "mean_correction":
                return other_models.mean_correction(rho15, t)
        return np.exp(exponent)

    def _kp(self, compression: Value) -> Value:
        match self.get("kp"):
            case "linear":
                return 1 + compression
            case "exponential":
                return np.exp(compression)
            case "inverted":
                return 1 - compression
        return 1 / (1 - compression)

    def factor(self, rho15: Value, t: Value, p: Value | None, observed: Value | None = None) -> Value:
        """The density at t and p over ρ15. `p` is None where the operation has no pressure."""
        if p is None:
            p = self.get("zero_pressure")
        if edition := self.get("edition"):
            return other_models.factor_2004(rho15, t, 0.0 if p is None else p, edition)
        if observed is None and self.get("beta_at") == "observed":
            observed = core.density_at(rho15, t, 0.0 if p is None else p)
        factor = self.tap("kt", self._kt(rho15, t, rho15 if observed is None else observed))
        if p is not None:
            gamma = self.gamma(rho15, t, rho15 * factor if observed is None else observed)
            kp = self.tap("kp", self._kp(self.tap("compression", gamma * p)))
            factor = factor + kp - 1 if self.get("factors") == "added" else factor * kp
        return self.tap("factor", 1 / factor if self.get("direction") == "inverted" else factor)

    def _leg(self, name: str) -> "Formulas":
        """A calculator may have the formulas written twice, and only one copy wrong."""
        if self.settings.get("only", name) == name:
            return self
        return Formulas({key: value for key, value in self.settings.items() if key == "stop"})

    def density_at(self, rho15: Value, t: Value, p: Value | None = None) -> Value:
        own = self._leg("apply")
        if own.get("direction") == "skipped":
            return rho15
        if own.get("direction") == "exchanged":
            return own._iterate(rho15, t, p)
        return rho15 * own.factor(rho15, t, p)

    def solve(self, rho: Value, t: Value, p: Value | None = None) -> Value:
        own = self._leg("solve")
        if own.get("pressure_first") and p is not None:
            rho, p = rho * (1 - own.gamma(rho, t, rho) * p), None
        match own.get("direction"):
            case "skipped":
                return rho
            case "exchanged":
                return rho * own.factor(rho, t, p)
        return self.tap("rho15", own._iterate(rho, t, p))

    def _iterate(self, rho: Value, t: Value, p: Value | None) -> Value:
        passes, stop, test = self.get("passes"), self.get("stop"), self.get("test")
        rho15, moving = self.get("start") or rho, np.True_
        for _ in range(_MOST_PASSES if passes is None else passes):
            improved = rho / self.factor(rho15, t, p, rho)
            if test == "newton":
                slope = (rho / self.factor(rho15 + 0.01, t, p, rho) - improved) / 0.01
                improved = rho15 + (improved - rho15) / (1 - slope)
            elif test == "residual":
                improved = rho15 + rho - rho15 * rho / improved
            elif test == "damped":
                improved = (rho15 + improved) / 2
            improved = self.tap("iterate", improved)
            going = np.abs(improved - rho15) > (stop or _CONVERGED)
            rho15 = np.where(moving & going if test == "previous" else moving, improved, rho15)
            moving = moving & going
            if not moving.any():
                break
        return rho15

    def linear_step(self, rho: Value, dt: Value, dp: Value, beta: Value, gamma: Value) -> Value:
        heating, squeezing = beta * self.tap("step_t", dt), gamma * self.tap("step_p", dp)
        match self.get("step"):
            case "multiplied":
                return rho * (1 - heating) * (1 + squeezing)
            case "multiplied_t":
                return rho * (1 - heating) / (1 - squeezing)
            case "multiplied_p":
                return rho * (1 + squeezing) / (1 + heating)
            case "summed":
                return rho * (1 - heating + squeezing)
            case "summed_below":
                return rho / (1 + heating - squeezing)
            case "inverted":
                return rho * (1 + heating) * (1 - squeezing)
            case "inverted_t":
                return rho * (1 + heating) / (1 - squeezing)
            case "inverted_p":
                return rho * (1 - squeezing) / (1 + heating)
        return rho / self.tap("denominator", (1 + heating) * (1 - squeezing))

    def glass(self, t: Value, t_cal: Floats, quadratic_at_15: bool) -> Value:
        form = self.get("glass")
        at_15 = self.tap("t_cal", t_cal) == 15
        dt = t - np.where(at_15, self.get("cal15"), self.get("cal20"))
        growth = self.get("glass_linear") * dt
        if form in ("quadratic", "all_quadratic") or (quadratic_at_15 and form != "linear"):
            curved = (self.get("glass_first") + self.get("glass_second") * (1 if form == "unsquared" else dt)) * dt
            growth = np.where(at_15 | (form == "all_quadratic"), curved, growth)
        factor = self.tap("glass", 1 - self.tap("glass_growth", growth))
        return 1 / factor if form == "divided" else factor**2 if form == "twice" else factor
