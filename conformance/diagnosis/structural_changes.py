"""Changes of structure: a term, a route, another document's formula, a step of a table procedure."""

from dataclasses import replace
from itertools import combinations, permutations

from conformance.data.results import Cause
from conformance.diagnosis.changes import LISTED, Change
from conformance.diagnosis.fitted_numbers import KNOBS
from conformance.diagnosis.formulas import NOMINAL, Rounding, Settings
from conformance.diagnosis.model import CELLS
from conformance.diagnosis.observations import Evidence
from conformance.diagnosis.other_models import PRODUCTS
from conformance.standards import Operation
from conformance.text import Text
from reference_impl.edition import ROUTES

_EXACT = Rounding(1.0, "none")
_SKIPPED = Text("is left out", "пропущен")
_WRONG_WAY = Text("runs in the wrong direction", "выполнен в обратном направлении")


def _switch(cause: Cause, settings: Settings, en: str, ru: str, erratum: str | None = None, **fields: object) -> Change:
    """It applies to the operations that read its first setting."""
    # Where a table's step and a formula's term come to the same, the step is the likelier slip.
    bits = LISTED - (3 if erratum else 2.5 if cause == "lookup" else 1)
    return Change(settings, cause, Text(en, ru).format(**fields), bits, erratum=erratum)


