"""Check a run's folder without the calculator."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from conformance.data.results import Results, load_results
from conformance.errors import OilcertError, require_extra
from conformance.evidence.completeness import plan_problems
from conformance.evidence.digests import MANIFEST_FILE, SIGNATURE_FILE, altered_files, is_signed, read_manifest
from conformance.evidence.earlier_run import NO_VERDICT_FILE
from conformance.evidence.finding import Finding
from conformance.evidence.lock import LOCK_FILE
from conformance.evidence.reading import read_record
from conformance.evidence.rejudging import diagnosis_findings, differences, judge_again
from conformance.evidence.report_check import report_findings
from conformance.evidence.report_text import can_read
from conformance.evidence.store import ANSWERS_FILE, PLAN_FILE, RESULTS_FILE
from conformance.evidence.unread_keys import unread_keys
from conformance.reports import FILE_NAMES
from conformance.text import Text

_EVIDENCE = (PLAN_FILE, ANSWERS_FILE, RESULTS_FILE)
_NO_VERDICT = Text(
    "{folder} holds no verdict: the latest run into it is still going on, or ended with an error.",
    "В {folder} нет заключения: последний прогон с записью в эту папку ещё идёт или завершился ошибкой.",
)
_GENUINE = Text(
    "Whether the answers came from the named software, and the names, dates and checksums that the run recorded.",
    "Получены ли ответы от указанного ПО, а также записанные при испытаниях наименования, даты и контрольные суммы.",
)
_WHOSE = Text(
    "Who made the folder: without a trusted key, this does not show who made it, only that it is consistent.",
    "Кто создал папку: без доверенного ключа подтверждается только её внутренняя согласованность.",
)
_RECORDED = Text(
    "Whether these are all the rows of the sheet or log, as they stood in its file.",
    "Все ли строки бланка или журнала здесь приведены и совпадают ли они с исходным файлом.",
)
_FRESH = Text(
    "Whether the seed was really drawn at random, and was unknown beforehand.",
    "Действительно ли начальное число выбрано случайно и не было известно заранее.",
)
_FIRST_RULES = Text(
    "The rules added since release 1.0.0, which made this run: it was judged as that release did.",
    "Правила, добавленные после выпуска 1.0.0, которым выполнен прогон: он оценён так же, как в нём.",
)


@dataclass
class Verification:
    """For each step, what differs; None where the step could not be taken."""

    digests: list[Text] = field(default_factory=list)
    signature: list[Text] = field(default_factory=list)
    plan: list[Text] = field(default_factory=list)
    verdict: list[Text] | None = None
    reports: list[Text] | None = None
    report_files: list[str] = field(default_factory=list)
    """The reports that were read."""
    unchecked: list[Text] = field(default_factory=list)
    """What this verification does not show."""
    signer: str | None = None
    """The fingerprint of the key that made a valid signature."""
    other_files: list[str] = field(default_factory=list)
    judged: Results | None = None

    @property
    def problems(self) -> list[Text]:
        return [*self.digests, *self.signature, *self.plan, *(self.verdict or []), *(self.reports or [])]

    def sort_out(self, findings: Iterable[Finding]) -> list[Text]:
        """Keep what was not checked, and return the problems."""
        listed = list(findings)
        for text in dict.fromkeys(finding.text for finding in listed if not finding.is_problem):
            files = ", ".join(finding.file for finding in listed if finding.text == text)
            self.unchecked.append(text.format(name=files) if files else text)
        return [finding.text for finding in listed if finding.is_problem]


def require_run(folder: Path) -> None:
    if (folder / NO_VERDICT_FILE).exists():
        raise OilcertError(_NO_VERDICT.format(folder=folder))
    if not folder.is_dir() or not any((folder / name).exists() for name in (MANIFEST_FILE, *_EVIDENCE)):
        raise OilcertError(
            Text(
                "{folder} is not the folder of an oilcert run. Name the folder that holds {file}.",
                "{folder} не является папкой прогона oilcert. Укажите папку, в которой лежит {file}.",
            ).format(folder=folder, file=RESULTS_FILE)
        )


def verify(folder: Path, public_key: Path | None = None) -> Verification:
    """The evidence holds if there are no `problems`. A folder that is no run, or a wrong key file, is an error."""
    require_run(folder)
    found = Verification()
    _check_signature(folder, public_key, found)
    found.digests = list(_digest_problems(folder, found))
    try:
        record = read_record(folder)
    except OilcertError as error:
        found.plan = [error.text]
        return found
    found.plan = list(plan_problems(record))
    stored = None
    try:
        stored = load_results(folder)
    except OilcertError as error:
        found.verdict = [error.text]
    found.judged, failing = judge_again(record)
    if stored:
        found.verdict = found.sort_out(differences(stored, found.judged, record))
        found.verdict += found.sort_out(unread_keys(folder / RESULTS_FILE, stored))
        if not found.verdict:
            found.verdict = found.sort_out(diagnosis_findings(stored, failing, record))
        # A report cannot be rendered from results that are not a run's.
        if not found.verdict:
            found.report_files = [
                name for kind, name in FILE_NAMES.items() if can_read(kind) and (folder / name).is_file()
            ]
            found.reports = found.sort_out(report_findings(folder, stored))
    found.unchecked += [_RECORDED] if found.judged.answered_elsewhere else []
    found.unchecked += [_FRESH] if found.judged.fresh_seed else []
    found.unchecked += [_FIRST_RULES] if record.header.suite.rules_version == 1 else []
    found.unchecked += [_GENUINE] if public_key else [_GENUINE, _WHOSE]
    return found


def _digest_problems(folder: Path, found: Verification) -> Iterator[Text]:
    try:
        manifest = read_manifest(folder)
        yield from altered_files(folder, manifest)
    except OilcertError as error:
        yield error.text
        return
    unlisted = {path.name for path in folder.iterdir()} - {*manifest.sha256, MANIFEST_FILE, SIGNATURE_FILE, LOCK_FILE}
    # A file with a report's name would be taken for part of the evidence.
    for name in (*_EVIDENCE, *(name for name in FILE_NAMES.values() if name in unlisted)):
        if name not in manifest.sha256:
            yield Text("{name} is not listed in the manifest.", "Файл {name} не указан в описи.").format(name=name)
    found.other_files = sorted(unlisted - {*_EVIDENCE, *FILE_NAMES.values()})


def _check_signature(folder: Path, public_key: Path | None, found: Verification) -> None:
    if not (public_key or is_signed(folder)):
        return
    require_extra("sign", Text("Checking a signature", "Проверка подписи"), "cryptography")
    from conformance.evidence import signing

    trusted = signing.fingerprint(signing.read_public_key(public_key)) if public_key else None
    if not is_signed(folder):
        found.signature = [
            Text("The folder is not signed: it has no {file}.", "Папка не подписана: в ней нет {file}.").format(
                file=SIGNATURE_FILE
            )
        ]
        return
    try:
        found.signer = signing.signer(folder)
    except OilcertError as error:
        found.signature = [error.text]
        return
    if trusted and found.signer != trusted:
        found.signature = [
            Text(
                "It was signed with the key {signer}, and not with {public_key} ({trusted}).",
                "Она подписана ключом {signer}, а не {public_key} ({trusted}).",
            ).format(signer=found.signer, public_key=public_key, trusted=trusted)
        ]
