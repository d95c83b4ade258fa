"""What can be said of an error whose cause is not known: its size, where it grows, and where there is none."""

from collections.abc import Iterator

import numpy as np

from conformance.diagnosis.observations import HONEST, Observations
from conformance.diagnosis.variant import STANDARD
from conformance.standards import Floats
from conformance.standards.model import PERCENT
from conformance.text import Text
from reference_impl.api_11_1 import T_60F

_UNIFORM = Text("The error is about {x} {unit} in every case", "Погрешность во всех точках около {x} {unit}")
_FITS_UNIFORM = Text(
    "The rounded answers fit an error of about {x} {unit} in every case",
    "Округлённые результаты отвечают погрешности около {x} {unit} во всех точках",
)
_SPANS = Text("The error runs from {low} to {high} {unit}", "Погрешность лежит в пределах от {low} до {high} {unit}")
_GROWS = Text(", and grows with {names}", " и растёт с увеличением {names}")
_FALLS = Text(", and grows as {name} falls", " и растёт с уменьшением {name}")
_RIGHT = Text("{text}; answers are right where {places}", "{text}; при {places} результаты верны")
_FEWEST = 4
_BASES = {"60 °F": T_60F, "15 °C": 15.0, "20 °C": 20.0}
_ALIKE = 0.4
"""The correlation of ranks from which an error is said to grow with something."""


def described_error(observed: Observations) -> Text:
    operation, errors = observed.operation, observed.values - observed.expected
    errors = np.where(np.abs(errors) < observed.tolerance / 100, 0.0, errors)
    percent = errors / np.abs(observed.expected) * 100
    shown, unit = (percent, PERCENT) if operation.relative else (errors, operation.unit)
    # The reading that is nearest to each answer may hide a part of an even error.
    for each in (errors, observed.values - observed.predict(STANDARD)):
        if uniform := _uniform(observed, each):
            return uniform
    text = _SPANS.format(low=_short(shown.min()), high=_short(shown.max()), unit=unit) + _trend(observed, shown)
    places = list(_right_at(observed))
    return _RIGHT.format(text=text, places=Text(" or ", " или ").join(places)) if places else text


def _uniform(observed: Observations, errors: Floats) -> Text | None:
    operation = observed.operation
    scales = ((1.0, operation.unit), (100 / np.abs(observed.expected), PERCENT))
    for scale, unit in scales[::-1] if operation.relative else scales:
        # What the answers allow it to be, given their rounding.
        low, high = np.max((errors - observed.slack) * scale), np.min((errors + observed.slack) * scale)
        noise = np.median(observed.tolerance * scale) * HONEST * 2
        if abs(low - high) < abs(low + high) / 20 + noise < abs(low + high) / 2:
            return (_FITS_UNIFORM if observed.step else _UNIFORM).format(x=_short((low + high) / 2), unit=unit)
    return None


def other_base(observed: Observations) -> str | None:
    """The temperature at which the calculator's correction vanishes, if that is a base and not the standard's."""
    operation, item = observed.operation, observed.operation.input_of("density")
    if not operation.uncorrected or not item or "t" not in observed.inputs or operation.is_lookup:
        return None
    near = observed.subset(observed.without_pressure & (np.abs(observed.inputs["t"] - 17.5) < 6))
    t, given = near.inputs["t"], operation.uncorrected(near.inputs)
    if len(np.unique(t.round(1))) < _FEWEST:
        return None

    def vanishes_at(values: Floats, base: float) -> bool:
        """The correction is then proportional to the distance from it, and roughly to 1/ρ²."""
        unit, correction = (t - base) * given / near.inputs[item.name] ** 2, values - given
        left = np.abs(correction - unit * (unit @ correction) / (unit @ unit))
        return bool(correction.any() and (left <= np.abs(correction) * 0.3 + near.slack + near.tolerance).all())

    bases = [name for name, base in _BASES.items() if vanishes_at(near.values, base)]
    return bases[0] if len(bases) == 1 and not vanishes_at(near.expected, _BASES[bases[0]]) else None


def _short(value: float) -> float:
    return float(f"{value:.2g}")


def _ranks(values: Floats) -> Floats:
    _, level, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[level])


def _measures(observed: Observations) -> Iterator[dict[str, Floats]]:
    """For each input: itself, and its distance from each value at which its correction vanishes."""
    for item in observed.operation.inputs:
        values = observed.inputs[item.name]
        ways = {f"|{item.name} − {neutral:.4g}|": np.abs(values - neutral) for neutral in item.neutral if neutral}
        if item.follows:
            ways[f"|{item.name} − {item.follows}|"] = np.abs(values - observed.inputs[item.follows])
        if np.ptp(values) > 0 and not item.choices:
            yield {item.name: values} | ways


def _trend(observed: Observations, errors: Floats) -> Text:
    size, trends = _ranks(np.abs(errors)), {}
    for ways in _measures(observed):
        alike = {name: float(np.nan_to_num(np.corrcoef(size, _ranks(values))[0, 1])) for name, values in ways.items()}
        best = max(alike, key=lambda name: abs(alike[name]))
        # Few cases are alike by chance.
        if abs(alike[best]) > max(_ALIKE, 3 / np.sqrt(len(errors))):
            trends[best] = alike[best]
    if growing := [Text.verbatim(name) for name, alike in trends.items() if alike > 0]:
        return _GROWS.format(names=Text(" and ", " и ").join(growing))
    return _FALLS.format(name=min(trends, key=trends.__getitem__)) if trends else Text.verbatim("")


def _right_at(observed: Observations) -> Iterator[Text]:
    is_right = observed.misfit(observed.expected) <= HONEST
    for item in observed.operation.inputs:
        for value in item.neutral:
            there = observed.inputs[item.name] == value
            if is_right[there].all() and is_right.mean() ** there.sum() < 1e-3:
                yield Text.verbatim("{name} = {x:.6g}").format(name=item.name, x=value)
