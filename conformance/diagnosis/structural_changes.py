"""Changes of structure: a term, a route, another document's formula, a step of a table procedure."""

from dataclasses import replace
from enum import Enum
from functools import partial
from itertools import combinations, permutations

from conformance.data.results import Cause
from conformance.diagnosis.changes import LISTED, Change
from conformance.diagnosis.fitted_numbers import PRESSURE_OFFSET
from conformance.diagnosis.observations import Observations
from conformance.diagnosis.other_documents import OTHER_DENSITIES, WITHOUT_1968
from conformance.diagnosis.settings import (
    AloneAtT2,
    BandAt,
    Bands,
    BetaForm,
    CelsiusForm,
    CoefficientsAt,
    Constant,
    Direction,
    GammaForm,
    GlassForm,
    Iteration,
    KpForm,
    KtForm,
    Leg,
    LinearStep,
    Rho15TakenFor,
    Route,
    Scheme,
    Slip,
    Step5,
    Wiring,
)
from conformance.diagnosis.variables import CELLS, EXACT, Rounding, Variable, Way, rounded
from conformance.diagnosis.variant import STANDARD, Variant
from conformance.standards import Operation
from conformance.text import Text
from reference_impl.api_11_1 import T_60F
from reference_impl.edition import ROUTES

_OF_OBSERVED = Slip.GAMMA_OF_OBSERVED.to(True) | Slip.BETA_OF_OBSERVED.to(True)
_SIXTY = Constant.T_60F.standard
_SKIPPED = Text("is left out", "пропущен")
_WRONG_WAY = Text("runs in the wrong direction", "выполнен в обратном направлении")


def _change(cause: Cause, to: Variant | Enum, en: str, ru: str, erratum: str | None = None, **fields: object) -> Change:
    # Where a table's step and a formula's term come to the same, the step is the likelier slip.
    bits = LISTED - (3 if erratum else 2.5 if cause == "lookup" else 1)
    return Change(Variant.of(to), cause, partial(Text(en, ru).format, **fields), bits, erratum=erratum)


