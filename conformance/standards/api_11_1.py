"""API MPMS 11.1-2004 (ASTM D1250-04), as reconstructed: three classes of product, on 15 °C, 20 °C and 60 °F."""

from dataclasses import replace
from functools import partial
from math import isclose
from typing import Any

import numpy as np

from conformance.standards import factors
from conformance.standards.columns import Columns, Floats
from conformance.standards.density_formulas import DENSITY, round_trip
from conformance.standards.gost_8_602 import STANDARD as GOST_8_602
from conformance.standards.model import UNITS, Definer, Operation, Reconstruction, Standard
from conformance.standards.product_classes import CLASS_NAMES, GROUP_NAMES, Scope, State, given_density, wanted_state
from conformance.standards.readings import Procedure
from conformance.standards.working import formula
from conformance.text import Text
from reference_impl import api_11_1, r_50_2_076
from reference_impl.api_11_1 import MPA_PER_PSI, T_60F, ProductClass

_FAMILY = "api-11.1"
_TITLE = Text.verbatim("API MPMS 11.1-2004")
_RECONSTRUCTED = Reconstruction(
    source=Text(
        "The text was not available. The calculation is reconstructed from five public sources, and "
        "reproduces the worked examples of the standard as two or more public test suites quote them.",
        "Текст документа был недоступен. Расчёт восстановлен по пяти открытым источникам и воспроизводит примеры "
        "стандарта, приведённые не менее чем в двух открытых наборах тестов.",
    ),
    unknown=Text(
        "No tolerance for software was seen, so the tolerances are borrowed. It is not known where CTPL must be "
        "rounded to five places before it is used, so both ways pass.",
        "Допуск для программ неизвестен, поэтому допуски заимствованы. Неизвестно, в каких случаях CTPL перед "
        "применением округляется до пяти знаков, поэтому принимаются оба способа.",
    ),
)
_CLAUSES = {
    "density_at": "11.1.7.1", "density_to_15": "11.1.7.2", "density_to_20": "11.1.7.2", "density_from_20": "11.1.7.1",
    "convert": "11.1.7.2, 11.1.7.1", "ctl": "11.1.7.1", "cpl": "11.1.7.1", "ctpl": "11.1.7.1",
    "volume_to_15": "11.1.7.1", "gross_mass": "11.1.7.2, 11.1.7.1", "density_to_60f": "11.1.6.2",
    "density_from_60f": "11.1.6.1", "ctl_60f": "11.1.6.1", "cpl_60f": "11.1.6.1", "ctpl_60f": "11.1.6.1",
}  # fmt: skip
# Those of R 50.2.076, and of the metric tables of 1980.
_OTHER_BORDERS = (*r_50_2_076.fuels.borders, 770.0, 778.0, 839.0)
_FACTOR_DECIMALS = 5
# Single precision moves a factor by less than this, and so may round it the other way.
_NEAR_TIE = 4e-7


def _rounded_ctpl(product: ProductClass, rho60: Floats, base: float, state: State) -> list[Floats]:
    factor = product.observed(rho60, *state) / product.observed(rho60, base, 0)
    return [np.round(factor + side, _FACTOR_DECIMALS) for side in (-_NEAR_TIE, _NEAR_TIE)]


def _readings(product: ProductClass, op: str, cases: Columns, _: bool) -> list[Procedure]:
    """With CTPL unrounded, and then rounded on the way to and from each base that the operation may go through."""
    name, given = given_density(cases)
    rho, wanted = cases[name], wanted_state(op, cases)
    rho60 = product.solve(rho, *given)
    found = [np.asarray(getattr(product, op)(**cases))]
    for base in (T_60F,) if "60f" in op else (15.0, 20.0, T_60F) if "20" in op or "t2" in cases else (15.0, T_60F):
        for there in _rounded_ctpl(product, rho60, base, given):
            # The next factor is found from the density so rounded, whose ρ60 has moved in proportion.
            at_base = rho / there
            moved = rho60 * at_base / product.observed(rho60, base, 0)
            found += [at_base * back for back in _rounded_ctpl(product, moved, base, wanted)]
    return [Procedure([], partial(np.asarray, values)) for values in found]


