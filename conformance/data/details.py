"""What the keys of the details file are called in a protocol and in a form."""

from conformance.text import Text

LABELS = {
    "protocol_number": Text("Protocol number", "Номер протокола"),
    "protocol_date": Text("Date of the protocol", "Дата протокола"),
    "laboratory": Text("Laboratory", "Исполнитель"),
    "accreditation": Text("Accreditation", "Сведения об аккредитации"),
    "customer": Text("Customer", "Заказчик"),
    "developer": Text("Developer", "Разработчик ПО"),
    "place": Text("Place of the tests", "Место испытаний"),
    "attestation_kind": Text("Kind of attestation", "Вид аттестации"),
    "procedure": Text("Agreed test procedure", "Согласованная методика испытаний"),
    "documentation": Text("Findings on the documentation", "Результаты проверки документации"),
    "protection": Text("Findings on protection", "Результаты проверки защиты ПО"),
    "tested_by": Text("Tested by", "Испытания провёл"),
    "approved_by": Text("Approved by", "Протокол утвердил"),
    "programme_number": Text("Programme number", "Номер программы испытаний"),
    "programme_date": Text("Date of the programme", "Дата программы испытаний"),
    "agreed_by": Text("Agreed for the customer", "Согласовано от заказчика"),
    "software": Text("Software, as declared", "Заявленные сведения о ПО"),
    "software.name": Text("Declared name", "Заявленное наименование"),
    "software.version": Text("Declared version", "Заявленный номер версии"),
    "software.significant_part": Text("Metrologically significant part", "Метрологически значимая часть"),
    "software.identity_display": Text("How it shows its identity", "Способ вывода идентификационных данных"),
    "software.files": Text("Declared checksums", "Заявленные цифровые идентификаторы"),
    "software.files.name": Text("File", "Файл"),
    "software.files.crc32": Text.verbatim("CRC32"),
    "software.files.md5": Text.verbatim("MD5"),
    "software.files.sha256": Text.verbatim("SHA-256"),
}
PROGRAMME_KEYS = ("programme_number", "programme_date", "agreed_by")
"""These serve only the test programme."""