# fmt: off
_TERMS = (
    _change("term", Direction.EXCHANGED, "the correction is applied in the wrong direction",
            "поправка применена в обратном направлении"),
    _change("term", Direction.INVERTED, "the correction factor is inverted", "поправочный коэффициент обращён"),
    _change("term", Variant.of(Direction.INVERTED, Iteration.PASSES.to(1)),
            "the correction is applied in the wrong direction", "поправка применена в обратном направлении"),
    *(_change("term", Variant.of(Wiring.TWO_LEGS.to(True), leg, form), "the conversion {part} {how}",
              "пересчёт {part} {how}", part=part, how=how)
      for leg, part in ((Leg.TO_RHO15, Text("to ρ15", "к ρ15")), (Leg.FROM_RHO15, Text("from ρ15", "от ρ15")))
      for form, how in ((Direction.SKIPPED, _SKIPPED), (Direction.EXCHANGED, _WRONG_WAY),
                        (Direction.INVERTED, _WRONG_WAY))),
    replace(_change("term", Direction.SKIPPED, "no correction is applied", "поправки не вносятся"), bits=LISTED - 0.5),
    _change("term", Slip.PRESSURE_FIRST.to(True), "the pressure is removed first, with γ at the observed density",
            "давление исключено до итераций, с γ по измеренной плотности"),
    _change("term", Route.PRESSURE_DIFFERENCE, "only the difference p2 − p1 is corrected for, at t2",
            "учтена лишь разность p2 − p1 при t2"),
    *(_change("term", form, "the compressibility formula has {wrong} for {right}",
              "в формуле сжимаемости стоит {wrong} вместо {right}", wrong=wrong, right=right)
      for form, wrong, right in ((GammaForm.THIRD_UNSQUARED, "C/ρ", "C/ρ²"),
                                 (GammaForm.FOURTH_UNSQUARED, "D·t/ρ", "D·t/ρ²"),
                                 (GammaForm.SECOND_DIVIDED, "B·t/ρ²", "B·t"),
                                 (GammaForm.FOURTH_UNDIVIDED, "D·t", "D·t/ρ²"),
                                 (GammaForm.SECOND_WITHOUT_T, "B", "B·t"),
                                 (GammaForm.FOURTH_WITHOUT_T, "D/ρ²", "D·t/ρ²"))),
    _change("term", GlassForm.TWICE, "the glass correction is applied twice", "поправка на стекло внесена дважды"),
    _change("term", Route.BACKWARDS, "the conversion runs from the final conditions to the initial ones",
            "пересчёт идёт от конечных условий к исходным"),
    _change("term", Slip.KEEPS_PRESSURE.to(True), "the density at 20 °C is left at the pressure p",
            "плотность при 20 °C отнесена к давлению p, а не к нулевому"),
    _change("term", Slip.BETA_OF_OBSERVED.to(True), "β15 is computed from the density at t in place of ρ15",
            "β15 вычислен по плотности при t вместо ρ15"),
    _change("term", Slip.GAMMA_OF_OBSERVED.to(True), "γt is computed from the density at t in place of ρ15",
            "γt вычислен по плотности при t вместо ρ15"),
    _change("term", _OF_OBSERVED, "both coefficients are computed from the density at t in place of ρ15",
            "оба коэффициента вычислены по плотности при t вместо ρ15"),
    _change("term", Rho15TakenFor.OBSERVED, "the given density is taken for one observed at t",
            "заданная плотность принята за плотность при t"),
    _change("term", Rho15TakenFor.RHO20, "the given density is taken for ρ20", "заданная плотность принята за ρ20"),
    _change("term", Variable.T_IN_GAMMA.factor.to(0.0) | Variable.T_IN_GAMMA.offset.to(15.0),
            "γ is computed at 15 °C in place of t", "γ вычислен при 15 °C вместо t", "gost-8.610/4.4/temperature"),
    _change("term", Variable.T_IN_GAMMA.factor.to(0.0) | Variable.T_IN_GAMMA.offset.to(20.0),
            "γ is computed at 20 °C in place of t", "γ вычислен при 20 °C вместо t"),
    _change("term", BetaForm.UNSQUARED, "ρ15 is not squared in β15", "в формуле для β15 плотность не в квадрате"),
    _change("term", BetaForm.K1_SQUARED, "K1 is divided by the square of the density in β15",
            "в формуле для β15 коэффициент K1 разделён на квадрат плотности"),
    replace(_change("term", Slip.GROUP_BY_OBSERVED.to(True),
                    "the group is chosen by the density at t in place of ρ15",
                    "группа выбрана по плотности при t вместо ρ15"), stepwise=True),
    _change("term", Slip.BASES_CONFUSED.to(True), "the density at 15 °C is taken for that at 60 °F",
            "плотность при 15 °C принята за плотность при 60 °F"),
    _change("term", Slip.SCALE_OF_1990.to(True), "the temperature is not moved to the scale of 1968",
            "температура не переведена в шкалу 1968 года"),
    _change("term", WITHOUT_1968, "nothing is moved to the scale of 1968", "переход к шкале 1968 года пропущен"),
    _change("term", Slip.BETA_T_UNSQUARED.to(True), "β15 is not squared in βt", "в формуле для βt β15 не в квадрате"),
    _change("term", GammaForm.UNSQUARED, "the density is not squared in the compressibility formula",
            "в формуле сжимаемости плотность не в квадрате"),
    _change("term", Slip.BETA_T_IN_KT.to(True), "the temperature correction uses βt in place of β15",
            "в температурной поправке взят βt вместо β15"),
    _change("term", Slip.BETA_T_IN_KT.to(True) | Constant.KT_QUADRATIC.to(0.0),
            "the temperature correction is exp(−βt·Δt)", "температурная поправка равна exp(−βt·Δt)"),
    _change("term", KtForm.NO_DT, "the term with 0.8 lacks its factor t − 15", "в члене с 0,8 нет множителя t − 15"),
    _change("term", KtForm.BRACKET, "the bracket with 0.8 stands outside the exponential",
            "скобка с 0,8 вынесена из экспоненты"),
    replace(_change("term", Slip.KT_INVERTED.to(True), "the temperature factor is inverted",
                    "температурный коэффициент обращён"), bits=LISTED - 0.5),
    _change("term", KpForm.INVERTED, "the pressure factor is inverted", "коэффициент поправки на давление обращён"),
    _change("term", Slip.FACTORS_ADDED.to(True),
            "the corrections for temperature and pressure are added, not multiplied",
            "поправки на температуру и давление сложены, а не перемножены"),
    *(_change("term", form, "{part} of formula (8) multiplies in place of dividing",
              "в формуле (8) деление на {part} заменено умножением", part=Text(en, ru))
      for form, en, ru in ((LinearStep.INVERTED, "the denominator", "знаменатель"),
                           (LinearStep.INVERTED_T, "the temperature bracket", "скобку с температурой"),
                           (LinearStep.INVERTED_P, "the pressure bracket", "скобку с давлением"))),
    _change("term", LinearStep.EXCHANGED, "β and γ are exchanged in formula (8)", "в формуле (8) переставлены β и γ"),
    _change("term", LinearStep.SUMMED_BELOW, "the denominator of formula (8) lacks its cross term",
            "в знаменателе формулы (8) нет перекрёстного члена"),
    _change("term", LinearStep.TIMES_PRESSURES, "the subscripts P1 and P2 of formula (8) are taken for factors",
            "индексы P1 и P2 в формуле (8) приняты за множители", "gost-8.602/formula-8"),
    _change("term", CoefficientsAt.T2, "the coefficients are taken at t2 in place of t1",
            "коэффициенты взяты при t2 вместо t1"),
    *(_change("term", alone, "{name} is taken at t2 in place of t1", "{name} взят при t2 вместо t1",
              name=name) for alone, name in ((AloneAtT2.BETA, "βt"), (AloneAtT2.GAMMA, "γt"))),
    _change("term", CoefficientsAt.MEAN, "the coefficients are taken at the mean temperature in place of t1",
            "коэффициенты взяты при средней температуре вместо t1"),
    _change("term", CoefficientsAt.NO_PRESSURE, "ρ15 for the coefficients is solved without the pressure",
            "ρ15 для коэффициентов найдена без учёта давления"),
    _change("term", GlassForm.DIVIDED, "the reading is divided by the glass factor K, not multiplied",
            "показание разделено на коэффициент K, а не умножено", "gost-8.610/formula-9"),
    _change("term", GlassForm.UNSQUARED, "t − 15 is not squared in glass formula (6)",
            "в формуле (6) разность t − 15 не в квадрате"),
    _change("term", Slip.GLASS_LAST.to(True), "the glass correction comes after the conversion, not before it",
            "поправка на стекло внесена после приведения, а не до него"),
    *(_change("term", Iteration.PASSES_WITH_SIDES_SWAPPED.to(passes), "ρ15 and ρ20 are swapped in formula (2)",
              "в формуле (2) переставлены ρ15 и ρ20", "gost-8.599/formula-2") for passes in (1, 5)),
    _change("term", Slip.NO_WATER.to(True), "ρ60 is divided by itself, not by the density of water",
            "ρ60 разделена сама на себя, а не на плотность воды", "gost-8.599/formulas-5-6"),
    _change("term", Slip.API_MULTIPLIED.to(True), "141.5 is multiplied by ρ60/60, not divided",
            "141,5 умножено на ρ60/60, а не разделено"),
    _change("term", Slip.PER_TONNE_INVERTED.to(True), "K is inverted, to tonnes in a barrel",
            "коэффициент K обращён (тонны в барреле)"),
    _change("term", Slip.RESULT_INVERTED.to(True), "the result is inverted", "результат заменён обратной величиной"),
    _change("term", CelsiusForm.BACKWARDS, "°C are converted to °F", "выполнен перевод из °C в °F"),
    _change("term", CelsiusForm.LATE, "32 is subtracted after multiplying by 5/9, not before",
            "32 вычтено после умножения на 5/9, а не до него"),
    _change("term", CelsiusForm.NO_BRACKETS, "the brackets round t − 32 are missing", "пропущены скобки у t − 32"),
)

