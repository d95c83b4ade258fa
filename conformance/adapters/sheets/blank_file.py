"""Write a blank sheet to a new file, as CSV or XLSX."""

import csv
import io
from pathlib import Path

from conformance.adapters.sheets.blank import BlankSheet
from conformance.adapters.sheets.names import ID, OP, STANDARD, VALUE
from conformance.errors import OilcertError, require_extra
from conformance.files.atomic import write_file
from conformance.text import Language, Text, number

_WRONG_SUFFIX = Text(
    "{path}: a sheet is written as CSV or XLSX. End its name with .csv or .xlsx.",
    "{path}: бланк записывается в формате CSV или XLSX. Имя файла должно оканчиваться на .csv или .xlsx.",
)
_EXISTS = Text(
    "{path} exists, and may hold answers. Choose another name, or delete it first.",
    "Файл {path} уже есть, и в нём могут быть результаты. Выберите другое имя или сначала удалите его.",
)


def write_sheet(sheet: BlankSheet, path: Path, lang: Language) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise OilcertError(_WRONG_SUFFIX.format(path=path))
    if path.exists():
        raise OilcertError(_EXISTS.format(path=path))
    if suffix == ".csv":
        write_file(path, _as_csv(sheet))
        return
    require_extra("sheets", Text("Writing an XLSX sheet", "Запись бланка XLSX"), "xlsxwriter")
    from conformance.adapters.sheets.blank_xlsx import as_xlsx

    write_file(path, as_xlsx(sheet, lang))


def _as_csv(sheet: BlankSheet) -> str:
    stream = io.StringIO()
    writer = csv.DictWriter(stream, [ID, STANDARD, OP, *sheet.input_names, VALUE])
    writer.writeheader()
    for row in sheet.rows:
        typed = {name: number(value) for name, value in row.inputs.items()}
        writer.writerow({ID: row.id, STANDARD: row.operation.standard, OP: row.operation.name, **typed})
    return stream.getvalue()
