"""How the software was reached, asked and judged."""

import re
from collections.abc import Iterator

from conformance.data.description import Conversion
from conformance.data.results import Results
from conformance.reports.digits import minus, numeral, with_unit
from conformance.reports.document import Document, Head, Styled, Words
from conformance.reports.findings import COMMA, SEMICOLON, SPACE
from conformance.reports.protocol.phrases import title_of, typed
from conformance.standards import OPERATIONS, find_operation
from conformance.text import Text

_REFERENCE = Text(
    "oilcert {version}: the standards’ formulas, solved to convergence in double precision",
    "oilcert {version}: формулы стандартов, вычисляемые с двойной точностью, итерации — до сходимости",
)
_ADAPTERS = {
    "python": Text("calls of Python functions", "вызов функций на языке Python"),
    "object": Text("calls through an adapter written in Python", "вызов через адаптер на языке Python"),
    "command": Text("a program’s standard input and output", "стандартный ввод и вывод программы"),
    "library": Text("calls of a shared library", "вызов функций динамической библиотеки"),
    "workbook": Text("recalculation of a workbook", "пересчёт формул электронной таблицы"),
    "http": Text("requests to an HTTP service", "запросы к HTTP-сервису"),
    "modbus": Text("registers of a Modbus device", "регистры устройства по протоколу Modbus"),
    "sheet": Text("none: answers were read from a sheet", "нет: результаты взяты из заполненного бланка"),
    "log": Text("none: results were read from a log", "нет: результаты взяты из журнала"),
}
_GENERATED = Text(
    "Planned cases, and any that followed from the answers.", "Точки плана и, по результатам, дополнительные."
)
_KINDS = {
    "planned": Text("in the whole plan", "всего по плану"),
    "printed": Text("printed in the standards", "напечатанных в стандартах"),
    "range_ends": Text("at an end of a range", "на границах диапазонов"),
    "landmarks": Text("where programs tend to branch", "в местах вероятного ветвления алгоритма"),
    "table_nodes": Text("nodes of the full tables", "в узлах полных таблиц"),
    "properties": Text("added for properties", "добавлено для проверки свойств"),
    "search": Text("added around the largest errors", "добавлено в окрестности наибольших погрешностей"),
    "reduction": Text("added to simplify a failure", "добавлено для упрощения примера несоответствия"),
}
_LEVELS = {
    "quick": Text("quick: a sample of the standard level", "сокращённый (quick): выборка из стандартного объёма"),
    "standard": Text("standard", "стандартный (standard)"),
    "exhaustive": Text(
        "exhaustive: the standard level and every node of the full tables",
        "полный (exhaustive): стандартный объём и все узлы полных таблиц",
    ),
    "sheet": Text("a sheet of few cases", "бланк с малым числом точек"),
    "spot-check": Text("a spot check", "выборочная проверка"),
}
_RECORDED = {
    "sheet": Text(
        "The cases of a sheet, whose answers were obtained elsewhere and typed in.",
        "Точки бланка; результаты получены вне oilcert и внесены в бланк.",
    ),
    "spot-check": Text(
        "The rows of the log. They were not planned, and need not cover the range.",
        "Строки журнала. Они не планировались и могут не охватывать диапазон.",
    ),
}
_PRINTED = Text("Cases at printed values: {n:,}.", "Точек, напечатанных в стандартах: {n:,}.")
_FRESH_SEED = Text("{seed}, drawn at random for this run", "{seed}, выбрано случайно для этих испытаний")
_SHEET_SEED = Text(
    "{seed}, drawn at random when the sheet was written", "{seed}, выбрано случайно при составлении бланка"
)
_FIXED_SEED = Text("{seed}, fixed beforehand", "{seed}, задано заранее")
_RULE = Text(
    "A case passes if its answer is within the tolerance of the reference, with no guard band. At a printed value it "
    "must also agree with the print. Where the standard itself rounds and the unrounded value is within the tolerance "
    "of a rounding boundary, both neighbours pass. An error, a crash, a time-out or an answer that is no number fails "
    "its case. The software conforms only if every case passes.",
    "Результат соответствует, если он отличается от опорного значения не более чем на допуск; защитная полоса не "
    "применяется. В точках, напечатанных в стандарте, он должен согласовываться и с напечатанным значением. Если "
    "стандарт предписывает округление, а неокруглённое значение отстоит от границы округления не более чем на допуск, "
    "принимаются оба соседних значения. Ошибка, сбой, зависание или нечисловой результат считаются несоответствием. "
    "ПО соответствует, только если соответствуют результаты во всех точках.",
)
_ROUNDED_RESULTS = Text(
    "A result that is declared to be rounded fails if no value within tolerance rounds to it.",
    "Округлённый результат не соответствует, если он не получается округлением значения, лежащего в допуске.",
)
_ROUNDED_INPUTS = Text(
    "For inputs that were rounded when logged, any value that rounds to the logged one may be the true one.",
    "Для округлённых при записи входных величин допускается любое значение, дающее при округлении записанное.",
)
_BORROWED = Text(
    "No tolerance is stated in {titles}; those used here are borrowed from {source}.",
    "В {titles} допуски не установлены; они приняты по аналогии с {source}.",
)
_ERRATA_POLICIES = {
    "corrected": Text(
        "A misprinted value is replaced by the computed one; an answer that repeats the misprint fails (annex C).",
        "Значение с опечаткой заменяется расчётным; повтор опечатки считается несоответствием (приложение В).",
    ),
    "accept": Text(
        "Both the computed value and the misprinted one pass (annex C).",
        "Засчитывается как расчётное значение, так и напечатанное с опечаткой (приложение В).",
    ),
}
_RUSSIAN_SYMBOLS = {
    "kg": "кг", "g": "г", "t": "т", "lb": "фунт", "m": "м", "cm": "см", "ft": "фут", "L": "л", "bbl": "барр.", "K": "К",
    "Pa": "Па", "kPa": "кПа", "MPa": "МПа", "bar": "бар", "mbar": "мбар", "kgf": "кгс", "atm": "атм", "abs": "абс.",
}  # fmt: skip
_CONVERSIONS = Text(
    "The software uses other units than the standard. Its number is the standard’s times the factor, plus the offset.",
    "ПО использует иные единицы, чем стандарт. Значение в ПО равно значению в единицах стандарта, умноженному на "
    "множитель, плюс смещение.",
)


