"""The formulas that GOST 8.602 and GOST R 8.610 share: their operations, relations and steps."""

from collections.abc import Callable, Mapping

from conformance.standards import factors
from conformance.standards import inputs as i
from conformance.standards.aims import Aims, Trap
from conformance.standards.columns import constant
from conformance.standards.model import UNITS, Definer, Input, Operation, Result
from conformance.standards.relations import STEEPEST, Leg, Relation, same_case
from conformance.standards.working import formula
from conformance.text import Text
from reference_impl import core
from reference_impl.arrays import Values

DENSITY = Result("density", 0.01, False, 0.1)
BETA = Result("expansion", 0.01, True, 1e-6)
GAMMA = Result("compressibility", 0.01, True, 1e-6)
_HYDROMETER = (i.READING, i.T, i.T_CAL)

# Shortcuts at and beside the base temperatures and no pressure, and the gaps between other products' density bands.
# Two near twins in a row expose a cache with a coarse key.
_CONVERSION_TRAPS: tuple[Trap, ...] = (
    {"t": 15, "p": 6.5, "t_cal": 20},
    {"t": 20, "p": 8, "t_cal": 15},
    {"density": 770.2, "t": 15, "p": 0},
    {"density": 787.7, "t": 20, "p": 0},
    {"density": 787.9, "t": 20.3, "p": 0.05},
    {"density": 838.4, "t": 15.04, "p": 0.4},
)
SECOND_STATE_TRAPS: tuple[Trap, ...] = (
    {"t2": "t1", "p1": 2, "p2": 7},
    {"t1": 15, "t2": 20, "p1": 0, "p2": 0},
    {"t1": 24.5, "t2": 20, "p1": 4.5, "p2": 0.05},
)

_APPROXIMATION = Text("approximation {n}, with β15 = {beta:.9f}", "приближение {n} при β15 = {beta:.9f}")
_WITH_GAMMA = Text(" and γt = {gamma:.9f}", " и γt = {gamma:.9f}")
_SOLVED = Text("formula (1) solved to convergence", "решение уравнения (1), итерации до сходимости")

DIRECT = Aims(_CONVERSION_TRAPS)
_SOLVED_AIMS = Aims(_CONVERSION_TRAPS, core.density_at)
TWO_STATES = Aims(_CONVERSION_TRAPS + SECOND_STATE_TRAPS, core.density_at)
FORMULAS: tuple[tuple[str, Text, tuple[Input, ...], Result, Aims], ...] = (
    ("density_at", Text("Density at t and p from ρ15", "Плотность при t и p по ρ15"),
     (i.RHO15, i.T, i.P), DENSITY, DIRECT),
    ("density_to_15", Text("Density reduced to 15 °C", "Приведение плотности к 15 °C"),
     (i.RHO, i.T, i.P), DENSITY, _SOLVED_AIMS),
    ("density_to_20", Text("Density reduced to 20 °C", "Приведение плотности к 20 °C"),
     (i.RHO, i.T, i.P), DENSITY, _SOLVED_AIMS),
    ("density_from_20", Text("Density at t and p from ρ20", "Плотность при t и p по ρ20"),
     (i.RHO20, i.T, i.P), DENSITY, _SOLVED_AIMS),
    ("convert", Text("Density at t2 and p2, by way of ρ15", "Пересчёт плотности к t2 и p2 через ρ15"),
     (i.RHO1, i.T1, i.P1, i.T2, i.P2), DENSITY, TWO_STATES),
    ("convert_linear", Text("Density at t2 and p2 by formula (8)", "Пересчёт плотности по формуле (8)"),
     (i.RHO1, i.T1, i.P1, i.T2_NEAR, i.P2_NEAR), DENSITY, TWO_STATES),
    ("expansion", Text("Expansion coefficient βt", "Коэффициент объёмного расширения βt"),
     (i.RHO15, i.T), BETA, DIRECT),
    ("compressibility", Text("Compressibility coefficient γt", "Коэффициент сжимаемости γt"),
     (i.RHO15, i.T), GAMMA, DIRECT),
    ("hydrometer_density", Text("Density at t from a hydrometer", "Плотность при t по ареометру"),
     _HYDROMETER, DENSITY, _SOLVED_AIMS),
    ("hydrometer_to_15", Text("Density at 15 °C from a hydrometer", "Плотность при 15 °C по ареометру"),
     _HYDROMETER, DENSITY, _SOLVED_AIMS),
    ("hydrometer_to_20", Text("Density at 20 °C from a hydrometer", "Плотность при 20 °C по ареометру"),
     _HYDROMETER, DENSITY, _SOLVED_AIMS),
)  # fmt: skip