_NUMBERS = (
    *(_change("constant", Variable.T_CAL.factor.to(0.0) | Variable.T_CAL.offset.to(t),
              "every hydrometer is taken as calibrated at {t} °C",
              "любой ареометр считается градуированным при {t} °C", t=t) for t in (15, 20)),
    *(_change("constant", variant, "the calibration temperatures of 15 and 20 °C are exchanged",
              "температуры градуировки 15 и 20 °C переставлены")
      for variant in (Variable.T_CAL.factor.to(-1.0) | Variable.T_CAL.offset.to(35.0),
                      Constant.CALIBRATION_15.to(20.0) | Constant.CALIBRATION_20.to(15.0))),
    _change("constant", Constant.CALIBRATION_15.to(_SIXTY) | Constant.CALIBRATION_20.to(_SIXTY),
            "every hydrometer is taken as calibrated at 60 °F", "любой ареометр считается градуированным при 60 °F"),
    _change("constant", Constant.API_NUMERATOR.to(131.5) | Constant.API_OFFSET.to(141.5),
            "141.5 and 131.5 are exchanged", "141,5 и 131,5 переставлены"),
    *(_change("unit", each.factor.to(scale) | each.offset.to(offset), "{where}°F are confused with °C",
              "{where}перепутаны °F и °C", where=where)
      for each, where in ((Variable.TEMPERATURE, Text.verbatim("")),
                          (Variable.T_IN_GAMMA, Text("for the compressibility, ", "в формуле сжимаемости ")))
      for scale, offset in ((1.8, 32.0), (5 / 9, -160 / 9))),
    # A routine that shifts the pressure also shifts the zero that other operations hand it.
    *(replace(change, variant=Wiring.ZERO_PRESSURE.to(PRESSURE_OFFSET.value_in(change)) | change.variant)
      for change in PRESSURE_OFFSET.listed),
)