def method(document: Document, results: Results) -> None:
    document.section(Text("Method", "Методика испытаний"))
    document.fields(_facts(results))
    if results.calculator.notes:
        document.heading(Text("How the answers were obtained", "Особенности получения результатов"))
        document.bullets(results.calculator.notes)
    if results.calculator.conversions:
        _conversions(document, results.calculator.conversions)


def _facts(results: Results) -> Iterator[tuple[Text, Words | Styled]]:
    suite, adapter = results.suite, results.calculator.adapter
    yield Text("Reference software", "Опорное ПО"), _REFERENCE.format(version=suite.version)
    yield (
        Text("SHA-256 of the printed values", "SHA-256 табличных данных"),
        Styled(suite.fixtures_sha256, "code"),
    )
    yield Text("Platform", "Платформа"), suite.platform
    yield Text("Connection to the software", "Связь с испытуемым ПО"), _ADAPTERS.get(adapter, typed(adapter))
    yield Text("Level", "Объём проверки"), _LEVELS[results.level]
    yield Text("Input data", "Модели исходных данных"), _input_data(results)
    if results.level != "spot-check":
        fresh = _SHEET_SEED if results.answered_elsewhere else _FRESH_SEED
        seed = (fresh if results.fresh_seed else _FIXED_SEED).format(seed=results.seed)
        yield Text("Seed", "Начальное число генератора"), seed
    if results.checks:
        yield Text("Tolerances", "Допуски"), SPACE.join(_tolerances(results))
    yield Text("Decision rule", "Правило принятия решения"), SPACE.join(_rules(results))
    yield Text("Misprints in the standards", "Опечатки в стандартах"), _ERRATA_POLICIES[results.errata_policy]


