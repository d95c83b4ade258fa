"""The gate's outcome on the terminal, in the Markdown summary and in JUnit. The verdict stays beside it."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, fromstring, indent, tostring

from conformance.data.options import Options
from conformance.data.results import Results
from conformance.evidence.digests import read_manifest, write_manifest
from conformance.files.atomic import write_file
from conformance.gate.baseline import RECORDED_LEVELS, Baseline
from conformance.gate.regressions import STOPPING, TO_REFRESH, Finding, Gate, Kind
from conformance.plan import PLAN_VERSION
from conformance.reports import FILE_NAMES, render
from conformance.reports.findings import plain, verdict_word
from conformance.text import Language, Text

GATED_FORMATS = frozenset({"junit", "md"})

_LABELS: dict[Kind, Text] = {
    "new": Text("NEW", "НОВОЕ"),
    "worse": Text("WORSE", "ХУЖЕ"),
    "shrank": Text("SCOPE SHRANK", "ОБЛАСТЬ СУЖЕНА"),
    "unmatched": Text("NOT COMPARABLE", "НЕСОПОСТАВИМО"),
    "incomplete": Text("INCOMPLETE", "НЕ ЗАВЕРШЕНО"),
    "fixed": Text("fixed", "исправлено"),
    "better": Text("better", "лучше"),
    "wider": Text("scope grew", "область расширена"),
    "known": Text("known", "известно"),
}
_STOPPED = Text(
    "GATE STOPPED against the baseline {path}.", "КОНТРОЛЬ НЕ ПРОЙДЕН относительно базового прогона {path}."
)
_PASSED = Text(
    "GATE PASSED: nothing is new or worse than in the baseline {path}.",
    "КОНТРОЛЬ ПРОЙДЕН: ничего нового или худшего по сравнению с базовым прогоном {path}.",
)
_ON_KNOWN = Text(
    "It passed on known failures (operations: {n}); the verdict is still {verdict}.",
    "Он пройден при известных несоответствиях (операций: {n}); заключение прежнее: {verdict}.",
)
_REFRESH = Text(
    "To keep the gains, refresh the baseline: run again with {flags}.",
    "Чтобы закрепить улучшения, обновите базовый прогон: повторите прогон с {flags}.",
)
_ACCEPT = Text(
    "If this is meant, refresh the baseline: run again with {flags}.",
    "Если так и задумано, обновите базовый прогон: повторите прогон с {flags}.",
)
_STRONGER_PLAN = Text(
    "The baseline is of plan {old}, so this run asked that plan. A stronger one exists: plan {new} also finds "
    "shortcuts near neutral values, stale caches and faults in small amounts. To move to it, run again with {flags}.",
    "Базовый прогон выполнен по плану {old}, поэтому и этот прогон выполнен по нему. Есть более строгий план {new}: он "
    "выявляет также упрощения вблизи стандартных условий, устаревшие результаты и ошибки при малых массах и объёмах. "
    "Чтобы перейти на него, повторите прогон с {flags}.",
)
_COLUMNS = Text("| Gate | Operation | Finding |", "| Контроль | Операция | Что обнаружено |")


def headline(gate: Gate, results: Results, path: Path) -> list[Text]:
    lines = [(_PASSED if gate.passed else _STOPPED).format(path=str(path))]
    if gate.passed and (known := gate.of_kind("known")):
        lines.append(_ON_KNOWN.format(n=len(known), verdict=verdict_word(results)))
    return lines


def refresh_advice(gate: Gate, flags: str) -> list[Text]:
    if gate.of_kind("incomplete") or (gate.passed and not gate.of_kind(*TO_REFRESH)):
        return []
    return [(_REFRESH if gate.passed else _ACCEPT).format(flags=flags)]


def plan_advice(baseline: Baseline, flags: str) -> list[Text]:
    if baseline.plan_version == PLAN_VERSION or baseline.level in RECORDED_LEVELS:
        return []
    return [_STRONGER_PLAN.format(old=baseline.plan_version, new=PLAN_VERSION, flags=flags)]


def finding_line(finding: Finding) -> Text:
    form = "{label}: {check}: {text}" if finding.check else "{label}: {text}"
    return Text.verbatim(form).format(label=_LABELS[finding.kind], check=finding.check, text=finding.text)


def in_order(found: Iterable[Finding]) -> list[Finding]:
    """The gravest first, and the same finding in many operations once."""
    alike: dict[tuple[Kind, Text], list[str]] = {}
    for finding in sorted(found, key=lambda finding: list(_LABELS).index(finding.kind)):
        alike.setdefault((finding.kind, finding.text), []).append(finding.check)
    return [Finding(kind, ", ".join(checks), text) for (kind, text), checks in alike.items()]


def write_gated_reports(
    folder: Path, results: Results, gate: Gate, around: tuple[list[Text], list[Text]], options: Options
) -> None:
    """The reports that CI shows, with the gate in them. `around` is what is said before and after its findings."""
    lang = options.lang
    for name in GATED_FORMATS.intersection(options.formats):
        report = render(results, name, lang)
        if name == "md":
            report = "\n".join(_markdown(gate, *around, lang)).encode() + report
        else:
            report = _junit(report, gate, around[0], lang)
        write_file(folder / FILE_NAMES[name], report)
        write_manifest(folder, [FILE_NAMES[name]], kept=read_manifest(folder).sha256)


def _markdown(gate: Gate, opening: list[Text], closing: list[Text], lang: Language) -> Iterator[str]:
    def escaped(text: Text) -> str:
        return re.sub(r"[\\`*\[\]<>|&~$@#]|://|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain(text, lang))

    first, *rest = map(escaped, opening)
    yield from [f"**{first}**", *rest, ""]
    if gate.findings:
        yield from [_COLUMNS.in_language(lang), "|---|---|---|"]
        for finding in in_order(gate.findings):
            yield f"| {escaped(_LABELS[finding.kind])} | {finding.check} | {escaped(finding.text)} |"
        yield ""
    for line in closing:
        yield from [escaped(line), ""]
    yield "---\n\n"


def _junit(report: bytes, gate: Gate, opening: list[Text], lang: Language) -> bytes:
    """A known failure becomes a skip that keeps its text, and a case named `gate` carries the outcome."""
    root = fromstring(report)
    suite = root[0]
    for finding in gate.of_kind("known"):
        standard, op = finding.check.split("/")
        for problem in suite.iterfind(f"testcase[@classname='{standard}'][@name='{op}']/*[@message]"):
            problem.tag = "skipped"
            problem.attrib = {"message": plain(finding_line(finding), lang)}
    case = SubElement(suite, "testcase", classname="baseline", name="gate")
    told = "\n".join(plain(line, lang) for line in (*opening, *map(finding_line, in_order(gate.findings))))
    if stopping := in_order(gate.of_kind(*STOPPING)):
        SubElement(case, "failure", type="gate", message=plain(finding_line(stopping[0]), lang)).text = told
    else:
        SubElement(case, "system-out").text = told
    for properties in suite.iterfind("properties"):
        properties.insert(1, Element("property", name="gate", value=" ".join(plain(line, lang) for line in opening)))
    for total, path in (("tests", ""), ("failures", "/failure"), ("errors", "/error"), ("skipped", "/skipped")):
        for element in (root, suite):
            if total in element.attrib:
                element.set(total, str(len(suite.findall(f"testcase{path}"))))
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
