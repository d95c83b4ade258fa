"""The words of the trade. Each table is tried from the top, and a word that has matched is used up."""

import re
from typing import Literal, TypeVar

from conformance.adapters.labels.model import Mark, Measure, Place, State
from conformance.adapters.labels.spelling import pattern

T = TypeVar("T")


def _table(*rows: tuple[T, str]) -> tuple[tuple[T, re.Pattern[str]], ...]:
    return tuple((meaning, pattern(source)) for meaning, source in rows)


_DEGREE = "(?:°|deg|degrees?|град|градус~|гр|[o0])"
_CELSIUS = f"(?:{_DEGREE} ?(?:c|ц|цельси~)|celsius|цельси~|градус~|град|c °)"
_FAHRENHEIT = f"(?:{_DEGREE} ?[fф]|fahrenheit|фаренгейт~)"
_PER = "(?: / | per | на | )?"
_M3 = "(?:m 3|куб ?м|м куб|cu m|кубометр~|cubic met~)"
_CM3, _DM3 = "(?:cm 3|куб см|см куб|cc|ml|мл)", "(?:dm 3|дм 3|l|л|lit(?:re|er)s?|литр~)"
_KG, _GRAM = "(?:kg|кг)", "(?:g|г|гр)"
_COEFFICIENT = "(?:коэф~|к т|coef~|factor|поправочн~|correction|множител~)"

PRESSURE_UNITS = _table(
    ("mmHg", "mm ?hg|мм рт(?: ст)?"),
    ("mH2O", "m?m ?h 2 o|мм? вод(?: ст)?"),
    ("kgf/cm²", f"(?:kgf|kgs|kg|кгс|кг с|кг){_PER}(?:cm 2|кв см|см кв)|kgf|кгс|ати|ата"),
    ("MPa", "m ?pa[ag]?|м ?па[аи]?|mega ?pascals?"),
    ("kPa", "k ?pa[ag]?|к ?па[аи]?|kilo ?pascals?"),
    ("mbar", "m ?bar|м ?бар|h ?pa|г ?па"),
    ("bar", "bar[ags]?|бар[аи]?"),
    ("psi", "psi[ag]?"),
    ("atm", "atm|атм"),
    ("Pa", "pa|па|pascals?"),
)
ABSOLUTE = pattern(
    "abs|absolute|абс|абсолютн~|psia|bara|[mk] ?paa|ата|(?:psi|bar|[mk] ?pa|[мк] ?па|бар) a|[pр]абс|pabs"
)

