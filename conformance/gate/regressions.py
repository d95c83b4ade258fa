"""Hold a run against a baseline. Whatever cannot be shown to be known stops the gate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from conformance.data.checks import Check
from conformance.data.results import Results
from conformance.errors import OilcertError
from conformance.gate.baseline import (
    BREAKDOWNS,
    RECORDED_LEVELS,
    SHOWN_BY_CHECKS,
    Baseline,
    Entry,
    Known,
    entry_of,
    input_resolution_of,
)
from conformance.reports import digits, findings
from conformance.text import Text

# Of the tolerance: what another compiler or maths library may move an answer by, also in single precision.
_NOISE = 0.01
# What is lost by keeping so many digits.
_SIX_DIGITS, _FOUR_DIGITS = 1 + 1e-5, 1 + 1e-3
# The follow-up cases depend on the answers and on the release, so only a marked growth counts.
_SEARCH_GROWTH = 1.5

Kind = Literal["new", "worse", "shrank", "unmatched", "incomplete", "known", "better", "fixed", "wider"]
STOPPING: tuple[Kind, ...] = ("new", "worse", "shrank", "unmatched", "incomplete")
TO_REFRESH: tuple[Kind, ...] = ("better", "fixed", "wider")

_DROPPED = Text("no longer tested", "больше не проверяется")
_ADDED = Text("not in the baseline, and passes", "нет в базовом прогоне, соответствует")
_PASSES = Text("passes now", "теперь соответствует")
_LOOSER = Text("the tolerance is {new}, was {old}", "допуск {new}, был {old}")
_COARSER = Text("results are rounded to {new}, were to {old}", "дискретность результата {new}, была {old}")
_ROUNDED = Text("results are now declared to be rounded to {new}", "теперь заявлена дискретность результата {new}")
_NARROWER = Text(
    "{name} runs from {new[0]} to {new[1]}, was from {old[0]} to {old[1]}",
    "диапазон {name} от {new[0]} до {new[1]}, был от {old[0]} до {old[1]}",
)
_STRICTER = Text("tested more widely or strictly than before", "проверяется шире или строже, чем раньше")
_FEWER_ROWS = Text("{new:,} rows are judged, were {old:,}", "оценено строк: {new:,}, было {old:,}")
_ERRATA = Text(
    "misprints are accepted now (--errata accept), and were not",
    "опечатки стандарта теперь засчитываются (--errata accept), а раньше нет",
)
_COARSER_INPUT = Text(
    "limits are widened further for the resolution of {name}", "пределы дополнительно расширены по дискретности {name}"
)
_COARSER_STEP = Text("{name} is asked in coarser steps, of {step}", "{name} задаётся с более грубым шагом: {step}")
_NO_CASE = Text("there was no case to judge", "нет ни одной точки для оценки")
_UNANSWERED = Text("cases without an answer: {n:,}", "точек без результата: {n:,}")
_OTHER_CASES = Text(
    "{outcome}, but the baseline has other cases or limits, so known failures cannot be told from new ones",
    "{outcome}, но в базовом прогоне другие точки или пределы: известные несоответствия не отличить от новых",
)
_NEWLY_FAILED = Text("cases that fail and did not before: {n:,}", "точек с новым несоответствием: {n:,}")
_NEWLY_DOUBTFUL = Text("cases that passed and are inconclusive now: {n:,}", "точек, которые больше не оценены: {n:,}")
_LOST_NUMBER = Text("cases that had a number and have none now: {n:,}", "точек, в которых больше нет числа: {n:,}")
_BREAKDOWNS = {
    "error": Text("it now gives errors in place of numbers", "теперь вместо чисел возвращаются ошибки"),
    "crash": Text("it now crashes or hangs", "теперь программа аварийно завершается или зависает"),
}
_STATE = Text("its answers now depend on earlier calls", "результаты теперь зависят от предыдущих вызовов")
_LARGER = Text("the largest error is {new}, was {old}", "наибольшая погрешность {new}, была {old}")
_REGION = Text(
    "at {name} from {start} to {end} the error reaches {new} tolerances, and reached {old}",
    "при {name} от {start} до {end} погрешность достигает {new} (в долях предела), было {old}",
)
_FURTHER = Text(
    "the failed cases miss by {new:,.1f} tolerances in all, and did by {old:,.1f}",
    "суммарное превышение предела {new:,.1f} (в долях предела), было {old:,.1f}",
)
_KNOWN = Text("{outcome}, largest error {error}", "{outcome}, наибольшая погрешность {error}")
_GIVEN_UP = Text(
    "{told}; given up with {n:,} cases not asked", "{told}; проверка прекращена, не предъявлено точек: {n:,}"
)
_BETTER = Text(
    "{new:,} planned cases fail, were {old:,}; {larger}", "несоответствий в плане: {new:,}, было {old:,}; {larger}"
)


class Finding(NamedTuple):
    kind: Kind
    check: str
    """An operation's id; empty for the run as a whole."""
    text: Text


