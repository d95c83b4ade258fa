"""The summary on one screen."""

import re
import shutil
import textwrap
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from conformance.data.checks import Check
from conformance.data.results import Results
from conformance.reports import findings
from conformance.reports.departures import citation, departure_sentences
from conformance.reports.digits import DASH, count, exceeds_limit, largest_error
from conformance.reports.findings import Line, plain
from conformance.standards import DESIGNATION
from conformance.text import Language, Text

_NARROWEST, _WIDEST = 80, 100
_ROWS_IN_ONE_COLUMN = 16
_FAILURES_SHOWN = 3
_CAUSES_SHOWN = _DEPARTURES_SHOWN = 6
_MESSAGE_HEIGHT = 6
_COLOURS = {"pass": 32, "conforms": 32, "fail": 31, "fails": 31, "inconclusive": 33}
_TITLE = re.compile(DESIGNATION)
_STYLE = re.compile("\x1b\\[[0-9;]*m")

_MARKS = {"pass": Text("ok", "да"), "fail": Text("FAIL", "НЕТ"), "inconclusive": Text.verbatim("?")}
_TESTED = Text("Tested: {x}.", "Проверено: {x}.")
_NOT_TESTED = Text("Not tested: {x}.", "Не проверялось: {x}.")
_PROGRAMME = Text("Test programme: {x}.", "Программа испытаний: {x}.")
_HEADING = Text("{title}: largest error, limit", "{title}: погрешность, предел")
_SAME_CAUSE_COUNT = Text(
    "The same cause fails {n} more operations.", "По той же причине не соответствуют и другие операции: {n}."
)
_MORE = Text(
    "Operations whose failures only the report shows: {n}.", "Остальные несоответствия (операций: {n}) — в протоколе."
)
_BEHAVIOURS = findings.BEHAVIOURS | {"silent-wrong-number": Text("wrong number without warning", "неверное число")}
_PROBES = Text("Outside the range (not judged): {x}.", "Вне диапазона (не оценивается): {x}.")


def summary(results: Results, lang: Language, colour: bool = False) -> str:
    screen = _Screen(lang, colour)
    parts = [list(_verdict(screen, results)), list(_operations(screen, results)), *_failures(screen, results)]
    remarks = [line for remark in _remarks(results) for line in screen.wrapped(remark, hang="  ")]
    # Where the operations fill the screen, no line is spent on a gap.
    if len(results.checks) > _ROWS_IN_ONE_COLUMN:
        parts[-1] += remarks
    else:
        parts.append(remarks)
    return "\n\n".join("\n".join(part) for part in parts if part).replace("\N{NO-BREAK SPACE}", " ")


class _Screen:
    def __init__(self, lang: Language, colour: bool) -> None:
        self.lang = lang
        self.colour = colour
        # One less, because some consoles wrap a line that fills the last column.
        self.width = min(max(shutil.get_terminal_size((_WIDEST + 1, 0)).columns - 1, _NARROWEST - 1), _WIDEST)

    def wrapped(self, text: Text, indent: str = "", hang: str = "") -> list[str]:
        return textwrap.wrap(
            _TITLE.sub(lambda title: title[0].replace(" ", "\N{NO-BREAK SPACE}"), plain(text, self.lang)),
            self.width,
            initial_indent=indent,
            subsequent_indent=hang or indent,
            break_on_hyphens=False,
        )

    def indented(self, lines: list[Line]) -> Iterator[str]:
        for line in lines:
            if line.kind == "command":
                # On one line, however long, so that it can be pasted.
                yield f"  {plain(line.text, self.lang)}"
            else:
                yield from self.wrapped(line.text, "  ", "  | " if line.kind == "quotation" else "    ")

    def painted(self, words: str, verdict: str) -> str:
        return f"\x1b[1;{_COLOURS[verdict]}m{words}\x1b[0m" if self.colour else words


def _verdict(screen: _Screen, results: Results) -> Iterator[str]:
    word = findings.verdict_word(results).in_language(screen.lang)
    first, *rest = screen.wrapped(Text.verbatim(f"{word}: {findings.calculator_title(results)}"), hang="  ")
    yield from [screen.painted(first, results.verdict), *rest]
    sentences = [*findings.claim_sentences(results), findings.counts_sentence(results)]
    for form, tested in ((_TESTED, True), (_NOT_TESTED, False)):
        if (listed := findings.scope_list(results, tested, brief=True)).en:
            sentences.append(form.format(x=listed))
    if results.programme:
        sentences.append(_PROGRAMME.format(x=citation(results.programme)))
    for sentence in sentences:
        yield from screen.wrapped(sentence, hang="  ")
    for mark, notes in (("! ", results.reasons), ("* ", results.caveats)):
        for note in notes:
            yield from screen.wrapped(note.text, mark, "  ")
            if note.code == "programme-departures":
                for line in departure_sentences(results)[:_DEPARTURES_SHOWN]:
                    yield from screen.wrapped(line, "  - ", "    ")


