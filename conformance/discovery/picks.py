"""One output, taken for one operation of some standards."""

from dataclasses import dataclass

from conformance.discovery.cases import NO_FIT
from conformance.discovery.classes import Chosen
from conformance.discovery.fitting import Fit
from conformance.discovery.matching import Tried
from conformance.discovery.wiring import Trial


@dataclass(frozen=True)
class Pick:
    tried: Tried
    fit: Fit
    classes: dict[str, Chosen]

    @property
    def op(self) -> str:
        return self.fit.way.shape.operation.name

    @property
    def trial(self) -> Trial:
        misfits = [chosen.misfit for chosen in self.classes.values()]
        if all(each.typical >= NO_FIT for each in misfits) and self.tried.complaint:
            return "no_answer"
        is_too_coarse = self._rounding_matters and not self.resolution
        return "agrees" if all(each.agrees for each in misfits) and not is_too_coarse else "differs"

    @property
    def resolution(self) -> float | None:
        """A rounding that would fail right arithmetic, and that the standard's own digits allow."""
        step, unit = self.fit.step, self.fit.result.unit
        if step is None or not self._rounding_matters:
            return None
        printed_step = self.fit.way.shape.operation.printed_step
        return step if unit.reciprocal or unit.step_to_standard(step) <= printed_step * 1.001 else None

    @property
    def _rounding_matters(self) -> bool:
        fit, operation = self.fit, self.fit.way.shape.operation
        if fit.step is None or operation.is_lookup:
            return False
        allowance = operation.allowance(fit.answers[next(iter(self.classes.values())).value])
        return bool((fit.result.unit.step_to_standard(fit.step) > allowance * 1.01).any())
