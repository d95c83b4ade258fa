"""Choose a run's folder and fill it."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from conformance.evidence.store import RESULTS_FILE, write_record
from conformance.files.atomic import write_file
from conformance.record import Record
from conformance.reports import FILE_NAMES, check_formats, render
from conformance.results import Results, encode_results
from conformance.text import Language


def prepare_folder(out: Path | None, formats: Sequence[str], lang: Language) -> Path:
    """Everything that could refuse the output, checked before the run. Without `out`, a new folder's name."""
    check_formats(formats, lang)
    return out or Path("oilcert-runs") / f"{datetime.now():%Y-%m-%d_%H-%M-%S}"


def write_folder(folder: Path, record: Record, results: Results, formats: Sequence[str], lang: Language) -> None:
    write_record(folder, record)
    write_file(folder / RESULTS_FILE, encode_results(results))
    for name in formats:
        write_file(folder / FILE_NAMES[name], render(results, name, lang))
