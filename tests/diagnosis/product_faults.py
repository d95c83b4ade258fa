"""Faults in the factors, amounts and successors, and the kinds that public calculators were found to have."""

from tests.diagnosis.edited import fault, wrapped

R_CRUDE, R_FUELS, R_OILS = (f"r-50.2.076-{name}/" for name in ("crude", "fuels", "lubricants"))
API_CRUDE, API_FUELS, API_OILS = (f"api-11.1-{name}/" for name in ("crude", "fuels", "lubricants"))
RTP, AT = "rho, t, p, standard", "rho15, t, p, standard"
BETA = "beta = (k0 + k1 * rho15) / rho15**2 + k2"
SHIFT = "(math.exp(a * (1 + 0.8 * a)) - 1)"
FACTOR = "return math.prod((_factors_60 if _is_api(standard) else _factors_15)(base, t, p, standard))"
ROW = "[row[1:] for row in rows if density >= row[0]][-1]"
MEAN = "\ndef mean(rho): return round(1.825 - 0.001315 * (rho // 10 * 10 + 5) + 0.02 * math.sin(rho // 10), 3)\n"


def follows(standard):
    return "FOLLOWS = None", f"FOLLOWS = {standard.rstrip('/')!r}"


# fmt: off
PRODUCT_FAULTS = [
    fault("constant", "ctl", "613.9723", "631.9723", says="K0 in formula (2) is 631.97"),
    fault("constant", R_FUELS + "ctl", "0.43884", "0.48384", says='K1 of the group "gasolines" is 0.48384'),
    fault("constant", R_FUELS + "density_to_15", "594.5418", "549.5418", says='"jet fuels" is 549.54'),
    fault("constant", R_OILS + "expansion_15", "0.6278", "0.6287", says="0.6287 in place of 0.6278"),
    fault("constant", API_CRUDE + "ctl_60f", "341.0957", "341.957", says="341.957 in place of 341.0957"),
    fault("constant", API_FUELS + "density_to_15", "0.2701", "0.2710", says="0.271 in place of 0.2701"),
    fault("constant", API_OILS + "cpl", "2326", "2362", says="formula for Fp is 2362"),
    fault("region", R_FUELS + "density_at", "(838.7,", "(839.0,", says='"jet fuels" beyond its border'),
    fault("region", R_FUELS + "density_to_15", "(838.7,", "(837.8,", says="border at ρ15 = 838.7"),
    fault("region", R_FUELS + "density_to_15", "(770.9,", "(770.352,", says="(ρ15 = 770.9)"),
    fault("region", R_FUELS + "ctl", "density >= row[0]", "density > row[0]", says="itself"),
    fault("region", API_FUELS + "ctl_60f", "(787.5195,", "(778.0,", says="border at ρ60 = 787.5195"),
    fault("term", "gost-8.610/ctpl", " * (1 + 0.8 * beta * (t - 15))", "", says="left out"),
    fault("term", "cpl", "1 / (1 - gamma * p)", "1 + gamma * p", says="1 + γP"),
    fault("term", "volume_to_15", "volume * ctpl", "volume / ctpl", says="inverted"),
    fault("term", R_FUELS + "ctl", "-0.0033762", "0.0033762", says="wrong sign"),
    fault("term", R_FUELS + "density_to_15", "k0, k1, k2 = _constants(rho15, standard)\n    beta",
          "k0, k1, k2 = _constants(seen[0], standard)\n    beta",
          "\nseen = [0]" + wrapped("density_to_15", RTP, "seen.__setitem__(0, rho) or right(rho, t, p, standard)"),
          says="group is chosen by the density at t"),
    fault("term", R_CRUDE + "density_to_15", wrapped("density_to_15", RTP, "rho * ctpl(rho, t, p, standard)"),
          says="wrong direction"),
    fault("term", API_CRUDE + "ctpl_60f", "(t - shift)", "t", says="not moved to the scale of 1968"),
    fault("term", API_CRUDE + "ctl_60f", SHIFT, "math.exp(a * (1 + 0.8 * a) - 1)", says="inside the exponential"),
    fault("unit", "gross_mass", " / 1000\n", "\n"),
    fault("unit", R_OILS + "cpl", "gamma * p)", "gamma * p * 10)", says="bar"),
    fault("unit", API_CRUDE + "density_to_60f", " * 145.0377", "", says="psi"),
    fault("unit", API_CRUDE + "ctl", "(0, 341.0957", "(0, 613.9723", says="the value for 1/°C"),
    fault("iteration", R_OILS + "density_to_20", "range(60)", "range(2)", says="after pass 2"),
    fault("iteration", "gross_mass", "range(60)", "range(1)", says="after pass 1"),
    fault("rounding", R_CRUDE + "ctl", BETA, "beta = round(k0 / rho15**2, 6)", says="β15 is rounded to 0.000001"),
    fault("rounding", API_FUELS + "density_at", "rho15 * ctpl(rho15, t, p, standard)",
          "rho15 * round(ctpl(rho15, t, p, standard), 4)", says="factor is rounded to 0.0001"),
    fault("rounding", "volume_to_15", "volume * ctpl(rho15, t, p, standard)",
          "volume * round(ctpl(rho15, t, p, standard), 3)", says="rounded to 0.001"),
    fault("model", R_FUELS + "ctl", *follows(R_CRUDE), says="R 50.2.076-2010 (crude oil)"),
    fault("model", API_FUELS + "density_at", *follows(R_FUELS), says="R 50.2.076-2010 (fuels)"),
    fault("model", "density_to_15", "(0, 613.9723, 0, 0)", "(0, 186.9696, 0.4862, 0)", says="diesel and fuel oils"),
    fault("model", R_FUELS + "ctl", "2690.7440, 0, -0.0033762", "2680.3206, 0, -0.00336312", "(770.9,", "(770.5,",
          "(788.0,", "(787.5,", "(838.7,", "(838.5,", "0.43884", "0.4388", says="ASTM D1250-80"),
    fault("model", "ctl", wrapped("ctl", "rho15, t, standard",
          "right(rho15, t, standard) / right(rho15, 20, standard)"), says="referred to 20 °C,"),
    fault("model", API_CRUDE + "ctl", wrapped("ctl", "rho15, t, standard",
          "ctl_60f(_base(rho15, 15, 0, standard), t, standard)"), says="referred to 60 °F"),
    fault("term", "ctl", wrapped("ctl", "rho15, t, standard", "right(_base(rho15, t, 0, standard), t, standard)"),
          says="taken for one observed at t"),
    fault("constant", API_CRUDE + "ctl_60f", "-0.148759", "-0.184759", says="a1 of the shift"),
    fault("term", API_CRUDE + "ctl_60f", "(t - shift)", "(t + shift)", says="scale of 1968 has the wrong sign"),
    fault("model", "gross_mass", "p2, standard) / 1000", "p2, standard) / 1000 - volume * 0.0011", says="in air"),
    fault("region", R_FUELS + "density_to_15", "(788.0,", "(787.5,", "break", "return improved",
          "else improved\n    return improved", "else improved\n    raise ValueError", says="as far as 787.5"),
    # The stop rule, where substitution is slow, is no part of the region.
    fault("region", R_CRUDE + "density_to_15", "<= 1e-5", "<= 0.01",
          wrapped("density_to_15", RTP, "right(rho, t, p, standard) if rho > 650 else rho"), says="rho ≤ 650 kg"),
    # A wrong constant beside the rounding of CTPL that the standard allows.
    fault("constant", API_CRUDE + "density_at", "341.0957", "341.957", "rho15 * ctpl(rho15, t, p, standard)",
          "rho15 * round(ctpl(rho15, t, p, standard), 5)", says="341.957"),
    # The kinds in public calculators.
    fault("model", "density_at", *follows(API_CRUDE), "rho15 * ctpl(rho15, t, p, standard)",
          "rho15 * round(ctpl(rho15, t, p, standard), 5)", says="agree with the calculation of API MPMS 11.1-2004"),
    fault("model", "density_at", *follows(API_CRUDE), "rho15 * ctpl(rho15, t, p, standard)",
          "rho15 * round(ctpl(rho15, t, p, standard), 4)", says="rounded to 0.0001"),
    fault("model", "density_to_15", *follows(R_OILS),
          wrapped("density_to_15", RTP, "rho / round(rho / right(rho, t, p, standard), 4)"), says="rounded to 0.0001"),
    fault("term", "density_to_15", BETA, "beta = k0 / (rho15 / 0.999016) ** 2", says="relative density"),
    fault("term", "density_at", BETA, "beta = k0 / (rho15 + 0.4) ** 2", says="another density than ρ15"),
    fault("model", "ctl", *follows(API_CRUDE), SHIFT, "math.exp(a * (1 + 0.8 * a) - 1)",
          wrapped("ctl", "rho15, t, standard", "ctl_60f(rho15, t, standard)"), says="60 °F"),
    fault("model", "density_at", *follows(API_CRUDE), SHIFT, "(math.exp(a * (1 + 0.8 * a)) - 0.9871)",
          wrapped("density_at", AT, "density_from_60f(rho15, t, p, standard)"), says="60 °F"),
    fault("term", "density_to_15", *follows(R_FUELS), "(770.9,", "(779,", "(788.0,", "(801,", "(838.7,", "(850,",
          wrapped("density_to_15", RTP, "rho * ctpl(rho, t, p, standard)"), says="inverted"),
    fault("term", R_CRUDE + "density_to_15", *follows(R_FUELS),
          wrapped("density_to_15", RTP, "rho * ctl(rho, t, standard)"), says="inverted"),
    fault("term", "ctl", *follows(R_FUELS), "(838.7,", "(860,",
          wrapped("ctl", "rho15, t, standard", "round(1 / right(rho15, t, standard), 5)"), says="inverted"),
    fault("model", "density_to_20", MEAN + wrapped("density_to_20", RTP, "rho + mean(rho) * (t - 20)"),
          says="bands of 10"),
    fault("model", "density_from_20",
          MEAN + "def density_from_20(rho20, t, p):\n    return rho20 - mean(rho20) * (t - 20)", says="bands of 10"),
    fault("model", "density_to_15", MEAN + wrapped("density_to_15", RTP, "rho + mean(rho) * (t - 15)"),
          says="bands of 10"),
    fault("region", "density_to_15",
          wrapped("density_to_15", RTP, "rho if abs(t - 15) < 0.09 and p == 0 else right(rho, t, p, standard)"),
          says="near t = 15 with p = 0"),
    fault("region", "convert", wrapped("convert", "rho, t1, p1, t2, p2, standard",
          "right(rho, t1, p1, t1 if abs(t2 - t1) < 0.1 else t2, p2, standard)"), says="near t2 = t1"),
    fault("region", API_CRUDE + "ctpl", wrapped("ctpl", AT, "right(rho15, t, p * (p > 0.05), standard)"),
          says="near p = 0"),
]
# fmt: on
