"""A whole file: every table of every worksheet, wired, or else the reason why it cannot be."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from conformance.adapters.questions import OpenQuestionsError, Question
from conformance.adapters.sheets.journal import account as say
from conformance.adapters.sheets.journal.account import Account
from conformance.adapters.sheets.journal.choices import Choices, number_in
from conformance.adapters.sheets.journal.columns import Column, Section
from conformance.adapters.sheets.journal.request import IGNORE, NamedResult, Request, Wired
from conformance.adapters.sheets.journal.standards import choose_standards
from conformance.adapters.sheets.journal.survey import Survey, survey
from conformance.adapters.sheets.journal.wiring import Wiring
from conformance.adapters.sheets.names import VALUE
from conformance.errors import OilcertError, suggest
from conformance.files.table_header import ROWS_SEARCHED
from conformance.files.tables import Sheet, named_sheets
from conformance.standards import find_operation, operations_of, select_operations
from conformance.text import Text

_FEWEST_ROWS_WITH_FORMULAS = 3
_FEWEST_STRAYS = 3

_NO_COLUMN = Text('there is no column "{heading}". {nearest}', "нет столбца «{heading}». {nearest}")
_NO_TABLE = Text('{path} has no table "{name}". {advice}', "В файле {path} нет таблицы «{name}». {advice}")
_NO_HEADER = Text(
    '{path}: none of the first {rows} rows has the heading "{heading}" over a table of numbers.',
    "{path}: ни в одной из первых {rows} строк нет заголовка «{heading}» над таблицей чисел.",
)
_NO_RESULTS = Text(
    '{path} has no column of results that can be judged: no row has the heading "value", or a usual one such as '
    '"Density at 15 °C" beside its inputs. Name the columns, as in --column density_to_15=E --column rho=B.',
    "В файле {path} нет столбца результатов, который можно оценить: не найден ни заголовок «value», ни привычный "
    "заголовок вроде «Плотность при 15 °C» вместе с исходными данными. Укажите столбцы, например: "
    "--column density_to_15=E --column rho=B.",
)
_NOTHING_JUDGED = Text("{path}: no column can be judged.", "{path}: ни один столбец оценить не удаётся.")
_CALCULATES = Text(
    "{path} is a workbook that calculates, and no log of results. To test its formulas, run: "
    "oilcert init --from {path}",
    "{path} — книга с расчётом, а не журнал результатов. Чтобы проверить её формулы, выполните: "
    "oilcert init --from {path}",
)
_IF_IT_CALCULATES = Text(
    " If it is a workbook that calculates, run: oilcert init --from {path}",
    " Если это книга с расчётом, выполните: oilcert init --from {path}",
)
_NO_OP = Text(
    '{path} has no column "op". Say what was calculated with one --op NAME, or leave out "value" to have every '
    "column of results judged.",
    "В файле {path} нет столбца «op». Укажите в --op одну вычислявшуюся операцию или не указывайте «value»: "
    "тогда будут оценены все столбцы результатов.",
)
_SHARED = Text(
    'the column {column} cannot be both "{first}" and {second}.',
    "столбец {column} не может содержать и «{first}», и {second}.",
)
_THE_RESULT = Text("the result", "результат")


class NoLogError(OilcertError):
    """The file holds no table of results."""


@dataclass
class Book:
    surveyed: list[Wired]
    account: Account
    standards: tuple[str, ...]
    sections: list[Section]
    """Every table, also one without results."""

    @cached_property
    def wired(self) -> list[Wired]:
        """The tables that have anything to judge."""
        return [item for item in self.surveyed if item.links]


def wire_book(path: Path, sheets: list[Sheet], request: Request) -> Book:
    """Raises OpenQuestionsError where the file leaves a choice."""
    account = Account(path)
    chosen = named_sheets(path, sheets, request.worksheets) if request.worksheets else sheets
    for sheet in (sheet for sheet in sheets if sheet not in chosen):
        account.note(sheet[0].worksheet, say.NOT_CHOSEN)
    surveys = [survey(sheet, request.headings) for sheet in chosen]
    sections = [section for found in surveys for section in found.sections]
    for found in surveys:
        for section in found.sections:
            rivals = sum(item.is_understood for item in found.sections)
            section.key = found.grid.worksheet + (f"@{section.row}" if rivals > 1 or not found.grid.worksheet else "")
    keys = {section.key.casefold(): section.key for section in sections}
    for key in (name.rpartition("!")[0] for name in request.answers if "!" in name):
        if key not in keys:
            raise OilcertError(_NO_TABLE.format(path=path, name=key, advice=suggest(key, keys.values())))
    _check_headings(path, sections, request)
    is_named = bool(request.results) or VALUE in request.answers
    standards, question = request.standards, None
    if not request.results:
        standards, question, account.notes = _standards(path, surveys, request)
    if VALUE in request.answers:
        request = replace(request, results=_named_by_flags(path, request, standards))
    choices = Choices(request, sections)
    surveyed = [item for found in surveys for item in _wired(found, choices, standards, account)]
    book = Book(surveyed, account, standards, sections)
    wired = book.wired
    if not is_named:
        _refuse_calculator(path, sheets, wired)
    if wired and (question or choices.questions):
        raise OpenQuestionsError([*filter(None, [question]), *choices.questions.values()])
    if not wired:
        raise _nothing(path, sheets, sections, account)
    for item in wired:
        _refuse_shared_columns(item)
    return book


def _standards(
    path: Path, surveys: list[Survey], request: Request
) -> tuple[tuple[str, ...], Question | None, list[Text]]:
    sections = [section for found in surveys for section in found.sections]
    labels = {column: column.label for section in sections for column in section.columns}

    def columns_judged(standard: str) -> int:
        if VALUE in request.answers:
            return not request.ops or request.ops[0] in operations_of(standard)
        choices = Choices(request, sections)
        try:
            return sum(len(Wiring(item, choices, []).found((standard,)).links) for item in sections)
        finally:
            # A trial must leave no stand-in answer behind.
            for column, label in labels.items():
                column.label = label

    lines = [line for found in surveys for line in (found.grid.worksheet, *found.lines)]
    headings = [column.heading for section in sections for column in section.columns]
    return choose_standards(Text.of(path), request.standards, [*lines, *headings], columns_judged)


def _named_by_flags(path: Path, request: Request, standards: tuple[str, ...]) -> list[NamedResult]:
    if len(request.ops) != 1:
        raise OilcertError(_NO_OP.format(path=path))
    operations = [item for item in select_operations((), request.ops) if item.standard in standards]
    operations = operations or [find_operation(standards[0], request.ops[0])]
    return [NamedResult(operation, request.answers[VALUE]) for operation in operations]


def _check_headings(path: Path, sections: list[Section], request: Request) -> None:
    """A heading that no table has is mistyped."""
    ignored = request.answers.get(IGNORE, "")
    is_whole = any(section.headed(ignored) for section in sections)
    given = [] if is_whole or not ignored else [name.strip() for name in ignored.replace(";", ",").split(",")]
    for name in (*request.headings, *given):
        if number_in(name) is None and not any(item.headed(name) or item.lettered(name) for item in sections):
            best = max(sections, key=lambda item: (item.is_understood, len(item.parts)), default=None)
            if best is None or not best.parts:
                raise OilcertError(_NO_HEADER.format(path=path, rows=ROWS_SEARCHED, heading=name))
            known = [" / ".join(parts) for parts in best.parts if parts][:40]
            raise best.grid.error(best.row, _NO_COLUMN.format(heading=name, nearest=suggest(name, known)))


def _wired(found: Survey, choices: Choices, standards: tuple[str, ...], account: Account) -> Iterator[Wired]:
    request, worksheet = choices.request, found.grid.worksheet
    # Flags and manifests that name their results read a hidden worksheet only by its name.
    is_passed_over = found.grid.is_hidden and request.results and not request.worksheets
    is_accounted = False
    for section in found.sections:
        wiring = Wiring(section, Choices(request, []) if is_passed_over else choices, found.lines)
        wired = wiring.named() if request.results else wiring.found(standards)
        has_doubts = may_hold_results(section) and not wired.links
        if is_passed_over and (wired.links or has_doubts):
            account.reserve("worksheet-not-read", worksheet, say.HIDDEN)
        elif has_doubts and not section.is_understood:
            account.obstruct("rows-not-read", worksheet, say.UNREAD_ROWS.format(row=section.row + 1))
        elif has_doubts and request.results:
            account.obstruct("worksheet-not-read", worksheet, say.UNREAD_RESULTS)
        elif wired.links or (wired.unjudged and section.is_understood and not is_passed_over):
            account.columns(wired, takes_flags=not request.results)
            yield wired
        else:
            continue
        is_accounted = True
    if len(found.strays) >= _FEWEST_STRAYS and not is_accounted and not is_passed_over:
        account.obstruct("rows-not-read", worksheet, say.UNREAD_ROWS.format(row=found.strays[0]))
    elif not is_accounted:
        account.note(worksheet, say.NO_TABLE)


def may_hold_results(section: Section) -> bool:
    """Numbers like densities under unknown headings or none. A lone pair of them is rather one of the particulars."""
    is_table = len(section.columns) > 2 or section.rows > 2
    return is_table and any(column.may_be_density for column in section.columns)


def _refuse_calculator(path: Path, sheets: list[Sheet], wired: list[Wired]) -> None:
    logs = [item for item in wired if not any(map(_converges, item.used))]
    has_formulas = any(sheet[0].has_formulas for sheet in sheets)
    # An old format does not tell of its formulas.
    only_iterates = bool(wired) and not logs and any(sheet[0].has_formulas is None for sheet in sheets)
    if only_iterates or (has_formulas and sum(item.section.rows for item in logs) < _FEWEST_ROWS_WITH_FORMULAS):
        raise NoLogError(_CALCULATES.format(path=path))


def _converges(column: Column) -> bool:
    """Successive approximations of one density, unrounded, which are steps of a calculation and no results."""
    steps = [abs(later - earlier) / column.typical for earlier, later in pairwise(column.sample) if column.typical]
    return (
        column.label.quantity == "density"
        and len(steps) >= 2
        and steps[0] > steps[1] > 0
        and all(later <= earlier / 3 + 1e-12 for earlier, later in pairwise(steps))
        and (len(steps) >= 4 or column.sample[1] != round(column.sample[1], 6))
    )


def _nothing(path: Path, sheets: list[Sheet], sections: list[Section], account: Account) -> OilcertError:
    reasons = [
        note.text for kind in ("obstacle", "reservation") for note in account.said(kind) if "column" in note.code
    ]
    for section in (section for section in sections if section.is_understood and section.blank):
        words = say.NO_NUMBERS.format(columns=say.listed(column.title for column in section.blank))
        reasons.append(section.grid.error(section.row, words).text)
    if reasons:
        return OilcertError(Text.verbatim("\n").join([_NOTHING_JUDGED.format(path=path), *reasons[:10]]))
    may_calculate = any(sheet[0].has_formulas is not False for sheet in sheets)
    return NoLogError((_NO_RESULTS + _IF_IT_CALCULATES if may_calculate else _NO_RESULTS).format(path=path))


def _refuse_shared_columns(wired: Wired) -> None:
    read_as: dict[object, str] = {}
    for link in wired.links:
        op = link.operation.name
        rivals = [(name, _THE_RESULT) for name, column in link.inputs.items() if column is link.result]
        if link.named and read_as.setdefault(link.result, op) != op:
            rivals.append((read_as[link.result], Text('"{op}"', "«{op}»").format(op=op)))
        for first, second in rivals:
            words = _SHARED.format(column=link.result.title, first=first, second=second)
            raise wired.section.grid.error(wired.section.row, words)
