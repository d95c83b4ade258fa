"""R 50.2.076-2010, as reconstructed: the formulas of GOST 8.602 with constants for each group of products."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import isclose

from conformance.standards import factors, gost_8_602
from conformance.standards.density_formulas import FormulaWorking
from conformance.standards.model import UNITS, Definer, Operation, Reconstruction, Standard
from conformance.standards.product_classes import CLASS_NAMES, GROUP_NAMES, Scope
from conformance.standards.substitution import JUDGED, PLANNED, is_settled
from conformance.standards.working import formula
from conformance.text import Text
from reference_impl import api_11_1, r_50_2_076

_FAMILY = "r-50.2.076"
_TITLE = Text("R 50.2.076-2010", "Р 50.2.076-2010")
_RECONSTRUCTED = Reconstruction(
    source=Text(
        "The clauses with the formulas were not available. The calculation is reconstructed from four public "
        "implementations by different authors and from the formulas of GOST 8.602, and reproduces the 126 cells of "
        "table B.1 that were seen. The range is that of two of the implementations.",
        "Пункты с формулами были недоступны. Расчёт восстановлен по четырём открытым реализациям разных авторов и по "
        "формулам ГОСТ 8.602 и воспроизводит 126 доступных значений таблицы В.1. Область применения принята по двум "
        "из этих реализаций.",
    ),
    unknown=Text(
        "It is not known how the group is chosen at a border, what holds where plain substitution settles slowly, "
        "never, or outside the range, and how a hydrometer's reading is rounded. Such cases are neither asked "
        "nor judged.",
        "Неизвестно, как выбирается группа на границе, как поступать там, где последовательные приближения сходятся "
        "медленно, не сходятся или выходят из области применения, и как округляется показание ареометра. Такие случаи "
        "не задаются и не оцениваются.",
    ),
)
_NAMES = ("density_at", "density_to_15", "density_to_20", "density_from_20", "convert", "expansion", "compressibility")
_NAMES_OF_FACTORS = ("ctl", "cpl", "ctpl", "expansion_15", "volume_to_15", "gross_mass")
# Those of ASTM D1250 of 2004, and of the metric tables of 1980.
_OTHER_BORDERS = (*api_11_1.fuels.borders, 770.0, 770.5, 778.0, 787.5, 838.5, 839.0)


def _as_in_gost(clause: str) -> Text:
    """Its own clauses were not seen."""
    return Text("as GOST 8.602, {clause}", "как в ГОСТ 8.602, {clause}").format(clause=clause)


class _Working(FormulaWorking):
    clauses: Mapping[str, Text] = {symbol: _as_in_gost(clause) for symbol, clause in gost_8_602.SYMBOL_CLAUSES.items()}

    def __init__(self, product: r_50_2_076.ProductClass) -> None:
        super().__init__()
        self.product = product

    def expansion_15(self, rho15: float) -> float:
        group = self.product.groups[int(self.product.group_index(rho15))]
        k0, k1, k2 = (f"{constant:.10g}" for constant in group.constants)
        how = formula(f"({k0} + {k1}·ρ15) / ρ15^2 + {k2}".replace("+ -", "− "))
        how += Text.verbatim(": ") + GROUP_NAMES[group.name]
        return self.note(
            Text("constants", "постоянные"), "β15", how, group.constants.expansion(rho15), UNITS["expansion"]
        )

    def density_to_15(self, rho: float, t: float, p: float) -> float:
        how = Text(
            "the root of ρ15·Kt·Kp = {rho} at t = {t} and p = {p}",
            "корень уравнения ρ15·Kt·Kp = {rho} при t = {t} и p = {p}",
        ).format(rho=rho, t=t, p=p)
        rho15 = self.note(_as_in_gost("4.5"), "ρ15", how, self.product.solve(rho, t, p), UNITS["density"])
        # At a border there may be no root, and then the factors lead to another density.
        if not isclose(self.product.observed(rho15, t, p), rho, rel_tol=1e-11):
            return rho15
        factor = self.ctl(rho15, t) * (self.cpl(rho15, t, p) if p else 1)
        return self.note(self.clauses["ρ"], "ρ15", "ρ / (Kt·Kp)" if p else "ρ / Kt", rho / factor, UNITS["density"])


def _kept_clear(scope: Scope, operation: Operation) -> Operation:
    settled = partial(is_settled, scope.product, operation.name)
    aims = replace(operation.aims, is_clear=lambda cases: scope.is_clear(cases) & settled(PLANNED, cases))
    return replace(operation, known=partial(settled, JUDGED), aims=aims)


def _standard(product: r_50_2_076.ProductClass) -> Standard:
    scope = Scope(product, _OTHER_BORDERS)
    clauses = {name: _as_in_gost(gost_8_602.CLAUSES[name]) for name in (*_NAMES, *_NAMES_OF_FACTORS)}
    define = Definer(f"{_FAMILY}-{product.name}", product, clauses)
    return Standard(
        id=define.standard,
        title=Text("{title} ({name})", "{title} ({name})").format(title=_TITLE, name=CLASS_NAMES[product.name]),
        subject=Text("Density of oil and oil products", "Плотность нефти и нефтепродуктов"),
        operations=tuple(_kept_clear(scope, operation) for operation in scope.operations(define, _TITLE)),
        relations=(*scope.relations, factors.EXPANSION_RELATION),
        working=partial(_Working, product),
        family=_FAMILY,
        family_title=_TITLE,
        product=CLASS_NAMES[product.name],
        core=False,
        reconstructed=_RECONSTRUCTED,
    )


CLASSES = {_standard(product): product for product in (r_50_2_076.crude, r_50_2_076.fuels, r_50_2_076.lubricants)}
STANDARDS = tuple(CLASSES)