# fmt: off
_TERMS = (
    _switch("term", {"direction": "exchanged"}, "the correction is applied in the wrong direction",
            "поправка применена в обратном направлении"),
    _switch("term", {"direction": "inverted"}, "the correction factor is inverted",
            "поправочный коэффициент обращён"),
    _switch("term", {"direction": "inverted", "passes": 1}, "the correction is applied in the wrong direction",
            "поправка применена в обратном направлении"),
    *(_switch("term", {"two_legs": True, "only": leg, "direction": form}, "the conversion {part} {how}",
              "пересчёт {part} {how}", part=part, how=how)
      for leg, part in (("solve", Text("to ρ15", "к ρ15")), ("apply", Text("from ρ15", "от ρ15")))
      for form, how in (("skipped", _SKIPPED), ("exchanged", _WRONG_WAY), ("inverted", _WRONG_WAY))),
    _switch("term", {"direction": "skipped"}, "no correction is applied", "поправки не вносятся"),
    _switch("term", {"pressure_first": True}, "the pressure is removed first, with γ at the observed density",
            "давление исключено до итераций, с γ по измеренной плотности"),
    _switch("term", {"route": "pressure_difference"}, "only the difference p2 − p1 is corrected for, at t2",
            "учтена лишь разность p2 − p1 при t2"),
    *(_switch("term", {"gamma": form}, "the compressibility formula has {wrong} for {right}",
              "в формуле сжимаемости стоит {wrong} вместо {right}", wrong=wrong, right=right)
      for form, wrong, right in (("third_unsquared", "C/ρ", "C/ρ²"), ("fourth_unsquared", "D·t/ρ", "D·t/ρ²"),
                                 ("second_divided", "B·t/ρ²", "B·t"), ("fourth_undivided", "D·t", "D·t/ρ²"),
                                 ("second_without_t", "B", "B·t"), ("fourth_without_t", "D/ρ²", "D·t/ρ²"))),
    _switch("term", {"glass": "twice"}, "the glass correction is applied twice", "поправка на стекло внесена дважды"),
    _switch("term", {"route": "backwards"}, "the conversion runs from the final conditions to the initial ones",
            "пересчёт идёт от конечных условий к исходным"),
    _switch("term", {"keeps_pressure": True}, "the density at 20 °C is left at the pressure p",
            "плотность при 20 °C отнесена к давлению p, а не к нулевому"),
    _switch("term", {"beta_at": "observed"}, "β15 is computed from the density at t in place of ρ15",
            "β15 вычислен по плотности при t вместо ρ15"),
    _switch("term", {"gamma_at": "observed"}, "γt is computed from the density at t in place of ρ15",
            "γt вычислен по плотности при t вместо ρ15"),
    _switch("term", {"gamma_at": "observed", "beta_at": "observed"},
            "both coefficients are computed from the density at t in place of ρ15",
            "оба коэффициента вычислены по плотности при t вместо ρ15"),
    _switch("term", {"basis": "observed"}, "ρ15 is taken for a density observed at t",
            "ρ15 принята за плотность при t"),
    _switch("term", {"basis": "twenty"}, "ρ15 is taken for ρ20", "ρ15 принята за ρ20"),
    _switch("term", {"t_in_gamma*": 0.0, "t_in_gamma+": 15.0}, "γ is computed at 15 °C in place of t",
            "γ вычислен при 15 °C вместо t", "gost-8.610/4.4/temperature"),
    _switch("term", {"t_in_gamma*": 0.0, "t_in_gamma+": 20.0}, "γ is computed at 20 °C in place of t",
            "γ вычислен при 20 °C вместо t"),
    _switch("term", {"beta": "unsquared"}, "ρ15 is not squared in β15", "в формуле для β15 плотность не в квадрате"),
    _switch("term", {"beta_t": "unsquared"}, "β15 is not squared in βt", "в формуле для βt β15 не в квадрате"),
    _switch("term", {"gamma": "unsquared"}, "the density is not squared in the compressibility formula",
            "в формуле сжимаемости плотность не в квадрате"),
    _switch("term", {"kt_beta": True}, "the temperature correction uses βt in place of β15",
            "в температурной поправке взят βt вместо β15"),
    _switch("term", {"kt_beta": True, "0.8": 0.0}, "the temperature correction is exp(−βt·Δt)",
            "температурная поправка равна exp(−βt·Δt)"),
    _switch("term", {"kt": "no_dt"}, "the term with 0.8 lacks its factor t − 15", "в члене с 0,8 нет множителя t − 15"),
    _switch("term", {"kt": "bracket"}, "the bracket with 0.8 stands outside the exponential",
            "скобка с 0,8 вынесена из экспоненты"),
    _switch("term", {"kp": "inverted"}, "the pressure factor is inverted", "коэффициент поправки на давление обращён"),
    _switch("term", {"factors": "added"}, "the corrections for temperature and pressure are added, not multiplied",
            "поправки на температуру и давление сложены, а не перемножены"),
    *(_switch("term", {"step": form}, "{part} of formula (8) multiplies in place of dividing",
              "в формуле (8) деление на {part} заменено умножением", part=Text(en, ru))
      for form, en, ru in (("inverted", "the denominator", "знаменатель"),
                           ("inverted_t", "the temperature bracket", "скобку с температурой"),
                           ("inverted_p", "the pressure bracket", "скобку с давлением"))),
    _switch("term", {"step": "exchanged"}, "β and γ are exchanged in formula (8)", "в формуле (8) переставлены β и γ"),
    _switch("term", {"step": "summed_below"}, "the denominator of formula (8) lacks its cross term",
            "в знаменателе формулы (8) нет перекрёстного члена"),
    _switch("term", {"step": "times_pressures"}, "the subscripts P1 and P2 of formula (8) are taken for factors",
            "индексы P1 и P2 в формуле (8) приняты за множители", "gost-8.602/formula-8"),
    _switch("term", {"coefficients": "t2"}, "the coefficients are taken at t2 in place of t1",
            "коэффициенты взяты при t2 вместо t1"),
    *(_switch("term", {"alone_at_t2": name}, "{name} is taken at t2 in place of t1", "{name} взят при t2 вместо t1",
              name=name) for name in ("βt", "γt")),
    _switch("term", {"coefficients": "mean"}, "the coefficients are taken at the mean temperature in place of t1",
            "коэффициенты взяты при средней температуре вместо t1"),
    _switch("term", {"coefficients": "no_pressure"}, "ρ15 for the coefficients is solved without the pressure",
            "ρ15 для коэффициентов найдена без учёта давления"),
    _switch("term", {"glass": "divided"}, "the reading is divided by the glass factor K, not multiplied",
            "показание разделено на коэффициент K, а не умножено", "gost-8.610/formula-9"),
    _switch("term", {"glass": "unsquared"}, "t − 15 is not squared in glass formula (6)",
            "в формуле (6) разность t − 15 не в квадрате"),
    _switch("term", {"glass_last": True}, "the glass correction comes after the conversion, not before it",
            "поправка на стекло внесена после приведения, а не до него"),
    *(_switch("term", {"sides_swapped": passes}, "ρ15 and ρ20 are swapped in formula (2)",
              "в формуле (2) переставлены ρ15 и ρ20", "gost-8.599/formula-2") for passes in (1, 5)),
    _switch("term", {"no_water": True}, "ρ60 is divided by itself, not by the density of water",
            "ρ60 разделена сама на себя, а не на плотность воды", "gost-8.599/formulas-5-6"),
    _switch("term", {"api": "multiplied"}, "141.5 is multiplied by ρ60/60, not divided",
            "141,5 умножено на ρ60/60, а не разделено"),
    _switch("term", {"per_tonne": "inverted"}, "K is inverted, to tonnes in a barrel",
            "коэффициент K обращён (тонны в барреле)"),
    _switch("term", {"result": "reciprocal"}, "the result is inverted", "результат заменён обратной величиной"),
    _switch("term", {"fahrenheit": "backwards"}, "°C are converted to °F", "выполнен перевод из °C в °F"),
    _switch("term", {"fahrenheit": "late"}, "32 is subtracted after multiplying by 5/9, not before",
            "32 вычтено после умножения на 5/9, а не до него"),
    _switch("term", {"fahrenheit": "bare"}, "the brackets round t − 32 are missing", "пропущены скобки у t − 32"),
)

