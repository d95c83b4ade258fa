"""A sheet as a workbook: one table, so that it survives sorting and saving as CSV, under its instructions."""

import io
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from xlsxwriter import Workbook

from conformance.adapters.sheets.blank import BlankSheet
from conformance.adapters.sheets.names import ID, OP, STANDARD, VALUE
from conformance.standards import STANDARDS, Input
from conformance.text import Language, Text, number

_TAB = Text("Cases", "Точки")
_TITLE = Text("Test cases for {standards}", "Контрольные точки по {standards}")
_SIGNED = Text(
    "Calculator: ______________________    Filled in by: ______________________    Date: ____________",
    "Программа: ______________________    Заполнил(а): ______________________    Дата: ____________",
)
_STEPS = (
    Text(
        "Enter each row's inputs exactly as they stand, in the units shown. Keep to the rows' order: it is part of the "
        "test.",
        "Введите исходные данные каждой строки без изменений, в указанных единицах, по порядку строк: он важен для "
        "проверки.",
    ),
    Text(
        "Type its result into the yellow cell, with every digit displayed. For example: 866.47, 866,47 or 8.787e-4.",
        "Запишите результат в жёлтую ячейку со всеми отображаемыми разрядами, например: 866,47, 866.47 или 8,787e-4.",
    ),
    Text(
        "If the calculator refuses the inputs, type the word error. Change no other cell and delete no row.",
        "Если программа отвергла данные, запишите слово «ошибка». Строки не удаляйте, остальные ячейки не изменяйте.",
    ),
    Text("Save the file, and run: oilcert run FILE", "Сохраните файл и выполните: oilcert run ФАЙЛ --lang ru"),
)
_RESOLUTION = Text(
    "These cases are for a display that rounds to {steps}.", "Точки подобраны для дискретности результата {steps}."
)
_NO_RESOLUTION = Text(
    "If the display rounds more coarsely than the tolerance, as to 0.1 kg/m³, first make a sheet with --resolution.",
    "Если результат округляется грубее допуска, например до 0,1 кг/м³, сначала создайте бланк с --resolution.",
)
_CAPTIONS = {
    ID: Text("case", "шифр точки"),
    STANDARD: Text("standard", "стандарт"),
    OP: Text("operation", "операция"),
    VALUE: Text("the calculator's result", "результат программы"),
    "unit": Text("unit of the result", "единица результата"),
    "meaning": Text("what to calculate", "что вычислить"),
}
_COMMA = Text.verbatim(", ")
_A4 = 9
# With more inputs than this, their captions stand upright, so that a page stays legible.
_MOST_WIDE_INPUTS = 6


def as_xlsx(sheet: BlankSheet, lang: Language) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        _Page(book, sheet, lang).write()
    return stream.getvalue()


