"""Write a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from conformance.errors import OilcertError, system_reason
from conformance.text import Text

_UNWRITABLE = Text(
    "Cannot write {path}: {reason}. Close any program that has it open, or choose another place.",
    "Не удаётся записать {path}: {reason}. Закройте программу, в которой открыт этот файл, или выберите другое место.",
)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only once the block has ended well."""
    scratch = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("wb") as stream:
            yield stream
        scratch.replace(path)
    except OSError as error:
        raise OilcertError(_UNWRITABLE.format(path=path, reason=system_reason(error))) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_file(path: Path, content: bytes | str) -> None:
    """Text is written as UTF-8, with its line ends as they are."""
    with replacing(path) as stream:
        stream.write(content.encode("utf-8") if isinstance(content, str) else content)
