"""Work back from each answer to the intermediate value that would give it, and see what that value depends on."""

from itertools import product

import numpy as np

from conformance.diagnosis.changes import Finding
from conformance.diagnosis.formulas import Trace
from conformance.diagnosis.model import compute
from conformance.diagnosis.observations import HONEST, Observations
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import Number
from conformance.diagnosis.wording import with_fix
from conformance.standards import Floats
from conformance.text import Text
from reference_impl.api_11_1 import T_60F

_OTHER_BETA = Text(
    "Answers follow the standard's temperature correction, but with β15 from another function of density, "
    "up to {x:.2g} % from the standard's",
    "Результаты следуют температурной поправке стандарта, но β15 иначе зависит от плотности "
    "и отличается от стандартного значения на величину до {x:.2g} %",
)
_PER_DEGREE = Text(
    "At zero pressure the density changes by the same amount for each degree, about {x:.2g} kg/m³{bands}, "
    "as in tables of mean corrections",
    "При нулевом давлении плотность меняется на одну и ту же величину на каждый градус, около {x:.2g} кг/м³{bands}, "
    "как по таблицам средних температурных поправок",
)
_BANDS = Text(" by bands of {width} kg/m³", " по диапазонам шириной {width} кг/м³")
_GRID = Text(
    "The ρ15 behind the answers lies on a grid of {step:.3g} kg/m³, as from a search that stops too soon",
    "Значения ρ15, отвечающие результатам, лежат на сетке с шагом {step:.3g} кг/м³, "
    "как при слишком рано остановленном поиске",
)
# The temperatures between which an operation converts, as inputs or in °C.
_ENDS: dict[str, tuple[str | float, str | float]] = {
    "density_at": (15.0, "t"),
    "density_to_15": ("t", 15.0),
    "density_to_20": ("t", 20.0),
    "density_from_20": (20.0, "t"),
    "convert": ("t1", "t2"),
    "density_from_60f": (T_60F, "t"),
    "density_to_60f": ("t", T_60F),
}
_SAMPLE = 3000
_FEWEST = 30
_TELLING_DEGREES = 5


def _implied(observed: Observations, setting: Number, nudge: float) -> tuple[Floats, Trace]:
    """Each case's own value of a setting that gives its answer, and the intermediates that go with it."""
    values = np.full(len(observed), setting.standard)
    trace = Trace()
    for _ in range(6):
        predicted = compute(observed.operation, observed.inputs, setting.to(values), trace)
        slope = (observed.predict(setting.to(values + nudge)) - predicted) / nudge
        values = values + np.nan_to_num((observed.values - predicted) / slope, posinf=0, neginf=0)
    return values, trace


def _from_neighbours(values: Floats, key: Floats) -> Floats:
    """Each value as the cases on either side of it in `key` predict it."""
    order = np.argsort(key, kind="stable")
    predicted = np.empty(len(values))
    for own, others in ((order[::2], order[1::2]), (order[1::2], order[::2])):
        predicted[own] = np.interp(key[own], key[others], values[others])
    return predicted


def _span(observed: Observations) -> Floats:
    start, end = (observed.inputs[end] if isinstance(end, str) else end for end in _ENDS[observed.operation.name])
    return np.asarray(end - start)


def _is_explained(observed: Observations, predicted: Floats) -> bool:
    """Each prediction carries its neighbours' rounding as well as its own."""
    near = np.abs(observed.values - predicted) <= 3 * observed.slack + observed.unit
    return bool(near[observed.failed].mean() > 0.85 and np.median(observed.misfit(observed.expected)) > 5)


def other_expansion(observed: Observations) -> Finding | None:
    """β15 is not the standard's, yet depends on the density alone."""
    some = observed.sample(_SAMPLE)
    if some.operation.name in _ENDS:
        some = some.subset(np.abs(_span(some)) > _TELLING_DEGREES)
    if Variable.BETA not in some.trace.values or some.operation.is_lookup:
        return None
    if len(some.inputs) < 2 or some.failed.sum() < _FEWEST:
        return None
    ratio, trace = _implied(some, Variable.BETA.factor, 1e-4)
    for density in (trace.values[Variable.RHO_IN_BETA], next(iter(some.inputs.values()))):
        if _is_explained(some, some.predict(Variable.BETA.factor.to(_from_neighbours(ratio, density)))):
            return with_fix("model", _OTHER_BETA.format(x=float(np.quantile(np.abs(ratio - 1), 0.99) * 100)), "beta")
    return None


def per_degree(observed: Observations) -> Finding | None:
    """The density is a straight line in temperature."""
    if observed.operation.name not in _ENDS:
        return None
    some = observed.subset(observed.without_pressure & (np.abs(_span(observed)) > _TELLING_DEGREES))
    if some.failed.sum() < _FEWEST:
        return None
    given, span = next(iter(some.inputs.values())), _span(some)
    slope = (some.values - given) / span
    if not np.median(slope) < 0:
        return None

    def straight(values: Floats, width: int, by_result: bool) -> Floats:
        own, density = (values - given) / span, values if by_result else given
        return given + span * (_by_bands(own, span, density, width) if width else _from_neighbours(own, density))

    for width, by_result in product((20, 10, 5, 0), (False, True)):
        # The standard's own curve is nearly straight too, so the answers must be far straighter than it is.
        left, curved = (np.abs(each - straight(each, width, by_result)) for each in (some.values, some.expected))
        is_straighter = np.nanmean(np.maximum(left - 2 * some.slack, 0)) < np.nanmean(curved) / 2
        if is_straighter and _is_explained(some, straight(some.values, width, by_result)):
            bands = _BANDS.format(width=width) if width else ""
            return with_fix("model", _PER_DEGREE.format(x=-float(np.median(slope)), bands=bands), "per degree")
    return None


def _by_bands(slope: Floats, span: Floats, density: Floats, width: float) -> Floats:
    """Each case's slope as the others in its band have it. A wide span shows it best."""
    band, predicted = np.floor(density / width + 1e-9), np.full(len(slope), np.nan)
    for each in np.unique(band):
        rows = np.flatnonzero(band == each)
        if len(rows) > 1:
            second, first = rows[np.argsort(np.abs(span[rows]), kind="stable")[-2:]]
            predicted[rows], predicted[first] = np.median(slope[rows]) if len(rows) > 4 else slope[first], slope[second]
    return predicted


def coarse_search(observed: Observations) -> Finding | None:
    """ρ15 comes from bisection or from fixed steps, which start at a constant or at the given density."""
    some = observed.sample(_SAMPLE)
    if not some.iterates or some.operation.is_lookup or some.step or len(some) < _FEWEST:
        return None
    shift, trace = _implied(some, Variable.RHO15.offset, 1e-3)
    reach = float(np.abs(shift).max())
    for origin in (0.0, next(iter(some.inputs.values()))):
        levels = np.unique(np.round(trace.values[Variable.RHO15] + shift - origin, 5))
        gaps = np.diff(levels)
        gaps = gaps[gaps > 1e-4]
        counts = gaps / gaps.min() if len(gaps) >= _FEWEST else np.array([0.5])
        if (np.abs(counts - np.round(counts)) < 0.02).mean() > 0.9 and HONEST / 100 < reach / 2 < gaps.min():
            return with_fix("iteration", _GRID.format(step=float(gaps.min())), "unfinished")
    return None