def _on_60f(define: Definer, scope: Scope) -> list[Operation]:
    rho, rho60, p = (scope.inputs[name] for name in ("rho", "rho60", "p"))
    t = replace(scope.inputs["t"], neutral=(T_60F,))
    direct: dict[str, Any] = {"since": factors.SINCE, "aims": scope.aims("rho60"), "defined": scope.defines}
    factor = direct | {"tolerance_note": factors.FACTOR_NOTE}
    return [
        define("density_to_60f", Text("Density reduced to 60 °F", "Приведение плотности к 60 °F"),
               (rho, t, p), DENSITY, **direct | {"aims": scope.aims("rho", solved=True)},
               symbol="ρ60", short_name=Text("density to 60 °F", "приведение к 60 °F")),
        define("density_from_60f", Text("Density at t and p from ρ60", "Плотность при t и p по ρ60"),
               (rho60, t, p), DENSITY, **direct, symbol="ρ", short_name=Text("density from ρ60", "плотность по ρ60")),
        define("ctl_60f", Text("Temperature factor CTL from 60 °F", "Поправочный коэффициент CTL от 60 °F"),
               (rho60, t), factors.FACTOR, **factor, symbol="CTL60", short_name=Text("CTL from 60 °F", "CTL от 60 °F")),
        define("cpl_60f", Text("Pressure factor CPL from ρ60", "Поправочный коэффициент CPL по ρ60"),
               (rho60, t, p), factors.FACTOR, **factor, symbol="CPL60", short_name=Text("CPL from ρ60", "CPL по ρ60")),
        define("ctpl_60f", Text("Combined factor CTPL from 60 °F", "Общий поправочный коэффициент CTPL от 60 °F"),
               (rho60, t, p), factors.FACTOR, **factor,
               symbol="CTPL60", short_name=Text("CTPL from 60 °F", "CTPL от 60 °F")),
    ]  # fmt: skip


