"""JUnit XML: a test case for each check, and one for each reason that no check shows."""

import json
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from conformance.data.checks import Check
from conformance.data.description import Note
from conformance.data.results import Results
from conformance.reports.departures import departure_sentences
from conformance.reports.digits import largest_error, with_unit
from conformance.reports.findings import (
    SPACE,
    calculator_title,
    claim_sentences,
    failure_text,
    outcome,
    plain,
    scope_list,
)
from conformance.text import Language, Text

_MARGIN = Text(
    "Cases: {n:,}. Largest error {error}, limit {limit}.",
    "Точек: {n:,}. Наибольшая погрешность {error}, предел {limit}.",
)
_SHOWN_BY_CHECKS = ("unanswered", "hidden-by-rounding", "no-case", "no-calculation", "coarse-inputs", "mostly-left-out")


def junit_xml(results: Results, lang: Language, source: str) -> bytes:
    """What is inconclusive is an error and not a skip, because CI servers show a skip as green."""
    reasons = [note for note in results.reasons if not (results.checks and note.code in _SHOWN_BY_CHECKS)]
    cases = [_check_case(results, check, lang) for check in results.checks]
    cases += [_reason_case(note, place, lang) for place, note in enumerate(reasons, start=1)]
    totals = {
        "tests": str(len(cases)),
        "failures": str(sum(case.find("failure") is not None for case in cases)),
        "errors": str(sum(case.find("error") is not None for case in cases)),
        "time": f"{results.seconds:.3f}",
    }
    root = Element("testsuites", totals, name="oilcert")
    suite = SubElement(root, "testsuite", totals, name=calculator_title(results), skipped="0")
    suite.set("timestamp", plain(Text.verbatim(results.started), lang))
    properties = SubElement(suite, "properties")
    facts = [(name, Text.verbatim(str(getattr(results, name)))) for name in ("verdict", "level", "seed")]
    facts += [("tested", scope_list(results, tested=True)), ("not_tested", scope_list(results, tested=False))]
    facts.append(("meets_standard", Text.verbatim(json.dumps(results.meets_standard))))
    facts.append(("rendered_by", Text.verbatim(source)))
    if claims := claim_sentences(results):
        facts.append(("claim", SPACE.join(claims)))
    if results.programme:
        facts.append(("programme", Text.verbatim(results.programme.sha256)))
        facts += [("departure", sentence) for sentence in departure_sentences(results)]
    for name, value in [*facts, *(("caveat", note.text) for note in results.caveats)]:
        SubElement(properties, "property", name=name, value=plain(value, lang))
    suite.extend(cases)
    indent(root)
    return b'<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode").encode() + b"\n"


def _check_case(results: Results, check: Check, lang: Language) -> Element:
    case = Element("testcase", classname=check.standard, name=check.op)
    if check.verdict != "pass":
        tag = "failure" if check.verdict == "fail" else "error"
        problem = SubElement(case, tag, type=check.verdict, message=plain(outcome(check), lang))
        problem.text = failure_text(results, check, lang)
    error, limit = (with_unit(figure, check.error_unit) for figure in largest_error(check))
    said = [_MARGIN.format(n=check.cases, error=error, limit=limit), *claim_sentences(results)]
    SubElement(case, "system-out").text = plain(SPACE.join(said), lang)
    return case


def _reason_case(note: Note, place: int, lang: Language) -> Element:
    case = Element("testcase", classname="run", name=f"{note.code}-{place}")
    SubElement(case, "error", type=note.code, message=plain(note.text, lang)).text = plain(note.text, lang)
    return case
