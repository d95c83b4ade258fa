"""What a run found, in the sentences that the terminal, JUnit and the protocol share."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Literal, NamedTuple

from msgspec.structs import asdict

from conformance.data.checks import Case, Check
from conformance.data.results import Diagnosis, Results
from conformance.reports.digits import error_figure, expected_and_value, input_figures, numeral, with_unit
from conformance.reports.words import titles
from conformance.standards import find_standard
from conformance.text import Language, Text, printable

COMMA = Text.verbatim(", ")
SEMICOLON = Text.verbatim("; ")
SPACE = Text.verbatim(" ")

_VERDICTS = {
    "conforms": Text("conforms", "соответствует"),
    "fails": Text("fails", "не соответствует"),
    "inconclusive": Text("inconclusive", "соответствие не установлено"),
}
_OWN_LIMITS = {
    "conforms": Text("meets the programme's limits", "укладывается в пределы программы испытаний"),
    "fails": Text("fails the programme's limits", "не укладывается в пределы программы испытаний"),
}
_UNAGREED_LIMITS = {
    "conforms": Text("meets limits that were not agreed", "укладывается в несогласованные пределы"),
    "fails": Text("fails limits that were not agreed", "не укладывается в несогласованные пределы"),
}
_RECONSTRUCTED = {"conforms": Text("agrees", "согласуется"), "fails": Text("does not agree", "не согласуется")}
_MEETS_PROGRAMME = Text("It meets the programme's limits.", "Пределы программы испытаний соблюдены.")
_NOT_THE_PROGRAMMES = Text(
    "The limits are neither the standard's nor those of the programme that is cited.",
    "Применённые пределы отличаются и от пределов стандарта, и от указанных в программе испытаний.",
)
_BORROWED_MEANT = Text("Where it has none, borrowed ones are meant.", "Где их нет, имеются в виду заимствованные.")
_MEETS_STANDARD = {
    True: Text("The standard's own limits are met.", "Пределы, установленные стандартом, соблюдены."),
    False: Text("The standard's own limits are not met.", "Пределы, установленные стандартом, не соблюдены."),
    None: Text(
        "Whether the standard's own limits are met is not established.",
        "Соблюдение пределов стандарта не установлено.",
    ),
}
_AGREES = Text(
    "It agrees with the calculation of {titles}, as reconstructed.",
    "Результаты согласуются с расчётом по {titles}, восстановленным по косвенным источникам.",
)
_DISAGREES = Text(
    "It does not agree with the calculation of {titles}, as reconstructed.",
    "Результаты не согласуются с расчётом по {titles}, восстановленным по косвенным источникам.",
)
_CONFORMS_TO = Text("It conforms to {titles}.", "Результаты соответствуют {titles}.")
_UNPROVEN = {
    "no-calculation": Text("doing no calculation would have passed too", "проверка была бы пройдена и без расчёта"),
    "coarse-inputs": Text("the step of an input is too coarse", "дискретность входной величины слишком груба"),
    "mostly-left-out": Text("most rows were not judged", "большая часть строк не оценивалась"),
    "in-doubt": Text("it cannot be tested this way", "этим способом проверить нельзя"),
}
BEHAVIOURS = {
    "refuses": Text("refusal", "отказ от расчёта"),
    "extrapolates": Text("extrapolation", "экстраполяция"),
    "silent-wrong-number": Text("wrong number without warning", "неверное число без предупреждения"),
    "crashes": Text("crash", "аварийное завершение"),
    "hangs": Text("hang", "зависание"),
}
WITHOUT_NUMBER = {
    "unanswered": Text("no answer", "нет результата"),
    "error": Text("an error", "ошибка"),
    "crash": Text("a crash", "сбой"),
    "timeout": Text("a time-out", "зависание"),
}
_MISPRINT_IN_ANNEX = Text(
    "The answer matches a misprint of the standard (annex C).",
    "Результат совпадает с опечаткой стандарта (приложение В).",
)
SAME_CAUSE = Text("The same cause fails {ops}.", "По той же причине не соответствуют {ops}.")

_RECORDED = {"spot-check": Text("(spot check)", "(выборочная проверка)"), "sheet": Text("(sheet)", "(по бланку)")}
_MESSAGE_LENGTH = 1500
_MOST_NAMED = 5
_COUNTS = Text(
    "Cases: {cases:,}; passed {passed:,}, failed {failed:,}, inconclusive {inconclusive:,}.",
    "Точек: {cases:,}; соответствуют {passed:,}, не соответствуют {failed:,}, не оценены {inconclusive:,}.",
)
_DISTINCT = Text("Distinct cases: {n:,}.", "Различных точек: {n:,}.")
_FAILED = Text("{n:,} of {cases:,} cases failed", "несоответствий {n:,} из {cases:,}")
_UNDECIDED = Text("{n:,} of {cases:,} cases are inconclusive", "не оценено {n:,} из {cases:,}")
_NO_CASE = Text("there was no case to judge", "нет точек для оценки")
_ROW = Text("Row {row}: {inputs}.", "Строка {row}: {inputs}.")
_AT = Text("Inputs: {inputs}.", "Исходные данные: {inputs}.")
_GOT_NUMBER = Text(
    "Expected {expected}, got {value}: error {error}, tolerance {tolerance}.",
    "Опорное значение {expected}, результат {value}: погрешность {error}, допуск {tolerance}.",
)
_GOT_NOTHING = Text("Expected {expected}, got {value}.", "Опорное значение {expected}; исход расчёта: {value}.")
_MISPRINT = Text(
    "The answer matches a misprint of the standard: {id}.", "Результат совпадает с опечаткой стандарта: {id}."
)
_CAUSE = Text("Diagnosis: {text}", "Диагностика: {text}")


class Line(NamedTuple):
    text: Text
    kind: Literal["sentence", "quotation", "command"] = "sentence"


def plain(text: Text, lang: Language) -> str:
    """Any sentence may embed a calculator's words, so none leaves a report without this."""
    return printable(text.in_language(lang), limit=6000)


