"""Choose a run's folder and fill it."""

import tempfile
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from conformance.data.record import Record
from conformance.data.results import Results
from conformance.errors import OilcertError, system_reason
from conformance.evidence.digests import MANIFEST_FILE, digest, is_signed, read_manifest, write_manifest
from conformance.evidence.store import ANSWERS_FILE, PLAN_FILE, RESULTS_FILE, write_record
from conformance.files.atomic import write_file
from conformance.files.versioned import encode_document
from conformance.reports import FILE_NAMES, check_formats, render
from conformance.text import Language, Text

RUNS_FOLDER = Path("oilcert-runs")


def prepare_folder(out: Path | None, formats: Sequence[str], lang: Language) -> None:
    """Check, before the run, everything that could refuse its output. Nothing is made yet."""
    check_formats(formats, lang)
    folder = out or RUNS_FOLDER
    if out:
        _refuse_signed(out)
        _refuse_foreign(out)
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise OilcertError(
            Text(
                "Cannot write into {folder}: {reason}. Choose another --out.",
                "Не удаётся записать в {folder}: {reason}. Выберите другую папку в --out.",
            ).format(folder=folder, reason=system_reason(error))
        ) from error


def write_folder(out: Path | None, record: Record, results: Results, formats: Sequence[str], lang: Language) -> Path:
    """Returns the folder, which is a new one without `out`. The evidence is complete before any report is rendered."""
    folder = out or _new_folder()
    _refuse_signed(folder)
    _remove_earlier_run(folder)
    write_record(folder, record)
    write_file(folder / RESULTS_FILE, encode_document(results))
    write_manifest(folder, [PLAN_FILE, ANSWERS_FILE, RESULTS_FILE])
    write_reports(folder, results, formats, lang)
    return folder


def write_reports(folder: Path, results: Results, formats: Sequence[str], lang: Language) -> list[Path]:
    """Render into a folder, and enter the reports in its manifest if it has one."""
    _refuse_signed(folder)
    for name in formats:
        write_file(folder / FILE_NAMES[name], render(results, name, lang))
        if (folder / MANIFEST_FILE).exists():
            write_manifest(folder, [FILE_NAMES[name]], kept=read_manifest(folder).sha256)
    return [folder / FILE_NAMES[name] for name in formats]


def _new_folder() -> Path:
    stamp = f"{datetime.now():%Y-%m-%d_%H-%M-%S}"
    for attempt in count(1):
        folder = RUNS_FOLDER / (stamp if attempt == 1 else f"{stamp}_{attempt}")
        try:
            folder.mkdir(parents=True)
        except FileExistsError:
            continue
        except OSError as error:
            raise OilcertError(
                Text(
                    "Cannot make {folder}: {reason}. Choose a folder with --out.",
                    "Не удаётся создать {folder}: {reason}. Выберите папку в --out.",
                ).format(folder=folder, reason=system_reason(error))
            ) from error
        break
    return folder


def _refuse_signed(folder: Path) -> None:
    if is_signed(folder):
        raise OilcertError(
            Text(
                "{folder} holds signed evidence, which is never overwritten. Choose another --out.",
                "В {folder} хранятся подписанные материалы проверки, а они не перезаписываются. Выберите другую "
                "папку в --out.",
            ).format(folder=folder)
        )


def _refuse_foreign(folder: Path) -> None:
    """A manifest.json of some other program is not ours to replace."""
    if (folder / MANIFEST_FILE).exists() and not (folder / PLAN_FILE).exists():
        raise OilcertError(
            Text(
                "{folder} holds a {file} but no oilcert run. Choose another --out.",
                "В {folder} есть {file}, но нет материалов проверки oilcert. Выберите другую папку в --out.",
            ).format(folder=folder, file=MANIFEST_FILE)
        )


def _remove_earlier_run(folder: Path) -> None:
    """An earlier run's reports must not stand beside the new results. One that somebody has edited is left alone."""
    # There may be no earlier run, or a file may be open elsewhere; `verify` names whatever is left over.
    with suppress(OilcertError, OSError):
        for name, recorded in read_manifest(folder).sha256.items():
            if name in FILE_NAMES.values() and (folder / name).is_file() and digest(folder / name) == recorded:
                (folder / name).unlink()