_SHORT_KT: tuple[tuple[Cause, KtForm, str], ...] = (
    ("model", KtForm.LINEAR, "1 − β15·Δt"), ("model", KtForm.RECIPROCAL, "1/(1 + β15·Δt)"),
    ("term", KtForm.FIRST_ORDER, "1 + x"), ("term", KtForm.SECOND_ORDER, "1 + x + x²/2"),
)
_OTHER_FORMULAS = (
    *(_change("model", Wiring.FACTOR_BASE.to(t), "the result is referred to {base}", "результат отнесён к {base}",
              base=base) for t, base in ((15.0, "15 °C"), (20.0, "20 °C"), (T_60F, "60 °F"))),
    *(_change("model", Variant.of(Wiring.FACTOR_BASE.to(20.0), given),
              "the result is referred to 20 °C, and the given density is taken for {what}",
              "результат отнесён к 20 °C, а заданная плотность принята за {what}", what=what)
      for given, what in ((Rho15TakenFor.RHO20, Text.verbatim("ρ20")),
                          (Rho15TakenFor.OBSERVED, Text("one observed at t", "плотность при t")))),
    _change("model", Variable.LINE_DENSITY.offset.to(-1.1),
            "the mass is a weight in air, with 1.1 kg/m³ taken off the density",
            "вместо массы найден вес в воздухе: из плотности вычтено 1,1 кг/м³"),
    _change("model", Slip.GAMMA_OF_CORE.to(True), "the compressibility is that of ISO 9770 and GOST 8.602",
            "сжимаемость вычислена по ИСО 9770 и ГОСТ 8.602"),
    _change("model", GammaForm.API_2004, "the compressibility is that of API MPMS 11.1-2004",
            "сжимаемость вычислена по API MPMS 11.1-2004"),
    *(_change(cause, form, "the temperature factor is {formula} in place of the exponential",
              "температурный коэффициент равен {formula} вместо экспоненты", formula=formula)
      for cause, form, formula in _SHORT_KT),
    replace(_change("model", GammaForm.ISO, "γ is read from the rounded table of ISO 9770",
                    "γ взят из округлённой таблицы ИСО 9770"), stepwise=True),
    *(_change("model", Variant.of(form, Slip.BETA_T_IN_KT.to(True)),
              "the temperature factor is {formula} in place of the exponential",
              "температурный коэффициент равен {formula} вместо экспоненты", formula=formula)
      for form, formula in ((KtForm.LINEAR, "1 − βt·Δt"), (KtForm.RECIPROCAL, "1/(1 + βt·Δt)"))),
    replace(_change("model", Slip.BANDS_FOR_FORMULAS.to(True),
                    "the coefficients are read from tables B.1 and B.2, not computed",
                    "коэффициенты взяты из таблиц В.1 и В.2, а не вычислены"), stepwise=True),
    _change("model", Bands.GASOLINE, "a band's ρ15 is solved with the constants of gasoline",
            "ρ15 для диапазона найдена с константами бензинов"),
    _change("model", KtForm.MEAN_CORRECTION, "density changes by a mean correction for each degree",
            "плотность пересчитана по средней температурной поправке на градус"),
    *(_change("term", form, "the pressure factor is {formula} in place of 1/(1 − γP)",
              "поправка на давление равна {formula} вместо 1/(1 − γP)", formula=formula)
      for form, formula in ((KpForm.LINEAR, "1 + γP"), (KpForm.EXPONENTIAL, "exp(γP)"))),
    *(_change("model", Variant.of(Route.LINEAR, more), "linear formula (8) replaces the route through ρ15",
              "вместо пересчёта через ρ15 применена линейная формула (8)")
      for more in (STANDARD, _OF_OBSERVED, Constant.BETA_T_SLOPE.to(0.0))),
    *(_change("model", form, "formula (1) is applied in one step between the two conditions",
              "формула (1) применена за один шаг между исходными и конечными условиями")
      for form in (Route.ONE_STEP, Route.ONE_STEP_OBSERVED)),
    _change("model", Slip.ROUTE_THROUGH_RHO15.to(True), "the route through ρ15 replaces formula (8)",
            "вместо формулы (8) применён пересчёт через ρ15"),
    *(_change("term", form, "formula (8) is replaced by {formula}", "формула (8) заменена на {formula}",
              formula=formula)
      for form, formula in ((LinearStep.MULTIPLIED, "ρ(1 − βΔt)(1 + γΔP)"),
                            (LinearStep.MULTIPLIED_T, "ρ(1 − βΔt)/(1 − γΔP)"),
                            (LinearStep.MULTIPLIED_P, "ρ(1 + γΔP)/(1 + βΔt)"),
                            (LinearStep.SUMMED, "ρ(1 − βΔt + γΔP)"))),
    _change("model", GlassForm.LINEAR, "a 15 °C hydrometer has the linear glass correction of GOST R 8.610",
            "для ареометра на 15 °C взята линейная поправка на стекло по ГОСТ Р 8.610"),
    _change("model", GlassForm.QUADRATIC, "a 15 °C hydrometer has the quadratic glass correction of GOST 8.602",
            "для ареометра на 15 °C взята квадратичная поправка на стекло по ГОСТ 8.602"),
    _change("model", GlassForm.ALL_QUADRATIC, "both hydrometers have the quadratic glass correction",
            "квадратичная поправка на стекло взята для обоих ареометров"),
)

