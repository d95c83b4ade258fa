"""The correction factors, and the volume and mass that follow from them, in every document that has them."""

from collections.abc import Callable
from typing import Any

from conformance.standards import inputs as i
from conformance.standards.aims import Aims
from conformance.standards.columns import Columns, Floats, constant
from conformance.standards.model import UNITS, Definer, Input, Operation, Result
from conformance.standards.relations import Leg, Relation, same_case
from conformance.standards.working import Working
from conformance.text import Text

# Rounded to four places, a factor is as coarse for its tolerance as a density in tenths.
FACTOR = Result("factor", 0.00001, False, 0.0001)
_BETA15 = Result("expansion", 0.01, True, 1e-6)
_VOLUME = Result("volume", 0.01, True, 0.1)
_MASS = Result("mass", 0.01, True, 0.1)

SINCE = (1, 1)
FACTOR_NOTE = Text(
    "That of a correction factor is 0.01 kg/m³ at 1000 kg/m³.",
    "Допуск поправочного коэффициента отвечает 0,01 кг/м³ при плотности 1000 кг/м³.",
)
_AMOUNT_NOTE = Text(
    "That of a volume or a mass is the 0.01 % of the coefficients β and γ.",
    "Допуск объёма и массы принят равным допуску коэффициентов β и γ, 0,01 %.",
)
_DERIVED = Text("derived", "следствие")


def operations(
    define: Definer, lender: Text, direct: Aims, two_states: Aims, inputs: tuple[Input, ...] = ()
) -> list[Operation]:
    """With the tolerance of `lender`; `inputs` stand in for the usual ones of their names."""
    usual = (i.RHO15, i.T, i.P, i.RHO1, i.T1, i.P1, i.T2, i.P2)
    rho15, t, p, *observed = ({item.name: item for item in inputs}.get(each.name, each) for each in usual)
    factor: dict[str, Any] = {"since": SINCE, "aims": direct, "borrowed_from": lender, "tolerance_note": FACTOR_NOTE}
    amount = factor | {"tolerance_note": _AMOUNT_NOTE, "derived": True}
    return [
        define("ctl", Text("Temperature factor Kt (CTL, VCF)", "Поправочный коэффициент на температуру Kt (CTL, VCF)"),
               (rho15, t), FACTOR, **factor),
        define("cpl", Text("Pressure factor Kp (CPL)", "Поправочный коэффициент на давление Kp (CPL)"),
               (rho15, t, p), FACTOR, **factor),
        define("ctpl", Text("Combined factor Kt·Kp (CTPL)", "Общий поправочный коэффициент Kt·Kp (CTPL)"),
               (rho15, t, p), FACTOR, **factor),
        *([define("expansion_15", Text("Expansion coefficient β15", "Коэффициент объёмного расширения β15"),
                  (rho15,), _BETA15, since=SINCE, aims=direct)] if "expansion_15" in define.clauses else []),
        define("volume_to_15", Text("Volume reduced to 15 °C", "Приведение объёма к 15 °C"),
               (i.VOLUME, rho15, t, p), _VOLUME, **amount),
        define("gross_mass", Text("Gross mass from volume and density", "Масса брутто по объёму и плотности"),
               (i.VOLUME_AT_2, *observed), _MASS, **amount | {"aims": two_states},
               uncorrected=lambda case: case["volume"] * case["rho"] / 1000),
    ]  # fmt: skip


def _only(op: str, *names: str) -> Leg:
    return Leg(op, lambda case, _: {name: case[name] for name in names})


def _scaled(product: str, factor: Leg, multiplier: Callable[[Columns], Floats], statement: Text) -> Relation:
    """The first operation's result is the second's times something that the case gives."""
    return Relation(
        f"{product}={factor.op}",
        "consistency",
        statement.format(product=product, factor=factor.op),
        (same_case(product), factor),
        gap=lambda case, got: got[1] - got[0] / multiplier(case),
        limit=lambda case, errors: errors[0] / multiplier(case) + errors[1],
    )


def factor_relations(density: str, base: str, ctl: str, cpl: str, ctpl: str) -> tuple[Relation, ...]:
    """Between the operations of these names, which take the density `base`."""
    times_density = Text(
        "{product} equals the base density times {factor}",
        "{product} равно плотности при стандартных условиях, умноженной на {factor}",
    )
    return (
        Relation(
            f"{ctpl}={ctl}*{cpl}",
            "consistency",
            Text("{ctpl} equals {ctl} times {cpl}", "{ctpl} равно произведению {ctl} и {cpl}").format(
                ctpl=ctpl, ctl=ctl, cpl=cpl
            ),
            (same_case(cpl), _only(ctl, base, "t"), same_case(ctpl)),
            gap=lambda _, got: got[2] - got[0] * got[1],
            # Neither factor exceeds 1.2 in any range.
            limit=lambda _, errors: 1.2 * (errors[0] + errors[1]) + errors[0] * errors[1] + errors[2],
        ),
        _scaled(density, same_case(ctpl), lambda case: case[base], times_density),
        Relation(
            f"{density}={ctl}",
            "consistency",
            Text("at zero pressure, ", "при нулевом давлении ") + times_density.format(product=density, factor=ctl),
            (same_case(density), _only(ctl, base, "t")),
            gap=lambda case, got: got[1] - got[0] / case[base],
            limit=lambda case, errors: errors[0] / case[base] + errors[1],
            start=lambda case: case | {"p": constant(case, 0)},
        ),
    )


_TIMES_VOLUME = Text("{product} equals the volume times {factor}", "{product} равно объёму, умноженному на {factor}")
RELATIONS = (
    *factor_relations("density_at", "rho15", "ctl", "cpl", "ctpl"),
    _scaled("volume_to_15", _only("ctpl", "rho15", "t", "p"), lambda case: case["volume"], _TIMES_VOLUME),
    _scaled(
        "gross_mass", _only("convert", "rho", "t1", "p1", "t2", "p2"), lambda case: case["volume"] / 1000, _TIMES_VOLUME
    ),
)
EXPANSION_RELATION = Relation(
    "expansion=expansion_15",
    "consistency",
    Text("expansion at 15 °C equals expansion_15", "expansion при 15 °C равно expansion_15"),
    (same_case("expansion"), _only("expansion_15", "rho15")),
    gap=lambda _, got: got[1] - got[0],
    limit=lambda _, errors: errors[0] + errors[1],
    start=lambda case: case | {"t": constant(case, 15)},
)


class AmountWorking(Working):
    """The steps of the derived operations, after those of the document's own."""

    def ctpl(self, rho15: float, t: float, p: float) -> float:
        raise NotImplementedError

    def convert(self, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        raise NotImplementedError

    def volume_to_15(self, volume: float, rho15: float, t: float, p: float) -> float:
        factor = self.ctpl(rho15, t, p)
        return self.note(_DERIVED, "V15", f"V·{self.steps[-1].symbol.en}", volume * factor, UNITS["volume"])

    def gross_mass(self, volume: float, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        return self.note(_DERIVED, "M", "V·ρ / 1000", volume * self.convert(rho, t1, p1, t2, p2) / 1000, UNITS["mass"])