# Each with the quantity that it tells; None where the column is then none of ours, whatever its words.
UNITS: tuple[tuple[tuple[Measure | None, str], re.Pattern[str]], ...] = _table(
    ((None, "%"), "%|percent|процент~|ppm|ма|гц|hz|мкс|имп|импульс~|pulses?"),
    ((None, "flow"), f"(?:{_M3}|t|{_KG}|bbl|л) (?:/|per) (?:ч|час|h|hr|сут~|d|day|мин|min|s|с)"),
    ((None, "trace"), f"(?:мг|mg){_PER}{_DM3}|(?:мм|mm) 2 / [сs]|сст|c ?st|м ?па с|m ?pa s"),
    (("barrels_per_tonne", "bbl/t"), "(?:bbl|barrels?|барр~) (?:/|per|на|в) (?:t|tonnes?|tons?|тонн~)"),
    (("density", "kg/m³"), f"{_KG}{_PER}{_M3}|{_GRAM} / {_DM3}"),
    (("density", "g/cm³"), f"{_GRAM}{_PER}{_CM3}|{_KG} (?:/|per) {_DM3}|t (?:/|per) {_M3}"),
    (("density", "lb/ft³"), f"lbs?{_PER}(?:ft 3|cu ft)"),
    (("density", "lb/gal"), f"lbs?{_PER}gal"),
    (("density", "°API"), rf"(?:{_DEGREE} )?(?:api|апи)(?! mpms| 11\S*| 2540| 2004| 1980)(?: gravity)?"),
    (("density", "SG"), "sg|rd|specific gravity|rel(?:ative)? dens~|отн(?:осит~)? плотн~|плотн~ отн(?:осит~)?"),
    (("expansion", "1/°F"), f"(?:(?:1 )?/|per) (?:{_FAHRENHEIT}|f)|{_FAHRENHEIT} 1"),
    (("expansion", "1/°C"), f"(?:1 /|per) (?:{_CELSIUS}|c|k|°)|{_CELSIUS} 1|k 1$"),
    (("temperature", "°C"), _CELSIUS),
    (("temperature", "°F"), _FAHRENHEIT),
    (("temperature", "K"), "kelvins?|кельвин~|° k"),
    (("volume", "m³"), _M3),
    (("volume", "bbl"), "bbls?|barrels?|барр~"),
    (("volume", "gal"), "gal|gallons?"),
    (("volume", "L"), _DM3),
    (("mass", "kg"), _KG),
    (("mass", "lb"), "lbs?|pounds?"),
    (("mass", "t"), "tonnes?|tons?|тонн~|тн|mt"),
)
# Letters that are a unit only after the name of this quantity.
BARE_UNITS: dict[Measure, tuple[tuple[str, re.Pattern[str]], ...]] = {
    "temperature": _table(("°C", "c"), ("°F", "f"), ("K", "k")),
    "pressure": _table(("kgf/cm²", "at$")),
    "mass": _table(("t", "t")),
}
RECIPROCAL = re.compile(r"(?:^| )(?:1 /|per) $")
POWER = pattern(r"(?:x )?(?:power (\d)|1(000+))")
THOUSANDS = pattern("тыс~|thousands?")

_SCALE = f"(?: {_CELSIUS}| c| °)?"
STATES: tuple[tuple[State, re.Pattern[str]], ...] = _table(
    ("60f", rf"60(?: / 60)?(?: {_FAHRENHEIT}| f| °)?|15\.(?:6|56|5+6?){_SCALE}"),
    ("15", rf"(?:(?<=при )t |(?<=at )t )?(?:15(?:\.0+)?{_SCALE}|150 c)"),
    ("20", rf"(?:(?<=при )t |(?<=at )t )?(?:20(?:\.0+)?{_SCALE}|200 c)"),
    (
        "converted",
        "(?:прив~ (?:к )?|в |при )усл~ (?:измер~ )?(?:объ?ем~|ил|пр|тпр|сч[её]тчик~)|(?:прив~ )?к (?:раб~ )?усл~"
        "(?: измер~)?(?: объ?ем~)?|(?:converted|corrected) to (?:meter|line|flow~)(?: conditions)?"
        "|(?:при|at) t 2(?: (?:и|and))?(?: p 2)?",
    ),
    (
        "base",
        "(?:ст|станд~|норм~|[сн]) у(?:сл~)?|су|станд~|(?<!рт )(?<!вод )ст|(?<=rho )0|базов~|std|standard|base|ref"
        "|reference|gsv|nsv",
    ),
    (
        "observed",
        "(?:при|at) (?:раб~ |текущ~ |факт~ )?(?:t|темп~|temp~)(?: 1| изм)?"
        "(?: (?:и|and))?(?: (?:p|давл~|press~)(?: 1)?)?"
        "|р у|ру|раб|рабоч~|изм|измер[её]нн~|факт~|текущ~|набл~|obs|observed|measured|actual|flowing|operating|gov|tp",
    ),
)
AT_TEMPERATURE = pattern(rf"(?:при|at) (?:t |темп~ |temp~ )?(минус )?(\d{{1,3}}(?:\.\d+)?) (?:{_CELSIUS}|c)")
REDUCED = pattern("прив|привед~|corr|corrected|converted|reduced")

