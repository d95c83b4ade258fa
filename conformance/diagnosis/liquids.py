"""The classes of product of every document, taken from its reference, with each constant open to change."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from conformance.diagnosis.settings import Constant
from conformance.diagnosis.variant import Number, Setting, Value
from conformance.standards import Standard
from conformance.standards.catalogue import PRODUCT_CLASSES
from conformance.standards.product_classes import CLASS_NAMES, GROUP_NAMES
from conformance.text import Text
from reference_impl import r_50_2_076
from reference_impl.api_11_1 import T_60F
from reference_impl.arrays import NOISE
from reference_impl.groups import Constants
from reference_impl.products import Product


@dataclass(frozen=True, eq=False)
class Group:
    name: Text
    constants: tuple[Number, ...]
    """K0, K1 and K2."""
    low: float = -np.inf
    high: float = np.inf

    @property
    def nominal(self) -> tuple[float, ...]:
        return tuple(float(number.standard) for number in self.constants)


@dataclass(frozen=True, eq=False)
class Liquid:
    """How one document has one class of product expand. Or one group of it, whatever the density."""

    document: Text
    name: Text
    groups: tuple[Group, ...]
    on_60f: bool = False
    """It goes by the procedure of API MPMS 11.1, from ρ60 and with constants for 1/°F."""
    standard: Standard | None = None
    """The one that tests it."""

    @property
    def base_t(self) -> float:
        return T_60F if self.on_60f else 15.0

    def group_index(self, base: Value) -> Value:
        return np.searchsorted([group.low for group in self.groups[1:]], base + NOISE, side="right")

    def only(self, group: Group) -> "Liquid":
        return replace(self, name=group.name, groups=(group,))


def _liquid(document: Text, product: Product, standard: Standard) -> Liquid:
    groups = (
        Group(GROUP_NAMES[group.name], tuple(Number(float(k)) for k in group.constants), group.low, high)
        for group, high in zip(product.groups, (*product.borders, product.high), strict=True)
    )
    return Liquid(document, CLASS_NAMES[product.name], tuple(groups), product.base_name == "rho60", standard)


def _of_1980() -> Liquid:
    """Table 54B, which R 50.2.076 took over but for two groups' constants and the borders."""
    gasolines, transition, jet, fuel_oils = r_50_2_076.fuels.groups
    groups = (
        gasolines._replace(constants=gasolines.constants._replace(k1=0.4388)),
        transition._replace(low=770.5, constants=Constants(2680.3206, 0.0, -0.00336312)),
        jet._replace(low=787.5),
        fuel_oils._replace(low=838.5),
    )
    nearest = next(each for each, product in PRODUCT_CLASSES.items() if product is r_50_2_076.fuels)
    return _liquid(Text.verbatim("ASTM D1250-80"), replace(r_50_2_076.fuels, groups=groups), nearest)


CRUDE = Liquid(
    Text.verbatim(""), CLASS_NAMES["crude"], (Group(CLASS_NAMES["crude"], (Constant.K0, Constant.K1, Constant.K2)),)
)
"""That of the core documents."""
LIQUIDS = {
    standard.id: _liquid(standard.family_title or standard.title, product, standard)
    for standard, product in PRODUCT_CLASSES.items()
}
FUELS_OF_1980 = _of_1980()
LIQUID = Setting[Liquid | None](None)
"""In place of the standard's own."""
GASOLINE = LIQUID.to(FUELS_OF_1980.only(FUELS_OF_1980.groups[0]))
CLASSES = (*LIQUIDS.values(), FUELS_OF_1980)


def _single_groups() -> Iterator[Liquid]:
    seen = set()
    for liquid in CLASSES:
        for group in liquid.groups:
            if group.nominal not in seen:
                seen.add(group.nominal)
                yield liquid if len(liquid.groups) == 1 else liquid.only(group)


SINGLE_GROUPS = tuple(_single_groups())
"""Each set of constants once."""


def liquid_of(standard: str) -> Liquid:
    return LIQUIDS.get(standard, CRUDE)