def calculator_title(results: Results) -> str:
    return f"{printable(results.calculator.name, 200)} {printable(results.calculator.version, 100)}".strip()


def concerned(results: Results, reconstructed: bool) -> list[str]:
    """The standards of that kind that the verdict is about: those that failed, or else those that were tested."""
    failed = {check.standard for check in results.checks if check.failed}
    scopes = (scope for scope in results.scope if (scope.standard in failed if failed else scope.tested))
    return [scope.standard for scope in scopes if bool(scope.reconstructed) == reconstructed]


def limits_not_agreed(results: Results) -> bool:
    """The run cites a programme, and judged by limits of its own that the programme does not set."""
    own = {check.id for check in results.checks if check.tolerance != check.standard_tolerance}
    departures = results.programme.departures if results.programme else []
    return any(item.kind in ("tolerance", "added") and own.intersection(item.checks) for item in departures)


def verdict_word(results: Results) -> Text:
    """A spot check or a sheet is called one even in a headline.

    `verify` looks for these words in the reports of every release from 1.1.0 on, so they are never reworded.
    """
    word = _VERDICTS[results.verdict]
    if results.own_limits:
        word = (_UNAGREED_LIMITS if limits_not_agreed(results) else _OWN_LIMITS).get(results.verdict, word)
    elif not concerned(results, reconstructed=False):
        word = _RECONSTRUCTED.get(results.verdict, word)
    word = Text(word.en.upper(), word.ru.upper())
    return SPACE.join([word, _RECORDED[results.level]]) if results.level in _RECORDED else word


def claim_sentences(results: Results) -> list[Text]:
    """What must follow the verdict's word wherever it is shown, if the word alone would say too much."""
    conforms = results.verdict == "conforms"
    if results.own_limits:
        first = [_NOT_THE_PROGRAMMES] if limits_not_agreed(results) else [_MEETS_PROGRAMME] if conforms else []
        last = _MEETS_STANDARD[results.meets_standard]
        if any(check.borrowed_tolerance and check.tolerance != check.standard_tolerance for check in results.checks):
            last = SPACE.join([last, _BORROWED_MEANT])
        return [*first, last]
    rebuilt, seen = concerned(results, reconstructed=True), concerned(results, reconstructed=False)
    if not rebuilt or results.verdict == "inconclusive":
        return []
    if not conforms:
        return [_DISAGREES.format(titles=titles(rebuilt))]
    return [*([_CONFORMS_TO.format(titles=titles(seen))] if seen else []), _AGREES.format(titles=titles(rebuilt))]