PLACES: tuple[tuple[Place, re.Pattern[str]], ...] = _table(
    (
        "densitometer",
        "бик|бкк|пп|плотномер~|преобразовател~ плотности|блок~ (?:измер~ |контроля )?(?:показателей )?кач~"
        "|(?:при )?измерени~ плотности|densi?t?o?meter|density meter",
    ),
    ("prover", "тпу|пу|прувер~|prover"),
    (
        "meter",
        "б?ил|т?пр|упр|сч[её]тчик~|расходомер~|(?:измерит~ )?лини[ияй]|преобразовател~ расхода"
        "|(?:при )?измерени~ объ?ема|(?:flow ?)?meter|line",
    ),
    (
        "laboratory",
        "лаб|лаборатор~|хал|ил[цн]|проб[аыеу]|(?<!для )паспорт~|поставщик~|накладн~|lab|laboratory|sample"
        "|(?<!результат )(?<!результаты )(?<!метод )испытания",
    ),
    ("tank", "рвс|резервуар~|tank"),
)

MARKS: tuple[tuple[Mark, re.Pattern[str]], ...] = _table(
    ("equilibrium", "(?:насыщ~ )?паров|насыщ~|равновес~|днп|equilibrium|vapou?r|saturation|rvp|tvp"),
    (
        "foreign",
        "delta|d[tp]|разн(?:ость|ица|ости)|перепад~|расхожд~|откл~|погрешн~|допус~|предел~|норма|уставк~|мин|макс"
        "|минимальн~|максимальн~|вод[аы]|воздух~|окр|окруж~|помещени~|атмосферн~|барометр~|балласт~|примес~|сол(?:ей|и)"
        "|сер[аы]|газа|дол[яи]|содержани~|вязк~|расход|застыван~|вспышк~|стенк~|стал[иь]|стекла|фильтр~|нараст~|накопл~"
        "|diff~|deviation|error|tolerance|limit|min|max|minimum|maximum|water|air|ambient|atmospheric|barometric"
        "|sediment|salts?|sul(?:f|ph)ur|gas|fraction|viscosity|rate|pour|flash|steel|shell|glass|cumulative|drop"
        "|уров(?:ень|ня)|взлив~|высота|level|innage|ullage|totali[sz]er|сумматор~|csw|ctsh|bsw|b?s w"
        "|поправк~|с начала|lpg|lng|ngl|propane|butane|ethanol|alcohol|bitumen|asphalt|суг|спг|шфлу|пропан~|бутан~"
        "|спирт~|битум~|не (?:более|менее)",
    ),
    ("calibration", "градуир~|калибр~|cal|calib~"),
    ("hydrometer", "ареом~|hydrom~|reading"),
    ("gross", "брутто|бр|gross"),
    ("net", "нетто|net|nsv"),
    ("result", "результат~|расч|расч[её]тн~|вычисл~|result|calculated|computed|output|out"),
)

