"""Faults written as plain edits of a scalar calculator, apart from the models that have to explain them."""

from tests.diagnosis.edited import fault, wrapped

RTP = "rho, t, p"
AT = "rho15, t, p"
STEP = "rho, t1, p1, t2, p2"
BETA = "return 613.97226 / rho15**2"
KT = "math.exp(-growth * (1 + 0.8 * growth))"
STOP = "abs(rho15 - previous) <= 0.01"
GIVE_UP = 'raise ValueError("the iteration does not converge")'
LINEAR = "rho / ((1 + beta * (t2 - t1)) * (1 - gamma * (p2 - p1)))"
GAMMA = "compressibility(rho15, t) * p)"
ITERATE = "rho / _correction(rho15, t, p)"

API_2004 = """
def _from_60(rho60, t, p):
    tau = t / 630
    shift = 0
    for a in (-3.536296, 7.438081, -1.871251, -4.089591, 1.269056, 1.080760, -0.267408, -0.148759):
        shift = (shift + a) * tau
    tf = (t - shift) * 1.8 + 32
    a = 0.01374979547 / 2 * 341.0957 / rho60**2
    star = rho60 * (1 + (math.exp(a * (1 + 0.8 * a)) - 1) / (1 + a * (1 + 1.6 * a) * 2))
    alpha, dt = 341.0957 / star**2, tf - 60.0068749
    fp = math.exp(-1.9947 + 0.00013427 * tf + (793920 + 2326 * tf) / star**2)
    return math.exp(-alpha * dt * (1 + 0.8 * alpha * (dt + 0.01374979547))) / (1 - 1e-5 * fp * p * 145.0377)
def density_to_15(rho, t, p):
    rho60 = rho
    for _ in range(20):
        rho60 = rho / _from_60(rho60, t, p)
    return rho60 * _from_60(rho60, 15, 0)
"""
BISECTION = """
def density_to_15(rho, t, p):
    low, high = 700, 1000
    while high - low > 0.1:
        middle = (low + high) / 2
        low, high = (middle, high) if density_at(middle, t, p) < rho else (low, middle)
    return (low + high) / 2
"""
LAST_PRESSURE = """
right, kept = density_at, [0]
def density_at(rho15, t, p):
    kept[0] = p or kept[0]
    return right(rho15, t, kept[0])
"""

