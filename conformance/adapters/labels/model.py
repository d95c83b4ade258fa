"""A label's meaning, and the inputs and results that it may stand for."""

from dataclasses import dataclass
from typing import Literal

Measure = Literal[
    "density", "temperature", "pressure", "volume", "mass", "expansion", "compressibility",
    "ctl", "cpl", "ctpl", "barrels_per_tonne",
]  # fmt: skip
State = Literal["observed", "15", "20", "60f", "base", "converted"]
"""The conditions of a density, volume or factor. "base" is a standard temperature that is not named, and "converted"
is other working conditions, such as the meter's."""
Place = Literal["densitometer", "meter", "prover", "laboratory", "tank"]
Mark = Literal[
    "hydrometer", "calibration", "equilibrium", "gross", "net", "result", "foreign", "meter_factor", "vcf",
    "correction",
]  # fmt: skip
"""The "foreign" is another thing of the same quantity: a difference, a limit, the air's temperature, water's mass.
A "vcf" is given as ctpl, and may as well be ctl. A "correction" is an instrument's, to be added to its reading."""

_DENSITY_INPUTS: dict[State | None, tuple[str, ...]] = {
    "15": ("rho15",),
    "20": ("rho20",),
    "60f": ("rho60",),
    "base": ("rho15", "rho20", "rho60"),
    "converted": (),
}
_DENSITY_RESULTS: dict[State | None, tuple[str, ...]] = {
    "15": ("density_to_15", "hydrometer_to_15", "density_20_to_15"),
    "20": ("density_to_20", "hydrometer_to_20"),
    "60f": ("density_to_60f",),
    "base": ("density_to_15", "density_to_20", "density_to_60f"),
    "converted": ("convert", "density_at", "density_from_20", "density_from_60f"),
}
_WORKING_DENSITY = ("density_at", "density_from_20", "density_from_60f", "convert", "hydrometer_density")
_TRADE_UNITS = {"°API": ("api_gravity",), "SG": ("relative_density",)}


@dataclass(frozen=True)
class Label:
    """Only what the words state: None or empty where they are silent."""

    quantity: Measure | None = None
    state: State | None = None
    at: float | None = None
    """Of a density: the temperature in °C that it names, if that is no base."""
    place: Place | None = None
    step: Literal[1, 2] | None = None
    """Before or after a conversion: "t1", "конечная температура"."""
    unit: str = ""
    """As `parse_unit` and manifests take it. One that they do not know, such as "mmHg", is given all the same."""
    absolute: bool = False
    """Of a pressure. `unit`, if there is one, says so too."""
    marks: frozenset[Mark] = frozenset()
    rest: tuple[str, ...] = ()
    """The words that were not understood, as `skeleton` spells them."""

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs that it may be, the likeliest first."""
        if "foreign" in self.marks:
            return ()
        if self.quantity == "density":
            if self.marks >= {"hydrometer", "calibration"}:
                return ("reading",)
            if self.state in _DENSITY_INPUTS:
                return _DENSITY_INPUTS[self.state]
            return ("reading",) if "hydrometer" in self.marks else ("rho",)
        if self.quantity == "temperature":
            return ("t_cal",) if "calibration" in self.marks else self._of_conditions("t", "t_f")
        if self.quantity == "pressure":
            return ("pe_kpa",) if "equilibrium" in self.marks else self._of_conditions("p", "p_kpa")
        if self.quantity == "volume" and self.state in (None, "observed") and "net" not in self.marks:
            return ("volume",)
        return ("mass",) if self.quantity == "mass" else ()

    def _of_conditions(self, name: str, other_unit: str) -> tuple[str, ...]:
        if self.state in ("15", "20", "60f", "base"):
            return ()
        if self.step:
            return (f"{name}{self.step}", name)
        steps = {"densitometer": "1", "laboratory": "1", None: "12"}.get(self.place, "2")
        return (name, *(name + step for step in steps), other_unit)

    @property
    def results(self) -> tuple[str, ...]:
        """The names of the operations whose result it may be, the likeliest first."""
        if self.quantity is None or self.marks & {"foreign", "net"}:
            return ()
        if self.quantity == "density":
            trade = _TRADE_UNITS.get(self.unit, ()) if self.state in (None, "60f") else ()
            return (*_DENSITY_RESULTS.get(self.state, _WORKING_DENSITY), *trade)
        if self.quantity in ("ctl", "cpl", "ctpl"):
            on_15, on_60 = self.quantity, f"{self.quantity}_60f"
            named = {"15": (on_15,), "60f": (on_60,), "20": ()}.get(self.state or "", (on_15, on_60))
            return (*named, *(name.replace("ctpl", "ctl") for name in named if "vcf" in self.marks))
        if self.quantity == "volume":
            return ("volume_to_15",) if self.state in ("15", "base") else ("barrels",) if self.unit == "bbl" else ()
        if self.quantity == "expansion":
            return ("expansion_15",) if self.state == "15" else () if self.state == "20" else ("expansion",)
        return {
            "mass": ("gross_mass",),
            "compressibility": ("compressibility", "compressibility_factor"),
            "barrels_per_tonne": ("barrels_per_tonne",),
        }.get(self.quantity, ())
