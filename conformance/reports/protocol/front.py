"""The first page, the parties, and the identity of the software."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from conformance.data.details import LABELS
from conformance.data.identity import Checksums, FileIdentity
from conformance.data.results import Results
from conformance.reports import verdict
from conformance.reports.departures import citation
from conformance.reports.digits import DASH
from conformance.reports.document import Document, Head, Row, Styled, Words
from conformance.reports.findings import COMMA, SEMICOLON, SPACE, verdict_word
from conformance.reports.phrases import BLANK, NONE, NOT_MEASURED, dated, software, span, subject, typed
from conformance.reports.words import QUANTITIES, alike, titles
from conformance.standards import find_operation, find_standard
from conformance.text import Text

_TITLE = Text("Test protocol No. {number} of {date}", "Протокол испытаний № {number} от {date}")
_VERSION = Text("Version", "Номер версии")
_SCOPE_HEADS = (
    Head(Text("Standard", "Документ"), 20),
    Head(Text("Tested", "Проверено"), 33),
    Head(Text("Not tested", "Не проверялось"), 47),
)
_UNTOUCHED = Text("Not tested at all: {x}.", "Проверка не проводилась по {x}.")
_LIMITED = Text(
    "The verdict covers only the operations and ranges that were tested. Annex B gives them by operation.",
    "Заключение относится только к проверенным операциям и диапазонам. Подробнее они указаны в приложении\xa0Б.",
)
_RANGES = Text("Ranges tested: {x}", "Проверенные диапазоны: {x}")
_SPAN_OF_ROWS = Text("The rows lie within: {x}", "Точки лежат в пределах: {x}")
_MOST_OF_A_PACKAGE, _MOST_IN_FULL = 5, 4
_PACKAGE = Text(
    "Package {package}: {count} files were loaded; their checksums are in results.json.",
    "Пакет {package}: загружено файлов — {count}; их контрольные суммы приведены в results.json.",
)
_MEASURED = Text(
    "The checksums were measured before and after the run, and did not change.",
    "Цифровые идентификаторы вычислены до и после испытаний и не изменились.",
)
_MEASURED_AT_JUDGING = Text(
    "The checksums were measured when the answers were judged. That these files gave the answers is not shown.",
    "Цифровые идентификаторы вычислены при оценке результатов. То, что результаты получены этими файлами, не "
    "проверялось.",
)
_LOADED_FILES = Text(
    "Code that the software loaded was measured once, after its last answer, and had not been written since the start.",
    "Для кода, загруженного ПО, цифровые идентификаторы вычислены после получения последнего результата; с начала "
    "испытаний эти файлы не записывались.",
)
_AGAINST_DECLARED = {
    "measured": Text("None was declared.", "Заявленные значения не представлены."),
    "matches-declared": Text("Those that were declared match.", "Заявленные значения совпадают с вычисленными."),
}
_NOT_CONFIRMED = Text("The identity of the software is not confirmed.", "Идентификационные данные ПО не подтверждены.")
_LOADED = Text("measured once", "вычислен однократно")
_AT_JUDGING = Text("measured at judging", "вычислен при оценке")
_DECLARED = Text("declared", "заявлен")
_BEFORE = Text("measured before", "вычислен до")
_AFTER = Text("measured after", "вычислен после")
_BOTH = Text("measured before and after", "вычислен до и после")
_ALGORITHMS = {"crc32": "CRC32", "md5": "MD5", "sha256": "SHA-256"}


def first_page(document: Document, results: Results) -> None:
    details, against = results.details, [check.standard for check in results.checks]
    name, version = software(results)
    number, date = typed(details.protocol_number, 60) or BLANK, dated(details.protocol_date.strip() or BLANK)
    document.cover(_TITLE.format(number=number, date=date), subject(results.level, against), typed(details.laboratory))
    # A run that was cut short may never have come to one of them.
    reached = [scope.standard for scope in results.scope if scope.tested]
    facts: list[tuple[Text, Words | Styled]] = [
        (Text("Software", "Наименование ПО"), Styled(name, "strong")),
        (_VERSION, Styled(version, "strong")),
        (Text("Tested against", "Нормативные документы"), titles(reached) if reached else NONE),
    ]
    if results.programme:
        facts.append((Text("Test programme", "Программа испытаний"), citation(results.programme)))
    document.fields(facts)
    lists = [
        (Text("Failures and their likely cause", "Несоответствия и их вероятная причина"), verdict.causes(results)),
        (Text("Grounds", "Основания"), verdict.grounds(results)),
        (Text("Reservations", "Оговорки"), verdict.reservations(results)),
    ]
    # Green is for the standard's limits alone.
    tone = (
        "inconclusive"
        if results.verdict == "conforms" and results.own_limits and not results.meets_standard
        else results.verdict
    )
    document.verdict(tone, verdict_word(results), verdict.headline(results), lists)

    document.section(Text("Scope", "Объём испытаний"))
    tested = alike(find_operation(scope.standard, name) for scope in results.scope for name in scope.tested)
    document.table(_SCOPE_HEADS, [("", [_scope_row(document, results, standards) for standards, _ in tested])])
    untouched = [scope.standard for scope in results.scope if not scope.tested]
    document.paragraph(SPACE.join([*([_UNTOUCHED.format(x=titles(untouched))] if untouched else []), _LIMITED]), "note")


def _scope_row(document: Document, results: Results, standards: list[str]) -> Row:
    scope = next(scope for scope in results.scope if scope.standard == standards[0])
    tested, not_tested = (
        COMMA.join(find_operation(scope.standard, name).short_name for name in names)
        for names in (scope.tested, scope.not_tested)
    )
    if not scope.not_tested:
        tested, not_tested = Text("all operations ({n})", "все операции ({n})").format(n=len(scope.tested)), DASH
    ranges = SEMICOLON.join(_ranges(results, standards))
    remark = (_SPAN_OF_ROWS if results.answered_elsewhere else _RANGES).format(x=ranges) if ranges.en else ""
    return document.row(Styled(titles(standards), "strong"), tested, not_tested, remark=remark)


def _ranges(results: Results, standards: list[str]) -> Iterator[Text]:
    """A range that the classes of product share is given once; any other, for each class."""
    ends: dict[tuple[Text, Text], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for check in (check for check in results.checks if check.standard in standards):
        for item, scope in zip(find_operation(check.standard, check.op).inputs, check.inputs, strict=True):
            if scope.tested and item.quantity in QUANTITIES and not (item.choices or item.is_amount):
                ends[QUANTITIES[item.quantity], scope.unit][check.standard] += scope.tested
    for (quantity, unit), by_class in ends.items():
        spans = {name: span((min(values), max(values)), unit) for name, values in by_class.items()}
        each = (Text.verbatim("{x} ({of})").format(x=spans[name], of=find_standard(name).product) for name in spans)
        yield SPACE.join([quantity, COMMA.join(each if len(set(spans.values())) > 1 else set(spans.values()))])


def parties(document: Document, results: Results) -> None:
    keys = ("laboratory", "accreditation", "customer", "developer", "attestation_kind", "procedure", "place")
    rows: list[tuple[Text, Words]] = [(LABELS[key], typed(getattr(results.details, key))) for key in keys]
    tested = Text("Date of the tests", "Дата испытаний")
    if results.answered_elsewhere:
        rows += [(tested, ""), (Text("Date of judging", "Дата оценки"), dated(results.started))]
    else:
        rows.append((tested, dated(results.started)))
    document.section(Text("Parties, place and date", "Общие сведения"))
    document.fields(rows)


def _how_identified(results: Results) -> Text:
    status, measured = results.identity.status, [file for file in results.identity.files if file.before]
    if status not in _AGAINST_DECLARED:
        return _NOT_CONFIRMED if status == "mismatch" else NOT_MEASURED
    named = _MEASURED_AT_JUDGING if results.answered_elsewhere else _MEASURED
    ways = dict.fromkeys(_LOADED_FILES if file.loaded else named for file in measured)
    return SPACE.join([*ways, _AGAINST_DECLARED[status]])


def identification(document: Document, results: Results) -> None:
    declared, status = results.details.software, results.identity.status
    keys = ("name", "version", "significant_part", "identity_display")
    document.section(Text("Software identification", "Идентификационные данные ПО"))
    document.fields(
        [
            (Text("Name", "Идентификационное наименование"), software(results)[0] and typed(results.calculator.name)),
            (_VERSION, typed(results.calculator.version)),
            *((LABELS[f"software.{key}"], typed(getattr(declared, key))) for key in keys),
        ]
    )
    heads = [
        Head(Text("Algorithm", "Алгоритм"), 11),
        Head(Text("Source", "Источник"), 23),
        Head(Text("Checksum", "Цифровой идентификатор ПО"), 66),
    ]
    files = results.identity.files
    document.paragraph(_how_identified(results), "alarm" if status == "mismatch" else "plain", leads_on=bool(files))
    document.bullets(note.text for note in results.reasons if note.code == "identity")
    # A package such as numpy is a hundred files, which would bury the calculator's own.
    sizes = Counter(file.package for file in files if file.package)
    folded = {package: count for package, count in sizes.items() if count > _MOST_OF_A_PACKAGE}
    listed = [file for file in files if not file.unmeasured and (file.declared or file.package not in folded)]
    loaded = [file for file in listed if file.loaded and not file.declared]
    brief = loaded if len(loaded) > _MOST_IN_FULL else []
    in_full = (file for file in listed if file not in brief)
    document.table(heads, [(typed(file.name), list(_checksums(document, results, file))) for file in in_full])
    rows = [document.row(typed(file.name), Styled(file.before.sha256, "code")) for file in brief if file.before]
    document.table([Head(Text("Loaded file", "Загруженный файл"), 34), Head("SHA-256", 66)], [("", rows)])
    document.bullets(_PACKAGE.format(package=package, count=count) for package, count in folded.items())


def _checksums(document: Document, results: Results, file: FileIdentity) -> Iterator[Row]:
    unchanged = _LOADED if file.loaded else _AT_JUDGING if results.answered_elsewhere else _BOTH
    measured = [(_BEFORE, file.before), (_AFTER, file.after)] if file.changed else [(unchanged, file.before)]
    for attribute, algorithm in _ALGORITHMS.items():
        first = getattr(file.before or Checksums(), attribute)
        for source, checksums in (*measured, (_DECLARED, file.declared)):
            if digits := getattr(checksums or Checksums(), attribute):
                differs = first and digits != first
                name = Styled(Text("{x}: differs", "{x}: не совпадает").format(x=source), "alarm")
                yield document.row(algorithm, name if differs else source, Styled(digits, "code"))
    if file.before and not file.after:
        gone = Text("the file could no longer be read", "файл не удалось прочитать")
        yield document.row(DASH, Styled(_AFTER, "alarm"), gone)