# fmt: off
FAULTS = [
    fault("constant", "density_to_15", "613.97226", "613.79", says="K0 in formula (2) is 613.79 in place of 613.97226"),
    fault("constant", "table_density", "613.97226", "613.0", says="K0"),
    fault("constant", "table_expansion", "613.97226", "631.97226", says="K0"),
    fault("constant", "gost-8.599/density_20_to_15", "613.97226", "631.97226", says="K0 in formula (3) is 631.97"),
    fault("constant", "convert", "-1.62080", "-1.6028", says="-1.6028 in place of -1.6208"),
    fault("constant", "compressibility", "0.87096e6", "0.87069e6", says="0.87069"),
    fault("constant", "compressibility", "-1.62080", "-1.62", "0.87096e6", "0.871e6", "4.2092e3", "4.2e3"),
    fault("constant", "density_at", "0.8 * growth", "0.85 * growth", says="0.85"),
    fault("constant", "density_from_20", "(t - 15)", "(t - 15.5556)", says="15.5556"),
    fault("constant", "expansion", "1.6 *", "1.5 *", says="1.5"),
    fault("constant", "hydrometer_to_20", "0.000025", "0.000027", says="0.000027"),
    fault("constant", "gost-8.610/hydrometer_to_15", "(t - t_cal)", "(t - 20)"),
    fault("constant", "gost-8.599/relative_density", "999.01", "1000", says="water is 1000"),
    fault("constant", "gost-8.599/api_gravity", "999.01", "999.61", says="water is 999.61"),
    fault("constant", "gost-8.599/api_gravity", "141.5", "141.4", says="141.4"),
    fault("constant", "gost-8.599/barrels", "0.1589873", "0.1589", says="barrel"),
    fault("constant", "gost-8.599/barrels_per_tonne", "15.5556", "15", says="60 °F"),
    fault("constant", "gost-8.599/celsius", "5 / 9", "0.5553", says="0.5553"),
    fault("constant", "iso-9770/compressibility_factor", "420.92", "429.02", says="0.00429"),
    fault("term", "density_to_15", " * (1 + 0.8 * growth)", "", says="left out"),
    fault("term", "density_to_20", "(1 - compressibility", "(1 + compressibility", says="wrong sign"),
    fault("term", "density_to_15", wrapped("density_to_15", RTP, "density_at(rho, t, p)"), says="wrong direction"),
    fault("term", "convert", "t1, p1), t2, p2)", "t1, p1), t2, 0)", says="p2 is left out"),
    fault("term", "convert_linear", "(p2 - p1)", "(p1 - p2)"),
    fault("term", "convert_linear", "expansion(rho15, t1)", "_beta15(rho15)", says="1.6"),
    fault("term", "convert_linear", "compressibility(rho15, t1)", "compressibility(rho15, t2)",
          says="γt is taken at t2"),
    fault("term", "hydrometer_density", " - 0.00000002 * (t - 15) ** 2", "", says="quadratic"),
    fault("term", "hydrometer_to_15", "density_to_15(hydrometer_density(reading, t, t_cal, standard)",
          "density_to_15(reading"),
    fault("term", "iso-9770/equilibrium_volume", "(p_kpa - pe_kpa)", "p_kpa", says="pe_kpa is left out"),
    fault("term", "gost-8.599/celsius", "(t_f - 32) * 5 / 9", "t_f * 5 / 9 - 32"),
    fault("unit", "density_to_15", GAMMA, "compressibility(rho15, t) * p * 10)", says="bar"),
    fault("unit", "density_to_15", GAMMA, "compressibility(rho15, t) * p * 1000)", says="kPa"),
    fault("unit", "density_at", GAMMA, "compressibility(rho15, t) * p / 145.038)", says="psi"),
    fault("unit", "convert", wrapped("convert", STEP, "right(rho, t1, p1 + 0.101325, t2, p2 + 0.101325)"),
          says="absolute"),
    fault("unit", "density_from_20", GAMMA, "compressibility(rho15, t) * (p - 0.101325))", says="absolute"),
    fault("unit", "hydrometer_to_15", GAMMA, "compressibility(rho15, t) * (p + 0.1))", says="absolute"),
    fault("unit", "density_to_20", wrapped("density_to_20", RTP, "right(rho, t, p) / 1000")),
    fault("unit", "density_at", wrapped("density_at", AT, "right(rho15, t * 1.8 + 32, p)"), says="°F"),
    fault("unit", "compressibility", wrapped("compressibility", "rho15, t", "right(rho15, t + 273.15)"), says="kelvin"),
    fault("unit", "table_expansion", wrapped("table_expansion", "rho, t", "right(rho, t) * 1000")),
    fault("unit", "iso-9770/equilibrium_volume", "(p_kpa - pe_kpa)", "(p_kpa - pe_kpa) / 1000"),
    fault("unit", "gost-8.599/barrels", "* mass", "* mass * 1.016047", says="long tons"),
    fault("iteration", "density_to_15", "range(50)", "range(2)", GIVE_UP, "return rho15", says="after pass 2"),
    fault("iteration", "hydrometer_to_20", STOP, "abs(rho15 - previous) <= 0.5", says="0.5 kg/m³"),
    fault("iteration", "density_to_15", STOP, "rho15 - previous <= 0.01", says="early approximation"),
    fault("iteration", "gost-8.599/density_20_to_15", STOP, "True", says="after pass 1"),
    fault("iteration", "density_to_15", "range(50)", "range(5)", says="more than 5 passes"),
    fault("iteration", "density_to_15", ITERATE, f"round({ITERATE}, 2)", STOP, "rho15 == previous",
          GIVE_UP, "raise TimeoutError"),
    fault("iteration", "density_to_15", BISECTION, says="grid"),
    fault("rounding", "density_to_15", BETA, "return round(613.97226 / rho15**2, 6)",
          says="β15 is rounded to 0.000001"),
    fault("rounding", "convert", "density_at(density_to_15(rho, t1, p1)",
          "density_at(round(density_to_15(rho, t1, p1), 1)",
          says="ρ15 is rounded to 0.1"),
    fault("rounding", "hydrometer_to_15", "(1 - 0.000025 * (t - t_cal))", "round(1 - 0.000025 * (t - t_cal), 4)"),
    fault("rounding", "density_at", wrapped("density_at", AT, "round(right(rho15, t, p), 1)"), says="declare"),
    fault("rounding", "density_at", wrapped("density_at", AT, "int(right(rho15, t, p) * 10) / 10"), says="truncated"),
    fault("rounding", "density_to_20", wrapped("density_to_20", RTP, "right(rho, round(t * 2) / 2, p)"), says="0.5"),
    fault("rounding", "gost-8.599/barrels", "barrels_per_tonne(rho20) * mass",
          "round(barrels_per_tonne(rho20), 2) * mass"),
    fault("rounding", "density_at", KT, f"round({KT} * 8192) / 8192", says="jumps about"),
    fault("model", "density_to_15", BETA, "return 346.4228 / rho15**2 + 0.4388 / rho15", says="gasoline"),
    fault("model", "density_at", BETA, "return (594.5418 if 788 <= rho15 < 839 else 613.97226) / rho15**2",
          says="jet fuel"),
    fault("model", "density_to_20", BETA, "return 300 / rho15**2 + 0.37 / rho15"),
    fault("model", "density_to_15", API_2004, says="11.1-2004"),
    fault("model", "density_at", KT, "(1 - growth)"),
    fault("model", "density_at", BETA, "return 0.00085", says="fixed 0.00085"),
    fault("model", "convert", "\nconvert = convert_linear", says="formula (8)"),
    fault("model", "convert_linear", "\nconvert_linear = convert"),
    fault("model", "hydrometer_density", 'standard == "gost-8.602"', "False", says="GOST R 8.610"),
    fault("misprint", "gost-8.610/density_at", GAMMA, "compressibility(rho15, t) * p * 1e-3)", says="formula-3"),
    fault("misprint", "gost-8.610/density_to_15", GAMMA, "compressibility(rho15, 15) * p)", says="4.4"),
    fault("misprint", "gost-8.610/hydrometer_density", "reading * (1 - 0.000025", "reading / (1 - 0.000025"),
    fault("misprint", "gost-8.599/density_20_to_15", "density_to_15(rho20, 20, 0)", "density_at(rho20, 20, 0)"),
    fault("misprint", "gost-8.599/barrels_per_tonne", "1000 / (0.15", "1 / (0.15", says="formula-9"),
    fault("misprint", "table_density", wrapped("table_density", "table, rho, t, standard",
          "619.7 if (table, rho, t) == (9, 788, 62) else right(table, rho, t, standard)"), says="B.9/62.0/788"),
    fault("lookup", "table_density", "- 0.1 * rounded_up", "", "+ 0.1 * rounded_up", "", says="step 5"),
    fault("lookup", "table_density", "(rho - column)", "(column - rho)", says="step 4"),
    fault("lookup", "table_density", "(tenths + rounded_up)", "(tenths - rounded_up)", says="rounded down"),
    fault("lookup", "table_density", "20 if table == 7 else 15", "15", says="B.8 is read for B.7"),
    fault("lookup", "table_expansion", "rho // 5 * 5 + 2.5, t // 5 * 5 + 2.5", "rho // 5 * 5, t // 5 * 5"),
    fault("lookup", "table_compressibility", "t // 5 * 5 + 2.5", "math.ceil(t / 5) * 5 - 2.5"),
    fault("lookup", "table_convert", "\ntable_convert = convert_linear"),
    fault("lookup", "iso-9770/compressibility_factor", "_nearest(t * 4)", "round(t * 4)", says="ties to even"),
    fault("lookup", "iso-9770/compressibility_factor", "_nearest(rho15 / 2)", "int(rho15 / 2)"),
    fault("lookup", "iso-9770/equilibrium_volume", "_nearest(rho15 / 2)", "int(rho15 / 10) * 5"),
    fault("region", "density_to_15", wrapped("density_to_15", RTP, "rho if t > 90 else right(rho, t, p)"),
          says="comes back uncorrected"),
    fault("region", "density_at", wrapped("density_at", AT, "right(rho15, min(t, 60), p)"), says="held at 60"),
    fault("region", "density_at", wrapped("density_at", AT, "right(rho15, t, min(p, 6.3))"), says="held at 6.3;"),
    fault("region", "density_to_15",
          wrapped("density_to_15", RTP, "None if 770 < right(rho, t, p) < 771 else right(rho, t, p)"),
          says="solved ρ15"),
    fault("region", "density_at", GAMMA, "compressibility(rho15, t) * (p if p > 0.5 else 0))",
          says="pressure is left out"),
    fault("region", "density_to_20", wrapped("density_to_20", RTP, "right(rho, t, p) + 0.05 * (rho > 880 and t > 70)")),
    fault("region", "density_to_15",
          wrapped("density_to_15", RTP, "right(rho, t, p) if 780 <= rho <= 900 and t <= 80 else rho")),
    fault("region", "expansion", wrapped("expansion", "rho15, t", "right(rho15, t) * (t - 15) / (t - 15)"),
          says="t is 15 °C"),
    fault("region", "iso-9770/compressibility_factor", "t = _nearest(t * 4) / 4", "t = _nearest(max(t, 0) * 4) / 4"),
    fault("state", "density_at", LAST_PRESSURE),
    fault("state", "density_at", "\nkept = {}\n" + wrapped("density_at", AT, "kept.setdefault(0, right(rho15, t, p))"),
          says="first call"),
    fault("state", "density_at", "\nkept = {}\n" + wrapped("density_at", AT,
          "kept.setdefault((round(rho15), round(t)), right(rho15, t, p))")),
    fault("state", "density_at", BETA, "return kept.setdefault(round(rho15), 613.97226 / rho15**2)", "\nkept = {}"),
    fault("unknown", "density_at", wrapped("density_at", AT, "right(rho15, t, p) + math.sin(t / 20) * p")),
    fault("unknown", "gost-8.599/api_gravity", "999.01", "998.6", says="from -0.076 to -0.063 °API"),
    fault("unknown", "density_at", wrapped("density_at", AT, "right(rho15, t, p) + 0.013"),
          says="about 0.013 kg/m³ in every case"),
    fault("unknown", "density_at", "613.97226", "617.3418", says="grows with |t − 15|; answers are right where t = 15"),
    fault("unknown", "density_at", wrapped("density_at", AT, "0.0"), says="Every answer is 0"),
    fault("unknown", "density_at", wrapped("density_at", AT, "None"), says="got no number"),
]
# fmt: on