_NUMBERS = (
    *(_switch("constant", {"t_cal*": 0.0, "t_cal+": t}, "every hydrometer is taken as calibrated at {t} °C",
              "любой ареометр считается градуированным при {t} °C", t=t) for t in (15, 20)),
    *(_switch("constant", settings, "the calibration temperatures of 15 and 20 °C are exchanged",
              "температуры градуировки 15 и 20 °C переставлены")
      for settings in ({"t_cal*": -1.0, "t_cal+": 35.0}, {"cal15": 20.0, "cal20": 15.0})),
    _switch("constant", {"cal15": NOMINAL["sixty"], "cal20": NOMINAL["sixty"]},
            "every hydrometer is taken as calibrated at 60 °F", "любой ареометр считается градуированным при 60 °F"),
    _switch("constant", {"141.5": 131.5, "131.5": 141.5}, "141.5 and 131.5 are exchanged",
            "141,5 и 131,5 переставлены"),
    *(_switch("unit", {f"{name}*": scale, f"{name}+": offset}, "{where}°F are confused with °C",
              "{where}перепутаны °F и °C", where=where)
      for name, where in (("temperature", Text.verbatim("")),
                          ("t_in_gamma", Text("for the compressibility, ", "в формуле сжимаемости ")))
      for scale, offset in ((1.8, 32.0), (5 / 9, -160 / 9))),
    # A routine that shifts the pressure also shifts the zero that other operations hand it.
    *(replace(change, settings={"zero_pressure": change.settings["pressure+"], **change.settings})
      for change in KNOBS["pressure+"].listed),
)