def counts_sentence(results: Results) -> Text:
    sentence = _COUNTS.format(**asdict(results.counts))
    distinct = results.counts.distinct
    return sentence if distinct is None else SPACE.join([sentence, _DISTINCT.format(n=distinct)])


def scope_list(results: Results, tested: bool, brief: bool = False) -> Text:
    """The standards that were tested, in whole or in part; or the operations that were not, or if `brief` how many."""
    alike: dict[tuple[Text | None, Text | None], list[str]] = {}
    for scope in results.scope:
        n, whole, part = len(scope.not_tested), len(scope.tested + scope.not_tested), None
        if not (scope.tested if tested else scope.not_tested):
            continue
        if 0 < n < whole and tested:
            part = Text("{n} of {all} operations", "операций: {n} из {all}").format(n=whole - n, all=whole)
        elif 0 < n < whole:
            many = Text("{n} operations", "операций: {n}").format(n=n)
            part = many if brief and n > _MOST_NAMED else Text.verbatim(", ".join(scope.not_tested))
        alike.setdefault((find_standard(scope.standard).family_title or scope.title, part), []).append(scope.standard)
    form = Text.verbatim("{title} ({part})")
    return SEMICOLON.join(
        form.format(title=titles(names), part=part) if part else titles(names) for (_, part), names in alike.items()
    )


def outcome(check: Check) -> Text:
    """Why a check did not pass, in a few words."""
    if not check.cases:
        return _NO_CASE
    if check.unproven:
        return _UNPROVEN[check.unproven]
    return (_FAILED if check.failed else _UNDECIDED).format(n=check.failed or check.inconclusive, cases=check.cases)


def telling_case(check: Check) -> Case | None:
    """The case that best shows why a check did not pass."""
    if check.failed:
        return check.reduced or check.worst
    return next((case for case in check.worst_cases if case.verdict == "inconclusive"), None)


def calc_command(check: Check, case: Case) -> str:
    """With every digit of the inputs, so that it computes this very case."""
    inputs = " ".join(f"{name}={repr(value).removesuffix('.0')}" for name, value in case.inputs.items())
    return f"oilcert calc {check.standard} {check.op} {inputs} --explain"


def message_lines(message: Text, most: int) -> list[Text]:
    """The start of a calculator's message, and its end, where its stderr is."""
    pairs = zip_longest(_ends(message.en, most), _ends(message.ru, most), fillvalue="")
    return [Text(*pair) for pair in pairs]


def _ends(message: str, most: int) -> list[str]:
    if len(message) > _MESSAGE_LENGTH:
        message = f"{message[: _MESSAGE_LENGTH // 3]} … {message[-_MESSAGE_LENGTH // 2 :]}"
    lines = [printable(line.rstrip().expandtabs(4)) for line in message.split("\n") if line.strip()]
    return lines if len(lines) <= most else [lines[0], "…", *lines[2 - most :]]


def row_name(case: Case) -> str:
    return f"{case.row} ({case.place})" if case.place else str(case.row)


def case_sentences(check: Check, case: Case, symbols: bool = False) -> Iterator[Text]:
    """The inputs, what was expected, and what came."""
    inputs = input_figures(check, case.inputs, further_decimals=3, units=True, symbols=symbols)
    yield _AT.format(inputs=inputs) if case.row is None else _ROW.format(row=row_name(case), inputs=inputs)
    expected, value = expected_and_value(check, case)
    yield (_GOT_NOTHING if case.value is None else _GOT_NUMBER).format(
        expected=with_unit(expected, check.unit),
        value=WITHOUT_NUMBER.get(case.status, value),
        error=with_unit(error_figure(check, case.error), check.error_unit),
        tolerance=with_unit(numeral(check.tolerance), check.error_unit),
    )
    if case.misprint:
        yield _MISPRINT_IN_ANNEX if symbols else _MISPRINT.format(id=case.misprint)


