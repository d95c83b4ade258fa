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
from conformance.text import Text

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

_SECOND = Text(
    "A second implementation of their {n} operations conforms",
    "Вторая реализация операций этих стандартов ({n}) соответствует им",
)
_RIGHT = Text(
    "A right calculator in a child process conforms", "Исправная программа в отдельном процессе соответствует"
)
_WRONG = Text("The same with K0 = 613.79 fails", "Она же с K0 = 613,79 не соответствует")
_BUNDLE = Text(
    "The bundle's {n:,} files match {file}, whose own SHA-256 is {digest}",
    "Файлы комплекта ({n:,}) соответствуют описи {file}; SHA-256 описи: {digest}",
)
_OTHER_VERDICT = Text('The verdict is "{verdict}".', "Получено заключение «{verdict}».")
_PRINT = Text(
    "{title}: the reference gives {n:,} printed values",
    "{title}: опорный расчёт воспроизводит напечатанные значения ({n:,})",
)
_BUT_FOR = Text(", but for the {n} in the errata", ", кроме внесённых в перечень опечаток ({n})")
_FIGURES = Text(
    "{title}: the reconstruction gives {n} published figures",
    "{title}: восстановленный расчёт воспроизводит опубликованные значения ({n})",
)
_MARGIN = Text(", some only to {margin:g}", ", часть — лишь с точностью до {margin:g}")
_AGREES = Text(
    "{title}: a second implementation from the same sources agrees in {n} operations",
    "{title}: вторая реализация по тем же источникам даёт те же результаты (операций: {n})",
)
_UNPUBLISHED = Text(
    "; no published figure checks {products}", "; опубликованными значениями не подтверждены {products}"
)
_DIFFER = Text("They differ in {id}.", "Они расходятся в {id}.")
_NOT_LISTED = Text(
    "{source} prints {printed} and the reference gives {right}, which the register does not say.",
    "{source}: напечатано {printed}, опорный расчёт даёт {right}, а в перечне опечаток этого нет.",
)
_NOT_CONFIRMED = Text(
    "The register corrects {printed} to {right} in {source}, which the reference does not confirm.",
    "{source}: в перечне опечаток {printed} исправлено на {right}, но опорный расчёт этого не подтверждает.",
)


class Finding(NamedTuple):
    claim: Text
    problems: list[Text]
    """Empty if the claim holds."""


def check_installation() -> Iterator[Finding]:
    if folder := bundle_folder():
        yield _against_digests(folder)
    for standard in CORE:
        yield _against_print(standard)
    yield Finding(
        _SECOND.format(n=len(PLAIN.operations)),
        _unless(check(SpecimenAdapter(PLAIN), level="quick").verdict, "conforms"),
    )
    for plain in PLAIN_SUCCESSORS:
        yield from _against_figures(plain)
        yield _against_second_implementation(plain)
    yield Finding(_RIGHT, _unless(_verdict_with_k0(613.97226), "conforms"))
    yield Finding(_WRONG, _unless(_verdict_with_k0(613.79), "fails"))


def _against_digests(folder: Path) -> Finding:
    found = check_bundle(folder)
    return Finding(_BUNDLE.format(n=found.files, file=DIGESTS, digest=found.digest), list(found.problems[:_SHOWN]))


def _unless(verdict: str, wanted: str) -> list[Text]:
    return [] if verdict == wanted else [_OTHER_VERDICT.format(verdict=verdict)]


def _verdict_with_k0(k0: float) -> str:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "calculator.py"
        path.write_text(_CALCULATOR.format(k0=k0), encoding="utf-8")
        return check(path, level="quick").verdict


def _against_print(standard: str) -> Finding:
    listed = sum(len(entry.corrections) for entry in errata(standard))
    claim = _PRINT.format(title=STANDARDS[standard].title, n=len(printed_values(standard)))
    return Finding(claim + _BUT_FOR.format(n=listed) if listed else claim, _unregistered(standard))


def _against_figures(plain: Specimen) -> Iterator[Finding]:
    """Of a document whose text was not seen."""
    for standard in dict.fromkeys(operation.standard for operation in plain.operations):
        if figures := printed_values(standard):
            margin = max(figure.within for figure in figures)
            claim = _FIGURES.format(title=STANDARDS[standard].title, n=len(figures))
            yield Finding(claim + _MARGIN.format(margin=margin) if margin else claim, _unregistered(standard))


def _against_second_implementation(plain: Specimen) -> Finding:
    classes = [STANDARDS[name] for name in dict.fromkeys(operation.standard for operation in plain.operations)]
    unpublished = [each.product for each in classes if each.product and not printed_values(each.id)]
    problems = []
    for operation in plain.operations:
        domain = Domain(operation, {})
        cases = domain.legal(domain.from_unit(Stream(0, operation.id).spread(_SPREAD, len(operation.inputs))))
        judged = judge(Rules(operation, operation.tolerance), cases, SpecimenAdapter(plain).answers(operation, cases))
        if judged.failed.any() or not len(judged.values):
            problems.append(_DIFFER.format(id=operation.id))
    title = classes[0].family_title or classes[0].title
    claim = _AGREES.format(title=title, n=len(plain.operations))
    if unpublished:
        claim += _UNPUBLISHED.format(products=Text(" or ", " и ").join(unpublished))
    return Finding(claim, problems[:_SHOWN])


def _unregistered(standard: str) -> list[Text]:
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
        _NOT_LISTED.format(source=source, printed=printed, right=right)
        for _, source, printed, right in list(differing - listed)[:_SHOWN]
    ] + [
        _NOT_CONFIRMED.format(source=source, printed=printed, right=right)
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
