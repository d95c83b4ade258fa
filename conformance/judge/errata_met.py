"""The errata that a run's cases met, and how many answers repeat each."""

from collections import Counter
from typing import Literal

import numpy as np

from conformance.data.results import ErratumMet
from conformance.judge.cases import Judged
from conformance.judge.points import point_keys
from conformance.standards import Mask, take
from conformance.standards.printed import errata

_Tally = Counter[tuple[str, int]]


class ErrataTally:
    def __init__(self, accept: bool, rules_version: int) -> None:
        self._accept, self._version = accept, rules_version
        self._cases: _Tally = Counter()
        self._repeated: _Tally = Counter()
        self._in_printed_table: set[tuple[str, int]] = set()
        self.followed: _Tally = Counter()

    def add(self, judged: Judged) -> None:
        met = self._errata(judged, (judged.erratum >= 0) & judged.answered)
        self._cases.update(met)
        self.followed.update(self._errata(judged, judged.follows_misprint))
        self._repeated.update(self._errata(judged, judged.as_printed))
        if judged.printed_table:
            self._in_printed_table.update(met)

    def _errata(self, judged: Judged, cases: Mask) -> list[tuple[str, int]]:
        places = judged.erratum[cases]
        if self._version > 1:
            places = places[np.unique(point_keys(take(judged.inputs, cases)), return_index=True)[1]]
        return [(judged.operation.standard, place) for place in places.tolist()]

    def results(self) -> list[ErratumMet]:
        listed = []
        for key in sorted(self._cases):
            erratum = errata(key[0])[key[1]]
            treatment: Literal["corrected", "accepted", "printed-table"] = "accepted" if self._accept else "corrected"
            if erratum.kind == "whole-table" and key in self._in_printed_table:
                treatment = "printed-table"
            listed.append(
                ErratumMet(
                    id=erratum.id,
                    standard=erratum.standard,
                    kind=erratum.kind,
                    evidence=erratum.evidence,
                    where=erratum.where,
                    printed=erratum.printed,
                    right=erratum.right,
                    cases=self._cases[key],
                    followed=self.followed[key],
                    treatment=treatment,
                    as_printed=self._repeated[key] if self._version > 1 else None,
                )
            )
        return listed
