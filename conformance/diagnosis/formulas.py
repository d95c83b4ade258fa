"""The standards' formulas with every number, term and intermediate open to change.

Unchanged, they give the reference. A number may be a column, which computes a variant in each row.
"""

from dataclasses import dataclass, field

import numpy as np

from conformance.diagnosis.liquids import CRUDE, LIQUID, Liquid
from conformance.diagnosis.settings import (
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
from conformance.diagnosis.variables import IN_ITERATION, Rounding, Variable
from conformance.diagnosis.variant import STANDARD, Key, Value, Variant
from conformance.standards import Floats
from reference_impl import api_11_1, core, iso_9770, lookup
from reference_impl.groups import Constants

_CONVERGED = 1e-6
_MOST_PASSES, _MOST_SECANT_PASSES = 30, 9
_LAST_SECANT_STEP = 2e-3
"""What is left after it is a thousand times smaller."""
_LIGHTEST_GUESS = 680.0
_PER_MPA = 1e-5 / api_11_1.MPA_PER_PSI
"""From Fp to γ."""
_ROUNDINGS = frozenset(variable.rounding for variable in IN_ITERATION)


@dataclass(frozen=True)
class Trace:
    """What a calculation reads, and the last value of each of its variables."""

    read: set[Key] = field(default_factory=set)
    values: dict[Variable, Value] = field(default_factory=dict)
    prescribed: dict[Variable, Rounding | None] = field(default_factory=dict)


class Formulas:
    def __init__(
        self, variant: Variant, trace: Trace | None = None, liquid: Liquid = CRUDE, base_t: float = 15.0
    ) -> None:
        """`base_t` is the temperature of the density that stands where the core documents have ρ15."""
        self._variant, self._trace, self._changed = variant, trace, frozenset(variant.changed)
        self._own_liquid, self._base_t = liquid, base_t
        self._liquid = variant[LIQUID] or liquid
        self._last_t: tuple[Value, Value] = None, None
        # Bound once, since a search reads them millions of times.
        self.get, self.form = variant.recording(trace.read).readers() if trace else variant.readers()

    def varied(self, variable: Variable, values: Value, prescribed: Rounding | None = None) -> Value:
        """Its values as the variant has them. `prescribed` is what the standard itself does to them."""
        if self._trace:
            self._trace.read.update(variable.settings)
            self._trace.values[variable], self._trace.prescribed[variable] = values, prescribed
        if self._changed.isdisjoint(variable.settings):
            return prescribed(values) if prescribed else values
        values = values * self._variant[variable.factor] + self._variant[variable.offset]
        rounding = self._variant[variable.rounding] or prescribed
        return rounding(values) if rounding else values

    def _constants(self, base: Value, observed: Value) -> Constants:
        self.get(LIQUID)
        groups = self._liquid.groups
        if len(groups) == 1:
            return Constants(*map(self.get, groups[0].constants))
        deciding = self.varied(Variable.GROUP_DENSITY, observed if self.get(Slip.GROUP_BY_OBSERVED) else base)
        index = self._liquid.group_index(deciding)
        columns = ([*map(self.get, numbers)] for numbers in zip(*(group.constants for group in groups), strict=True))
        return Constants(*(np.choose(index, column) for column in columns))

    def _expansion(self, constants: Constants, base: Value, observed: Value) -> Value:
        """For a degree of the document's scale."""
        rho = self.varied(Variable.RHO_IN_BETA, observed if self.get(Slip.BETA_OF_OBSERVED) else base)
        k0, k1, k2 = constants
        match self.form(BetaForm):
            case None:
                beta = (k0 / rho + k1) / rho + k2
            case BetaForm.UNSQUARED:
                beta = (k0 + k1) / rho + k2
            case BetaForm.K1_SQUARED:
                beta = (k0 + k1) / rho / rho + k2
        return self.varied(Variable.BETA, beta)

    def beta15(self, rho15: Value, observed: Value) -> Value:
        self.get(Wiring.FROM_RHO15)
        beta = self._expansion(self._constants(rho15, observed), rho15, observed)
        return beta * 1.8 if self._liquid.on_60f else beta

    def beta_t(self, rho15: Value, t: Value, observed: Value) -> Value:
        beta = self.beta15(rho15, observed)
        square = beta if self.get(Slip.BETA_T_UNSQUARED) else beta * beta
        return self.varied(Variable.BETA_T, beta + self.get(Constant.BETA_T_SLOPE) * square * self._above_base(t))

    def gamma(self, rho15: Value, t: Value, observed: Value) -> Value:
        rho = self.varied(Variable.RHO_IN_GAMMA, observed if self.get(Slip.GAMMA_OF_OBSERVED) else rho15) / 1000
        t, form = self.varied(Variable.T_IN_GAMMA, t), self.form(GammaForm)
        if form is GammaForm.API_2004:
            return api_11_1.scaled_compressibility(rho * 1000, t * 1.8 + 32) * _PER_MPA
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

    def _kt(self, rho15: Value, t: Value, beta: Value, dt: Value, lag: Value = None) -> Value:
        """`lag` is what the bracket with 0.8 adds to the difference of the temperatures."""
        form, spread, weight = self.form(KtForm), beta * dt, self.get(Constant.KT_QUADRATIC)
        bracket = 1 + weight * (beta if form is KtForm.NO_DT else spread if lag is None else beta * (dt + lag))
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
                rho20 = (rho15 - 5 * 1.825) / (1 - 5 * 0.001315)
                return 1 - (1.825 - 0.001315 * rho20) * (t - 15) / rho15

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

    def _factors_of_core(self, rho15: Value, t: Value, p: Value | None, observed: Value | None) -> tuple[Value, Value]:
        known = rho15 if observed is None else observed
        beta = self.beta_t(rho15, t, known) if self.get(Slip.BETA_T_IN_KT) else self.beta15(rho15, known)
        kt = self.varied(Variable.KT, self._kt(rho15, t, beta, self._above_base(t)))
        return kt, None if p is None else self.gamma(rho15, t, rho15 * kt if observed is None else observed)

    def _fahrenheit_1968(self, t: Value) -> Value:
        plain = t * 1.8 + 32
        if self.get(Slip.SCALE_OF_1990):
            return plain
        shift = api_11_1.fahrenheit_1968(t, [*map(self.get, Constant.TO_1968)]) - plain
        return plain + self.varied(Variable.T_SHIFT_1968, shift)

    def _factors_on_60f(self, rho60: Value, t: Value, p: Value | None, observed: Value | None) -> tuple[Value, Value]:
        """The reference's own steps of 11.1.6.1, joined by the changeable formulas."""
        known = rho60 if observed is None else observed
        constants, delta = self._constants(rho60, known), self.get(Constant.DELTA)
        shifted = rho60 * (1 + self.varied(Variable.SHIFT_1968, api_11_1.shift_to_1968(constants, rho60, delta)))
        if t is not self._last_t[0]:
            self._last_t = t, self._fahrenheit_1968(t)
        t68 = self._last_t[1]
        rise = self.varied(Variable.DT, t68 - self.get(Constant.SIXTY_ON_1968))
        ctl = self.varied(Variable.KT, self._kt(rho60, t, self._expansion(constants, shifted, known), rise, delta))
        if p is None:
            return ctl, None
        if self.get(Slip.GAMMA_OF_CORE):
            # At 15 °C, one degree Fahrenheit below the base.
            return ctl, core.compressibility(rho60 * (1 + self._changes_base * constants.expansion(rho60)), t)
        at_t = rho60 * ctl if observed is None else observed
        rho = self.varied(Variable.RHO_IN_GAMMA, at_t if self.get(Slip.GAMMA_OF_OBSERVED) else shifted)
        t_f = t68 + 1.8 * (self.varied(Variable.T_IN_GAMMA, t) - t)
        fp = self.varied(Variable.FP, api_11_1.scaled_compressibility(rho, t_f, [*map(self.get, Constant.FP)]))
        return ctl, fp * _PER_MPA

    def factors(self, base: Value, t: Value, p: Value | None, observed: Value | None = None) -> tuple[Value, Value]:
        """Kt and Kp from the document's own base. `p` is None, and then Kp too, where the operation has no pressure."""
        if p is None:
            p = self.get(Wiring.ZERO_PRESSURE)
        own = self._factors_on_60f if self._liquid.on_60f else self._factors_of_core
        if observed is None and (self.get(Slip.BETA_OF_OBSERVED) or self.get(Slip.GROUP_BY_OBSERVED)):
            observed = base * Formulas(STANDARD, None, self._liquid).factor(base, t, p)
        kt, gamma = own(base, t, p, observed)
        kt = 1 / kt if self.get(Slip.KT_INVERTED) else kt
        return kt, None if p is None else self.varied(
            Variable.KP, self._kp(self.varied(Variable.COMPRESSION, gamma * p))
        )

    def factor(self, base: Value, t: Value, p: Value | None, observed: Value | None = None) -> Value:
        """The density at t and p over the document's own base density."""
        factor, kp = self.factors(base, t, p, observed)
        if kp is not None:
            factor = factor + kp - 1 if self.get(Slip.FACTORS_ADDED) else factor * kp
        return self.varied(Variable.WHOLE_FACTOR, 1 / factor if self.form(Direction) is Direction.INVERTED else factor)

    @property
    def _changes_base(self) -> bool:
        return self._liquid.base_t != self._base_t and not self.get(Slip.BASES_CONFUSED)

    def own_base(self, given: Value) -> Value:
        """The document's base density from the operation's. They are so near that each pass gains three digits."""
        base = given
        for _ in range(2 if self._changes_base else 0):
            base = given / self.factor(base, self._base_t, None)
        return base

    def _leg(self, leg: Leg) -> "Formulas":
        """A calculator may have the formulas written twice, and only one copy wrong."""
        if self._variant.form(Leg) in (None, leg):
            return self
        return Formulas(Iteration.STOP.to(self._variant[Iteration.STOP]), None, self._own_liquid, self._base_t)

    def _finished(self, factor: Value) -> Value:
        return self.varied(Variable.FINAL_FACTOR, factor)

    def density_at(self, rho15: Value, t: Value, p: Value | None = None) -> Value:
        own = self._leg(Leg.FROM_RHO15)
        if own.form(Direction) is Direction.SKIPPED:
            return rho15
        base = own.own_base(rho15)
        if own.form(Direction) is Direction.EXCHANGED:
            return own._iterate(base, t, p)
        return rho15 * own._finished(base / rho15 * own.factor(base, t, p))

    def solve(self, rho: Value, t: Value, p: Value | None = None) -> Value:
        own = self._leg(Leg.TO_RHO15)
        if own.get(Slip.PRESSURE_FIRST) and p is not None:
            rho, p = rho * (1 - own.gamma(rho, t, rho) * p), None
        match own.form(Direction):
            case Direction.SKIPPED:
                return rho
            case Direction.EXCHANGED:
                return rho * own.factor(rho, t, p)
        base = self.varied(Variable.RHO15, own._iterate(rho, t, p))
        return rho / own._finished(rho / (base * own.factor(base, own._base_t, None) if own._changes_base else base))

    def _iterate(self, rho: Value, t: Value, p: Value | None) -> Value:
        passes, stop, scheme = self.get(Iteration.PASSES), self.get(Iteration.STOP), self.form(Scheme)
        rho15, moving = self.get(Iteration.START) or rho, np.True_
        # Where a rounding or a border leaves two roots, the way decides; but API MPMS 11.1 does not substitute.
        is_smooth = self._liquid.on_60f or (self._changed.isdisjoint(_ROUNDINGS) and len(self._liquid.groups) == 1)
        if passes is None and stop is None and scheme is None and is_smooth:
            return self._root(rho, t, p)
        if self._liquid.on_60f and scheme is Scheme.NEWTON_ON_DENSITY:
            rho15 = np.clip(rho15, self._liquid.groups[0].low, self._liquid.groups[-1].high)
        before = np.nan
        for _ in range(_MOST_PASSES if passes is None else passes):
            improved = rho / self.factor(rho15, t, p, rho)
            if scheme is Scheme.NEWTON:
                slope = (rho / self.factor(rho15 + 0.01, t, p, rho) - improved) / 0.01
                improved = rho15 + (improved - rho15) / (1 - slope)
            elif scheme is Scheme.NEWTON_ON_DENSITY:
                slope = ((rho15 + 0.01) * self.factor(rho15 + 0.01, t, p, rho) * improved / rho - rho15) / 0.01
                improved = rho15 + (improved - rho15) / slope
            elif scheme is Scheme.RESIDUAL:
                improved = rho15 + rho - rho15 * rho / improved
            elif scheme is Scheme.DAMPED:
                improved = (rho15 + improved) / 2
            improved = self.varied(Variable.APPROXIMATION, improved)
            going = np.abs(improved - rho15) > (stop or _CONVERGED)
            if passes is None:
                # One that flips between two values would only hold up the rest.
                going, before = going & (improved != before), rho15
            rho15 = np.where(moving & going if scheme is Scheme.RETURNS_PREVIOUS else moving, improved, rho15)
            moving = moving & going
            if not moving.any():
                break
        return rho15

    def _root(self, rho: Value, t: Value, p: Value | None) -> Value:
        """What substitution converges to, by secants: in half the passes, and also where it would not settle."""
        # Hot light products are observed at densities for which the pressure factor has no value.
        guess, last = np.maximum(rho, _LIGHTEST_GUESS) if self._liquid.on_60f else rho, None
        for _ in range(_MOST_SECANT_PASSES):
            improved = self.varied(Variable.APPROXIMATION, rho / self.factor(guess, t, p, rho))
            step = improved - guess
            gain = 1.0 if last is None else np.fmin(np.fmax((guess - last[0]) / (last[1] - step + 1e-300), 0.25), 4.0)
            last, guess = (guess, step), guess + step * gain
            if not (np.abs(step) > _LAST_SECANT_STEP).any():
                break
        return guess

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