@dataclass(frozen=True)
class Gate:
    findings: list[Finding]

    def of_kind(self, *kinds: Kind) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind in kinds]

    @property
    def passed(self) -> bool:
        return not self.of_kind(*STOPPING)

    def exit_status(self, results: Results) -> int:
        """0 nothing is new or worse, 1 something is, 2 the calculator could not be read, 3 the run is incomplete."""
        if any(finding.kind != "incomplete" for finding in self.of_kind(*STOPPING)):
            return 1
        return 0 if self.passed else 2 if results.stop and results.stop.reason == "unreadable" else 3


def require_same_cases(baseline: Baseline, path: Path, level: str, seed: int | str) -> None:
    """Refuse a level or seed that asks other cases. A sheet's own are known only once it has been read."""
    if baseline.level in RECORDED_LEVELS and level not in RECORDED_LEVELS:
        return
    _require_same(baseline, path, level, seed)


def _require_same(baseline: Baseline, path: Path, level: str, seed: int | str) -> None:
    if (level, seed) != (baseline.level, baseline.seed):
        repeat = Text("Run with --level {level} --seed {seed}", "Запустите с --level {level} --seed {seed}").format(
            level=baseline.level, seed=baseline.seed
        )
        if {level, baseline.level} & {*RECORDED_LEVELS}:
            repeat = Text(
                "Check the same sheet, log or calculator as the baseline did",
                "Проверьте тот же бланк, журнал или программу, что и в базовом прогоне",
            )
        raise OilcertError(
            Text(
                "The baseline {path} is of level {old_level} and seed {old_seed}, and this run of level {level} "
                "and seed {seed}. They ask different cases, so known failures cannot be told from new ones. "
                "{repeat}, or make a baseline for this run with --update-baseline, or leave it out with "
                "--baseline=.",
                "У базового прогона {path} объём проверки {old_level} и начальное число {old_seed}, а у этого прогона "
                "уровень {level} и начальное число {seed}. Точки в них разные, поэтому известные несоответствия "
                "не отличить от новых. {repeat}, либо создайте базовый прогон для этого прогона с "
                "--update-baseline, либо обойдитесь без него, указав --baseline=.",
            ).format(path=path, old_level=baseline.level, old_seed=baseline.seed, level=level, seed=seed, repeat=repeat)
        )


def compare(baseline: Baseline, path: Path, results: Results) -> Gate:
    _require_same(baseline, path, results.level, results.seed)
    found = list(_whole_run(baseline, results))
    for check in results.checks:
        kinds = _operation(baseline.checks.get(check.id), entry_of(check, results), check)
        found += [Finding(kind, check.id, text) for kind, text in kinds]
    tested = {check.id for check in results.checks}
    # A run that ended early may not have got as far as planning an operation.
    lost: Kind = "incomplete" if results.stop else "shrank"
    return Gate(found + [Finding(lost, name, _DROPPED) for name in baseline.checks if name not in tested])


def _whole_run(baseline: Baseline, results: Results) -> Iterator[Finding]:
    yield from (Finding("incomplete", "", note.text) for note in results.reasons if note.code not in SHOWN_BY_CHECKS)
    if not results.counts.cases:
        yield Finding("incomplete", "", _NO_CASE)
    if (baseline.errata, results.errata_policy) == ("corrected", "accept"):
        yield Finding("shrank", "", _ERRATA)
    for name, step in input_resolution_of(results).items():
        if step > baseline.input_resolution.get(name, 0):
            coarser = _COARSER_INPUT if results.level == "spot-check" else _COARSER_STEP
            yield Finding("shrank", "", coarser.format(name=name, step=step))


def _operation(old: Entry | None, new: Entry, check: Check) -> list[tuple[Kind, Text]]:
    found: list[tuple[Kind, Text]] = [("shrank", text) for text in (_softer(old, new, check) if old else ())]
    if check.unanswered and not check.stopped_early:
        found.append(("incomplete", _UNANSWERED.format(n=check.unanswered)))
        if not check.failed:
            return found
    if new.known is None:
        if found:
            return found
        if old is None:
            return [("wider", _ADDED)]
        return [("fixed", _PASSES)] if old.known else [("wider", _STRICTER)] if old != new else []
    if old is None or old.known is None or (old.verdict, new.verdict) == ("inconclusive", "fail"):
        return [*found, ("new", _told(check))]
    if _cases_and_limits(old, old.known) != _cases_and_limits(new, new.known):
        return [*found, ("unmatched", _OTHER_CASES.format(outcome=findings.outcome(check)))]
    found += [*_case_by_case(old.known, new.known, check), *_grown(old.known, new.known, check)]
    return found or list(_still_known(old.known, new.known, check))


def _cases_and_limits(entry: Entry, known: Known) -> tuple[object, ...]:
    return entry.tolerance, entry.resolution, known.cases, known.inputs_digest


