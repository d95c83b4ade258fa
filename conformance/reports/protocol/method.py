"""How the software was reached, asked and judged."""

import re
from collections.abc import Iterator

from conformance.data.description import Conversion
from conformance.data.results import Results
from conformance.reports import rules
from conformance.reports.digits import minus, numeral, with_unit
from conformance.reports.document import Document, Head, Words
from conformance.reports.findings import COMMA, SEMICOLON, SPACE
from conformance.reports.phrases import LEVELS, NOTHING_TESTED, typed
from conformance.reports.verdict import own_tolerances, said
from conformance.reports.words import operations_of_ids, symbol
from conformance.standards import OPERATIONS, Operation
from conformance.text import Text

_ADAPTERS = {
    "python": Text("calls of Python functions", "вызов функций на языке Python"),
    "object": Text("calls through an adapter written in Python", "вызов через адаптер на языке Python"),
    "command": Text("a program’s standard input and output", "стандартный ввод и вывод программы"),
    "python-module": Text("calls of Python functions", "вызов функций на языке Python"),
    "dotnet": Text("calls of a .NET assembly", "вызов методов сборки .NET"),
    "java": Text("calls of Java classes", "вызов методов классов Java"),
    "javascript": Text("calls of JavaScript functions", "вызов функций на языке JavaScript"),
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
_CUT_SHORT = Text("; the run ended before it was complete", "; испытания не завершены")
_SEE_ANNEX = Text(" See annex\xa0C.", " См. приложение\xa0В.")
_PLANNED = Text(
    "Distinct planned cases that were answered: {n:,}.", "Различных точек плана, в которых получен ответ: {n:,}."
)
_AMONG_THEM = Text("Among them, {x}.", "Из них {x}.")
_ADDED = Text("Added after the answers: {x}.", "По результатам добавлено: {x}.")
_KIND = Text("{n:,} {what}", "{what}\xa0— {n:,}")
_PLANNED_KINDS = {
    "printed": Text("printed in the standards", "напечатанных в стандартах"),
    "range_ends": Text("at an end of a range", "на границах диапазонов"),
    "landmarks": Text("where programs tend to branch", "в местах вероятного ветвления алгоритма"),
    "table_nodes": Text("at nodes of the full tables", "в узлах полных таблиц"),
}
_ADDED_KINDS = {
    "properties": Text("for properties", "для проверки свойств"),
    "search": Text("around the largest errors", "в окрестности наибольших погрешностей"),
    "reduction": Text("to simplify a failure", "для упрощения примера несоответствия"),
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
_RUSSIAN_SYMBOLS = {
    "kg": "кг", "g": "г", "t": "т", "lb": "фунт", "m": "м", "cm": "см", "ft": "фут", "L": "л", "bbl": "барр.", "K": "К",
    "Pa": "Па", "kPa": "кПа", "MPa": "МПа", "bar": "бар", "mbar": "мбар", "kgf": "кгс", "atm": "атм", "abs": "абс.",
    "gal": "галлон", "relative density": "относительная плотность",
}  # fmt: skip
_CONVERSIONS = Text(
    "The software uses other units than the standard. Its number is the standard’s times the factor, plus the offset.",
    "ПО использует иные единицы, чем стандарт. Значение в ПО равно значению в единицах стандарта, умноженному на "
    "множитель, плюс смещение.",
)
_RECIPROCAL = Text(
    " Where the factor is written as a number over ρ, that quotient takes the place of the product.",
    " Если множитель записан как число, делённое на ρ, вместо произведения берётся это частное.",
)


def method(document: Document, results: Results) -> None:
    document.section(Text("Method", "Методика испытаний"))
    document.fields(_facts(results))
    asked = {check.standard for check in results.checks}
    scopes = (scope for scope in results.scope if scope.standard in asked)
    rules.reconstructions(document, [(s.standard, s.reconstructed, s.unknown) for s in scopes if s.reconstructed])
    if results.calculator.notes:
        document.heading(Text("How the answers were obtained", "Особенности получения результатов"))
        document.bullets(said(note, results) for note in results.calculator.notes)
    if results.calculator.conversions:
        _conversions(document, results)


def _facts(results: Results) -> Iterator[tuple[Text, Words]]:
    checks, adapter = results.checks, results.calculator.adapter
    operations = operations_of_ids(check.id for check in checks)
    yield rules.REFERENCE, rules.reference(results.suite.version, operations)
    yield Text("Connection to the software", "Связь с испытуемым ПО"), _ADAPTERS.get(adapter, typed(adapter))
    yield rules.LEVEL, LEVELS[results.level] + _CUT_SHORT if results.stop else LEVELS[results.level]
    yield Text("Input data", "Модели исходных данных"), _input_data(results) if checks else NOTHING_TESTED
    if results.level != "spot-check":
        fresh = _SHEET_SEED if results.answered_elsewhere else _FRESH_SEED
        yield rules.SEED, (fresh if results.fresh_seed else _FIXED_SEED).format(seed=results.seed)
    if checks:
        yield Text("Tolerances", "Допуски"), SPACE.join(_tolerances(results, operations))
    printed, rounded = any(check.printed_cases for check in checks), any(check.rounding for check in checks)
    logged = results.level == "spot-check" and any(scope.resolution for check in checks for scope in check.inputs)
    yield rules.DECISION_RULE, rules.decision_rule(operations, printed, rounded, logged)
    if rules.has_print(operations):
        yield rules.MISPRINTS, rules.ERRATA_POLICIES[results.errata_policy] + _SEE_ANNEX


def _input_data(results: Results) -> Text:
    kinds = [check.kinds for check in results.checks if check.kinds]
    counts = {name: sum(getattr(each, name) for each in kinds) for name in (*_PLANNED_KINDS, *_ADDED_KINDS, "planned")}
    if results.answered_elsewhere or not kinds:
        printed = counts["printed"] if kinds else sum(check.printed_cases for check in results.checks)
        return SPACE.join(
            [_RECORDED.get(results.level, _GENERATED), *([_PRINTED.format(n=printed)] if printed else [])]
        )
    sentences = [_PLANNED.format(n=counts["planned"])]
    for form, labels in ((_AMONG_THEM, _PLANNED_KINDS), (_ADDED, _ADDED_KINDS)):
        if parts := [_KIND.format(what=label, n=counts[name]) for name, label in labels.items() if counts[name]]:
            sentences.append(form.format(x=SEMICOLON.join(parts)))
    return SPACE.join(sentences)


def _tolerances(results: Results, operations: list[Operation]) -> Iterator[Text]:
    used = dict.fromkeys(with_unit(numeral(check.tolerance), check.error_unit) for check in results.checks)
    yield Text("{x} (by operation in section 5).", "{x} (по операциям — в разделе 5).").format(x=SEMICOLON.join(used))
    usual = operations_of_ids(check.id for check in results.checks if check.tolerance == check.standard_tolerance)
    yield from rules.not_the_documents_own(usual, operations)
    yield from own_tolerances(results)


def _unit(name: str) -> Text:
    name = typed(name)
    words = re.sub("relative density|[A-Za-z]+", lambda part: _RUSSIAN_SYMBOLS.get(part[0], part[0]), name)
    return Text(name, words)


def _conversions(document: Document, results: Results) -> None:
    conversions = results.calculator.conversions
    document.heading(Text("Unit conversions", "Пересчёт единиц"))
    document.paragraph(
        _CONVERSIONS + _RECIPROCAL if any(c.reciprocal for c in conversions) else _CONVERSIONS, leads_on=True
    )
    shared: dict[tuple[str, Text, Text, Text, Text], dict[Text, None]] = {}
    for item in conversions:
        operation = next((operation for operation in OPERATIONS if operation.name == item.op), None)
        scale, offset = (minus(numeral(float(f"{value:.10g}"))) for value in (item.scale, item.offset))
        scale = Text.verbatim("{x}/ρ").format(x=scale) if item.reciprocal else scale
        key = item.name, _standard_unit(operation, item), _unit(item.unit), scale, offset
        shared.setdefault(key, {})[operation.short_name if operation else Text.verbatim(item.op)] = None
    rows = [
        document.row(Text("result", "результат") if name == "result" else symbol(name), *cells, remark=COMMA.join(ops))
        for (name, *cells), ops in shared.items()
    ]
    heads = [
        Head(Text("Quantity", "Величина"), 18),
        Head(Text("Unit in the standard", "Единица в стандарте"), 21),
        Head(Text("Unit in the software", "Единица в ПО"), 25),
        Head(Text("Factor", "Множитель"), 18, numeric=True),
        Head(Text("Offset", "Смещение"), 18, numeric=True),
    ]
    document.table(heads, [("", rows)])


def _standard_unit(operation: Operation | None, conversion: Conversion) -> Text:
    units = {"result": operation.unit} | {item.name: item.unit for item in operation.inputs} if operation else {}
    return units.get(conversion.name, Text.verbatim(""))
