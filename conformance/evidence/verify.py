"""Check a run's folder without the calculator."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from conformance.data.results import Results, load_results
from conformance.errors import OilcertError, require_extra
from conformance.evidence.completeness import plan_problems
from conformance.evidence.digests import MANIFEST_FILE, SIGNATURE_FILE, altered_files, is_signed, read_manifest
from conformance.evidence.reading import read_record
from conformance.evidence.rejudging import differences
from conformance.evidence.store import ANSWERS_FILE, PLAN_FILE, RESULTS_FILE
from conformance.judge.assess import assess
from conformance.reports import FILE_NAMES
from conformance.text import Text

_EVIDENCE = (PLAN_FILE, ANSWERS_FILE, RESULTS_FILE)


@dataclass
class Verification:
    """For each step, what differs; None where the step could not be taken."""

    digests: list[Text] = field(default_factory=list)
    signature: list[Text] = field(default_factory=list)
    plan: list[Text] = field(default_factory=list)
    verdict: list[Text] | None = None
    signer: str | None = None
    """The fingerprint of the key that made a valid signature."""
    other_files: list[str] = field(default_factory=list)
    judged: Results | None = None

    @property
    def problems(self) -> list[Text]:
        return [*self.digests, *self.signature, *self.plan, *(self.verdict or [])]


def verify(folder: Path, public_key: Path | None = None) -> Verification:
    if not folder.is_dir() or not any((folder / name).exists() for name in (MANIFEST_FILE, *_EVIDENCE)):
        raise OilcertError(
            Text(
                "{folder} is not the folder of an oilcert run. Name the folder that holds {file}.",
                "{folder} не является папкой проверки oilcert. Укажите папку, в которой лежит {file}.",
            ).format(folder=folder, file=RESULTS_FILE)
        )
    found = Verification()
    _check_signature(folder, public_key, found)
    found.digests = list(_digest_problems(folder, found))
    try:
        record = read_record(folder)
    except OilcertError as error:
        found.plan = [error.text]
        return found
    found.plan = list(plan_problems(record))
    found.judged = assess(record)
    try:
        found.verdict = list(differences(load_results(folder), found.judged))
    except OilcertError as error:
        found.verdict = [error.text]
    return found


def _digest_problems(folder: Path, found: Verification) -> Iterator[Text]:
    try:
        manifest = read_manifest(folder)
        yield from altered_files(folder, manifest)
    except OilcertError as error:
        yield error.text
        return
    unlisted = {path.name for path in folder.iterdir()} - {*manifest.sha256, MANIFEST_FILE, SIGNATURE_FILE}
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