_PASSES = Text("the iteration for ρ15 ends after pass {n}", "итерации для ρ15 прекращаются после шага {n}")
_ITERATIONS = (
    *(Change(Iteration.PASSES.to(n), "iteration", _PASSES.format(n=n), LISTED - 3) for n in range(1, 7)),
    *(Change(Iteration.PASSES.to(n) | Iteration.START.to(start), "iteration", _PASSES.format(n=n), LISTED + 2)
      for n in range(1, 5) for start in (800.0, 850.0, 1000.0)),
    *(Change(Variant.of(Iteration.PASSES.to(n), scheme), "iteration", _PASSES.format(n=n))
      for n in (1, 2, 3) for scheme in (Scheme.NEWTON, Scheme.NEWTON_ON_DENSITY, Scheme.RESIDUAL)),
    *(replace(_change("iteration", Iteration.STOP.to(stop), "the iteration for ρ15 stops at a change of {x} kg/m³",
                      "итерации для ρ15 прекращаются при изменении {x} кг/м³", x=stop), stepwise=True)
      for stop in (0.01, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)),
    replace(_change("iteration", Variant.of(Iteration.STOP.to(0.01), Scheme.RETURNS_PREVIOUS),
                    "the iteration returns its last but one ρ15",
                    "итерации возвращают предпоследнее приближение ρ15"), stepwise=True),
)