_SHORT_KT: tuple[tuple[Cause, str, str], ...] = (
    ("model", "linear", "1 − β15·Δt"), ("model", "reciprocal", "1/(1 + β15·Δt)"),
    ("term", "first_order", "1 + x"), ("term", "second_order", "1 + x + x²/2"),
)
_OTHER_FORMULAS = (
    *(_switch("model", constants,
              "β15 has the constants of {product} in place of crude oil's",
              "β15 вычислен с константами {product} вместо констант нефти", product=product)
      for product, constants in PRODUCTS.items()),
    *(replace(_switch("model", {"beta": form},
                      "β15 has the constants of refined products, chosen by density, in place of crude oil's",
                      "β15 вычислен с константами нефтепродуктов, выбранными по плотности, вместо констант нефти"),
              stepwise=True) for form in ("products", "products_by_observed")),
    *(_switch("model", {"edition": form}, "the formulas are those of API MPMS 11.1-2004 (60 °F base{detail})",
              "применены формулы API MPMS 11.1-2004 (база 60 °F{detail})", detail=Text(en, ru))
      for form, en, ru in (("full", ", IPTS-68 shift", ", переход к МПТШ-68"), ("unshifted", "", ""),
                           ("rho60", ", taken for 15 °C", ", принятая за 15 °C"))),
    _switch("model", {"gamma": "2004"}, "the compressibility is that of API MPMS 11.1-2004",
            "сжимаемость вычислена по API MPMS 11.1-2004"),
    *(_switch(cause, {"kt": form}, "the temperature factor is {formula} in place of the exponential",
              "температурный коэффициент равен {formula} вместо экспоненты", formula=formula)
      for cause, form, formula in _SHORT_KT),
    replace(_switch("model", {"gamma": "iso"}, "γ is read from the rounded table of ISO 9770",
                    "γ взят из округлённой таблицы ИСО 9770"), stepwise=True),
    *(_switch("model", {"kt": form, "kt_beta": True}, "the temperature factor is {formula} in place of the exponential",
              "температурный коэффициент равен {formula} вместо экспоненты", formula=formula)
      for form, formula in (("linear", "1 − βt·Δt"), ("reciprocal", "1/(1 + βt·Δt)"))),
    replace(_switch("model", {"from_bands": True}, "the coefficients are read from tables B.1 and B.2, not computed",
                    "коэффициенты взяты из таблиц В.1 и В.2, а не вычислены"), stepwise=True),
    _switch("model", {"bands": "gasoline"}, "a band's ρ15 is solved with the constants of gasoline",
            "ρ15 для диапазона найдена с константами бензинов"),
    _switch("model", {"kt": "mean_correction"}, "density changes by a mean correction for each degree",
            "плотность пересчитана по средней температурной поправке на градус"),
    *(_switch("term", {"kp": form}, "the pressure factor is {formula} in place of 1/(1 − γP)",
              "поправка на давление равна {formula} вместо 1/(1 − γP)", formula=formula)
      for form, formula in (("linear", "1 + γP"), ("exponential", "exp(γP)"))),
    *(_switch("model", {"route": "linear", **more}, "linear formula (8) replaces the route through ρ15",
              "вместо пересчёта через ρ15 применена линейная формула (8)")
      for more in ({}, {"gamma_at": "observed", "beta_at": "observed"}, {"1.6": 0.0})),
    *(_switch("model", {"route": form}, "formula (1) is applied in one step between the two conditions",
              "формула (1) применена за один шаг между исходными и конечными условиями")
      for form in ("one_step", "one_step_observed")),
    _switch("model", {"rigorous": True}, "the route through ρ15 replaces formula (8)",
            "вместо формулы (8) применён пересчёт через ρ15"),
    *(_switch("term", {"step": form}, "formula (8) is replaced by {formula}", "формула (8) заменена на {formula}",
              formula=formula)
      for form, formula in (("multiplied", "ρ(1 − βΔt)(1 + γΔP)"), ("multiplied_t", "ρ(1 − βΔt)/(1 − γΔP)"),
                            ("multiplied_p", "ρ(1 + γΔP)/(1 + βΔt)"), ("summed", "ρ(1 − βΔt + γΔP)"))),
    _switch("model", {"glass": "linear"}, "a 15 °C hydrometer has the linear glass correction of GOST R 8.610",
            "для ареометра на 15 °C взята линейная поправка на стекло по ГОСТ Р 8.610"),
    _switch("model", {"glass": "quadratic"}, "a 15 °C hydrometer has the quadratic glass correction of GOST 8.602",
            "для ареометра на 15 °C взята квадратичная поправка на стекло по ГОСТ 8.602"),
    _switch("model", {"glass": "all_quadratic"}, "both hydrometers have the quadratic glass correction",
            "квадратичная поправка на стекло взята для обоих ареометров"),
)