class _Page:
    def __init__(self, book: Any, sheet: BlankSheet, lang: Language) -> None:
        self._book, self._sheet, self._lang = book, sheet, lang
        self._page = book.add_worksheet(_TAB.in_language(lang))
        operations = sheet.plan.counts
        self._upright = len(sheet.input_names) > _MOST_WIDE_INPUTS
        longest = {name: max(len(number(row.inputs.get(name, 0))) for row in sheet.rows) for name in sheet.input_names}
        self._widths = {
            ID: 0.8 * len(sheet.rows[0].id) + 1,
            STANDARD: 11,
            OP: max(12, *(0.85 * len(operation.name) + 1 for operation in operations)),
            **{name: max(8.5 if self._upright else 13.5, digits + 2) for name, digits in longest.items()},
            VALUE: 15,
            "unit": 10,
            "meaning": max(20, *(0.85 * len(operation.meaning.in_language(lang)) + 1 for operation in operations)),
        }

    def write(self) -> None:
        header = self._write_instructions() + 2
        self._write_header(header)
        self._write_cases(header + 1)
        page, last = self._page, (header + len(self._sheet.rows), len(self._widths) - 1)
        page.autofilter(header, 0, *last)
        page.freeze_panes(header + 1, 0)
        page.hide_gridlines(2)
        answers = list(self._widths).index(VALUE)
        page.set_selection(header + 1, answers, header + 1, answers)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        page.set_paper(_A4)
        page.set_landscape()
        page.set_margins(0.4, 0.4, 0.4, 0.6)
        page.fit_to_pages(1, 0)
        page.repeat_rows(header - 1, header)
        page.set_footer("&L&F&R&P / &N")

    def _write_instructions(self) -> int:
        """Returns the last row written."""
        plan, lang = self._sheet.plan, self._lang
        standards = _COMMA.join(dict.fromkeys(STANDARDS[operation.standard].title for operation in plan.counts))
        title = _TITLE.format(standards=standards).in_language(lang)
        self._page.write_string(0, 0, title, self._book.add_format({"bold": True, "font_size": 14}))
        lines = [f"{place}. {step.in_language(lang)}" for place, step in enumerate(_STEPS, 1)]
        if plan.resolution:
            steps = (Text.verbatim("{step}").format(step=step) for step in plan.resolution.values())
            lines.append(_RESOLUTION.format(steps=Text.verbatim("; ").join(dict.fromkeys(steps))).in_language(lang))
        else:
            lines.append(_NO_RESOLUTION.in_language(lang))
        lines.append(_SIGNED.in_language(lang))
        for row, line in enumerate(lines, 1):
            self._page.write_string(row, 0, line)
        self._page.set_row(0, 22)
        self._page.set_row(len(lines), 24)
        self._page.set_row(len(lines) + 1, 6)
        return len(lines) + 1

    def _write_header(self, row: int) -> None:
        """The names that oilcert reads, under captions for people."""
        shared = {"bg_color": "#DDE5EE", "border": 1, "border_color": "#9AA5B1", "align": "center"}
        wrapped = shared | {"text_wrap": True, "valign": "vcenter", "font_size": 9}
        caption = self._book.add_format(wrapped)
        of_input = self._book.add_format(wrapped | {"rotation": 90 if self._upright else 0})
        # In a narrow column, the filter's button would hide a centred name.
        heading = self._book.add_format(shared | {"bold": True, "align": "left" if self._upright else "center"})
        for column, (name, width) in enumerate(self._widths.items()):
            words = _CAPTIONS.get(name) or self._input_caption(name)
            self._page.set_column(column, column, width)
            self._page.write_string(
                row - 1, column, words.in_language(self._lang), caption if name in _CAPTIONS else of_input
            )
            self._page.write_string(row, column, name, heading)
        self._page.set_row(row - 1, 80 if self._upright else 48)

    def _input_caption(self, name: str) -> Text:
        items = list(self._inputs_named(name))
        meanings = {item.meaning for item in items}
        # Operations may mean different densities by "rho"; the last column then says which.
        meaning = items[0].meaning if len(meanings) == 1 else Text("density", "плотность")
        return _COMMA.join([meaning, items[0].unit]) if items[0].unit.en else meaning

    def _inputs_named(self, name: str) -> Iterator[Input]:
        return (item for operation in self._sheet.plan.counts for item in operation.inputs if item.name == name)

    def _write_cases(self, first: int) -> None:
        def style(**own: object) -> Any:
            return self._book.add_format({"border": 1, "border_color": "#C4CBD3", "valign": "vcenter", **own})

        words, small, unused = style(font_size=9), style(font_size=7, font_color="#666666"), style(bg_color="#F0F0F0")
        figure = style(align="center", bold=True)
        # As text, or a spreadsheet that expects a decimal comma makes a date of 15.5.
        answer = style(bg_color="#FFF8CC", num_format="@", align="right")
        for row, case in enumerate(self._sheet.rows, first):
            operation = case.operation
            self._page.set_row(row, 21 if self._upright else 15)
            cells = {
                ID: (case.id, small),
                STANDARD: (operation.standard, words),
                OP: (operation.name, words),
                **{name: (value, figure) for name, value in case.inputs.items()},
                VALUE: (None, answer),
                "unit": (operation.unit.in_language(self._lang), words),
                "meaning": (operation.meaning.in_language(self._lang), words),
            }
            for column, name in enumerate(self._widths):
                self._page.write(row, column, *cells.get(name, (None, unused)))
        self._page.set_h_pagebreaks(list(accumulate(self._sheet.plan.counts.values(), initial=first))[1:-1])
