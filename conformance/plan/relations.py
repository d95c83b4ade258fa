"""Round trips and identities between a calculator's operations."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from conformance.standards import Columns, Floats
from conformance.text import Text

# Over the whole range, no conversion moves its result by more than this for a change of 1 in its input density.
_STEEPEST = 1.25
# d(°API)/d(ρ60/60) = 141.5 / ρ60/60², at the lightest oil.
_API_SLOPE = 141.5 / 0.76**2


@dataclass(frozen=True)
class Leg:
    op: str
    inputs: Callable[[Columns, list[Floats]], Columns]
    """From the first leg's inputs and the answers so far."""


@dataclass(frozen=True)
class Relation:
    name: str
    kind: Literal["round-trip", "consistency"]
    statement: Text
    legs: tuple[Leg, ...]
    gap: Callable[[Columns, list[Floats]], Floats]
    """Zero for exact answers, in the unit of the last leg's result."""
    limit: Callable[[Columns, list[Floats]], Floats]
    """The largest gap that errors of these sizes in the legs can make."""
    start: Callable[[Columns], Columns] = dict
    """Adjusts the first leg's inputs."""

    @property
    def ops(self) -> list[str]:
        return list(dict.fromkeys(leg.op for leg in self.legs))


def _first(op: str) -> Leg:
    return Leg(op, lambda case, _: case)


def _all(case: Columns, value: float) -> Floats:
    return np.full_like(next(iter(case.values())), value)


def _round_trip(there: str, back: str, density: str) -> Relation:
    return Relation(
        f"{there}+{back}",
        "round-trip",
        Text("{back} undoes {there}", "{back} обращает {there}").format(there=there, back=back),
        (_first(there), Leg(back, lambda case, got: {"rho": got[0], "t": case["t"], "p": case["p"]})),
        gap=lambda case, got: got[1] - case[density],
        limit=lambda _, errors: _STEEPEST * errors[0] + errors[1],
    )


def _convert_to(base: int) -> Relation:
    return Relation(
        f"convert=density_to_{base}",
        "consistency",
        Text("convert to {t} °C equals density_to_{t}", "convert к {t} °C равно density_to_{t}").format(t=base),
        (
            _first("convert"),
            Leg(f"density_to_{base}", lambda case, _: {"rho": case["rho"], "t": case["t1"], "p": case["p1"]}),
        ),
        gap=lambda _, got: got[1] - got[0],
        limit=lambda _, errors: errors[0] + errors[1],
        start=lambda case: case | {"t2": _all(case, base), "p2": _all(case, 0)},
    )


def _two_steps(first: str, second: Leg, direct: str) -> Relation:
    return Relation(
        f"{first}+{second.op}={direct}",
        "consistency",
        Text("{first}, then {second}, equals {direct}", "{first}, затем {second} равно {direct}").format(
            first=first, second=second.op, direct=direct
        ),
        (_first(first), second, _first(direct)),
        gap=lambda _, got: got[2] - got[1],
        limit=lambda _, errors: _STEEPEST * errors[0] + errors[1] + errors[2],
    )


def _hydrometer(base: int) -> Relation:
    reduced = Leg(f"density_to_{base}", lambda case, got: {"rho": got[0], "t": case["t"], "p": _all(case, 0)})
    return _two_steps("hydrometer_density", reduced, f"hydrometer_to_{base}")


RELATIONS = (
    _round_trip("density_at", "density_to_15", "rho15"),
    _round_trip("density_from_20", "density_to_20", "rho20"),
    Relation(
        "convert+convert",
        "round-trip",
        Text("convert there and back returns the density", "convert туда и обратно возвращает исходную плотность"),
        (
            _first("convert"),
            Leg("convert", lambda c, got: {"rho": got[0], "t1": c["t2"], "p1": c["p2"], "t2": c["t1"], "p2": c["p1"]}),
        ),
        gap=lambda case, got: got[1] - case["rho"],
        limit=lambda _, errors: _STEEPEST * errors[0] + errors[1],
    ),
    _convert_to(15),
    _convert_to(20),
    _two_steps(
        "density_to_15",
        Leg("density_at", lambda case, got: {"rho15": got[0], "t": _all(case, 20), "p": _all(case, 0)}),
        "density_to_20",
    ),
    _hydrometer(15),
    _hydrometer(20),
    Relation(
        "relative_density=api_gravity",
        "consistency",
        Text("api_gravity follows from relative_density", "api_gravity следует из relative_density"),
        (_first("relative_density"), _first("api_gravity")),
        gap=lambda _, got: got[1] - (141.5 / got[0] - 131.5),
        limit=lambda _, errors: _API_SLOPE * errors[0] / (1 - np.minimum(errors[0], 0.75) / 0.76) + errors[1],
    ),
    Relation(
        "barrels=barrels_per_tonne",
        "consistency",
        Text(
            "barrels equals barrels_per_tonne times the mass", "barrels равно barrels_per_tonne, умноженному на массу"
        ),
        (_first("barrels"), Leg("barrels_per_tonne", lambda case, _: {"rho20": case["rho20"]})),
        gap=lambda case, got: got[1] - got[0] / case["mass"],
        limit=lambda case, errors: errors[0] / case["mass"] + errors[1],
    ),
    Relation(
        "compressibility_factor=equilibrium_volume",
        "consistency",
        Text(
            "equilibrium_volume follows from compressibility_factor",
            "equilibrium_volume следует из compressibility_factor",
        ),
        (
            _first("equilibrium_volume"),
            Leg("compressibility_factor", lambda case, _: {"rho15": case["rho15"], "t": case["t"]}),
        ),
        gap=lambda case, got: got[1] - (1 - case["volume"] / got[0]) / (case["p_kpa"] - case["pe_kpa"]),
        limit=lambda c, errors: _STEEPEST * errors[0] / c["volume"] / (c["p_kpa"] - c["pe_kpa"]) + errors[1],
        start=lambda case: case | {"p_kpa": np.maximum(case["p_kpa"], 1000.0), "pe_kpa": _all(case, 0)},
    ),
)
