"""Why an operation fails, worked out from its answers."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from conformance.data.description import Conversion
from conformance.data.record import Header
from conformance.data.results import Diagnosis
from conformance.diagnosis.cause_order import CauseFinder
from conformance.diagnosis.changes import Finding
from conformance.diagnosis.follows import Agreement, agreements, simplest
from conformance.diagnosis.one_group import within_its_group
from conformance.diagnosis.own_unit import result_unit
from conformance.diagnosis.retest import Retest
from conformance.diagnosis.search import Match
from conformance.diagnosis.wording import in_terms_of
from conformance.judge.cases import Judged
from conformance.text import Text

_BROKE_DOWN = Finding(
    "unknown",
    Text(
        "The answers could not be analysed; start from the worst case",
        "Проанализировать результаты не удалось; начните с наихудшей точки",
    ),
)
_FRUITLESS = 4
"""The search for two faults at once is slow, so it is given up after failing for so many operations."""


def diagnose(failing: list[Judged], header: Header | None = None) -> list[Diagnosis]:
    """One entry for each failing operation. The header tells in which terms to advise another test."""
    with np.errstate(all="ignore"):
        joint = _JointDiagnosis(failing, header.description.conversions if header else ())
        findings = joint.findings()
    entries = []
    first_with: dict[object, str] = {}
    for judged in failing:
        operation = judged.operation
        finding, follows = findings.get(operation.id), None
        finding = finding and replace(finding, text=in_terms_of(operation, finding.text))
        if found := joint.followed.get(operation.id):
            with _contained(operation.id):
                retest = Retest(found, list(joint.followed.values()), header)
                finding, follows = _with_retest(finding, retest), retest.follows()
        finding = finding or _BROKE_DOWN
        first = first_with.setdefault((finding.cause, finding.key or operation.id), operation.id)
        entries.append(
            Diagnosis(
                standard=operation.standard,
                op=operation.name,
                cause=finding.cause,
                text=f"{finding.text.en}.",
                text_ru=f"{finding.text.ru}.",
                same_as=None if first == operation.id else first,
                follows=follows,
            )
        )
    return entries


def _with_retest(finding: Finding | None, retest: Retest) -> Finding:
    found = retest.found
    advice = retest.advice(retest.agreed(again=finding is not None))
    # Operations that follow one standard share a line; another operation needs a line of its own.
    key = found.operation.standard if found.is_same_operation else (found.asked.name, found.operation.name)
    if finding is None:
        return Finding("model", advice, key)
    return Finding(finding.cause, Text.verbatim(". ").join([finding.text, advice]), (key, finding.key))


@contextmanager
def _contained(name: str) -> Iterator[None]:
    """A diagnosis is advice, and no fault in it may cost the verdict."""
    try:
        yield
    except Exception:
        logging.getLogger(__name__).debug("The diagnosis of %s broke down", name, exc_info=True)


class _JointDiagnosis:
    """All the failing operations together, so that what explains one is tried on the others."""

    def __init__(self, failing: list[Judged], conversions: Sequence[Conversion]) -> None:
        self._conversions = conversions
        self.followed: dict[str, Agreement] = {}
        self._found: dict[str, Finding] = {}
        self._open: dict[str, CauseFinder] = {}
        self._explains: list[dict[str, Match]] = []
        for judged in failing:
            with _contained(judged.operation.id):
                finder = CauseFinder(judged, result_unit(judged.operation, conversions))
                if finding := finder.evident():
                    self._found[judged.operation.id] = finding
                else:
                    self._open[judged.operation.id] = finder

    def findings(self) -> dict[str, Finding]:
        """An operation that follows another standard or operation has one only where a slip would do the same."""
        self._find_followed(list(self._open), changes=1)
        for name, finder in self._unexplained():
            with _contained(name):
                self._adopt(name, finder.search.single() or finder.search.single_as_read_otherwise())
        # There are many such pairs, so they are tried only where no slip of this standard's own formulas was found.
        self._find_followed([name for name in self._open if self._may_follow(name)], changes=2)
        for name, finder in self._unexplained():
            with _contained(name):
                if finding := finder.patterned():
                    self._found[name] = finding
        fruitless = 0
        for name, finder in self._unexplained():
            with _contained(name):
                fruitless += not self._adopt(name, finder.search.double() if fruitless < _FRUITLESS else None)
        for name, finder in self._unexplained():
            with _contained(name):
                if not self._adopt(name, finder.search.most()):
                    self._found[name] = finder.last_resort()
        self._word_matches()
        return self._found

    def _may_follow(self, name: str) -> bool:
        matches = [matches[name] for matches in self._explains if name in matches]
        return name not in self.followed and all(match.is_other_model or match.hypothesis.is_odd for match in matches)

    def _find_followed(self, names: list[str], changes: int) -> None:
        found = {}
        for name in names:
            with _contained(name):
                finder = self._open[name]
                found[name] = [
                    replace(each, resolution=each.resolution or finder.undeclared_step) if each.is_alike else each
                    for each in agreements(finder.judged, finder.observed, self._conversions, changes)
                ]
        chosen = simplest(found)
        self.followed |= chosen
        for name, each in chosen.items():
            is_other = not each.is_same_standard or not each.is_alike
            is_plain = changes > 1 or (each.is_close and is_other)
            if not is_plain and not self._is_explained(name):
                with _contained(name):
                    match = self._open[name].search.single()
                    is_plain = (
                        not match or match.hypothesis.is_odd or (not each.is_same_standard and match.is_other_model)
                    )
                    self._adopt(name, None if is_plain else match)
            if is_plain:
                del self._open[name]
            elif not each.is_close and not each.is_same_standard:
                # A slip reproduces the answers, and they only happen to be within the other's tolerance.
                del self.followed[name]

    def _is_explained(self, name: str) -> bool:
        return name in self._found or any(name in matches for matches in self._explains)

    def _unexplained(self) -> Iterator[tuple[str, CauseFinder]]:
        for name, finder in self._open.items():
            if name not in self.followed and not self._is_explained(name):
                yield name, finder

    def _adopt(self, name: str, match: Match | None) -> bool:
        if match is None:
            return False
        matches = {name: match}
        self._explains.append(matches)
        for other, finder in self._open.items() if not match.rival else ():
            if other != name and (shared := finder.search.known(match.hypothesis)):
                matches[other] = shared
        return True

    def _word_matches(self) -> None:
        """The explanation that accounts for the most operations goes first."""
        worded: set[str] = set()
        for matches in sorted(self._explains, key=len, reverse=True):
            names = [name for name in self._open if name in matches and name not in worded]
            for name in names:
                with _contained(name):
                    standard = self._open[names[0]].operation.standard
                    self._found[name] = self._open[name].explained(matches[name], standard)
                    if found := within_its_group(self._open[name].judged, matches[name].hypothesis):
                        self.followed.setdefault(name, found)
            worded.update(names)
