"""A device's earlier values on the disk: all that is left of them after a power cut in the middle of writing."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from conformance.text import Text
from conformance.ui.store import WorkFolder, keep_text

_MARK = ".open"


@contextmanager
def kept(folder: Path, notice: Text) -> Iterator[None]:
    """For as long as the device holds test values. Only the death of the process leaves the mark behind."""
    path = folder / f"registers-{time.strftime('%Y-%m-%d_%H-%M-%S')}.txt"
    while path.exists():
        path = path.with_stem(f"{path.stem}_")
    keep_text(path, f"{notice.ru}\n\n{notice.en}\n")
    keep_text(path.with_suffix(_MARK), "")
    try:
        yield
    finally:
        dismiss(path)


def never_put_back(work: WorkFolder) -> list[Path]:
    """The lists of writings that have not ended, the earliest first. A later list would hold test values."""
    marks = sorted(work.tests.glob(f"*/registers-*{_MARK}"), key=lambda mark: mark.name)
    return [mark.with_suffix(".txt") for mark in marks]


def dismiss(path: Path) -> None:
    with suppress(OSError):
        path.with_suffix(_MARK).unlink()
