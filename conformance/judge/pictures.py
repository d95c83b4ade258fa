"""Errors gathered into bins, so that a report's pictures have the same size for any number of cases."""

import numpy as np

from conformance.data.checks import ErrorMap, ErrorProfile
from conformance.judge.cases import Judged
from conformance.standards import Floats, Indexes, Input

_MAP_BINS = (22, 16)
_PROFILE_BINS = 32
_PEAK_BINS = 8
# Fewer cases get coarser bins, so that a picture is not mostly holes.
_FEW_CASES = 3000


def error_map(judged: Judged) -> ErrorMap | None:
    """Over density and temperature, if the operation has both."""
    x, y = judged.operation.input_of("density"), judged.operation.input_of("temperature")
    if not (x and y and len(judged.values)):
        return None
    columns, rows = (bins if len(judged.values) > _FEW_CASES else bins // 2 for bins in _MAP_BINS)
    cell = _bins(judged, y, rows) * columns + _bins(judged, x, columns)
    used = np.full(rows * columns, np.nan)
    np.fmax.at(used, cell, judged.limit_used)
    return ErrorMap(
        x=x.name,
        y=y.name,
        x_range=_range(x),
        y_range=_range(y),
        limit_used=[_listed(row) for row in used.reshape(rows, columns)],
        failed=[divmod(place, columns) for place in np.flatnonzero(np.bincount(cell[judged.failed])).tolist()],
    )


def error_profiles(judged: Judged, errors: Floats) -> list[ErrorProfile]:
    """Against pressure; and, where there is no map, against the first input."""
    along = [judged.operation.input_of("pressure") or judged.operation.input_of("pressure_kpa")]
    if not (judged.operation.input_of("density") and judged.operation.input_of("temperature")):
        along.append(judged.operation.inputs[0])
    profiles = []
    for item in filter(None, along if judged.answered.any() else []):
        bins = _bins(judged, item, _PROFILE_BINS)
        lowest, highest = np.full(_PROFILE_BINS, np.nan), np.full(_PROFILE_BINS, np.nan)
        np.fmin.at(lowest, bins, errors)
        np.fmax.at(highest, bins, errors)
        profiles.append(
            ErrorProfile(input=item.name, range=_range(item), lowest=_listed(lowest), highest=_listed(highest))
        )
    return profiles


def failure_peaks(judged: Judged) -> dict[str, list[float]]:
    failures = judged.subset(judged.failed & judged.answered)
    peaks = {item: np.zeros(_PEAK_BINS) for item in judged.operation.inputs if len(failures.values)}
    for item, highest in peaks.items():
        np.maximum.at(highest, _bins(failures, item, _PEAK_BINS), failures.limit_used)
    return {item.name: highest.tolist() for item, highest in peaks.items()}


def _range(item: Input) -> tuple[float, float]:
    return float(item.low), float(item.high)


def _bins(judged: Judged, item: Input, count: int) -> Indexes:
    # Through single precision, so that last bits cannot move a case into the next bin.
    share = (judged.inputs[item.name].astype(np.float32).astype(np.float64) - item.low) / (item.high - item.low)
    return np.clip((share * count).astype(np.intp), 0, count - 1)


def _listed(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else float(f"{value:.3g}") for value in values]
