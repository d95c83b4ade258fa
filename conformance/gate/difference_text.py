"""The difference between two runs, for people."""

from collections.abc import Iterator

from conformance.data.identity import same_software
from conformance.data.results import Results
from conformance.gate.difference import Change, CheckDifference, CheckFacts, Difference
from conformance.gate.drift import Drift
from conformance.reports.digits import DASH, against, numeral, shortened, with_unit
from conformance.reports.findings import calculator_title, verdict_word
from conformance.standards import Operation, find_operation
from conformance.text import Text

_BLANK = Text.verbatim("")
_CONCLUSIONS: dict[Change, Text] = {
    "unchanged": Text(
        "The metrologically significant results did not change: the answers agree on all {common:,} common cases.",
        "Метрологически значимые результаты не изменились: совпадают во всех общих точках ({common:,}).",
    ),
    "within-tolerance": Text(
        "The metrologically significant results changed, within tolerance, in {n} of {all} operations.",
        "Метрологически значимые результаты изменились в пределах допуска; операций: {n} из {all}.",
    ),
    "changed": Text(
        "The metrologically significant results CHANGED in {n} of {all} operations.",
        "Метрологически значимые результаты ИЗМЕНИЛИСЬ; операций: {n} из {all}.",
    ),
    "unknown": Text(
        "Whether the metrologically significant results changed cannot be known from these runs.",
        "По этим прогонам нельзя установить, изменились ли метрологически значимые результаты.",
    ),
}
_RUN = Text(
    "{title}: {verdict}; level {level}, seed {seed}, errata {errata}",
    "{title}: {verdict}; объём {level}, начальное число {seed}, опечатки {errata}",
)
_SIDES = (Text("Old: {run}", "Было: {run}"), Text("New: {run}", "Стало: {run}"))
_SAME_FILES = Text("The files under test have the same checksums.", "Контрольные суммы файлов совпадают.")
_OTHER_FILES = Text("The files under test have different checksums.", "Контрольные суммы файлов различаются.")
_SOME_FILES = Text(
    "The files that were measured in both runs have the same checksums; the others cannot be compared.",
    "Контрольные суммы файлов, проверенных в обоих прогонах, совпадают; остальные файлы сравнить нельзя.",
)
_NO_ANSWERS = Text(
    "The answers of both runs are needed to see drift. Name the runs' folders.",
    "Чтобы увидеть изменение результатов, нужны ответы обоих прогонов. Укажите папки прогонов.",
)
_OTHER_CASES = Text(
    "The runs asked different cases. Repeat the new one with --level {level} --seed {seed}.",
    "В прогонах разные точки. Повторите новый с --level {level} --seed {seed}.",
)
_NOT_KNOWN = Text("Operations for which it cannot be known: {n}.", "Операций, для которых это не установлено: {n}.")
_CHECK_VERDICTS = {
    "pass": Text("passes", "соответствует"),
    "fail": Text("fails", "не соответствует"),
    "inconclusive": Text("inconclusive", "не оценено"),
}
_CHANGES: dict[Change, Text] = {
    "unchanged": Text("unchanged", "без изменений"),
    "within-tolerance": Text("drift within tolerance", "изменение в пределах допуска"),
    "changed": Text("CHANGED", "ИЗМЕНИЛОСЬ"),
    "unknown": Text("not known", "не установлено"),
}
_CHECK = Text("{id}: {change}; {verdict}; largest error {error}", "{id}: {change}; {verdict}; погрешность {error}")
_ONLY_OLD = Text("{id}: no longer tested; before, it was: {verdict}", "{id}: больше не проверяется; было: {verdict}")
_ONLY_NEW = Text("{id}: not tested before; now: {verdict}", "{id}: раньше не проверялось; теперь: {verdict}")
_TOLERANCE = Text("tolerance {x}", "допуск {x}")
_RESOLUTION = Text("resolution {x}", "дискретность {x}")
_RANGE = Text("range of {name}: {x}", "диапазон {name}: {x}")
_MOVED = Text(
    "{changed:,} of {common:,} common cases moved, by up to {largest} ({share} % of the tolerance)",
    "изменились точки: {changed:,} из {common:,} общих, не более чем на {largest} ({share} % предела)",
)
_AT = Text("most at {inputs}: {x}", "больше всего при {inputs}: {x}")
_LAST_BITS = Text("only the last bits differ, by up to {x}", "различаются только последние разряды, не более {x}")
_LOST = Text("cases that had a number and have none now: {n:,}", "точек, в которых больше нет числа: {n:,}")
_GAINED = Text("cases that had no number and have one now: {n:,}", "точек, в которых появилось число: {n:,}")
_FEW = Text(
    "the {n:,} common cases agree, but the other cases were asked or answered in one run only",
    "общие точки ({n:,}) совпадают, но остальные есть только в одном из прогонов",
)