def operations(define: Definer) -> list[Operation]:
    return [define(name, meaning, inputs, result, aims=aims) for name, meaning, inputs, result, aims in FORMULAS]


def round_trip(there: str, back: str, density: str, steepest: float) -> Relation:
    return Relation(
        f"{there}+{back}",
        "round-trip",
        Text("{back} undoes {there}", "{back} обращает {there}").format(there=there, back=back),
        (same_case(there), Leg(back, lambda case, got: {"rho": got[0], "t": case["t"], "p": case["p"]})),
        gap=lambda case, got: got[1] - case[density],
        limit=lambda _, errors: steepest * errors[0] + errors[1],
    )


def _convert_to(base: int) -> Relation:
    return Relation(
        f"convert=density_to_{base}",
        "consistency",
        Text("convert to {t} °C equals density_to_{t}", "convert к {t} °C равно density_to_{t}").format(t=base),
        (
            same_case("convert"),
            Leg(f"density_to_{base}", lambda case, _: {"rho": case["rho"], "t": case["t1"], "p": case["p1"]}),
        ),
        gap=lambda _, got: got[1] - got[0],
        limit=lambda _, errors: errors[0] + errors[1],
        start=lambda case: case | {"t2": constant(case, base), "p2": constant(case, 0)},
    )


def _two_steps(first: str, second: Leg, direct: str) -> Relation:
    return Relation(
        f"{first}+{second.op}={direct}",
        "consistency",
        Text("{first}, then {second}, equals {direct}", "{first}, затем {second} равно {direct}").format(
            first=first, second=second.op, direct=direct
        ),
        (same_case(first), second, same_case(direct)),
        gap=lambda _, got: got[2] - got[1],
        limit=lambda _, errors: STEEPEST * errors[0] + errors[1] + errors[2],
    )


def _hydrometer(base: int) -> Relation:
    reduced = Leg(f"density_to_{base}", lambda case, got: {"rho": got[0], "t": case["t"], "p": constant(case, 0)})
    return _two_steps("hydrometer_density", reduced, f"hydrometer_to_{base}")


def conversion_relations(steepest: float) -> tuple[Relation, ...]:
    """For a range in which a change of 1 in an input density moves no result by more than `steepest`."""
    back = Leg("convert", lambda c, got: {"rho": got[0], "t1": c["t2"], "p1": c["p2"], "t2": c["t1"], "p2": c["p1"]})
    at_20 = Leg("density_at", lambda case, got: {"rho15": got[0], "t": constant(case, 20), "p": constant(case, 0)})
    return (
        round_trip("density_at", "density_to_15", "rho15", steepest),
        round_trip("density_from_20", "density_to_20", "rho20", steepest),
        Relation(
            "convert+convert",
            "round-trip",
            Text("convert there and back returns the density", "convert туда и обратно возвращает исходную плотность"),
            (same_case("convert"), back),
            gap=lambda case, got: got[1] - case["rho"],
            limit=lambda _, errors: steepest * errors[0] + errors[1],
        ),
        _convert_to(15),
        _convert_to(20),
        _two_steps("density_to_15", at_20, "density_to_20"),
    )


RELATIONS = (
    *conversion_relations(STEEPEST),
    _hydrometer(15),
    _hydrometer(20),
    *factors.RELATIONS,
    factors.EXPANSION_RELATION,
)


