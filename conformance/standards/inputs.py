"""The inputs that the catalogue's operations share."""

from dataclasses import replace

from conformance.standards.model import Input
from conformance.text import Text

# Where ASTM D1250 changes from one refined product's constants to the next.
_PRODUCT_EDGES = (770.0, 770.352, 770.5, 779.0, 787.5, 787.5195, 788.0, 838.3127, 838.5, 839.0)
_SIXTY_FAHRENHEIT = 15.5556

RHO = Input(
    "rho", Text("density at t and p", "плотность при t и p"), "density", 760, 914, landmarks=(*_PRODUCT_EDGES, 800, 900)
)
RHO15 = replace(RHO, name="rho15", meaning=Text("density at 15 °C", "плотность при 15 °C"))
RHO20 = replace(RHO, name="rho20", meaning=Text("density at 20 °C", "плотность при 20 °C"))
READING = replace(RHO, name="reading", meaning=Text("hydrometer reading", "показание ареометра"))
T = Input("t", Text("temperature", "температура"), "temperature", 0, 100, landmarks=(15, 20, _SIXTY_FAHRENHEIT, 50))
P = Input(
    "p",
    Text("gauge pressure", "избыточное давление"),
    "pressure",
    0,
    10.3,
    decimals=2,
    landmarks=(0.0001, 0.001, 0.01, 0.05, 0.099, 0.101325, 1, 5, 10),
)
T_CAL = Input(
    "t_cal",
    Text("hydrometer's calibration temperature", "температура градуировки ареометра"),
    "temperature",
    15,
    20,
    decimals=0,
    choices=(15, 20),
)

RHO1 = replace(RHO, meaning=Text("density at t1 and p1", "плотность при t1 и p1"))
T1 = replace(T, name="t1", meaning=Text("initial temperature", "исходная температура"), family="t")
T2 = replace(T, name="t2", meaning=Text("final temperature", "конечная температура"), family="t")
P1 = replace(P, name="p1", meaning=Text("initial gauge pressure", "исходное избыточное давление"), family="p")
P2 = replace(P, name="p2", meaning=Text("final gauge pressure", "конечное избыточное давление"), family="p")
T2_NEAR = replace(T2, step_from=("t1", 5))
P2_NEAR = replace(P2, step_from=("p1", 5))

TABLE = Input(
    "table", Text("table number, B.3 to B.10", "номер таблицы, В.3–В.10"), "choice", 3, 10, 0, choices=(*range(3, 11),)
)
TABLE_RHO = replace(RHO, meaning=Text("density or reading", "плотность или показание ареометра"), on_grid=True)
TABLE_T = replace(T, on_grid=True)
BAND_RHO = replace(RHO, meaning=Text("density at t", "плотность при t"), band=5)
BAND_RHO1 = replace(RHO1, band=5)
# The tables' last band ends at 99.99 °C.
BAND_T = replace(T, high=99.99, band=5)
BAND_T1 = replace(T1, high=99.99, band=5)

MASS = Input("mass", Text("mass", "масса"), "mass", 1, 1_000_000, decimals=3, landmarks=(1000,))
T_F = Input("t_f", Text("temperature", "температура"), "fahrenheit", -22, 212, landmarks=(0, 32, 59, 60, 68))

ISO_RHO15 = replace(RHO15, low=638, high=1074, landmarks=(681, 760, 914, 934, 1000), node_step=2)
ISO_T = replace(T, low=-30, high=90, decimals=2, landmarks=(0, 15, 20), node_step=0.25)
VOLUME = Input("volume", Text("metered volume", "измеренный объём"), "volume", 1, 1_000_000, 3, landmarks=(1000,))
P_KPA = Input(
    "p_kpa", Text("metering pressure", "давление при измерении"), "pressure_kpa", 0, 10300, 0, (1, 101.325, 4902)
)
PE_KPA = replace(P_KPA, name="pe_kpa", meaning=Text("equilibrium pressure", "равновесное давление"), at_most="p_kpa")
