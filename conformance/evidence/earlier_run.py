"""Set an earlier run aside before a new one starts, so that its verdict cannot be taken for the new one's."""

from contextlib import suppress
from pathlib import Path

from conformance.errors import OilcertError, system_reason
from conformance.evidence.digests import MANIFEST_FILE, digest, read_manifest
from conformance.evidence.report_text import is_our_report
from conformance.evidence.store import ANSWERS_FILE, PLAN_FILE, RESULTS_FILE
from conformance.files.atomic import write_file
from conformance.reports import FILE_NAMES
from conformance.text import Text

SUPERSEDED_FOLDER, NO_VERDICT_FILE = "superseded", "NO-VERDICT.txt"

# The verdict goes first, and the plan, by which a folder is known as ours, last.
_FILES = (RESULTS_FILE, *FILE_NAMES.values(), MANIFEST_FILE, ANSWERS_FILE, PLAN_FILE)
_NO_VERDICT = Text(
    "The latest run into this folder has given no verdict: it is still going on, or it ended with an error. Any "
    'report here is from an earlier run, whose other files are in "{folder}", with ".old" added to their names.',
    "Последний прогон с записью в эту папку не дал заключения: он ещё идёт или завершился ошибкой. Если здесь "
    "есть протокол, он относится к прежнему прогону; его остальные файлы лежат в «{folder}», к их именам добавлено "
    "«.old».",
).format(folder=SUPERSEDED_FOLDER)
_STUCK = Text(
    "{path} is from an earlier run and cannot be moved: {reason}. Nothing was tested. Close any program that has it "
    "open, or choose another --out.",
    "Файл {path} остался от прежнего прогона, и его не удаётся убрать: {reason}. Новый прогон не выполнялся. Закройте "
    "программу, в которой он открыт, или выберите другую папку в --out.",
)


def set_aside(folder: Path) -> None:
    """Nothing is deleted yet, since the new run may come to nothing. The caller holds the lock."""
    whole_run = (folder / PLAN_FILE).exists()
    names = [name for name in _FILES if (folder / name).is_file() and (whole_run or _is_ours(folder / name))]
    if not names:
        return
    recorded: dict[str, str] = {}
    with suppress(OilcertError):
        recorded = read_manifest(folder).sha256
    stuck = []
    for name in names:
        try:
            (folder / SUPERSEDED_FOLDER).mkdir(exist_ok=True)
            (folder / name).replace(folder / SUPERSEDED_FOLDER / _old_name(folder / name, recorded))
        except OSError as error:
            stuck.append(_STUCK.format(path=folder / name, reason=system_reason(error)))
    # A full disk must not hide the cause that the caller is about to meet.
    with suppress(OilcertError):
        write_file(folder / NO_VERDICT_FILE, f"{_NO_VERDICT.en}\n\n{_NO_VERDICT.ru}\n")
    if stuck:
        raise OilcertError(stuck[0])


def discard(folder: Path) -> None:
    """The new evidence is whole. A report that somebody had edited is kept."""
    for path in (folder / NO_VERDICT_FILE, *(folder / SUPERSEDED_FOLDER / f"{name}.old" for name in _FILES)):
        with suppress(OSError):
            path.unlink()
    with suppress(OSError):
        (folder / SUPERSEDED_FOLDER).rmdir()


def _is_ours(path: Path) -> bool:
    """In a folder without a run, a file of such a name may be anybody's."""
    if path.name != RESULTS_FILE:
        return path.name in FILE_NAMES.values() and is_our_report(path)
    from conformance.data.results import load_results

    with suppress(OilcertError):
        return bool(load_results(path))
    return False


def _old_name(path: Path, recorded: dict[str, str]) -> str:
    with suppress(OilcertError):
        if path.name in FILE_NAMES.values() and (found := digest(path)) != recorded.get(path.name):
            return f"{path.name}.{found[:8]}.old"
    return f"{path.name}.old"
