"""What stands in the verdict's box, in words and symbols. It does not grow with the number of operations."""

from collections import defaultdict
from collections.abc import Iterator

from conformance.data.checks import Check
from conformance.data.description import Note
from conformance.data.results import Diagnosis, Results
from conformance.reports import digits, findings
from conformance.reports.departures import departure_sentences
from conformance.reports.findings import SEMICOLON, SPACE
from conformance.reports.phrases import NOT_MEASURED
from conformance.reports.words import first_and_rest, in_words, keys_in_words, named, titles, without_flags
from conformance.text import Text

_MOST_CAUSES, _MOST_DEPARTURES = 2, 3
# These quote names of files and a calculator's own words, which are never rewritten.
_LITERAL = (
    "identity", "code-not-measured", "connection-lost", "unreadable", "overruled", "untested-differs",
    "untested-products", "untested-unreached",
)  # fmt: skip

_ONLY_SOME = Text("Only some operations were tested: {x}.", "Проверена только часть операций: {x}.")
_SHARE = Text("{n} of the {all} of {title}", "{n} из {all} по {title}")
_FAILURES = Text("Operations with failed cases: {n} of {all}.", "Операций с несоответствиями: {n} из {all}.")
_EXCEEDS = Text(
    "{op}: the error reaches {error}, and the limit is {limit}.",
    "{op}: погрешность достигает {error} при пределе {limit}.",
)
_NO_NUMBER = Text("{op}: {what} in place of a result.", "{op}: {what} вместо результата.")
_FAILS = Text.verbatim("{op}: {outcome}.")
_HOW_TO_RETEST = Text("Section\xa05 says how to test it as that.", "Как это проверить, указано в разделе\xa05.")
_UNEXPLAINED = Text("The cause was not found.", "Причина не установлена.")
_OTHER_CAUSES = Text("The other failures are in section\xa05.", "Остальные несоответствия приведены в разделе\xa05.")
_OWN_TOLERANCE = Text(
    "Deviation from the standard: the limit is {own} in place of {usual} for {ops}.",
    "Отступление от стандарта: установлен предел {own} вместо {usual} ({ops}).",
)
_FIXED_SEED = Text(
    "The seed was fixed ({seed}), so the cases could be known beforehand. An attestation draws it at random.",
    "Начальное число генератора задано ({seed}), поэтому точки могли быть известны заранее. При аттестации его "
    "выбирают случайно.",
)
_LISTED_LATER = Text("They are listed in section\xa07.", "Они перечислены в разделе\xa07.")


def said(text: Text, results: Results) -> Text:
    """A stored sentence as the body of a protocol has it."""
    for met in sorted(results.errata, key=lambda met: len(met.id), reverse=True):
        text = Text(text.en.replace(met.id, met.where.en), text.ru.replace(met.id, met.where.ru))
    return in_words(without_flags(text), [check.id for check in results.checks])


def operations_said(results: Results, checks: list[Check]) -> Text:
    return named([check.id for check in checks], [check.id for check in results.checks])


def headline(results: Results) -> list[Text]:
    """What follows the verdict's word: what it claims, for how much, and on how many cases."""
    claims = findings.claim_sentences(results)
    partly = defaultdict(list)
    for scope in results.scope:
        if scope.tested and scope.not_tested:
            partly[len(scope.tested), len(scope.tested + scope.not_tested)].append(scope.standard)
    shares = [_SHARE.format(n=n, all=whole, title=titles(names)) for (n, whole), names in partly.items()]
    parts = [*claims, *([_ONLY_SOME.format(x=SEMICOLON.join(shares))] if shares else [])]
    return [*([SPACE.join(parts)] if parts else []), findings.counts_sentence(results)]


def causes(results: Results) -> list[Text]:
    """How the first failures show, and what the diagnosis makes of them."""
    groups = findings.by_cause(results)
    if not groups:
        return []
    groups.sort(key=lambda group: (not _known_causes(results, group[0]), -len(group[1])))
    told: dict[object, Text] = {}
    for check, _ in groups:
        known = _known_causes(results, check)
        told.setdefault(tuple(known) or check.op, SPACE.join([_symptom(results, check), *(known or [_UNEXPLAINED])]))
    failed = sum(bool(check.failed) for check in results.checks)
    tally = [_FAILURES.format(n=failed, all=len(results.checks)), *[_OTHER_CAUSES] * (len(told) > _MOST_CAUSES)]
    return [*list(told.values())[:_MOST_CAUSES], SPACE.join(tally)]


def _known_causes(results: Results, check: Check) -> list[Text]:
    entries = (entry for entry in findings.diagnoses(results, check) if entry.cause != "unknown" or entry.follows)
    parts = (cause_and_line(entry, results) for entry in entries)
    return [SPACE.join([cause, _HOW_TO_RETEST]) if line.en else cause for cause, line in parts]


def cause_and_line(entry: Diagnosis, results: Results) -> tuple[Text, Text]:
    """The diagnosis in words; and, letter for letter, how to test the calculator as what it does follow."""
    text = Text(entry.text, entry.text_ru)
    cause, line = first_and_rest(text) if entry.follows else (text, Text.verbatim(""))
    return said(cause, results), line


def _symptom(results: Results, check: Check) -> Text:
    op = operations_said(results, [check])
    op = Text("In {x}", "Операция {x}").format(x=op)
    if digits.exceeds_limit(check):
        error, limit = (digits.with_unit(figure, check.error_unit) for figure in digits.largest_error(check))
        return _EXCEEDS.format(op=op, error=error, limit=limit)
    if check.worst and check.worst.status in findings.WITHOUT_NUMBER:
        return _NO_NUMBER.format(op=op, what=findings.WITHOUT_NUMBER[check.worst.status])
    return _FAILS.format(op=op, outcome=findings.outcome(check))


def grounds(results: Results) -> list[Text]:
    """What keeps the run from conforming, besides failed cases."""
    return list(dict.fromkeys(_note(note, results) for note in results.reasons))


def reservations(results: Results) -> list[Text]:
    found: list[Text] = []
    for note in results.caveats:
        if note.code == "own-tolerance":
            found += own_tolerances(results)
        elif note.code == "fixed-seed":
            found.append(_FIXED_SEED.format(seed=results.seed))
        elif note.code == "programme-departures":
            listed = departure_sentences(results)
            found.append(SPACE.join([note.text, *(listed if len(listed) <= _MOST_DEPARTURES else [_LISTED_LATER])]))
        else:
            found.append(_note(note, results))
    # Results of release 1.0.0 lack this caveat.
    if results.identity.status == "only-declared":
        found.append(NOT_MEASURED)
    return list(dict.fromkeys(found))


def _note(note: Note, results: Results) -> Text:
    if note.code in _LITERAL:
        return note.text
    return said(keys_in_words(note.text) if note.code == "proposed" else note.text, results)


def own_tolerances(results: Results) -> Iterator[Text]:
    alike = defaultdict(list)
    for check in results.checks:
        if check.tolerance != check.standard_tolerance:
            limits = (digits.numeral(limit) for limit in (check.tolerance, check.standard_tolerance))
            alike[tuple(digits.with_unit(limit, check.error_unit) for limit in limits)].append(check)
    for (own, usual), checks in alike.items():
        yield _OWN_TOLERANCE.format(own=own, usual=usual, ops=operations_said(results, checks))
