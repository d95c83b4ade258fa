"""Quick checks that this copy of oilcert computes, reads its fixtures and judges as it should."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from conformance.job.check import check
from conformance.judge.cases import Rules, judge
from conformance.plan.domain import Domain
from conformance.plan.stream import Stream
from conformance.selftest.bundle import DIGESTS, bundle_folder, check_bundle
from conformance.selftest.honest import PLAIN, PLAIN_SUCCESSORS
from conformance.selftest.specimen import Specimen, SpecimenAdapter
from conformance.standards import CORE, STANDARDS, find_operation
from conformance.standards.printed import PrintedValue, errata, printed_values

_SHOWN = 3
_SPREAD = 100
_CALCULATOR = """\
from math import exp

STANDARDS = ["gost-8.602"]

def density_at(rho15, t, p):
    expanded = {k0} / rho15**2 * (t - 15)
    gamma = 1e-3 * exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)
    return rho15 * exp(-expanded * (1 + 0.8 * expanded)) / (1 - gamma * p)
"""


class Finding(NamedTuple):
    claim: str
    problems: list[str]
    """Empty if the claim holds."""


def check_installation() -> Iterator[Finding]:
    if folder := bundle_folder():
        yield _against_digests(folder)
    for standard in CORE:
        yield _against_print(standard)
    yield Finding(
        f"A second implementation of their {len(PLAIN.operations)} operations conforms",
        _unless(check(SpecimenAdapter(PLAIN), level="quick").verdict, "conforms"),
    )
    for plain in PLAIN_SUCCESSORS:
        yield from _against_figures(plain)
        yield _against_second_implementation(plain)
    yield Finding("A right calculator in a child process conforms", _unless(_verdict_with_k0(613.97226), "conforms"))
    yield Finding("The same with K0 = 613.79 fails", _unless(_verdict_with_k0(613.79), "fails"))


def _against_digests(folder: Path) -> Finding:
    found = check_bundle(folder)
    return Finding(
        f"The bundle's {found.files:,} files match {DIGESTS}, whose own SHA-256 is {found.digest}",
        [problem.en for problem in found.problems[:_SHOWN]],
    )


def _unless(verdict: str, wanted: str) -> list[str]:
    return [] if verdict == wanted else [f'The verdict is "{verdict}".']


def _verdict_with_k0(k0: float) -> str:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "calculator.py"
        path.write_text(_CALCULATOR.format(k0=k0), encoding="utf-8")
        return check(path, level="quick").verdict


def _against_print(standard: str) -> Finding:
    listed = sum(len(entry.corrections) for entry in errata(standard))
    return Finding(
        f"{STANDARDS[standard].title.en}: the reference gives {len(printed_values(standard)):,} printed values"
        + (f", but for the {listed} in the errata" if listed else ""),
        _unregistered(standard),
    )


def _against_figures(plain: Specimen) -> Iterator[Finding]:
    """Of a document whose text was not seen."""
    for standard in dict.fromkeys(operation.standard for operation in plain.operations):
        if figures := printed_values(standard):
            margin = max(figure.within for figure in figures)
            yield Finding(
                f"{STANDARDS[standard].title.en}: the reconstruction gives {len(figures)} published figures"
                + (f", some only to {margin:g}" if margin else ""),
                _unregistered(standard),
            )


def _against_second_implementation(plain: Specimen) -> Finding:
    classes = [STANDARDS[name] for name in dict.fromkeys(operation.standard for operation in plain.operations)]
    unpublished = " or ".join(each.product.en for each in classes if each.product and not printed_values(each.id))
    problems = []
    for operation in plain.operations:
        domain = Domain(operation, {})
        cases = domain.legal(domain.from_unit(Stream(0, operation.id).spread(_SPREAD, len(operation.inputs))))
        judged = judge(Rules(operation, operation.tolerance), cases, SpecimenAdapter(plain).answers(operation, cases))
        if judged.failed.any() or not len(judged.values):
            problems.append(f"They differ in {operation.id}.")
    title = classes[0].family_title or classes[0].title
    return Finding(
        f"{title.en}: a second implementation from the same sources agrees in {len(plain.operations)} operations"
        + (f"; no published figure checks {unpublished}" if unpublished else ""),
        problems[:_SHOWN],
    )


def _unregistered(standard: str) -> list[str]:
    """Every printed value that differs from the reference is in the register, and every listed one differs so."""
    differing = Counter(
        (value.erratum, value.source, value.printed, right)
        for value, right in _recomputed(standard)
        if right != value.printed
    )
    listed: Counter[tuple[str | None, str, str, str]] = Counter(
        (entry.id, item.source, item.printed, item.right) for entry in errata(standard) for item in entry.corrections
    )
    return [
        f"{source} prints {printed} and the reference gives {right}, which the register does not say."
        for _, source, printed, right in list(differing - listed)[:_SHOWN]
    ] + [
        f"The register corrects {printed} to {right} in {source}, which the reference does not confirm."
        for _, source, printed, right in list(listed - differing)[:_SHOWN]
    ]


def _recomputed(standard: str) -> Iterator[tuple[PrintedValue, str]]:
    by_op: dict[str, list[PrintedValue]] = defaultdict(list)
    for value in printed_values(standard):
        by_op[value.op].append(value)
    for op, values in by_op.items():
        inputs = {name: np.array([value.inputs[name] for value in values], dtype=float) for name in values[0].inputs}
        for value, right in zip(values, find_operation(standard, op).expected(inputs).tolist(), strict=True):
            yield value, value.as_printed(right)
