"""What R 50.2.076 and API MPMS 11.1 share: a standard for each class of product, over a wider range than the core's."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product as combinations

import numpy as np

from conformance.standards import density_formulas, factors
from conformance.standards import inputs as i
from conformance.standards.aims import Aims, Trap
from conformance.standards.columns import Columns, Floats, Mask, length
from conformance.standards.model import Definer, Input, Operation
from conformance.standards.relations import Relation
from conformance.text import Text
from reference_impl.api_11_1 import T_60F
from reference_impl.arrays import Values
from reference_impl.products import DENSITY_SLACK, Product

CLASS_NAMES = {
    "crude": Text("crude oil", "нефть"),
    "fuels": Text("fuels", "топлива"),
    "lubricants": Text("lubricants", "смазочные масла"),
}
GROUP_NAMES = {
    "crude oil": CLASS_NAMES["crude"],
    "gasolines": Text("gasolines", "бензины"),
    "transition": Text("between gasolines and jet fuels", "топлива между бензинами и керосинами"),
    "jet fuels": Text("jet fuels", "реактивные топлива"),
    "fuel oils": Text("diesel and fuel oils", "дизельные топлива и мазуты"),
    "lubricating oils": CLASS_NAMES["lubricants"],
}
State = tuple[Values, Values]

# No conversion moves its result by more than this for a change of 1 in its input density.
_STEEPEST = {"crude": 3.5, "fuels": 8.0, "lubricants": 1.5}
# Planned cases stay so far inside the ends, which a change of unit or of precision could otherwise push them past.
_INSIDE_DENSITY, _INSIDE_PRESSURE = 0.05, 0.0001
_COLD = -40.0
_PRESSURES = ("p", "p1", "p2")
_STATED_AT = {"rho15": 15.0, "rho20": 20.0, "rho60": T_60F}


def given_density(cases: Columns) -> tuple[str, State]:
    """The name of the density among the inputs, and the temperature and pressure at which it is given."""
    if "rho" in cases:
        return "rho", (cases["t1"], cases["p1"]) if "t1" in cases else (cases["t"], cases["p"])
    name = next(name for name in _STATED_AT if name in cases)
    return name, (_STATED_AT[name], 0.0)


def wanted_state(op: str, cases: Columns) -> State:
    """The temperature and pressure of the density that the operation finds."""
    if base := {"density_to_15": 15.0, "density_to_20": 20.0, "density_to_60f": T_60F}.get(op):
        return base, 0.0
    return (cases["t2"], cases["p2"]) if "t2" in cases else (cases["t"], cases["p"])


@dataclass(frozen=True)
class Scope:
    """The inputs of one class of product, and where its operations are defined and aimed."""

    product: Product
    other_borders: tuple[float, ...]
    """Where other documents change their constants, and so where a border gets misplaced."""

    def _ends(self, state: State, inside: float) -> tuple[Floats, Floats]:
        product = self.product
        return product.observed(product.low + inside, *state), product.observed(product.high - inside, *state)

    def defines(self, cases: Columns) -> Mask:
        """The base density lies in the range of the class."""
        name, state = given_density(cases)
        low, high = self._ends(state, -DENSITY_SLACK / 2)
        return (cases[name] >= low) & (cases[name] <= high)

    @property
    def _top_pressure(self) -> float:
        """A limit that is stated in another unit is not asked exactly."""
        top = self.product.pressures.high
        return top if top == round(top, 2) else round(top - _INSIDE_PRESSURE, 4)

    def _is_typed_base(self, name: str) -> bool:
        """The groups go by this very input, and are stated for it in kg/m³."""
        return name == self.product.base_name == "rho15"

    def _includes_low(self, name: str) -> bool:
        """A lower end is included, and is asked where single precision does not take it out of the range."""
        return self._is_typed_base(name) and float(np.float32(self.product.low)) >= self.product.low

    def is_clear(self, cases: Columns) -> Mask:
        """No input is so near a limit that a change of unit could take it beyond."""
        name, state = given_density(cases)
        low, high = self._ends(state, _INSIDE_DENSITY / 2)
        clear = (self._includes_low(name) | (cases[name] >= low)) & (cases[name] <= high)
        for name in cases.keys() & _PRESSURES:
            clear &= cases[name] <= self._top_pressure
        return clear

    def moved_inside(self, cases: Columns) -> Columns:
        """A density at an end of its range goes to the end that holds at its t and p; others keep their last digits."""
        moved = cases | {name: np.minimum(cases[name], self._top_pressure) for name in _PRESSURES if name in cases}
        name, state = given_density(moved)
        item, rho = self.inputs[name], cases[name]
        low, high = self._ends(state, _INSIDE_DENSITY)
        low = np.where(self._includes_low(name), item.low, np.ceil(np.round(low * 100, 4)) / 100)
        high = np.floor(np.round(high * 100, 4)) / 100
        if name == "rho":
            rho = np.where((rho < low - 1) & (rho > item.low), rho + 100 * np.ceil((low - rho) / 100), rho)
            rho = np.where((rho > high + 1) & (rho < item.high), rho - 100 * np.ceil((rho - high) / 100), rho)
        return moved | {name: np.clip(np.where(rho == cases[name], rho, np.round(rho, 10)), low, high)}

    def _density(self, item: Input, states: list[State]) -> Input:
        ends = np.array([self._ends(state, 0) for state in states])
        borders = self.product.borders
        beside = [border + side for border in borders for side in (-0.1, 0.1)]
        marks = np.array([*borders, *beside, *self.other_borders, 800, 900, 1000], dtype=np.float64)
        if item.stated_at is not None and item.name != "rho20":
            # Elsewhere the planner reads landmarks as base densities, and finds the densities that they give.
            marks = self.product.observed(marks, item.stated_at, 0)
        low, high = math.floor(round(ends.min() * 10, 5)) / 10, math.ceil(round(ends.max() * 10, 5)) / 10
        inside = sorted({round(float(mark), 4) for mark in marks if self.product.low < mark < self.product.high})
        jumps = borders if self._is_typed_base(item.name) else ()
        return replace(item, low=low, high=high, landmarks=tuple(inside), borders=jumps)

    @cached_property
    def inputs(self) -> dict[str, Input]:
        t_range, top = self.product.temperatures, self.product.pressures.high
        corners: list[State] = list(combinations((t_range.low, t_range.high), (0.0, top)))
        t_marks = (-20, 0, 15, T_60F, 20, 50, 100)
        items = [
            self._density(i.RHO, corners),
            *(self._density(item, [(_STATED_AT[item.name], 0.0)]) for item in (i.RHO15, i.RHO20, i.RHO60)),
            *(replace(item, low=t_range.low, high=t_range.high, landmarks=t_marks) for item in (i.T, i.T1, i.T2)),
            *(replace(item, high=round(top, 7)) for item in (i.P, i.P1, i.P2)),
        ]
        return {item.name: item for item in items}

    def _at_borders(self, name: str) -> list[Trap]:
        """Just below each border, and at it or just above, in the cold, where the groups differ enough to tell."""
        sides = (0, -0.1) if self._is_typed_base(name) else (0.2, -0.2)
        bases = np.array([border + side for side in sides for border in self.product.borders])
        given = self.product.observed(bases, _STATED_AT.get(name, _COLD), 0)
        return [{"density": round(float(rho), 2), "t": _COLD, "p": 0} for rho in given]

    def _traps(self, name: str) -> tuple[Trap, ...]:
        low, high = self.product.low, self.product.high
        return (
            {"t": 15, "p": 6.5},
            *self._at_borders(name),
            {"t": 20, "p": 8},
            {"t": 15.5556, "p": 0},
            {"density": round(low + 50), "t": -50, "p": 0},
            {"density": round(high - 100), "t": 150, "p": 10.3},
        )

    def aims(self, density: str, *, solved: bool = False, two_states: bool = False) -> Aims:
        """For an operation that is given the density of this name."""
        traps = self._traps(density) + (density_formulas.SECOND_STATE_TRAPS if two_states else ())
        return Aims(
            traps, self.product.observed if solved else None, moved_inside=self.moved_inside, is_clear=self.is_clear
        )

    def operations(self, define: Definer, lender: Text) -> list[Operation]:
        """Those of the core's formulas and factors that `define` has a clause for, over this class's ranges."""
        found = []
        for name, meaning, inputs, result, core_aims in density_formulas.FORMULAS:
            if name in define.clauses:
                own = tuple(replace(self.inputs[item.name], meaning=item.meaning) for item in inputs)
                aims = self.aims(own[0].name, solved=core_aims.density_at is not None, two_states=len(inputs) > 3)
                found.append(define(name, meaning, own, result, aims=aims, since=factors.SINCE))
        inputs = tuple((self.inputs | {"rho": replace(self.inputs["rho"], meaning=i.RHO1.meaning)}).values())
        of_mass = self.aims("rho", solved=True, two_states=True)
        found += factors.operations(define, lender, self.aims("rho15"), of_mass, inputs)
        return [replace(operation, defined=self.defines) for operation in found]

    @property
    def steepest(self) -> float:
        return _STEEPEST[self.product.name]

    @property
    def relations(self) -> tuple[Relation, ...]:
        return (*density_formulas.conversion_relations(self.steepest), *factors.RELATIONS)


def as_columns(state: State, like: Columns) -> tuple[Floats, Floats]:
    t, p = state
    return np.broadcast_to(t, length(like)), np.broadcast_to(p, length(like))