_INSTRUMENT = "(?:ареом|плотномер|термометр|манометр|прибор|шкал|мениск|свидетельств|hydrom|thermom|menisc|instrum)~"
# Sought in the whole label, since their words tell other things too.
KINDS: tuple[tuple[Mark, re.Pattern[str]], ...] = _table(
    ("correction", rf"^поправка (?:\S+ ){{0,2}}{_INSTRUMENT}|^{_INSTRUMENT} (?:поправка|correction)"),
    ("vcf", "vcf|volume correction"),
    ("meter_factor", "mf|c?mf|ccf|meter factor|k factor|к фактор|коэф~ (?:преобразован~|сч[её]тчика)"),
)
QUANTITIES: tuple[tuple[Measure, re.Pattern[str]], ...] = _table(
    (
        "ctpl",
        f"ctpl|cptl|ctlp|vcf|ctl (?:x )?cpl|k ?t (?:x )?k ?p|k ?tp|volume correction(?: factor)?"
        f"|{_COEFFICIENT}.* (?:темп~|temp~) (?:и|and) (?:давл~|press~)",
    ),
    ("expansion", f"beta|бета|alpha|α|альфа|(?:{_COEFFICIENT} )?(?:объ?емн~ |темп~ |thermal )?(?:расшир~|expans~)|кор"),
    ("compressibility", f"gamma|гамма|(?:{_COEFFICIENT} )?(?:сжим~|compressib~)"),
    ("ctl", f"ctl|k ?t|{_COEFFICIENT}.* (?:темп~|temp~)|(?:темп~|temp~) {_COEFFICIENT}"),
    ("cpl", f"cpl|k ?p|{_COEFFICIENT}.* (?:давл~|press~)|press~ {_COEFFICIENT}"),
)
# Of these the first in the label counts: "температура при измерении плотности" is a temperature.
NOUNS: tuple[tuple[Measure, re.Pattern[str]], ...] = _table(
    ("density", "плотност~|плотн?|пл(?: ть)?|density|densities|dens?|rho|ro|ро|gravity|plotn~|plot|уд(?:ельный)? вес"),
    ("temperature", "температур~|темпер|темп|temperatur~|temp|tmp"),
    ("pressure", "давлени~|давл?|pressure|press?|prs|davl~"),
    ("volume", "объ?ем|объ?ема|обьем|volume|vol|gsv|gov|nsv"),
    ("mass", "масс[аы]|вес|mass|massa|weight"),
)
SYMBOLS: dict[str, Measure] = {"t": "temperature", "p": "pressure", "v": "volume", "m": "mass", "d": "density"}
# A symbol with its index run on: "Тбик", "Ризб", "Mбр".
RUN_ON = pattern(
    "(rho|[tpvm])(бик|ил|пп|пр|тпу|изм|раб|изб|абс|бр|нетто|ср|ст|нач|кон|факт|прив|obs|abs|cal|std|base|ref|line)"
)
SPECIFICATION = pattern(r"(?:норма )?(?:не (?:более|менее)|max|min) \d{3}(?:\.\d+)?")
"""A remark in the heading of results, which does not make the column one of limits."""
RELATIVE_TO_4 = pattern("(?:rho|d) (?:4 ?(15|20|t)|(15|20|t) ?4)")
"""Both indexes of a relative density, typed on the line."""
CONTRACTED = pattern("(?:т|темп) р[аые]")
"""Written with a hyphen, whose ending looks like the pascal."""
ATMOSPHERIC = pattern("(?:атм|atm)(?= (?:давл|press))")
"""Before the noun it is no unit."""
NUMBERED = pattern(f"(рвс~|резервуар~|ил|лини[ияй]|tank|line|no) (15|20|60)(?! {_CELSIUS}| {_FAHRENHEIT}| °)")
"""The number of a tank or line, which is no base temperature."""
COUNTER = pattern("показани~ сч[её]тчик~|meter reading")
WEIGHED = pattern("масс?омер~|срм|вес(?:ам|ах|ы)|взвешиван~|weighed|weighbridge|coriolis")
"""Such a mass was not calculated from a volume."""
FACTOR = pattern(_COEFFICIENT)

STEPS: tuple[tuple[Literal[1, 2], re.Pattern[str]], ...] = _table(
    (1, "исходн~|нач|начальн~|initial|source|src|from"),
    (2, "кон|конечн~|нов(?:ая|ое)|требуем~|final|target|new|dst"),
)
FILLERS = pattern(
    "нефт~|сыр~|жидк~|продукт~|при|в|во|на|по|к|и|для|с|из|усл|услови~|знач~|ср|сред~|средневзв~|изб|избыт~|показани~"
    "|коэф~|измерени~|oil|crude|liquid|fluid|product|at|in|of|to|the|and|for|conditions?|value|val|avg|average|mean"
    "|gauge|gage|g|factor|coef~|°|/"
)
