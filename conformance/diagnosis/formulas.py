"""The standards' formulas with every number, term and intermediate open to change.

Unchanged, they give the reference. A number may be a column, which computes a variant in each row.
"""

from dataclasses import dataclass, field

import numpy as np

from conformance.diagnosis import other_models
from conformance.diagnosis.settings import (
    Api2004,
    BetaForm,
    Constant,
    Direction,
    GammaForm,
    GlassForm,
    Iteration,
    KpForm,
    KtForm,
    Leg,
    LinearStep,
    Scheme,
    Slip,
    Wiring,
)
from conformance.diagnosis.variables import Rounding, Variable
from conformance.diagnosis.variant import Key, Value, Variant
from conformance.standards import Floats
from reference_impl import core, iso_9770, lookup

_CONVERGED = 1e-6
_MOST_PASSES = 30


@dataclass(frozen=True)
class Trace:
    """What a calculation reads, and the last value of each of its variables."""

    read: set[Key] = field(default_factory=set)
    values: dict[Variable, Value] = field(default_factory=dict)


class Formulas:
    def __init__(self, variant: Variant, trace: Trace | None = None) -> None:
        self._variant, self._trace, self._changed = variant, trace, frozenset(variant.changed)
        # Bound once, since a search reads them millions of times.
        source = variant.recording(trace.read) if trace else variant
        self.get, self.form = source.__getitem__, source.form

    def varied(self, variable: Variable, values: Value, prescribed: Rounding | None = None) -> Value:
        """Its values as the variant has them. `prescribed` is what the standard itself does to them."""
        if self._trace:
            self._trace.read.update(variable.settings)
            self._trace.values[variable] = values
        if self._changed.isdisjoint(variable.settings):
            return prescribed(values) if prescribed else values
        values = values * self._variant[variable.factor] + self._variant[variable.offset]
        rounding = self._variant[variable.rounding] or prescribed
        return rounding(values) if rounding else values

    def beta15(self, rho15: Value, observed: Value) -> Value:
        rho = self.varied(Variable.RHO_IN_BETA, observed if self.get(Slip.BETA_OF_OBSERVED) else rho15)
        match self.form(BetaForm):
            case None:
                beta = (self.get(Constant.K0) / rho + self.get(Constant.K1)) / rho + self.get(Constant.K2)
            case BetaForm.PRODUCTS:
                beta = other_models.product_expansion(rho, rho)
            case BetaForm.PRODUCTS_BY_OBSERVED:
                beta = other_models.product_expansion(rho, observed)
            case BetaForm.UNSQUARED:
                beta = self.get(Constant.K0) / rho
        return self.varied(Variable.BETA, beta)

    def beta_t(self, rho15: Value, t: Value, observed: Value) -> Value:
        beta = self.beta15(rho15, observed)
        square = beta if self.get(Slip.BETA_T_UNSQUARED) else beta * beta
        return self.varied(Variable.BETA_T, beta + self.get(Constant.BETA_T_SLOPE) * square * self._above_base(t))

    def gamma(self, rho15: Value, t: Value, observed: Value) -> Value:
        rho = self.varied(Variable.RHO_IN_GAMMA, observed if self.get(Slip.GAMMA_OF_OBSERVED) else rho15) / 1000
        t, form = self.varied(Variable.T_IN_GAMMA, t), self.form(GammaForm)
        if form is GammaForm.API_2004:
            return other_models.compressibility_2004(rho * 1000, t * 1.8 + 32)
        if form is GammaForm.ISO:
            terms: Value = iso_9770.terms(rho * 1000, t)[1:]
            return lookup.round_half_up(np.exp(sum(terms)) / 1000, 1e-6)
        square = self.varied(Variable.RHO_SQUARED, rho if form is GammaForm.UNSQUARED else rho * rho)
        exponent = self.get(Constant.GAMMA_A) + sum(self.gamma_terms(rho, t, square))
        return self.varied(Variable.GAMMA, 1e-3 * np.exp(self.varied(Variable.GAMMA_EXPONENT, exponent)))

    def gamma_terms(self, rho: Value, t: Value, square: Value) -> tuple[Value, Value, Value]:
        """Those of the exponent that vary. `rho` is in g/cm³."""
        b, c, d = self.get(Constant.GAMMA_B), self.get(Constant.GAMMA_C), self.get(Constant.GAMMA_D)
        second, third, fourth = b * t, c / square, d * t / square
        match self.form(GammaForm):
            case None:
                pass
            case GammaForm.THIRD_UNSQUARED:
                third = third * rho * 1000
            case GammaForm.FOURTH_UNSQUARED:
                fourth = fourth * rho * 1000
            case GammaForm.SECOND_DIVIDED:
                second = second / square
            case GammaForm.FOURTH_UNDIVIDED:
                fourth = fourth * square
            case GammaForm.SECOND_WITHOUT_T:
                second = b
            case GammaForm.FOURTH_WITHOUT_T:
                fourth = d / square
        return second, third, fourth

    def _above_base(self, t: Value) -> Value:
        return self.varied(Variable.DT, t - self.get(Constant.BASE_T))

    def _kt(self, rho15: Value, t: Value, observed: Value) -> Value:
        form = self.form(KtForm)
        beta = self.beta_t(rho15, t, observed) if self.get(Slip.BETA_T_IN_KT) else self.beta15(rho15, observed)
        spread, weight = beta * self._above_base(t), self.get(Constant.KT_QUADRATIC)
        bracket = 1 + weight * (beta if form is KtForm.NO_DT else spread)
        exponent = self.varied(Variable.KT_EXPONENT, -spread * bracket)
        match form:
            case None | KtForm.NO_DT:
                return np.exp(exponent)
            case KtForm.LINEAR:
                return 1 - spread
            case KtForm.RECIPROCAL:
                return 1 / (1 + spread)
            case KtForm.BRACKET:
                return np.exp(-spread) * (1 + weight * spread)
            case KtForm.FIRST_ORDER:
                return 1 + exponent
            case KtForm.SECOND_ORDER:
                return 1 + exponent + exponent**2 / 2
            case KtForm.MEAN_CORRECTION:
                return other_models.mean_correction(rho15, t)

    def _kp(self, compression: Value) -> Value:
        match self.form(KpForm):
            case None:
                return 1 / (1 - compression)
            case KpForm.LINEAR:
                return 1 + compression
            case KpForm.EXPONENTIAL:
                return np.exp(compression)
            case KpForm.INVERTED:
                return 1 - compression

    def factor(self, rho15: Value, t: Value, p: Value | None, observed: Value | None = None) -> Value:
        """The density at t and p over ρ15. `p` is None where the operation has no pressure."""
        if p is None:
            p = self.get(Wiring.ZERO_PRESSURE)
        if edition := self.form(Api2004):
            return other_models.factor_2004(rho15, t, 0.0 if p is None else p, edition)
        if observed is None and self.get(Slip.BETA_OF_OBSERVED):
            observed = core.density_at(rho15, t, 0.0 if p is None else p)
        factor = self.varied(Variable.KT, self._kt(rho15, t, rho15 if observed is None else observed))
        if p is not None:
            gamma = self.gamma(rho15, t, rho15 * factor if observed is None else observed)
            kp = self.varied(Variable.KP, self._kp(self.varied(Variable.COMPRESSION, gamma * p)))
            factor = factor + kp - 1 if self.get(Slip.FACTORS_ADDED) else factor * kp
        return self.varied(Variable.WHOLE_FACTOR, 1 / factor if self.form(Direction) is Direction.INVERTED else factor)

    def _leg(self, leg: Leg) -> "Formulas":
        """A calculator may have the formulas written twice, and only one copy wrong."""
        if self._variant.form(Leg) in (None, leg):
            return self
        return Formulas(Iteration.STOP.to(self._variant[Iteration.STOP]))

    def density_at(self, rho15: Value, t: Value, p: Value | None = None) -> Value:
        own = self._leg(Leg.FROM_RHO15)
        if own.form(Direction) is Direction.SKIPPED:
            return rho15
        if own.form(Direction) is Direction.EXCHANGED:
            return own._iterate(rho15, t, p)
        return rho15 * own.factor(rho15, t, p)

    def solve(self, rho: Value, t: Value, p: Value | None = None) -> Value:
        own = self._leg(Leg.TO_RHO15)
        if own.get(Slip.PRESSURE_FIRST) and p is not None:
            rho, p = rho * (1 - own.gamma(rho, t, rho) * p), None
        match own.form(Direction):
            case Direction.SKIPPED:
                return rho
            case Direction.EXCHANGED:
                return rho * own.factor(rho, t, p)
        return self.varied(Variable.RHO15, own._iterate(rho, t, p))

    def _iterate(self, rho: Value, t: Value, p: Value | None) -> Value:
        passes, stop, scheme = self.get(Iteration.PASSES), self.get(Iteration.STOP), self.form(Scheme)
        rho15, moving = self.get(Iteration.START) or rho, np.True_
        for _ in range(_MOST_PASSES if passes is None else passes):
            improved = rho / self.factor(rho15, t, p, rho)
            if scheme is Scheme.NEWTON:
                slope = (rho / self.factor(rho15 + 0.01, t, p, rho) - improved) / 0.01
                improved = rho15 + (improved - rho15) / (1 - slope)
            elif scheme is Scheme.RESIDUAL:
                improved = rho15 + rho - rho15 * rho / improved
            elif scheme is Scheme.DAMPED:
                improved = (rho15 + improved) / 2
            improved = self.varied(Variable.APPROXIMATION, improved)
            going = np.abs(improved - rho15) > (stop or _CONVERGED)
            rho15 = np.where(moving & going if scheme is Scheme.RETURNS_PREVIOUS else moving, improved, rho15)
            moving = moving & going
            if not moving.any():
                break
        return rho15

    def linear_step(self, rho: Value, dt: Value, dp: Value, beta: Value, gamma: Value) -> Value:
        heating, squeezing = beta * self.varied(Variable.STEP_T, dt), gamma * self.varied(Variable.STEP_P, dp)
        match self.form(LinearStep):
            case LinearStep.MULTIPLIED:
                return rho * (1 - heating) * (1 + squeezing)
            case LinearStep.MULTIPLIED_T:
                return rho * (1 - heating) / (1 - squeezing)
            case LinearStep.MULTIPLIED_P:
                return rho * (1 + squeezing) / (1 + heating)
            case LinearStep.SUMMED:
                return rho * (1 - heating + squeezing)
            case LinearStep.SUMMED_BELOW:
                return rho / (1 + heating - squeezing)
            case LinearStep.INVERTED:
                return rho * (1 + heating) * (1 - squeezing)
            case LinearStep.INVERTED_T:
                return rho * (1 + heating) / (1 - squeezing)
            case LinearStep.INVERTED_P:
                return rho * (1 - squeezing) / (1 + heating)
        return rho / self.varied(Variable.DENOMINATOR, (1 + heating) * (1 - squeezing))

    def glass(self, t: Value, t_cal: Floats, quadratic_at_15: bool) -> Value:
        form = self.form(GlassForm)
        at_15 = self.varied(Variable.T_CAL, t_cal) == 15
        dt = t - np.where(at_15, self.get(Constant.CALIBRATION_15), self.get(Constant.CALIBRATION_20))
        growth = self.get(Constant.GLASS_LINEAR) * dt
        if form in (GlassForm.QUADRATIC, GlassForm.ALL_QUADRATIC) or (quadratic_at_15 and form is not GlassForm.LINEAR):
            second = self.get(Constant.GLASS_SECOND) * (1 if form is GlassForm.UNSQUARED else dt)
            curved = (self.get(Constant.GLASS_FIRST) + second) * dt
            growth = np.where(at_15 | (form is GlassForm.ALL_QUADRATIC), curved, growth)
        factor = self.varied(Variable.GLASS, 1 - self.varied(Variable.GLASS_GROWTH, growth))
        return 1 / factor if form is GlassForm.DIVIDED else factor**2 if form is GlassForm.TWICE else factor
