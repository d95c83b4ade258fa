"""A verification in words."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from conformance.evidence.verify import Verification
from conformance.reports.findings import calculator_title, claim_sentences, verdict_word
from conformance.text import Text

DIFFERS = Text("DIFFERS", "ЕСТЬ РАСХОЖДЕНИЯ")
NOT_CHECKED = Text("Not checked:", "Не проверено:")

_NOT_POSSIBLE = Text("not possible", "выполнить нельзя")
_NOT_VERIFIED = Text("NOT VERIFIED: do not rely on this folder.", "НЕ ПОДТВЕРЖДЕНО: полагаться на эту папку нельзя.")
_VERIFIED = Text(
    'VERIFIED: the verdict for {calculator} is "{verdict}", on {cases:,} cases.',
    "ПОДТВЕРЖДЕНО: заключение для {calculator} — «{verdict}», точек: {cases:,}.",
)
_OTHER_FILES = Text("; not part of the evidence: {names}", "; не относятся к материалам испытаний: {names}")
_MOST_NAMED = 20


class Step(NamedTuple):
    name: Text
    outcome: Text
    problems: list[Text]


def steps(found: Verification, key: Path | None) -> Iterator[Step]:
    unchanged = Text("every listed file is unchanged", "все файлы из описи не изменены")
    if found.other_files:
        unchanged += _OTHER_FILES.format(names=", ".join(found.other_files[:_MOST_NAMED]))
    rejudged = Text("the answers give the stored results", "ответы дают записанные результаты")
    tied = Text(
        "each is of these results, and states their verdict", "построены по этим результатам и содержат их заключение"
    )
    for name, problems, otherwise in (
        (Text("Digests", "Опись"), found.digests, unchanged),
        (Text("Signature", "Подпись"), found.signature, _signature(found, key)),
        (Text("Plan", "План"), found.plan, _plan(found)),
        (Text("Judging", "Оценка"), found.verdict, rejudged),
        (Text("Reports", "Протоколы"), found.reports, tied if found.report_files else Text("none read", "не читались")),
    ):
        yield Step(name, _NOT_POSSIBLE if problems is None else DIFFERS if problems else otherwise, problems or [])


def conclusion(found: Verification) -> list[Text]:
    """The headline, then all that stands beside the verdict."""
    judged = found.judged
    if found.problems or not judged:
        return [_NOT_VERIFIED]
    # That it was a sheet or a spot check is said by a caveat below.
    word = verdict_word(replace(judged, level="standard"))
    verdict = Text(word.en.lower(), word.ru.lower())
    headline = _VERIFIED.format(calculator=calculator_title(judged), verdict=verdict, cases=judged.counts.cases)
    return [headline, *claim_sentences(judged), *(note.text for note in (*judged.reasons, *judged.caveats))]


def _signature(found: Verification, key: Path | None) -> Text:
    if found.signer is None:
        return Text("none", "нет")
    if key:
        return Text("valid, made with {key}", "верна, соответствует ключу {key}").format(key=key)
    return Text(
        "made with the key {signer}; give the public key (--key) to check whose that is",
        "сделана ключом {signer}; чтобы узнать, чей он, укажите открытый ключ (--key)",
    ).format(signer=found.signer)


def _plan(found: Verification) -> Text:
    if found.judged is None:
        return _NOT_POSSIBLE
    unanswered = sum(check.unanswered for check in found.judged.checks)
    answers = Text("each has an answer", "для каждой есть ответ")
    if unanswered:
        answers = Text("{n:,} are recorded as unanswered", "записано без ответа: {n:,}").format(n=unanswered)
    form = Text(
        "the cases are those of level {level} and seed {seed}; {answers}",
        "точки отвечают объёму {level} и начальному числу {seed}; {answers}",
    )
    if found.judged.answered_elsewhere:
        form = Text(
            "the cases are the rows of a sheet or log; {answers}", "точки — строки бланка или журнала; {answers}"
        )
    return form.format(level=found.judged.level, seed=found.judged.seed, answers=answers)
