"""The inputs that the standards share."""

from dataclasses import replace

from conformance.standards.model import Input
from conformance.text import Text
from reference_impl.api_11_1 import T_60F

# Where ASTM D1250 changes from one refined product's constants to the next.
_PRODUCT_EDGES = (770.0, 770.352, 770.5, 779.0, 787.5, 787.5195, 788.0, 838.3127, 838.5, 839.0)
_SIXTY_FAHRENHEIT = 15.5556

RHO = Input(
    "rho",
    Text("density at t and p", "плотность при t и p"),
    "density",
    760,
    914,
    landmarks=(*_PRODUCT_EDGES, 800, 900),
    symbol="ρ",
)
RHO15 = replace(RHO, name="rho15", meaning=Text("density at 15 °C", "плотность при 15 °C"), stated_at=15, symbol="ρ15")
RHO20 = replace(RHO, name="rho20", meaning=Text("density at 20 °C", "плотность при 20 °C"), stated_at=20, symbol="ρ20")
RHO60 = replace(
    RHO, name="rho60", meaning=Text("density at 60 °F", "плотность при 60 °F"), stated_at=T_60F, symbol="ρ60"
)
READING = replace(RHO, name="reading", meaning=Text("hydrometer reading", "показание ареометра"), symbol="ρa")
T = Input(
    "t",
    Text("temperature", "температура"),
    "temperature",
    0,
    100,
    landmarks=(15, 20, _SIXTY_FAHRENHEIT, 50),
    neutral=(15, 20),
    symbol="t",
)
P = Input(
    "p",
    Text("gauge pressure", "избыточное давление"),
    "pressure",
    0,
    10.3,
    decimals=2,
    landmarks=(0.0001, 0.001, 0.01, 0.05, 0.099, 0.101325, 1, 5, 10),
    neutral=(0,),
    symbol="P",
)
T_CAL = Input(
    "t_cal",
    Text("hydrometer's calibration temperature", "температура градуировки ареометра"),
    "temperature",
    15,
    20,
    decimals=0,
    choices=(15, 20),
    symbol="tc",
)

RHO1 = replace(RHO, meaning=Text("density at t1 and p1", "плотность при t1 и p1"))
T1 = replace(T, name="t1", meaning=Text("initial temperature", "исходная температура"), family="t", symbol="t1")
T2 = replace(
    T, name="t2", meaning=Text("final temperature", "конечная температура"), family="t", follows="t1", symbol="t2"
)
P1 = replace(
    P, name="p1", meaning=Text("initial gauge pressure", "исходное избыточное давление"), family="p", symbol="P1"
)
P2 = replace(
    P,
    name="p2",
    meaning=Text("final gauge pressure", "конечное избыточное давление"),
    family="p",
    follows="p1",
    symbol="P2",
)
T2_NEAR = replace(T2, step_from=("t1", 5))
P2_NEAR = replace(P2, step_from=("p1", 5))

VOLUME = Input(
    "volume", Text("metered volume", "измеренный объём"), "volume", 1, 1_000_000, 3, landmarks=(1000,), symbol="V"
)
VOLUME_AT_2 = replace(VOLUME, meaning=Text("volume at t2 and p2", "объём при t2 и p2"))