def _input_data(results: Results) -> Text:
    kinds = [check.kinds for check in results.checks if check.kinds]
    if results.answered_elsewhere or not kinds:
        printed = _PRINTED.format(n=sum(check.printed_cases for check in results.checks))
        return SPACE.join([_RECORDED.get(results.level, _GENERATED), printed])
    counts = {label: sum(getattr(each, name) for each in kinds) for name, label in _KINDS.items()}
    parts = (Text("{what}: {n:,}", "{what} — {n:,}").format(what=label, n=n) for label, n in counts.items() if n)
    return Text("Distinct cases {x}.", "Различных точек: {x}.").format(x=SEMICOLON.join(parts))


def _rules(results: Results) -> Iterator[Text]:
    yield _RULE
    if any(check.rounding for check in results.checks):
        yield _ROUNDED_RESULTS
    if results.level == "spot-check" and any(scope.resolution for check in results.checks for scope in check.inputs):
        yield _ROUNDED_INPUTS


def _tolerances(results: Results) -> Iterator[Text]:
    used = dict.fromkeys(with_unit(numeral(check.tolerance), check.error_unit) for check in results.checks)
    yield Text("{x} (by operation in section 5).", "{x} (по операциям — в разделе 5).").format(x=SEMICOLON.join(used))
    operations = [find_operation(check.standard, check.op) for check in results.checks if check.borrowed_tolerance]
    for source in dict.fromkeys(operation.borrowed_from for operation in operations):
        borrowers = [operation for operation in operations if operation.borrowed_from == source]
        titles = dict.fromkeys(title_of(results, operation.standard) for operation in borrowers)
        yield _BORROWED.format(titles=Text(" or ", " и ").join(titles), source=source)
        yield from dict.fromkeys(operation.tolerance_note for operation in borrowers if operation.tolerance_note)
    yield from (note.text for note in results.caveats if note.code == "own-tolerance")


def _unit(name: str) -> Text:
    name = typed(name)
    return Text(name, re.sub("[A-Za-z]+", lambda symbol: _RUSSIAN_SYMBOLS.get(symbol[0], symbol[0]), name))


def _conversions(document: Document, conversions: list[Conversion]) -> None:
    document.heading(Text("Unit conversions", "Пересчёт единиц"))
    document.paragraph(_CONVERSIONS, leads_on=True)
    shared: dict[tuple[str, Text, str, float, float], list[str]] = {}
    for item in conversions:
        shared.setdefault((item.name, _standard_unit(item), item.unit, item.scale, item.offset), []).append(item.op)
    rows = [
        document.row(
            Text("result", "результат") if name == "result" else name,
            usual,
            _unit(own),
            minus(numeral(float(f"{scale:.10g}"))),
            minus(numeral(float(f"{offset:.10g}"))),
            remark=COMMA.join(map(Text.verbatim, dict.fromkeys(ops))),
        )
        for (name, usual, own, scale, offset), ops in shared.items()
    ]
    heads = [
        Head(Text("Quantity", "Величина"), 18),
        Head(Text("Unit in the standard", "Единица в стандарте"), 21),
        Head(Text("Unit in the software", "Единица в ПО"), 25),
        Head(Text("Factor", "Множитель"), 18, numeric=True),
        Head(Text("Offset", "Смещение"), 18, numeric=True),
    ]
    document.table(heads, [("", rows)])


def _standard_unit(conversion: Conversion) -> Text:
    units = {
        (operation.name, name): unit
        for operation in OPERATIONS
        for name, unit in [("result", operation.unit), *((item.name, item.unit) for item in operation.inputs)]
    }
    return units.get((conversion.op, conversion.name), Text.verbatim(""))