_PASSES = Text("the iteration for ρ15 ends after pass {n}", "итерации для ρ15 прекращаются после шага {n}")
_ITERATIONS = (
    *(Change({"passes": n}, "iteration", _PASSES.format(n=n), LISTED - 3) for n in range(1, 7)),
    *(Change({"passes": n, "start": start}, "iteration", _PASSES.format(n=n), LISTED + 2)
      for n in range(1, 5) for start in (800.0, 850.0, 1000.0)),
    *(Change({"passes": n, "test": test}, "iteration", _PASSES.format(n=n))
      for n in (1, 2, 3) for test in ("newton", "residual")),
    *(replace(_switch("iteration", {"stop": stop}, "the iteration for ρ15 stops at a change of {x} kg/m³",
                      "итерации для ρ15 прекращаются при изменении {x} кг/м³", x=stop), stepwise=True)
      for stop in (0.01, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)),
    replace(_switch("iteration", {"stop": 0.01, "test": "previous"}, "the iteration returns its last but one ρ15",
                    "итерации возвращают предпоследнее приближение ρ15"), stepwise=True),
)

_NO_TABLE = (
    {"row~": _EXACT, "column~": _EXACT},
    {"band_row~": _EXACT, "band_column~": _EXACT, "band_rho": 0.0, "band_t": 0.0},
    {"iso_row~": _EXACT, "iso_column~": _EXACT},
)
_LOOKUPS = (
    *(_switch("lookup", {**nodes, **cells},
              "the formulas are applied to the inputs as given, without the table's steps",
              "формулы применены к исходным значениям, минуя шаги работы с таблицей")
      for nodes in _NO_TABLE for cells in ({}, {f"{name}~": _EXACT for name in CELLS})),
    _switch("lookup", {"computed": True}, "β and γ are computed, not read from tables B.1 and B.2",
            "β и γ вычислены, а не взяты из таблиц В.1 и В.2"),
    *(_switch("lookup", {"interpolated": True, **more}, "the table is interpolated", "таблица интерполируется")
      for more in ({}, {"result~": CELLS["cell"]}, {"result~": CELLS["beta_cell"]}, {"result~": CELLS["f_cell"]})),
    *(_switch("lookup", {"band_rho": place, "band_t": place}, "a band's value is taken at its edge, not its middle",
              "значение для диапазона взято на его границе, а не в середине") for place in (0.0, 5.0)),
    _switch("lookup", {"iso_column~": Rounding(2.0, "down"), "rho_in_gamma+": 1.0},
            "the density is taken half-way between two columns", "плотность взята посередине между столбцами"),
    _switch("lookup", {"bands": "unsolved"}, "the band's density is taken for ρ15",
            "плотность диапазона принята за ρ15"),
    _switch("lookup", {"band_at": "t2"}, "the band is picked by t2 in place of t1", "диапазон выбран по t2 вместо t1"),
    _switch("lookup", {"band_at": "mean"}, "the band is picked by the mean temperature in place of t1",
            "диапазон выбран по средней температуре вместо t1"),
    _switch("lookup", {"bands": "by_rho15"}, "the band is picked by ρ15, not by the density at t",
            "диапазон выбран по ρ15, а не по плотности при t"),
    _switch("lookup", {"bands": "exchanged"}, "tables B.1 and B.2 are exchanged", "таблицы В.1 и В.2 переставлены"),
    _switch("lookup", {"step_4*": 0.0}, "step 4 of A.2 is left out", "шаг 4 (А.2) пропущен"),
    _switch("lookup", {"step_4*": -1.0}, "step 4 of A.2 has the wrong sign", "на шаге 4 (А.2) обратный знак"),
    *(_switch("lookup", {"step_4": "added", "step_4*": sign}, "step 4 of A.2 always has the same sign",
              "на шаге 4 (А.2) знак всегда один") for sign in (1.0, -1.0)),
    _switch("lookup", {"step_5": "always"}, "step 5 of A.2 is applied even to a temperature that was not rounded",
            "шаг 5 (А.2) выполнен и для неокруглённой температуры"),
    *(_switch("lookup", {"step_5": form}, "step 5 of A.2 has the same sign for every table",
              "на шаге 5 (А.2) знак один для всех таблиц") for form in ("subtracted", "added")),
    *(_switch("lookup", {"step_5": form}, "step 5 of A.2 follows the rounding of the density, not the temperature",
              "шаг 5 (А.2) зависит от округления плотности, а не температуры", "gost-8.602/A.2/step-5")
      for form in ("by_density", "by_any_density")),
    _switch("lookup", {"tables": ((5, 6),)}, "table B.5 gives the density at 15 °C",
            "таблица В.5 даёт плотность при 15 °C", "gost-8.602/figure-A.5/title"),
    *(_switch("lookup", settings, "every table gives the density at 20 °C", "все таблицы дают плотность при 20 °C",
              "gost-8.610/A.2/step-4") for settings in ({"all_to_20": True}, {"tables": ((4, 3), (6, 5), (10, 9))})),
)
# fmt: on