def describe(difference: Difference, runs: tuple[Results, Results]) -> Iterator[Text]:
    old, new, checks = difference.old, difference.new, difference.checks
    yield from (side.format(run=_run(results)) for side, results in zip(_SIDES, runs, strict=True))
    if (same := same_software(*(results.identity.files for results in runs))) is not None:
        yield _SAME_FILES if same else _OTHER_FILES
    elif old.sha256.keys() & new.sha256.keys():
        yield _SOME_FILES
    yield _BLANK
    for check in checks:
        heading, *details = _check(check)
        yield from [heading, *(Text.verbatim("  {x}").format(x=detail) for detail in details)]
    yield _BLANK
    yield _CONCLUSIONS[difference.change].format(
        n=sum(check.change in ("changed", "within-tolerance") for check in checks),
        all=len(checks),
        common=sum(check.drift.common for check in checks if check.drift),
    )
    if unknown := sum(check.change == "unknown" for check in checks):
        yield _NOT_KNOWN.format(n=unknown)
        if not (old.has_answers and new.has_answers):
            yield _NO_ANSWERS
        if (old.level, old.seed) != (new.level, new.seed) and old.level in ("quick", "standard", "exhaustive"):
            yield _OTHER_CASES.format(level=old.level, seed=old.seed)


def _run(results: Results) -> Text:
    conditions = {"level": results.level, "seed": results.seed, "errata": results.errata_policy}
    return _RUN.format(title=calculator_title(results), verdict=verdict_word(results), **conditions)


def _from_to(old: Text, new: Text) -> Text:
    return old if old == new else Text.verbatim(" → ").join([old, new])


def _check(check: CheckDifference) -> Iterator[Text]:
    old, new = check.old, check.new
    if not (old and new):
        for form, facts in ((_ONLY_OLD, old), (_ONLY_NEW, new)):
            if facts:
                yield form.format(id=check.id, verdict=_CHECK_VERDICTS[facts.verdict])
        return
    operation = find_operation(*check.id.split("/"))
    errors = (DASH if f.max_error is None else against(f.max_error, f.tolerance, f.tolerance)[0] for f in (old, new))
    yield _CHECK.format(
        id=check.id,
        change=_CHANGES[check.change],
        verdict=_from_to(_CHECK_VERDICTS[old.verdict], _CHECK_VERDICTS[new.verdict]),
        error=with_unit(_from_to(*errors), operation.error_unit),
    )
    yield from _scope(old, new)
    if check.drift:
        yield from _drift(check.drift, operation, new.tolerance)


def _scope(old: CheckFacts, new: CheckFacts) -> Iterator[Text]:
    for form, pair in ((_TOLERANCE, (old.tolerance, new.tolerance)), (_RESOLUTION, (old.resolution, new.resolution))):
        if pair[0] != pair[1]:
            yield form.format(x=_from_to(*(DASH if value is None else numeral(value) for value in pair)))
    for name, before in old.ranges.items():
        if (after := new.ranges.get(name, before)) != before:
            spans = (Text.verbatim("…").join(map(numeral, span)) for span in (before, after))
            yield _RANGE.format(name=name, x=_from_to(*spans))


def _drift(drift: Drift, operation: Operation, tolerance: float) -> Iterator[Text]:
    def figure(value: float) -> Text:
        return numeral(float(f"{value:.3g}"))

    if drift.changed and drift.at:
        largest, share = with_unit(figure(drift.largest), operation.error_unit), figure(100 * drift.largest / tolerance)
        yield _MOVED.format(changed=drift.changed, common=drift.common, largest=largest, share=share)
        inputs = Text(", ", "; ").join(
            Text.verbatim("{name} = {x}").format(name=name, x=shortened(value, 4))
            for name, value in drift.at.inputs.items()
        )
        yield _AT.format(
            inputs=inputs, x=with_unit(_from_to(numeral(drift.at.old), numeral(drift.at.new)), operation.unit)
        )
    elif drift.largest:
        yield _LAST_BITS.format(x=with_unit(numeral(drift.largest, ".0e"), operation.error_unit))
    yield from (form.format(n=n) for form, n in ((_LOST, drift.lost), (_GAINED, drift.gained)) if n)
    if not (drift.complete or drift.changed or drift.lost or drift.gained):
        yield _FEW.format(n=drift.common)
