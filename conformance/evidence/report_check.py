"""Whether each stored report is a rendering of the stored results."""

import re
from collections.abc import Iterator
from pathlib import Path

import msgspec
from msgspec.structs import replace

from conformance.data.results import Results
from conformance.errors import OilcertError
from conformance.evidence.digests import digest
from conformance.evidence.finding import Finding, differs, unchecked
from conformance.evidence.report_text import MAX_REPORT_BYTES, can_read, report_text
from conformance.evidence.store import RESULTS_FILE
from conformance.files.decoding import read_bytes
from conformance.reports import FILE_NAMES, render, stamp
from conformance.reports.findings import verdict_word
from conformance.text import LANGUAGES, Language, Text
from conformance.version import VERSION

_OTHER_RESULTS = Text(
    "{name} was not rendered from this results.json: it does not carry its SHA-256.",
    "Файл {name} построен не по этому results.json: в нём нет его SHA-256.",
)
_OTHER_VERDICT = Text(
    "{name} does not state the verdict of results.json.", "В файле {name} не приведено заключение из results.json."
)
_TWO_VERDICTS = Text(
    '{name} says "{word}", which is not the verdict of results.json.',
    "В файле {name} сказано «{word}», а заключение в results.json иное.",
)
_OTHER_RUN = Text(
    "{name} does not state the verdict, the counts and the time of the run in results.json.",
    "В файле {name} не приведены заключение, число точек и время испытаний из results.json.",
)
_EDITED = Text(
    "{name} does not say what results.json renders to. It differs from: {words}",
    "Текст файла {name} отличается от построенного по results.json, начиная с: {words}",
)
_NO_READER = Text(
    "{name}, beyond its digest: reading it needs the extra oilcert[pdf].",
    "{name}, кроме контрольной суммы: для его чтения нужно дополнение oilcert[pdf].",
)
_ONLY_VERDICT = Text(
    "The text of {name}, beyond the verdict and the tie to this run: ",
    "Текст {name}, кроме заключения и связи с этим прогоном: ",
)
_OTHER_RELEASE = Text("rendered by another release", "он оформлен другим выпуском")
_NO_WRITER = Text("the extra for that format is not installed", "не установлено дополнение для этого формата")
_OTHER_TYPESETTER = Text("set by another version of Typst", "он свёрстан другой версией Typst")
_RENDER_YOUR_OWN = Text(
    ". To be sure, render your own with oilcert report.", ". Для надёжности оформите протокол заново: oilcert report."
)
_LAYOUT = Text("The layout and pictures of {name}.", "Оформление и рисунки в {name}.")
_GATE = Text(
    "The comparison with a baseline in {name}: the baseline is not part of the evidence.",
    "Сравнение с базовым прогоном в {name}: он не входит в материалы испытаний.",
)
_GATE_OPENING = re.compile(rb"\*\*(GATE|" + "КОНТРОЛЬ".encode() + rb") .*?\n---\n\n", re.DOTALL)
_TYPESETTER = re.compile(rb"Typst \d[\w.]*")

# Reports of release 1.0.0 carry no digest. They are known by these words, as it wrote them.
_FIRST_WORDS = {
    "conforms": Text("CONFORMS", "СООТВЕТСТВУЕТ"),
    "fails": Text("FAILS", "НЕ СООТВЕТСТВУЕТ"),
    "inconclusive": Text("INCONCLUSIVE", "СООТВЕТСТВИЕ НЕ УСТАНОВЛЕНО"),
}
_FIRST_LEVELS = {"spot-check": Text("spot check", "выборочная проверка"), "sheet": Text("sheet", "по бланку")}
_FIRST_COUNTS = Text(
    "Cases {c.cases} passed {c.passed} failed {c.failed} inconclusive {c.inconclusive}",
    "Точек {c.cases} соответствуют {c.passed} не соответствуют {c.failed} не оценены {c.inconclusive}",
)


def report_findings(folder: Path, results: Results) -> Iterator[Finding]:
    sha256 = digest(folder / RESULTS_FILE)
    for format_name, name in FILE_NAMES.items():
        if not (folder / name).is_file():
            continue
        if not can_read(format_name):
            yield unchecked(_NO_READER, name)
            continue
        try:
            yield from _findings(read_bytes(folder / name, MAX_REPORT_BYTES), format_name, results, sha256)
        except OilcertError as error:
            yield differs(error.text)


def _findings(content: bytes, format_name: str, results: Results, sha256: str) -> Iterator[Finding]:
    name = FILE_NAMES[format_name]
    opening = _GATE_OPENING.match(content) if format_name == "md" else None
    gated = bool(opening) or (format_name == "junit" and b'classname="baseline"' in content)
    if gated:
        yield unchecked(_GATE, name)
    preface = opening[0].decode("utf-8", "replace") if opening else ""
    content = content[opening.end() :] if opening else content
    text = report_text(content, format_name)
    found = list(_tie_and_text(content, text, format_name, results, sha256, gated))
    yield from found
    # Words that were not compared must at least not give another verdict.
    unread = preface + (text if any(not finding.is_problem for finding in found) else "")
    if unread and (word := _another_verdict(_letters(unread), results)):
        yield differs(_TWO_VERDICTS.format(name=name, word=word))