SWITCHES = (*_TERMS, *_NUMBERS, *_OTHER_FORMULAS, *_ITERATIONS, *_LOOKUPS)
LEGS = (
    _switch("term", {"only": "solve"}, "only on the way to ρ15", "только при нахождении ρ15"),
    _switch("term", {"only": "apply"}, "only on the way from ρ15", "только при пересчёте от ρ15"),
)


def miswirings(operation: Operation) -> list[Change]:
    """Inputs exchanged, or one used for another."""
    names = [item.name for item in operation.inputs if not item.choices]
    exchanged, used = (
        ("{a} and {b} are exchanged", "{a} и {b} переставлены"),
        ("{b} is used for {a}", "вместо {a} взято {b}"),
    )
    changes = [_switch("term", {"rewire": ((a, b), (b, a))}, *exchanged, a=a, b=b) for a, b in combinations(names, 2)]
    alike = [
        (a.name, b.name) for a, b in permutations(operation.inputs, 2) if a.quantity == b.quantity and not a.choices
    ]
    changes += [_switch("term", {"rewire": ((a, b),)}, *used, a=a, b=b) for a, b in alike]
    if "t2" in names:
        pairs = (("t1", "t2"), ("t2", "t1"), ("p1", "p2"), ("p2", "p1"))
        changes.append(_switch("term", {"rewire": pairs}, *exchanged, a="(t1, p1)", b="(t2, p2)"))
    return changes


def other_tables(evidence: Evidence) -> list[Change]:
    """In place of each table, the one whose values are nearest to its answers."""
    if "table" not in evidence.inputs:
        return []
    asked = evidence.inputs["table"]
    misfits = {
        used: evidence.misfit(evidence.predict({"tables": [(table, used) for table in ROUTES]})) for used in ROUTES
    }
    nearest = {
        table: min(ROUTES, key=lambda used: (misfits[used][asked == table].sum(), used != table)) for table in ROUTES
    }
    pairs = tuple((table, used) for table, used in nearest.items() if used != table)
    one = Text("table B.{used} is read for B.{table}", "вместо таблицы В.{table} взята В.{used}")
    what = Text.verbatim(", ").join(one.format(table=table, used=used) for table, used in pairs)
    return [Change({"tables": pairs, "step_5_as_read": follows}, "lookup", what) for follows in (False, True) if pairs]