class _Working(factors.AmountWorking):
    def __init__(self, product: ProductClass) -> None:
        super().__init__()
        self.product = product

    def _terms(self, rho60: float, t: float, p: float) -> api_11_1.Terms:
        """Notes the steps that both factors need."""
        group = self.product.groups[int(self.product.group_index(rho60))]
        terms = api_11_1.terms(group.constants, rho60, t, p)
        how = Text("t = {t:.10g} °C on the scale of 1968", "t = {t:.10g} °C по шкале 1968 года").format(t=t)
        self.note("11.1.6.1", "T", how, terms.t68, UNITS["fahrenheit"])
        if not any(step.symbol.en == "ρ*" for step in self.steps):
            how = Text("ρ60 on the scale of 1968", "ρ60 по шкале 1968 года")
            self.note("11.1.6.1", "ρ*", how, terms.shifted, UNITS["density"])
            k0, k1, k2 = (f"{constant:.10g}" for constant in group.constants)
            how = formula(f"{k0} / ρ*^2 + {k1} / ρ* + {k2}".replace("+ -", "− "))
            how += Text.verbatim(": ") + GROUP_NAMES[group.name]
            self.note("11.1.6.1", "α", how, terms.alpha, Text.verbatim("1/°F"))
        return terms

    def _ctl(self, terms: api_11_1.Terms, symbol: str = "CTL60") -> float:
        return self.note("11.1.6.1", symbol, "exp{−α·Δ·[1 + 0.8·α·(Δ + 0.01374979547)]}; Δ = T − 60.0068749", terms.ctl)

    def _cpl(self, terms: api_11_1.Terms, p: float) -> float:
        self.note("11.1.6.1", "Fp", "exp(−1.9947 + 0.00013427·T + (793920 + 2326·T) / ρ*^2)", terms.fp)
        how = Text("p / 0.006894757, or zero if negative", "p / 0,006894757 или нуль, если p отрицательно")
        self.note("11.1.6.1", "P", how, max(p, 0) / MPA_PER_PSI, Text.verbatim("psi"))
        return self.note("11.1.6.1", "CPL", "1 / (1 − 0.00001·Fp·P)", terms.cpl)

    def ctl_60f(self, rho60: float, t: float) -> float:
        return self._ctl(self._terms(rho60, t, 0))

    def cpl_60f(self, rho60: float, t: float, p: float) -> float:
        return self._cpl(self._terms(rho60, t, p), p)

    def ctpl_60f(self, rho60: float, t: float, p: float) -> float:
        terms = self._terms(rho60, t, p)
        if p <= 0:
            return self._ctl(terms, "CTPL60")
        return self.note("11.1.6.1", "CTPL60", "CTL60·CPL", self._ctl(terms) * self._cpl(terms, p))

    def density_from_60f(self, rho60: float, t: float, p: float, symbol: str = "ρ") -> float:
        return self.note("11.1.6.1", symbol, "ρ60·CTPL60", rho60 * self.ctpl_60f(rho60, t, p), UNITS["density"])

    def _root(self, rho: float, t: float, p: float) -> float:
        how = Text(
            "the root of ρ60·CTPL60 = {rho} at t = {t} and p = {p}",
            "корень уравнения ρ60·CTPL60 = {rho} при t = {t} и p = {p}",
        ).format(rho=rho, t=t, p=p)
        return self.note("11.1.6.2", "ρ60", how, self.product.solve(rho, t, p), UNITS["density"])

    def density_to_60f(self, rho: float, t: float, p: float) -> float:
        rho60 = self._root(rho, t, p)
        # At a border there may be no root, and then the factors lead to another density.
        if not isclose(self.product.observed(rho60, t, p), rho, rel_tol=1e-11):
            return rho60
        return self.note("11.1.6.2", "ρ60", "ρ / CTPL60", rho / self.ctpl_60f(rho60, t, p), UNITS["density"])

    def convert(self, rho: float, t1: float, p1: float, t2: float, p2: float, symbol: str = "ρ") -> float:
        to_60f = self._root if (t1, p1) in ((15, 0), (20, 0)) else self.density_to_60f
        return self.density_from_60f(to_60f(rho, t1, p1), t2, p2, symbol)

    def density_at(self, rho15: float, t: float, p: float) -> float:
        return self.convert(rho15, 15, 0, t, p)

    def density_from_20(self, rho20: float, t: float, p: float) -> float:
        return self.convert(rho20, 20, 0, t, p)

    def density_to_15(self, rho: float, t: float, p: float) -> float:
        return self.convert(rho, t, p, 15, 0, "ρ15")

    def density_to_20(self, rho: float, t: float, p: float) -> float:
        return self.convert(rho, t, p, 20, 0, "ρ20")

    def _from_15(self, rho15: float) -> tuple[float, float]:
        """ρ60, and the CTL from there to 15 °C."""
        rho60 = self._root(rho15, 15, 0)
        return rho60, self.note("11.1.7.1", "k", "ρ15 / ρ60", rho15 / rho60)

    def ctl(self, rho15: float, t: float) -> float:
        rho60, k = self._from_15(rho15)
        return self.note("11.1.7.1", "CTL", "CTL60 / k", self.ctl_60f(rho60, t) / k)

    def cpl(self, rho15: float, t: float, p: float) -> float:
        return self.cpl_60f(self._root(rho15, 15, 0), t, p)

    def ctpl(self, rho15: float, t: float, p: float) -> float:
        rho60, k = self._from_15(rho15)
        return self.note("11.1.7.1", "CTPL", "CTPL60 / k", self.ctpl_60f(rho60, t, p) / k)


def _standard(product: ProductClass) -> Standard:
    scope = Scope(product, _OTHER_BORDERS)
    define = Definer(f"{_FAMILY}-{product.name}", product, _CLAUSES, borrowed_from=GOST_8_602.title)
    operations = [
        replace(item, procedures=partial(_readings, product, item.name)) if item.result == "density" else item
        for item in (*scope.operations(define, GOST_8_602.title), *_on_60f(define, scope))
    ]
    return Standard(
        id=define.standard,
        title=Text("{title} ({name})", "{title} ({name})").format(title=_TITLE, name=CLASS_NAMES[product.name]),
        subject=Text(
            "Temperature and pressure volume correction factors (ASTM D1250-04)",
            "Поправочные коэффициенты объёма на температуру и давление (ASTM D1250-04)",
        ),
        operations=tuple(operations),
        relations=(
            *scope.relations,
            round_trip("density_from_60f", "density_to_60f", "rho60", scope.steepest),
            *factors.factor_relations("density_from_60f", "rho60", "ctl_60f", "cpl_60f", "ctpl_60f"),
        ),
        working=partial(_Working, product),
        family=_FAMILY,
        family_title=_TITLE,
        product=CLASS_NAMES[product.name],
        core=False,
        reconstructed=_RECONSTRUCTED,
    )


CLASSES = {_standard(product): product for product in (api_11_1.crude, api_11_1.fuels, api_11_1.lubricants)}
STANDARDS = tuple(CLASSES)