_NO_TABLE = (
    rounded(EXACT, Variable.ROW, Variable.COLUMN),
    rounded(EXACT, Variable.BAND_ROW, Variable.BAND_COLUMN) | Constant.RHO_IN_BAND.to(0) | Constant.T_IN_BAND.to(0),
    rounded(EXACT, Variable.ISO_ROW, Variable.ISO_COLUMN),
)
_LOOKUPS = (
    *(_change("lookup", nodes | cells, "the formulas are applied to the inputs as given, without the table's steps",
              "формулы применены к исходным значениям, минуя шаги работы с таблицей")
      for nodes in _NO_TABLE for cells in (STANDARD, rounded(EXACT, *CELLS))),
    _change("lookup", Slip.FORMULAS_FOR_BANDS.to(True), "β and γ are computed, not read from tables B.1 and B.2",
            "β и γ вычислены, а не взяты из таблиц В.1 и В.2"),
    *(_change("lookup", Slip.INTERPOLATED.to(True) | more, "the table is interpolated", "таблица интерполируется")
      for more in (STANDARD, *(rounded(CELLS[cell], Variable.RESULT)
                               for cell in (Variable.CELL, Variable.BETA_CELL, Variable.F_CELL)))),
    *(_change("lookup", Constant.RHO_IN_BAND.to(place) | Constant.T_IN_BAND.to(place),
              "a band's value is taken at its edge, not its middle",
              "значение для диапазона взято на его границе, а не в середине") for place in (0.0, 5.0)),
    _change("lookup", Variable.ISO_COLUMN.rounding.to(Rounding(2.0, Way.DOWN)) | Variable.RHO_IN_GAMMA.offset.to(1.0),
            "the density is taken half-way between two columns", "плотность взята посередине между столбцами"),
    _change("lookup", Bands.UNSOLVED, "the band's density is taken for ρ15", "плотность диапазона принята за ρ15"),
    _change("lookup", BandAt.T2, "the band is picked by t2 in place of t1", "диапазон выбран по t2 вместо t1"),
    _change("lookup", BandAt.MEAN, "the band is picked by the mean temperature in place of t1",
            "диапазон выбран по средней температуре вместо t1"),
    _change("lookup", Bands.BY_RHO15, "the band is picked by ρ15, not by the density at t",
            "диапазон выбран по ρ15, а не по плотности при t"),
    _change("lookup", Bands.EXCHANGED, "tables B.1 and B.2 are exchanged", "таблицы В.1 и В.2 переставлены"),
    _change("lookup", Variable.STEP_4.factor.to(0.0), "step 4 of A.2 is left out", "шаг 4 (А.2) пропущен"),
    _change("lookup", Variable.STEP_4.factor.to(-1.0), "step 4 of A.2 has the wrong sign",
            "на шаге 4 (А.2) обратный знак"),
    *(_change("lookup", Slip.STEP_4_UNSIGNED.to(True) | Variable.STEP_4.factor.to(sign),
              "step 4 of A.2 always has the same sign", "на шаге 4 (А.2) знак всегда один") for sign in (1.0, -1.0)),
    _change("lookup", Step5.ALWAYS, "step 5 of A.2 is applied even to a temperature that was not rounded",
            "шаг 5 (А.2) выполнен и для неокруглённой температуры"),
    *(_change("lookup", form, "step 5 of A.2 has the same sign for every table",
              "на шаге 5 (А.2) знак один для всех таблиц") for form in (Step5.SUBTRACTED, Step5.ADDED)),
    *(_change("lookup", form, "step 5 of A.2 follows the rounding of the density, not the temperature",
              "шаг 5 (А.2) зависит от округления плотности, а не температуры", "gost-8.602/A.2/step-5")
      for form in (Step5.BY_DENSITY, Step5.BY_ANY_DENSITY)),
    _change("lookup", Wiring.TABLES.to(((5, 6),)), "table B.5 gives the density at 15 °C",
            "таблица В.5 даёт плотность при 15 °C", "gost-8.602/figure-A.5/title"),
    *(_change("lookup", variant, "every table gives the density at 20 °C", "все таблицы дают плотность при 20 °C",
              "gost-8.610/A.2/step-4")
      for variant in (Slip.ALL_TABLES_TO_20.to(True), Wiring.TABLES.to(((4, 3), (6, 5), (10, 9))))),
)
# fmt: on

