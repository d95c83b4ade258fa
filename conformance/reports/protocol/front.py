"""The first page, the parties, and the identity of the software."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from conformance.data.identity import Checksums, FileIdentity
from conformance.data.results import Results, StandardScope
from conformance.reports.digits import DASH
from conformance.reports.document import Document, Head, Row, Styled
from conformance.reports.findings import COMMA, SEMICOLON, SPACE, claim_sentences, counts_sentence, verdict_word
from conformance.reports.protocol.phrases import BLANK, NONE, dated, software, span, typed
from conformance.standards import find_operation
from conformance.text import Text

_TITLE = Text("Test protocol No. {number} of {date}", "Протокол испытаний № {number} от {date}")
_SUBJECT = Text(
    "Conformance of software that converts the density and volume of crude oil",
    "Проверка соответствия программного обеспечения (ПО) для пересчёта плотности и объёма нефти",
)
_RECORDED_SUBJECTS = {
    "spot-check": Text(
        "Spot check of a log of results against the standards for crude oil",
        "Выборочная проверка журнала результатов пересчёта плотности и объёма нефти",
    ),
    "sheet": Text(
        "Check of a sheet of typed answers against the standards for crude oil",
        "Проверка результатов пересчёта плотности и объёма нефти, внесённых в бланк",
    ),
}
_VERSION = Text("Version", "Номер версии")
_QUANTITIES = {
    "density": Text("density", "плотность"),
    "temperature": Text("temperature", "температура"),
    "fahrenheit": Text("temperature", "температура"),
    "pressure": Text("pressure", "давление"),
    "pressure_kpa": Text("pressure", "давление"),
}
_MOST_OF_A_PACKAGE = 5
_PACKAGE = Text(
    "Package {package}: {count} files were loaded; their checksums are in results.json.",
    "Пакет {package}: загружено файлов — {count}; их контрольные суммы приведены в results.json.",
)
_IDENTITY = {
    "measured": Text(
        "The checksums were measured before and after the run, and did not change. None was declared.",
        "Цифровые идентификаторы вычислены до и после испытаний и не изменились. Заявленные значения не представлены.",
    ),
    "matches-declared": Text(
        "The checksums were measured before and after the run, did not change, and match those that were declared.",
        "Цифровые идентификаторы вычислены до и после испытаний, не изменились и совпадают с заявленными.",
    ),
    "only-declared": Text(
        "The identity is only declared: no file of the software was measured.",
        "Идентификационные данные только заявлены: цифровые идентификаторы файлов ПО не вычислялись.",
    ),
    "mismatch": Text("The identity of the software is not confirmed.", "Идентификационные данные ПО не подтверждены."),
}
_DECLARED = Text("declared", "заявлен")
_BEFORE = Text("measured before", "вычислен до")
_AFTER = Text("measured after", "вычислен после")
_BOTH = Text("measured before and after", "вычислен до и после")
_ALGORITHMS = {"crc32": "CRC32", "md5": "MD5", "sha256": "SHA-256"}


def first_page(document: Document, results: Results) -> None:
    details = results.details
    name, version = software(results)
    number, date = typed(details.protocol_number, 60) or BLANK, dated(details.protocol_date.strip() or BLANK)
    title = _TITLE.format(number=number, date=date)
    document.cover(title, _RECORDED_SUBJECTS.get(results.level, _SUBJECT), typed(details.laboratory))
    against = [scope.title for scope in results.scope if any(c.standard == scope.standard for c in results.checks)]
    document.fields(
        [
            (Text("Software", "Наименование ПО"), Styled(name, "strong")),
            (_VERSION, Styled(version, "strong")),
            (Text("Tested against", "Нормативные документы"), COMMA.join(against) if against else NONE),
        ]
    )
    conditions = [note.text for note in results.caveats]
    # Results of release 1.0.0 lack this caveat.
    if results.identity.status == "only-declared" and _IDENTITY["only-declared"] not in conditions:
        conditions.append(_IDENTITY["only-declared"])
    lists = [
        (Text("Grounds", "Основания"), _reasons(results)),
        (Text("Reservations", "Оговорки"), conditions),
    ]
    sentence = SPACE.join([*claim_sentences(results), counts_sentence(results)])
    document.verdict(results.verdict, verdict_word(results), sentence, lists)

    document.section(Text("Scope", "Объём испытаний"))
    heads = [
        Head(Text("Standard", "Документ"), 20),
        Head(Text("Tested", "Проверено"), 40),
        Head(Text("Not tested", "Не проверялось"), 40),
    ]
    document.table(heads, [("", [_scope_row(document, results, scope) for scope in results.scope])])
    limited = Text(
        "The verdict covers only the operations and ranges that were tested. Annex B gives them by operation.",
        "Заключение относится только к проверенным операциям и диапазонам. Подробнее они указаны в приложении Б.",
    )
    document.paragraph(limited, "note")


def _reasons(results: Results) -> list[Text]:
    failed = sum(bool(check.failed) for check in results.checks)
    failures = Text("Operations with failed cases: {n} of {all}.", "Операций с несоответствиями: {n} из {all}.")
    own = [failures.format(n=failed, all=len(results.checks))] if failed else []
    return [*own, *(note.text for note in results.reasons)]


def _scope_row(document: Document, results: Results, scope: StandardScope) -> Row:
    whole = Text("all operations ({n})", "все операции ({n})").format(n=len(scope.tested + scope.not_tested))
    tested, not_tested = (
        DASH if not these else ", ".join(these) if others else whole
        for these, others in ((scope.tested, scope.not_tested), (scope.not_tested, scope.tested))
    )
    ranges = SEMICOLON.join(_ranges(results, scope.standard))
    remark = Text("Ranges tested: {x}", "Проверенные диапазоны: {x}").format(x=ranges) if ranges.en else ""
    return document.row(Styled(scope.title, "strong"), tested, not_tested, remark=remark)


def _ranges(results: Results, standard: str) -> Iterator[Text]:
    ends: dict[tuple[Text, Text], list[float]] = defaultdict(list)
    for check in (check for check in results.checks if check.standard == standard):
        for item, scope in zip(find_operation(standard, check.op).inputs, check.inputs, strict=True):
            if scope.tested and item.quantity in _QUANTITIES and not item.choices:
                ends[_QUANTITIES[item.quantity], scope.unit] += scope.tested
    for (quantity, unit), values in ends.items():
        yield Text.verbatim("{what} {span}").format(what=quantity, span=span((min(values), max(values)), unit))


def parties(document: Document, results: Results) -> None:
    details = results.details
    document.section(Text("Parties, place and date", "Общие сведения"))
    document.fields(
        [
            (Text("Laboratory", "Исполнитель"), typed(details.laboratory)),
            (Text("Accreditation", "Сведения об аккредитации"), typed(details.accreditation)),
            (Text("Customer", "Заказчик"), typed(details.customer)),
            (Text("Developer", "Разработчик ПО"), typed(details.developer)),
            (Text("Kind of attestation", "Вид аттестации"), typed(details.attestation_kind)),
            (Text("Place of the tests", "Место испытаний"), typed(details.place)),
            (Text("Date of the tests", "Дата испытаний"), "" if results.answered_elsewhere else dated(results.started)),
            *([(Text("Date of judging", "Дата оценки"), dated(results.started))] if results.answered_elsewhere else []),
        ]
    )


def identification(document: Document, results: Results) -> None:
    declared, status = results.details.software, results.identity.status
    document.section(Text("Software identification", "Идентификационные данные ПО"))
    document.fields(
        [
            (Text("Name", "Идентификационное наименование"), typed(results.calculator.name)),
            (_VERSION, typed(results.calculator.version)),
            (Text("Declared name", "Заявленное наименование"), typed(declared.name)),
            (Text("Declared version", "Заявленный номер версии"), typed(declared.version)),
            (
                Text("Metrologically significant part", "Метрологически значимая часть"),
                typed(declared.significant_part),
            ),
        ]
    )
    heads = [
        Head(Text("Algorithm", "Алгоритм"), 11),
        Head(Text("Source", "Источник"), 23),
        Head(Text("Checksum", "Цифровой идентификатор ПО"), 66),
    ]
    files = results.identity.files
    document.paragraph(_IDENTITY[status], "alarm" if status == "mismatch" else "plain", leads_on=bool(files))
    document.bullets(note.text for note in results.reasons if note.code == "identity")
    # A package such as numpy is a hundred files, which would bury the calculator's own.
    sizes = Counter(file.package for file in files if file.package)
    folded = {package: count for package, count in sizes.items() if count > _MOST_OF_A_PACKAGE}
    listed = [file for file in files if not file.unmeasured and (file.declared or file.package not in folded)]
    document.table(heads, [(typed(file.name), list(_checksums(document, file))) for file in listed])
    document.bullets(_PACKAGE.format(package=package, count=count) for package, count in folded.items())


def _checksums(document: Document, file: FileIdentity) -> Iterator[Row]:
    measured = [(_BEFORE, file.before), (_AFTER, file.after)] if file.changed else [(_BOTH, file.before)]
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