def _another_verdict(letters: str, results: Results) -> str | None:
    """The headline of a verdict that is not theirs, unless the results quote it, as from the calculator's name."""
    quoted, own = _letters(msgspec.json.encode(results).decode("utf-8")), verdict_word(results)
    rest = letters.replace(_letters(own.en), "-")
    rest = re.sub("(?<!НЕ)" + _letters(own.ru), "-", rest)
    for verdict in (each for each in _FIRST_WORDS if each != results.verdict):
        for word in (_FIRST_WORDS[verdict], verdict_word(replace(results, verdict=verdict, level="standard"))):
            for each in (word.en, word.ru):
                if _states(rest, each) and _letters(each) not in quoted:
                    return each
    return None


def _tie_and_text(
    content: bytes, text: str, format_name: str, results: Results, sha256: str, gated: bool
) -> Iterator[Finding]:
    name, letters = FILE_NAMES[format_name], _letters(text)
    if _letters(stamp("", "").removeprefix("oilcert")) not in letters and results.suite.rules_version == 1:
        if _is_of_first_release(letters, format_name, results):
            yield unchecked(_ONLY_VERDICT + _OTHER_RELEASE + _RENDER_YOUR_OWN, name)
        else:
            yield differs(_OTHER_RUN.format(name=name))
    elif sha256 not in letters:
        yield differs(_OTHER_RESULTS.format(name=name))
    elif not (languages := _stating_the_verdict(letters, format_name, results)):
        yield differs(_OTHER_VERDICT.format(name=name))
    elif _letters(stamp(VERSION, sha256)) not in letters:
        yield unchecked(_ONLY_VERDICT + _OTHER_RELEASE + _RENDER_YOUR_OWN, name)
    else:
        try:
            ours = (render(results, format_name, lang, sha256) for lang in languages)
            yield from _against_our_own(content, text, ours, format_name, gated)
        except OilcertError:
            yield unchecked(_ONLY_VERDICT + _NO_WRITER + _RENDER_YOUR_OWN, name)


def _against_our_own(
    content: bytes, text: str, renderings: Iterator[bytes], format_name: str, gated: bool
) -> Iterator[Finding]:
    name, agreed = FILE_NAMES[format_name], 0
    for ours in renderings:
        if ours == content:
            return
        own_text = report_text(ours, format_name)
        # Only a gate rewrites JUnit's totals and messages, which its text leaves out.
        if own_text == text and (gated or format_name != "junit"):
            if format_name not in ("md", "junit"):
                yield unchecked(_LAYOUT, name)
            return
        if format_name == "pdf" and set(_TYPESETTER.findall(ours)) != set(_TYPESETTER.findall(content)):
            yield unchecked(_ONLY_VERDICT + _OTHER_TYPESETTER + _RENDER_YOUR_OWN, name)
            return
        pairs = enumerate(zip(text, own_text, strict=False))
        agreed = max(agreed, next((place for place, (a, b) in pairs if a != b), min(len(text), len(own_text))))
    yield differs(_EDITED.format(name=name, words=text[max(0, agreed - 20) : agreed + 40]))


def _letters(words: str) -> str:
    """Letters and digits alone, which no format escapes or marks up."""
    return re.sub(r"[\W_]+", "", words)


def _states(letters: str, words: str) -> bool:
    """In Russian, one verdict is the other with a negation before it."""
    return re.search("(?<!НЕ)" + _letters(words), letters) is not None


def _stating_the_verdict(letters: str, format_name: str, results: Results) -> list[Language]:
    if format_name == "junit":
        return list(LANGUAGES) if f"verdict{results.verdict}" in letters else []
    return [lang for lang in LANGUAGES if _states(letters, verdict_word(results).in_language(lang))]


def _is_of_first_release(letters: str, format_name: str, results: Results) -> bool:
    if format_name == "junit":
        facts = (f"{name}{getattr(results, name)}" for name in ("verdict", "level", "seed"))
        return _letters(results.started + "".join(facts)) in letters
    box = _FIRST_WORDS[results.verdict] + _FIRST_LEVELS.get(results.level, Text.verbatim(""))
    box += _FIRST_COUNTS.format(c=results.counts)
    day, time = results.started[:10].split("-"), results.started[11:16]
    moment = Text("".join(day) + time, "".join(reversed(day)) + time)
    return any(all(_states(letters, part.in_language(lang)) for part in (box, moment)) for lang in LANGUAGES)
