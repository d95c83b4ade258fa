"""The outcomes of the trials, as the tables and lists that `oilcert selftest --faults` prints."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from tabulate import tabulate

from conformance.selftest.power import SHEET_CASES, Method, Outcome
from conformance.standards import OPERATIONS
from conformance.text import Language, Text

_LEVELS: tuple[Method, ...] = ("quick", "standard", "exhaustive")
_LABELS: dict[Method, Text] = {
    "print": Text("printed tables and examples", "напечатанные таблицы и примеры"),
    "sheet": Text("sheet of {n} cases", "бланк (точек: {n})").format(n=SHEET_CASES),
    **{level: Text.verbatim(level) for level in _LEVELS},
}
_COUNTS = Text(
    "{faulty} faulty calculators; {honest} honest ones, each on {seeds}.\n",
    "Программ с ошибками: {faulty}; исправных: {honest}; начальных чисел для каждой исправной: {seeds}.\n",
)
_BY_CHECK = (
    Text("Check", "Проверка"),
    Text("Faults caught", "Обнаружено ошибок"),
    Text("Cause named", "Названа причина"),
    Text("Honest runs that conform", "Исправные соответствуют"),
)
_BY_OPERATION = (Text("Operation", "Операция"), Text("Its faults that a sheet catches", "Обнаружено ошибок по бланку"))
_PASSED_SHEET = Text("Passed on a sheet", "Не обнаружены по бланку")
_PASSED = Text("Passed at {level}", "Не обнаружены при объёме {level}")
_NOT_NAMED = Text("Not named at {level}", "Причина не названа при объёме {level}")
_WRONGED = Text("Honest, and did not conform", "Исправны, но не признаны соответствующими")
_TRIAL = Text("{what}; {method}, seed {seed}", "{what}; {method}, начальное число {seed}")
_SHARE = Text("{part} of {whole} ({percent:3} %)", "{part} из {whole} ({percent:3} %)")
_NOTHING = Text("", "")
_WIDTH = 110


def broken_promises(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """An honest calculator that did not conform, or a fault that passed an operation at `standard` or above."""
    return [
        outcome
        for outcome in outcomes
        if (
            outcome.passed and outcome.trial.method in _LEVELS[1:]
            if outcome.trial.specimen.cause
            else _wronged(outcome)
        )
    ]


def _wronged(outcome: Outcome) -> list[str]:
    return outcome.failed + outcome.doubts


def sheet_shares(outcomes: Iterable[Outcome]) -> dict[str, tuple[int, int]]:
    """By the name of an operation: how many of its faults a sheet caught, and how many there are."""
    caught: Counter[str] = Counter()
    faults: Counter[str] = Counter()
    for outcome in outcomes:
        if outcome.trial.method == "sheet" and outcome.trial.specimen.cause:
            for operation in outcome.trial.specimen.operations:
                faults[operation.name] += 1
                caught[operation.name] += operation.id in outcome.failed
    return {each.name: (caught[each.name], faults[each.name]) for each in OPERATIONS if faults[each.name]}


def summary(outcomes: list[Outcome], lang: Language = "en") -> Iterator[str]:
    faulty = [outcome for outcome in outcomes if outcome.trial.specimen.cause]
    honest = [outcome for outcome in outcomes if not outcome.trial.specimen.cause]
    count = len({outcome.trial.seed for outcome in honest})
    seeds = Text(f"{count} seed{'s' * (count != 1)}", str(count))
    yield _COUNTS.format(faulty=_calculators(faulty), honest=_calculators(honest), seeds=seeds).in_language(lang)
    yield _table(_BY_CHECK, [_row(method, faulty, honest) for method in _LABELS if _by(method, outcomes)], lang)
    yield ""
    yield _table(
        _BY_OPERATION, [[Text.of(name), _share(*counts)] for name, counts in sheet_shares(faulty).items()], lang
    )
    for title, entries in _lists(faulty, honest):
        if entries:
            yield f"\n{title.in_language(lang)}:"
        for entry in entries:
            yield textwrap.fill(
                entry.in_language(lang), _WIDTH, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False
            )


def _lists(faulty: list[Outcome], honest: list[Outcome]) -> Iterator[tuple[Text, list[Text]]]:
    yield _PASSED_SHEET, [_with_ops(each, each.passed) for each in _by("sheet", faulty) if each.passed]
    for level in _LEVELS:
        at_level = _by(level, faulty)
        yield _PASSED.format(level=level), [_with_ops(each, each.passed) for each in at_level if each.passed]
        yield (
            _NOT_NAMED.format(level=level),
            [_misnamed(each) for each in at_level if each.failed and not each.is_named],
        )
    yield (
        _WRONGED,
        [
            _TRIAL.format(what=_with_ops(each, _wronged(each)), method=_LABELS[each.trial.method], seed=each.trial.seed)
            for each in honest
            if _wronged(each)
        ],
    )


def _by(method: Method, outcomes: list[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.trial.method == method]


def _calculators(outcomes: list[Outcome]) -> int:
    return len({outcome.trial.specimen_id for outcome in outcomes})


def _row(method: Method, faulty: list[Outcome], honest: list[Outcome]) -> list[Text]:
    faulty, honest = _by(method, faulty), _by(method, honest)
    return [
        _LABELS[method],
        _share(sum(bool(outcome.failed) for outcome in faulty), len(faulty)),
        _share(sum(outcome.is_named for outcome in faulty), len(faulty)) if method in _LEVELS else _NOTHING,
        _share(sum(not _wronged(outcome) for outcome in honest), len(honest)),
    ]


def _share(part: int, whole: int) -> Text:
    # Rounded down, so that only all of them make 100 %.
    return _SHARE.format(part=part, whole=whole, percent=100 * part // whole) if whole else _NOTHING


def _table(heads: Sequence[Text], rows: list[list[Text]], lang: Language) -> str:
    headers, *cells = ([cell.in_language(lang) for cell in row] for row in (heads, *rows))
    return tabulate(cells, headers, colalign=["left", *["right"] * (len(headers) - 1)], disable_numparse=True)


def _named(outcome: Outcome) -> Text:
    """The catalogue describes its calculators only in English."""
    specimen = outcome.trial.specimen
    return Text(f"{specimen.id} ({specimen.description}): ", f"{specimen.id}: ")


def _with_ops(outcome: Outcome, ids: list[str]) -> Text:
    return _named(outcome) + Text.verbatim(", ".join(each.partition("/")[2] for each in ids))


def _misnamed(outcome: Outcome) -> Text:
    cause = outcome.trial.specimen.cause
    wrong = Text.verbatim(", ").join(
        Text("{op} as {given}", "{op} как {given}").format(op=op.partition("/")[2], given=given)
        for op in outcome.failed
        if (given := outcome.causes.get(op, "unknown")) != cause
    )
    return _named(outcome) + wrong + Text(", for {cause}", " вместо {cause}").format(cause=cause)