class FormulaWorking(factors.AmountWorking):
    clauses: Mapping[str, str | Text]
    """Where the document gives each symbol."""
    glass_at_15: str
    glass_factor: Callable[[float, float], Values]

    def expansion_15(self, rho15: float) -> float:
        return self.note(
            self.clauses["β15"], "β15", "613.97226 / ρ15^2", core.expansion_at_15(rho15), UNITS["expansion"]
        )

    def expansion(self, rho15: float, t: float) -> float:
        beta = core.expansion_from(self.expansion_15(rho15), t)
        return self.note(self.clauses["βt"], "βt", formula("β15 + 1.6·β15^2·(t − 15)", t=t), beta, UNITS["expansion"])

    def compressibility(self, rho15: float, t: float) -> float:
        how = formula("0.001·exp(−1.6208 + 0.00021592·t + (870960 + 4209.2·t) / ρ15^2)", t=t)
        return self.note(self.clauses["γt"], "γt", how, core.compressibility(rho15, t), UNITS["compressibility"])

    def ctl(self, rho15: float, t: float) -> float:
        kt = core.temperature_factor(self.expansion_15(rho15), t)
        return self.note(self.clauses["Kt"], "Kt", formula("exp{−β15·(t − 15)·[1 + 0.8·β15·(t − 15)]}", t=t), kt)

    def cpl(self, rho15: float, t: float, p: float) -> float:
        kp = core.pressure_factor(self.compressibility(rho15, t), p)
        return self.note(self.clauses["Kp"], "Kp", formula("1 / (1 − γt·p)", p=p), kp)

    def ctpl(self, rho15: float, t: float, p: float) -> float:
        return self.note(self.clauses["ρ"], "CTPL", "Kt·Kp", self.ctl(rho15, t) * self.cpl(rho15, t, p))

    def density_at(self, rho15: float, t: float, p: float, symbol: str = "ρ") -> float:
        rho = rho15 * self.ctl(rho15, t) * (self.cpl(rho15, t, p) if p else 1)
        return self.note(self.clauses["ρ"], symbol, "ρ15·Kt·Kp" if p else "ρ15·Kt", rho, UNITS["density"])

    def density_to_15(self, rho: float, t: float, p: float) -> float:
        approximations = list(core.approximations(rho, t, p))
        # Far outside the standard's range they may never settle, and then explain nothing.
        for count, found in enumerate(approximations if approximations[-1].settled else [], start=1):
            how = _APPROXIMATION.format(n=count, beta=float(found.beta15))
            if p:
                how += _WITH_GAMMA.format(gamma=float(found.gamma))
            self.note("4.5", "ρ15", how, found.rho15, UNITS["density"])
        return self.note("4.5", "ρ15", _SOLVED, core.solve_rho15(rho, t, p), UNITS["density"])

    def density_to_20(self, rho: float, t: float, p: float) -> float:
        return self.density_at(self.density_to_15(rho, t, p), 20, 0, "ρ20")

    def density_from_20(self, rho20: float, t: float, p: float) -> float:
        return self.convert(rho20, 20, 0, t, p)

    def convert(self, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        return self.density_at(self.density_to_15(rho, t1, p1), t2, p2)

    def _linear_step(self, *values: float) -> float:
        how = "ρ1 / {[1 + βt·(t2 − t1)]·[1 − γt·(p2 − p1)]}"
        return self.note(self.clauses["step"], "ρ", how, core.linear_step(*values), UNITS["density"])

    def convert_linear(self, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        rho15 = self.density_to_15(rho, t1, p1)
        return self._linear_step(rho, t1, p1, t2, p2, self.expansion(rho15, t1), self.compressibility(rho15, t1))

    def hydrometer_density(self, reading: float, t: float, t_cal: float) -> float:
        how = self.glass_at_15 if t_cal == 15 else "1 − 0.000025·(t − 20)"
        glass = self.note(self.clauses[f"K{t_cal:g}"], "K", how, self.glass_factor(t, t_cal))
        return self.note(self.clauses["ρt"], "ρt", Text("reading·K", "показание·K"), reading * glass, UNITS["density"])

    def hydrometer_to_15(self, reading: float, t: float, t_cal: float) -> float:
        return self.density_to_15(self.hydrometer_density(reading, t, t_cal), t, 0)

    def hydrometer_to_20(self, reading: float, t: float, t_cal: float) -> float:
        return self.density_to_20(self.hydrometer_density(reading, t, t_cal), t, 0)