def _softer(old: Entry, new: Entry, check: Check) -> Iterator[Text]:
    if new.tolerance > old.tolerance:
        yield _LOOSER.format(new=new.tolerance, old=old.tolerance)
    if (new.resolution or 0) > (old.resolution or 0):
        yield (_COARSER if old.resolution else _ROUNDED).format(new=new.resolution, old=old.resolution)
    for scope in check.inputs:
        before, now = old.ranges.get(scope.name, scope.full), scope.declared
        if before[0] <= before[1] and (now[0] > before[0] or now[1] < before[1]):
            yield _NARROWER.format(name=scope.name, new=now, old=before)
    if new.rows < old.rows:
        yield _FEWER_ROWS.format(new=new.rows, old=old.rows)


class _Cases(NamedTuple):
    """Sets of planned cases, as the bits of numbers."""

    failed: int
    numberless: int
    doubtful: int

    @staticmethod
    def of(known: Known) -> "_Cases":
        return _Cases(*(int.from_bytes(mask, "little") for mask in known.masks()))


def _case_by_case(old: Known, new: Known, check: Check) -> Iterator[tuple[Kind, Text]]:
    before, now = _Cases.of(old), _Cases.of(new)
    # A doubtful failure misses so narrowly that the platform's last bits may have decided it.
    if failed := now.failed & ~now.doubtful & ~before.failed:
        yield "new", _NEWLY_FAILED.format(n=failed.bit_count())
    if hidden := now.doubtful & ~now.failed & ~now.numberless & ~(before.failed | before.doubtful):
        yield "new", _NEWLY_DOUBTFUL.format(n=hidden.bit_count())
    # Cases that an interruption left unanswered are not the calculator's doing.
    lost = now.numberless & ~before.numberless & ~failed & (-1 if check.stopped_early else now.failed)
    if lost:
        yield "worse", _LOST_NUMBER.format(n=lost.bit_count())


def _exceeds(new: float | None, old: float | None, check: Check, growth: float = _SIX_DIGITS) -> bool:
    return (new or 0) > max((old or 0) * growth, check.tolerance) + _NOISE * check.tolerance


def _exceeds_in_sum(new: Known, old: Known) -> bool:
    """Noise mostly cancels in a sum, but a constant held in single precision moves every case one way."""
    return new.excess > old.excess * _SIX_DIGITS + _NOISE * (math.sqrt(new.failed) + new.failed / 4)


def _grown(old: Known, new: Known, check: Check) -> Iterator[tuple[Kind, Text]]:
    if BREAKDOWNS.index(new.breakdown) > BREAKDOWNS.index(old.breakdown):
        yield "worse", _BREAKDOWNS[new.breakdown]
    if new.depends_on_calls and not old.depends_on_calls:
        yield "new", _STATE
    if _exceeds(new.max_error, old.max_error, check):
        yield "worse", _larger(new.max_error, old.max_error, check)
    elif _exceeds(check.max_error, old.search_error, check, _SEARCH_GROWTH):
        yield "worse", _larger(check.max_error, old.search_error, check)
    elif region := next(_worse_regions(old, new, check), None):
        yield "worse", region
    elif _exceeds_in_sum(new, old):
        yield "worse", _FURTHER.format(new=new.excess, old=old.excess)


def _worse_regions(old: Known, new: Known, check: Check) -> Iterator[Text]:
    """An error may grow in one region behind a larger one in another."""
    for scope in check.inputs:
        peaks, (low, high) = new.peaks.get(scope.name, []), scope.full
        for part, (was, now) in enumerate(zip(old.peaks.get(scope.name, []), peaks, strict=False)):
            if was and now > was * _FOUR_DIGITS + _NOISE:
                start, end = (round(low + (high - low) * edge / len(peaks), 2) for edge in (part, part + 1))
                yield _REGION.format(name=scope.name, start=start, end=end, new=now, old=was)


def _still_known(old: Known, new: Known, check: Check) -> Iterator[tuple[Kind, Text]]:
    yield "known", _told(check)
    before, now = _Cases.of(old), _Cases.of(new)
    mended = (before.failed & ~before.doubtful & ~now.failed) | (before.numberless & ~now.numberless)
    if mended or _exceeds(old.max_error, new.max_error, check) or _exceeds_in_sum(old, new):
        yield (
            "better",
            _BETTER.format(new=new.failed, old=old.failed, larger=_larger(new.max_error, old.max_error, check)),
        )


def _error(error: float | None, check: Check) -> Text:
    return digits.with_unit(digits.DASH if error is None else digits.numeral(float(f"{error:.4g}")), check.error_unit)


def _larger(new: float | None, old: float | None, check: Check) -> Text:
    return _LARGER.format(new=_error(new, check), old=_error(old, check))


def _told(check: Check) -> Text:
    told = findings.outcome(check)
    if digits.exceeds_limit(check):
        told = _KNOWN.format(outcome=told, error=_error(check.max_error, check))
    return _GIVEN_UP.format(told=told, n=check.unanswered) if check.stopped_early else told
