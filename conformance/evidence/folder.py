"""Choose a run's folder and fill it."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path

from conformance.data.record import Record
from conformance.data.results import Results, load_results
from conformance.errors import OilcertError, system_reason
from conformance.evidence import earlier_run
from conformance.evidence.digests import MANIFEST_FILE, digest, read_manifest, write_manifest
from conformance.evidence.lock import UNWRITABLE, locked
from conformance.evidence.store import ANSWERS_FILE, PLAN_FILE, RESULTS_FILE, write_record
from conformance.files.atomic import write_file
from conformance.files.versioned import encode_document
from conformance.reports import FILE_NAMES, check_formats, render
from conformance.text import Language, Text

RUNS_FOLDER = Path("oilcert-runs")

Save = Callable[[Record, Results, Sequence[str], Language], Path]
"""Writes the evidence, then reports in these formats, and returns the folder."""

_FOREIGN = Text(
    "{folder} holds a {file} but no oilcert run. Choose another --out.",
    "В {folder} есть {file}, но нет материалов испытаний oilcert. Выберите другую папку в --out.",
)
_CHANGED = Text(
    "{file} has changed since the run. See: oilcert verify {folder}",
    "Файл {file} изменён после прогона. Подробности: oilcert verify {folder}",
)
_ANOTHER_RUN = Text(
    "{out} holds another run. Choose another --out.", "В {out} хранится другой прогон. Выберите другую папку в --out."
)


@contextmanager
def run_folder(out: Path | None) -> Iterator[Save]:
    """Hold `out` for one run, with any earlier run set aside. Without `out`, saving makes a new folder."""
    with ExitStack() as held:
        if out:
            held.enter_context(locked(out))
            # A manifest.json of some other program is not ours to replace.
            if (out / MANIFEST_FILE).exists() and not (out / PLAN_FILE).exists():
                raise OilcertError(_FOREIGN.format(folder=out, file=MANIFEST_FILE))
            earlier_run.set_aside(out)
        else:
            _check_writable(RUNS_FOLDER)

        def save(record: Record, results: Results, formats: Sequence[str], lang: Language) -> Path:
            folder = out or _new_folder()
            if not out:
                held.enter_context(locked(folder))
            write_record(folder, record)
            write_file(folder / RESULTS_FILE, encode_document(results))
            write_manifest(folder, [PLAN_FILE, ANSWERS_FILE, RESULTS_FILE])
            earlier_run.discard(folder)
            _write_reports(folder, results, digest(folder / RESULTS_FILE), formats, lang)
            return folder

        yield save


def render_again(folder: Path, formats: Sequence[str], lang: Language, out: Path | None = None) -> list[Path]:
    """Reports of a finished run, in its folder or in `out`. Returns their paths."""
    check_formats(formats, lang)
    with locked(out or folder):
        found = digest(folder / RESULTS_FILE)
        results = load_results(folder)
        listed = read_manifest(folder).sha256.get(RESULTS_FILE) if (folder / MANIFEST_FILE).exists() else found
        if not found == listed == digest(folder / RESULTS_FILE):
            raise OilcertError(_CHANGED.format(file=folder / RESULTS_FILE, folder=folder))
        if out and out.resolve() != folder.resolve() and (out / MANIFEST_FILE).exists():
            raise OilcertError(_ANOTHER_RUN.format(out=out))
        return _write_reports(out or folder, results, found, formats, lang)


def _write_reports(folder: Path, results: Results, sha256: str, formats: Sequence[str], lang: Language) -> list[Path]:
    for name in formats:
        write_file(folder / FILE_NAMES[name], render(results, name, lang, sha256))
        if (folder / MANIFEST_FILE).exists():
            write_manifest(folder, [FILE_NAMES[name]], kept=read_manifest(folder).sha256)
    return [folder / FILE_NAMES[name] for name in formats]


def _check_writable(folder: Path) -> None:
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise OilcertError(UNWRITABLE.format(folder=folder, reason=system_reason(error))) from error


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
