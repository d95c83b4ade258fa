"""One writer at a time in a run's folder."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from conformance.errors import OilcertError, system_reason
from conformance.evidence.digests import is_signed
from conformance.text import Text

LOCK_FILE = ".oilcert.lock"

UNWRITABLE = Text(
    "Cannot write into {folder}: {reason}. Choose another --out.",
    "Не удаётся записать в {folder}: {reason}. Выберите другую папку в --out.",
)
_SIGNED = Text(
    "{folder} holds signed evidence, which is never overwritten. Choose another --out.",
    "В {folder} хранятся подписанные материалы испытаний, а они не перезаписываются. Выберите другую папку в --out.",
)
_IN_USE = Text(
    "{folder} is in use by another oilcert command. Wait for it to end, or choose another folder.",
    "С папкой {folder} работает другая команда oilcert. Дождитесь её завершения или выберите другую папку.",
)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder and hold it, or refuse at once. The system frees the lock of a process that was killed.

    A signed folder is refused, and one that was made for nothing is removed again.
    """
    from filelock import FileLock, Timeout

    _refuse_signed(folder)
    place = folder.absolute()
    lock = FileLock(place / LOCK_FILE)
    try:
        made = [path for path in (place, *place.parents) if not path.exists()]
        place.mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout as error:
        raise OilcertError(_IN_USE.format(folder=folder)) from error
    except OSError as error:
        raise OilcertError(UNWRITABLE.format(folder=folder, reason=system_reason(error))) from error
    try:
        _refuse_signed(folder)
        yield
    finally:
        # On Windows filelock removes the file itself. Elsewhere it notices a lock on a file that was removed.
        if sys.platform != "win32":
            with suppress(OSError):
                (place / LOCK_FILE).unlink()
        lock.release()
        with suppress(OSError):
            for path in made:
                path.rmdir()


def _refuse_signed(folder: Path) -> None:
    if is_signed(folder):
        raise OilcertError(_SIGNED.format(folder=folder))
