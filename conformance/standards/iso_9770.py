"""ISO 9770:1989: the table of compressibility factors, and the volume at equilibrium pressure."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from conformance.standards import inputs as i
from conformance.standards.aims import Aims, Trap
from conformance.standards.columns import Columns, constant, mesh
from conformance.standards.gost_8_602 import STANDARD as GOST_8_602
from conformance.standards.model import UNITS, Definer, Input, Result, Standard
from conformance.standards.readings import Cell, Procedure
from conformance.standards.relations import STEEPEST, Leg, Relation, same_case
from conformance.standards.working import Working, rounded, step_of
from conformance.text import Text
from reference_impl import core, iso_9770, lookup

_RHO15 = replace(i.RHO15, low=638, high=1074, landmarks=(681, 760, 914, 934, 1000), node_step=2)
_T = replace(i.T, low=-30, high=90, decimals=2, landmarks=(0, 15, 20), node_step=0.25)
_P_KPA = Input(
    "p_kpa",
    Text("metering pressure", "давление при измерении"),
    "pressure_kpa",
    0,
    10300,
    0,
    (1, 101.325, 4902),
    neutral=(0,),
    symbol="Pm",
)
_PE_KPA = replace(
    _P_KPA, name="pe_kpa", meaning=Text("equilibrium pressure", "равновесное давление"), at_most="p_kpa", symbol="Pe"
)

# Ties of both parities and signs, in light oil, where one step of the table weighs most.
_TRAPS: tuple[Trap, ...] = (
    {"density": 641, "t": 81.5, "p_kpa": 10000, "pe_kpa": 0},
    {"density": 644, "t": -12.375},
    {"density": 640, "t": 88.125, "p_kpa": 10200, "pe_kpa": 50},
    {"density": 652, "t": -0.125},
    {"density": 647, "t": 15},
    {"density": 638.9, "t": 89.2, "p_kpa": 10100, "pe_kpa": 100},
    {"density": 660, "t": -7.7},
    {"t": 20, "pe_kpa": "p_kpa"},
)
_CLAUSES = {"compressibility_factor": "11.2.1.5.2M", "equilibrium_volume": "11.2.1.4M"}
_EXTRAPOLATED = Text(
    "this point is in the extrapolated region of ISO 9770, where its stated uncertainty may not hold.",
    "точка лежит в области экстраполяции ИСО 9770, где указанная в нём неопределённость может не обеспечиваться.",
)


def _factor_nodes() -> list[Columns]:
    return [mesh(**{item.name: lookup.grid(item.low, item.high, item.node_step or 1) for item in (_RHO15, _T)})]


def _volume_nodes() -> list[Columns]:
    [nodes] = _factor_nodes()
    return [
        {"volume": constant(nodes, 1000), **nodes, "p_kpa": constant(nodes, _P_KPA.high), "pe_kpa": constant(nodes, 0)}
    ]


def _cell(inputs: Columns) -> Cell:
    node = {"rho15": lookup.iso_node_density(inputs["rho15"]), "t": lookup.iso_node_temperature(inputs["t"])}
    return Cell("compressibility_factor", node, np.asarray(iso_9770.unrounded_factor(**node)))


def _factor(inputs: Columns, _: bool) -> list[Procedure]:
    return [Procedure([_cell(inputs)], np.asarray)]


def _volume(inputs: Columns, _: bool) -> list[Procedure]:
    finish = partial(core.equilibrium_volume, inputs["volume"], p_kpa=inputs["p_kpa"], pe_kpa=inputs["pe_kpa"])
    return [Procedure([_cell(inputs)], finish)]


def _cautions(inputs: Mapping[str, float]) -> list[Text]:
    return [_EXTRAPOLATED] if iso_9770.is_extrapolated(inputs["rho15"], inputs["t"], inputs.get("p_kpa", 0)) else []


define = Definer("iso-9770", iso_9770, _CLAUSES, borrowed_from=GOST_8_602.title)
_OPERATIONS = (
    define("compressibility_factor", Text("Compressibility factor F", "Коэффициент сжимаемости F"),
           (_RHO15, _T), Result("compressibility_kpa", 0.01, True, 1e-9),
           is_lookup=True, procedures=_factor, aims=Aims(_TRAPS, table_nodes=_factor_nodes),
           symbol="F", short_name=Text("compressibility factor", "коэффициент сжимаемости")),
    define("equilibrium_volume", Text("Volume at equilibrium pressure", "Объём при равновесном давлении"),
           (i.VOLUME, _RHO15, _T, _P_KPA, _PE_KPA), Result("volume", 0.01, True, 0.1),
           is_lookup=True, procedures=_volume, aims=Aims(_TRAPS, table_nodes=_volume_nodes),
           symbol="Ve", short_name=Text("equilibrium volume", "равновесный объём")),
)  # fmt: skip

_RELATIONS = (
    Relation(
        "compressibility_factor=equilibrium_volume",
        "consistency",
        Text(
            "equilibrium_volume follows from compressibility_factor",
            "equilibrium_volume следует из compressibility_factor",
        ),
        (
            same_case("equilibrium_volume"),
            Leg("compressibility_factor", lambda case, _: {"rho15": case["rho15"], "t": case["t"]}),
        ),
        gap=lambda case, got: got[1] - (1 - case["volume"] / got[0]) / (case["p_kpa"] - case["pe_kpa"]),
        limit=lambda c, errors: STEEPEST * errors[0] / c["volume"] / (c["p_kpa"] - c["pe_kpa"]) + errors[1],
        start=lambda case: case | {"p_kpa": np.maximum(case["p_kpa"], 1000.0), "pe_kpa": constant(case, 0)},
    ),
)


class _Working(Working):
    def compressibility_factor(self, rho15: float, t: float) -> float:
        step = partial(step_of, _CLAUSES["compressibility_factor"])
        terms = iso_9770.terms(rho15, t)
        self.note(
            step(1),
            "T",
            Text("t rounded to 0.25", "t с округлением до 0,25"),
            lookup.iso_node_temperature(t),
            UNITS["temperature"],
        )
        self.note(
            step(2),
            "RHO",
            Text("rho15 rounded to 2", "rho15 с округлением до 2"),
            lookup.iso_node_density(rho15),
            UNITS["density"],
        )
        self.note(step(3), "RHOSQR", rounded("(RHO / 1000)^2", 0.00001), terms.rhosqr)
        self.note(step(4), "TERM1", Text("a constant", "постоянная"), terms.term1)
        self.note(step(4), "TERM2", rounded("0.00021592·T", 0.00001), terms.term2)
        self.note(step(4), "TERM3", rounded("0.87096 / RHOSQR", 0.00001), terms.term3)
        self.note(step(4), "TERM4", rounded("0.0042092·T / RHOSQR", 0.00001), terms.term4)
        how = "exp(TERM1 + TERM2 + TERM3 + TERM4) / 1000000"
        self.note(step(4), "F", how, iso_9770.unrounded_factor(rho15, t), UNITS["compressibility_kpa"])
        last = Text("that, rounded to 0.001 / 1000000", "то же с округлением до 0,001 / 1000000")
        return self.note(step(4), "F", last, iso_9770.compressibility_factor(rho15, t), UNITS["compressibility_kpa"])

    def equilibrium_volume(self, volume: float, rho15: float, t: float, p_kpa: float, pe_kpa: float) -> float:
        result = core.equilibrium_volume(volume, self.compressibility_factor(rho15, t), p_kpa, pe_kpa)
        return self.note("11.2.1.4M", "Ve", "volume / [1 − F·(p_kpa − pe_kpa)]", result, UNITS["volume"])


STANDARD = Standard(
    id=define.standard,
    title=Text("ISO 9770:1989", "ИСО 9770:1989"),
    subject=Text("Compressibility factors for hydrocarbons", "Коэффициенты сжимаемости углеводородов"),
    operations=_OPERATIONS,
    relations=_RELATIONS,
    working=_Working,
    tables=iso_9770.TABLES,
    full_table=iso_9770.full_table,
    table_title=lambda table: Text(table.title, "коэффициент сжимаемости × 1 000 000, 1/кПа"),
    cautions=_cautions,
)