def case_lines(check: Check, case: Case, message_height: int = 20) -> Iterator[Line]:
    yield from map(Line, case_sentences(check, case))
    yield from (Line(text, "quotation") for text in quoted_message(case, message_height))


def quoted_message(case: Case, height: int) -> list[Text]:
    return [Text.verbatim("| {line}").format(line=line) for line in message_lines(case.words, height)]


def telling_cases(check: Check) -> list[Case]:
    """The telling case, and beside it one of each other kind of failure: a crash must not hide behind a number."""
    first = telling_case(check)
    kinds = {} if first is None else {(first.status, bool(first.misprint)): first}
    for case in check.worst_cases:
        if case.verdict == "fail":
            kinds.setdefault((case.status, bool(case.misprint)), case)
    return list(kinds.values())


def diagnoses(results: Results, check: Check) -> list[Diagnosis]:
    return [entry for entry in results.diagnosis if f"{entry.standard}/{entry.op}" == check.id and entry.text]


def diagnosis_line(entry: Diagnosis) -> Line:
    return Line(_CAUSE.format(text=Text(entry.text, entry.text_ru)))


def by_cause(results: Results) -> list[tuple[Check, list[Check]]]:
    """Each failed check whose cause is its own, with the checks that fail by the same cause alone."""
    failed = {check.id: check for check in results.checks if check.failed}
    origins = {name: {entry.same_as for entry in diagnoses(results, check)} for name, check in failed.items()}
    leading = {name for name in failed if not origins[name] or not origins[name] <= failed.keys()}
    leading |= {name for name in failed if not origins[name] & leading}
    return [
        (check, [failed[other] for other in failed if other not in leading and name in origins[other]])
        for name, check in failed.items()
        if name in leading
    ]


def operations_list(checks: list[Check]) -> str:
    """The checks' ids, with each standard named once."""
    standards = dict.fromkeys(check.standard for check in checks)
    return "; ".join(
        f"{standard}: {', '.join(check.op for check in checks if check.standard == standard)}" for standard in standards
    )


def failure_text(results: Results, check: Check, lang: Language = "en") -> str:
    """Why one check failed or is inconclusive, as plain text: cases, diagnosis and the right calculation."""
    lines = [Line(Text.verbatim("{id}: {outcome}.").format(id=check.id, outcome=outcome(check)))]
    cases = telling_cases(check)
    for case in cases:
        lines += case_lines(check, case)
    if check.failed and check.worst and check.worst not in cases:
        lines += [Line(Text("The worst case:", "Наихудшая точка:")), *case_lines(check, check.worst)]
    lines += [*map(diagnosis_line, diagnoses(results, check)), *map(Line, check.notes)]
    lines += [Line(Text.verbatim(calc_command(check, case))) for case in cases[:1]]
    return "\n".join(plain(line.text, lang).replace("\N{NO-BREAK SPACE}", " ") for line in lines)


def unreached_lines(results: Results) -> list[Text]:
    """The parts of a Python calculator that no case ran."""
    found = []
    for file in results.unreached or []:
        parts = []
        if file.lines:
            parts.append(Text("lines {x}", "строки {x}").format(x=_runs(file.lines)))
        if file.branches:
            jumps = (
                Text.verbatim("{a}→{b}").format(a=start, b=end if end > 0 else Text("exit", "выход"))
                for start, end in file.branches
            )
            parts.append(Text("branches {x}", "переходы {x}").format(x=COMMA.join(jumps)))
        if parts:
            form = Text("No case reached these parts of {file}: {x}.", "В файле {file} не выполнялись {x}.")
            found.append(form.format(file=file.file, x=SEMICOLON.join(parts)))
    if results.unreached is not None and not found:
        return [Text("The cases reached every line and branch.", "Выполнены все строки и переходы программы.")]
    return found


def _runs(lines: list[int]) -> str:
    """Line numbers, with neighbours joined.

    >>> _runs([3, 4, 5, 9])
    '3–5, 9'
    """
    present = set(lines)
    starts = sorted(line for line in present if line - 1 not in present)
    ends = sorted(line for line in present if line + 1 not in present)
    return ", ".join(str(start) if start == end else f"{start}–{end}" for start, end in zip(starts, ends, strict=True))