def _operations(screen: _Screen, results: Results) -> Iterator[str]:
    """A block for each standard; side by side where there are many rows and they fit."""
    compact = len(results.checks) > _ROWS_IN_ONE_COLUMN
    blocks = [
        _block(screen, scope.title, checks, compact)
        for scope in results.scope
        if (checks := [check for check in results.checks if check.standard == scope.standard])
    ]
    while blocks:
        left = blocks.pop(0)
        earliest = max(map(_length, left)) + 2
        latest = screen.width - max(map(_length, blocks[0])) if compact and blocks else 0
        if earliest <= latest:
            start = min(max(earliest, screen.width // 2 + 1), latest)
            for one, other in zip_longest(left, blocks.pop(0), fillvalue=""):
                yield f"{one}{' ' * (start - _length(one))}{other}".rstrip()
        else:
            yield from left


def _length(line: str) -> int:
    return len(_STYLE.sub("", line))


def _block(screen: _Screen, title: Text, checks: list[Check], compact: bool) -> list[str]:
    rows = [[cell.in_language(screen.lang) for cell in _row(check, compact)] for check in checks]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [plain(_HEADING.format(title=title), screen.lang)]
    for check, row in zip(checks, rows, strict=True):
        cells = [f"{cell:{side}{width}}" for cell, side, width in zip(row, "<<><<><", widths, strict=False)]
        lines.append(" ".join([screen.painted(cells[0], check.verdict), *cells[1:]]).rstrip())
    return lines


def _row(check: Check, compact: bool) -> list[Text]:
    error, limit = largest_error(check)
    sign = " " if check.max_error is None else ">" if exceeds_limit(check) else "≤"
    row = [_MARKS[check.verdict], Text.verbatim(check.op), error, Text.verbatim(sign)]
    row.append(findings.SPACE.join([limit, check.error_unit]))
    if compact and check.worst and check.failed and check.worst.value is None and not exceeds_limit(check):
        # There is no room for the count of failures, and an error within the limit would contradict the mark.
        row[2:] = [DASH, Text.verbatim(" "), Text("no number", "нет числа")]
    if not compact:
        row.append(Text("  {n} cases", "  точек: {n}").format(n=count(check.cases)))
        failed = Text(" {n:,} failed", " несоответствий: {n:,}").format(n=check.failed)
        row.append(failed if check.failed else Text.verbatim(""))
    return row


def _failures(screen: _Screen, results: Results) -> Iterator[list[str]]:
    groups = findings.by_cause(results)
    undecided = next((check for check in results.checks if findings.telling_case(check)), None)
    # After an interruption, the first case that was not reached tells nothing.
    if undecided and not groups and not results.stop:
        groups.append((undecided, []))
    # A crash or an error is told only here, while a wrong number also shows in its row.
    groups.sort(key=lambda group: not any(case.message for case in findings.telling_cases(group[0])))
    shown = _FAILURES_SHOWN if len(results.checks) <= _ROWS_IN_ONE_COLUMN else _FAILURES_SHOWN - 1
    for check, followers in groups[:shown]:
        yield list(_failure(screen, results, check, followers))
    if others := groups[shown:]:
        told = {entry.text for check, _ in groups[:shown] for entry in findings.diagnoses(results, check)}
        causes = {
            entry.text: Text.verbatim("{id}: {x}").format(id=check.id, x=Text(entry.text, entry.text_ru))
            for check, _ in others
            for entry in findings.diagnoses(results, check)
            if entry.cause != "unknown" and entry.text not in told
        }
        remaining = {other.id for check, followers in others for other in (check, *followers)}
        sentences = [*list(causes.values())[: _CAUSES_SHOWN - shown], _MORE.format(n=len(remaining))]
        yield [line for sentence in sentences for line in screen.wrapped(sentence, hang="  ")]


def _failure(screen: _Screen, results: Results, check: Check, followers: list[Check]) -> Iterator[str]:
    yield screen.painted(f"{check.id}: {plain(findings.outcome(check), screen.lang)}", check.verdict)
    cases = findings.telling_cases(check)
    lines = [line for case in cases for line in findings.case_lines(check, case, _MESSAGE_HEIGHT)]
    lines += map(findings.diagnosis_line, findings.diagnoses(results, check))
    if len(followers) > _CAUSES_SHOWN:
        lines.append(Line(_SAME_CAUSE_COUNT.format(n=len(followers))))
    elif followers:
        lines.append(Line(findings.SAME_CAUSE.format(ops=findings.operations_list(followers))))
    if check.stopped_early or check.verdict == "inconclusive":
        lines += map(Line, check.notes)
    lines += [Line(Text.verbatim(findings.calc_command(check, case)), "command") for case in cases[:1]]
    yield from screen.indented(lines)


def _remarks(results: Results) -> Iterator[Text]:
    yield from (hint.text for hint in results.hints)
    yield from results.calculator.notes
    yield from findings.unreached_lines(results)
    if seen := Counter(probe.behaviour for probe in results.probes):
        tally = (
            Text.verbatim("{what} {n:,}").format(what=_BEHAVIOURS[behaviour], n=amount)
            for behaviour, amount in seen.most_common()
        )
        yield _PROBES.format(x=findings.COMMA.join(tally))
