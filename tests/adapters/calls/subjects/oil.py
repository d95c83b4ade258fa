import enum
import math
import os
import time
from dataclasses import dataclass
from decimal import Decimal

from physics import cpl

K0 = {"fuel": 186.9696, "crude": 613.97226}
PRODUCT = "fuel"


class Product(enum.Enum):
    FUEL = "fuel"
    CRUDE = "crude"


@dataclass
class Factors:
    ctl: float
    ctpl: float


def ctl(product, rho15, t):
    growth = K0[product] / rho15**2 * (t - 15)
    return math.exp(-growth * (1 + 0.8 * growth))


def density(rho15, t, p, *, kind: Product = Product.FUEL):
    """Density at line conditions.

    :param p: Gauge pressure, MPa.
    """
    return rho15 * ctl(kind.value, rho15, t) * cpl(rho15, t, p)


def factors(rho15, t, p=0.0):
    return Factors(ctl(PRODUCT, rho15, t), ctl(PRODUCT, rho15, t) * cpl(rho15, t, p))


def named(state):
    return {"ctl": ctl("crude", state["rho15"], state["temperature"]), "ok": state["rho15"] > 500}


def pair(rho15, t):
    vcf = ctl("crude", rho15, t)
    return vcf, 1


def exact(rho15: Decimal):
    return Decimal(str(K0["crude"])) / rho15**2


class Sample:
    def __init__(self, rho15, t):
        self.rho15, self.t = rho15, t
        self.pressure = 0

    @property
    def density(self):
        return density(self.rho15, self.t, self.pressure, kind=Product.CRUDE)

    @staticmethod
    def beta15(rho15):
        return K0["crude"] / rho15**2

    def ctpl(self):
        return self.density / self.rho15


def moody(rho15, t, p):
    print('{"done": true}')
    if t == 1:
        raise ValueError("слишком холодно")
    if t == 2:
        os._exit(3)
    while t == 3:
        time.sleep(0.1)
    return math.nan if t == 4 else rho15
