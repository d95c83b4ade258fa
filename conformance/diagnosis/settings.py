"""The numbers, slips and other forms of a step by which a variant can differ from the standards."""

from enum import Enum

from conformance.diagnosis.variant import Number, Setting
from reference_impl import api_11_1, core, gost_8_599, lookup


class Constant:
    # β15 = K0/ρ² + K1/ρ + K2
    K0 = Number(core.K0)
    K1 = Number(0.0)
    K2 = Number(0.0)
    BASE_T = Number(15.0)
    T_20 = Number(20.0)
    KT_QUADRATIC = Number(0.8)
    BETA_T_SLOPE = Number(1.6)
    GAMMA_A = Number(core.A)
    GAMMA_B = Number(core.B)
    GAMMA_C = Number(core.C)
    GAMMA_D = Number(core.D)
    GLASS_LINEAR = Number(0.000025)
    GLASS_FIRST = Number(0.000023)
    GLASS_SECOND = Number(0.00000002)
    CALIBRATION_15 = Number(15.0)
    CALIBRATION_20 = Number(20.0)
    T_60F = Number(gost_8_599.T_60F)
    WATER_DENSITY = Number(gost_8_599.WATER_AT_60F)
    BARREL = Number(gost_8_599.CUBIC_METRES_PER_BARREL)
    TONNE = Number(1000.0)
    API_NUMERATOR = Number(141.5)
    API_OFFSET = Number(131.5)
    DEGREE_F = Number(5 / 9)
    FREEZING_F = Number(32.0)
    RHO_IN_BAND = Number(lookup.BAND_WIDTH / 2)
    T_IN_BAND = Number(lookup.BAND_WIDTH / 2)
    ALLOWANCE = Number(0.1)
    # API MPMS 11.1
    DELTA = Number(api_11_1.DELTA)
    SIXTY_ON_1968 = Number(api_11_1.SIXTY_ON_1968)
    TO_1968 = tuple(map(Number, api_11_1.TO_1968))
    FP = tuple(map(Number, api_11_1.FP_CONSTANTS))


class Iteration:
    """The search for ρ15. By default it starts from the given density and runs until it converges."""

    PASSES = Setting[int | None](None)
    STOP = Setting[float | None](None)
    START = Setting[float | None](None)
    PASSES_WITH_SIDES_SWAPPED = Setting(0)


class Wiring:
    # Pairs of the input or table that is meant and the one that is used.
    INPUTS = Setting[tuple[tuple[str, str], ...]](())
    TABLES = Setting[tuple[tuple[int, int], ...]](())
    ZERO_PRESSURE = Setting[float | None](None)
    """What the pressure correction is handed where an operation has no pressure."""
    TWO_LEGS = Setting(False)
    """Changes nothing, but is read only by the operations that convert to ρ15 and then from it."""
    FROM_RHO15 = Setting(False)
    """Changes nothing, but is read only by the formulas that start from ρ15, and not from ρ60."""
    FACTOR_BASE = Setting[float | None](None)
    """The temperature to which a factor or a volume is referred, in place of the operation's own."""
    AS_PRINTED = Setting(False)
    """A printed table is followed where it disagrees with the formulas."""


class Slip:
    BETA_OF_OBSERVED = Setting(False)
    GAMMA_OF_OBSERVED = Setting(False)
    BETA_T_UNSQUARED = Setting(False)
    FACTORS_ADDED = Setting(False)
    API_MULTIPLIED = Setting(False)
    PER_TONNE_INVERTED = Setting(False)
    RESULT_INVERTED = Setting(False)
    STEP_4_UNSIGNED = Setting(False)
    BETA_T_IN_KT = Setting(False)
    PRESSURE_FIRST = Setting(False)
    KEEPS_PRESSURE = Setting(False)
    BANDS_FOR_FORMULAS = Setting(False)
    FORMULAS_FOR_BANDS = Setting(False)
    ROUTE_THROUGH_RHO15 = Setting(False)
    GLASS_LAST = Setting(False)
    ALL_TABLES_TO_20 = Setting(False)
    INTERPOLATED = Setting(False)
    STEP_5_OF_TABLE_READ = Setting(False)
    NO_WATER = Setting(False)
    GROUP_BY_OBSERVED = Setting(False)
    BASES_CONFUSED = Setting(False)
    SCALE_OF_1990 = Setting(False)
    KT_INVERTED = Setting(False)
    GAMMA_OF_CORE = Setting(False)


# The forms that a step can take besides the standards' own. `structural_changes` puts each into words.
# fmt: off
BetaForm = Enum("BetaForm", "UNSQUARED K1_SQUARED")
GammaForm = Enum("GammaForm", "API_2004 ISO UNSQUARED THIRD_UNSQUARED FOURTH_UNSQUARED SECOND_DIVIDED FOURTH_UNDIVIDED "
                              "SECOND_WITHOUT_T FOURTH_WITHOUT_T")
KtForm = Enum("KtForm", "NO_DT LINEAR RECIPROCAL BRACKET FIRST_ORDER SECOND_ORDER MEAN_CORRECTION")
KpForm = Enum("KpForm", "LINEAR EXPONENTIAL INVERTED")
GlassForm = Enum("GlassForm", "LINEAR QUADRATIC ALL_QUADRATIC UNSQUARED DIVIDED TWICE")
CelsiusForm = Enum("CelsiusForm", "BACKWARDS LATE NO_BRACKETS")
LinearStep = Enum("LinearStep", "MULTIPLIED MULTIPLIED_T MULTIPLIED_P SUMMED SUMMED_BELOW INVERTED INVERTED_T "
                                "INVERTED_P EXCHANGED TIMES_PRESSURES")
Direction = Enum("Direction", "SKIPPED EXCHANGED INVERTED")
Leg = Enum("Leg", "TO_RHO15 FROM_RHO15")
Scheme = Enum("Scheme", "NEWTON NEWTON_ON_DENSITY RESIDUAL DAMPED RETURNS_PREVIOUS")
Route = Enum("Route", "LINEAR PRESSURE_DIFFERENCE BACKWARDS ONE_STEP ONE_STEP_OBSERVED")
CoefficientsAt = Enum("CoefficientsAt", "T2 MEAN NO_PRESSURE")
AloneAtT2 = Enum("AloneAtT2", "BETA GAMMA")
Rho15TakenFor = Enum("Rho15TakenFor", "OBSERVED RHO20")
BandAt = Enum("BandAt", "T2 MEAN")
Bands = Enum("Bands", "EXCHANGED GASOLINE UNSOLVED BY_RHO15")
Step5 = Enum("Step5", "ALWAYS SUBTRACTED ADDED BY_DENSITY BY_ANY_DENSITY")
# fmt: on