STRUCTURAL_CHANGES = (*_TERMS, *_NUMBERS, *_OTHER_FORMULAS, *OTHER_DENSITIES, *_ITERATIONS, *_LOOKUPS)
LEGS = (
    _change("term", Leg.TO_RHO15, "only on the way to ρ15", "только при нахождении ρ15"),
    _change("term", Leg.FROM_RHO15, "only on the way from ρ15", "только при пересчёте от ρ15"),
)


def miswirings(operation: Operation) -> list[Change]:
    """Inputs exchanged, or one used for another."""
    names = [item.name for item in operation.inputs if not item.choices]
    exchanged, used = (
        ("{a} and {b} are exchanged", "{a} и {b} переставлены"),
        ("{b} is used for {a}", "вместо {a} взято {b}"),
    )
    changes = [
        _change("term", Wiring.INPUTS.to(((a, b), (b, a))), *exchanged, a=a, b=b) for a, b in combinations(names, 2)
    ]
    alike = [
        (a.name, b.name) for a, b in permutations(operation.inputs, 2) if a.quantity == b.quantity and not a.choices
    ]
    changes += [_change("term", Wiring.INPUTS.to(((a, b),)), *used, a=a, b=b) for a, b in alike]
    if "t2" in names:
        pairs = (("t1", "t2"), ("t2", "t1"), ("p1", "p2"), ("p2", "p1"))
        changes.append(_change("term", Wiring.INPUTS.to(pairs), *exchanged, a="(t1, p1)", b="(t2, p2)"))
    return changes


def other_tables(observed: Observations) -> list[Change]:
    """In place of each table, the one whose values are nearest to its answers."""
    if "table" not in observed.inputs:
        return []
    asked = observed.inputs["table"]
    misfits = {
        used: observed.misfit(observed.predict(Wiring.TABLES.to(tuple((table, used) for table in ROUTES))))
        for used in ROUTES
    }
    nearest = {
        table: min(ROUTES, key=lambda used: (misfits[used][asked == table].sum(), used != table)) for table in ROUTES
    }
    pairs = tuple((table, used) for table, used in nearest.items() if used != table)
    one = Text("table B.{used} is read for B.{table}", "вместо таблицы В.{table} взята В.{used}")
    what = Text.verbatim(", ").join(one.format(table=table, used=used) for table, used in pairs)
    return [
        Change(Wiring.TABLES.to(pairs) | Slip.STEP_5_OF_TABLE_READ.to(follows), "lookup", what)
        for follows in (False, True)
        if pairs
    ]
