"""Take in what the browser sends: files, a folder or a zip of them, under their own names and within limits."""

import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO

from werkzeug.datastructures import FileStorage

from conformance.errors import OilcertError, system_reason
from conformance.files.decoding import MEBIBYTE
from conformance.text import Text

MAX_BYTES = 256 * MEBIBYTE
"""Of one request, and again of what it unpacks to."""
MAX_FILES = 5000
_MAX_DEPTH = 24
_UTF8_FLAG = 0x800
# What Windows cannot hold in a name, or takes for a device or a stream.
_UNSAFE = re.compile(r'(?i)[\x00-\x1f<>:"|?*]|[. ]$|^(con|prn|aux|nul|conin\$|conout\$|com\d|lpt\d) *(\.|$)')
_CLUTTER = re.compile(r"(?i)__MACOSX|__pycache__|\.git|\.DS_Store|Thumbs\.db|desktop\.ini|~\$.*")

NOTHING = Text("Choose a file first.", "Сначала выберите файл.")
TOO_LARGE = Text(
    "That is more than the page takes: {size} MiB or {files:,} files at a time. Choose only the files that are needed.",
    "Это больше, чем принимает страница: {size} МиБ или {files:,} файлов за раз. Выберите только нужные файлы.",
).format(size=MAX_BYTES // MEBIBYTE, files=MAX_FILES)
_UNSAFE_NAME = Text(
    'The name "{name}" leads outside its folder, or no file can have it. Nothing was taken.',
    "Имя «{name}» ведёт за пределы своей папки или недопустимо для файла. Файлы не приняты.",
)
_TWICE = Text(
    'There is a file "{name}" already. To test another version of it, start a new test.',
    "Файл «{name}» уже есть. Чтобы проверить другую его версию, начните новое испытание.",
)
_DAMAGED = Text(
    "{name} is damaged, protected by a password, or no zip archive. Unpack it yourself and choose its files.",
    "Файл {name} повреждён, защищён паролем или не является архивом zip. Распакуйте его сами и выберите файлы.",
)
_UNWRITABLE = Text("Cannot save {name}: {reason}.", "Не удаётся сохранить {name}: {reason}.")


def receive(uploads: Iterable[FileStorage], folder: Path) -> list[Path]:
    """All of them or none. No file that is there already is replaced."""
    chosen = [(upload.filename, upload.stream) for upload in uploads if upload.filename]
    intake = _Intake(folder)
    try:
        for name, stream in chosen:
            # A zip inside a chosen folder is one of the calculator's files.
            if name.lower().endswith(".zip") and "/" not in name:
                intake.unpack(name, stream)
            else:
                intake.take(name, stream)
    except BaseException:
        for path in intake.paths:
            with suppress(OSError):
                path.unlink()
        raise
    if not intake.paths:
        raise OilcertError(NOTHING)
    return intake.paths


def discard(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


class _Intake:
    def __init__(self, folder: Path) -> None:
        self.paths: list[Path] = []
        self._folder = folder
        self._room = MAX_BYTES

    def unpack(self, name: str, stream: IO[bytes]) -> None:
        try:
            with zipfile.ZipFile(stream) as archive:
                members = [member for member in archive.infolist() if not _name_of(member).endswith(("/", "\\"))]
                if len(members) > MAX_FILES or sum(member.file_size for member in members) > self._room:
                    raise OilcertError(TOO_LARGE)
                for member in members:
                    with archive.open(member) as content:
                        self.take(_name_of(member), content)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
            raise OilcertError(_DAMAGED.format(name=name)) from error

    def take(self, name: str, stream: IO[bytes]) -> None:
        relative = PurePosixPath(name.replace("\\", "/"))
        parts = relative.parts
        if relative.is_absolute() or not 0 < len(parts) <= _MAX_DEPTH or any(map(_UNSAFE.search, parts)):
            raise OilcertError(_UNSAFE_NAME.format(name=name[:200]))
        if any(map(_CLUTTER.fullmatch, parts)):
            return
        if len(self.paths) == MAX_FILES:
            raise OilcertError(TOO_LARGE)
        path = self._folder.joinpath(*parts)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                self.paths.append(path)
                while chunk := stream.read(MEBIBYTE):
                    self._room -= len(chunk)
                    if self._room < 0:
                        raise OilcertError(TOO_LARGE)
                    file.write(chunk)
        except FileExistsError:
            raise OilcertError(_TWICE.format(name=name[:200])) from None
        except OSError as error:
            raise OilcertError(_UNWRITABLE.format(name=name[:200], reason=system_reason(error))) from error


def _name_of(member: zipfile.ZipInfo) -> str:
    """Without the mark of UTF-8 a name is still in that, from macOS, or in code page 866, from a Russian Windows."""
    if member.flag_bits & _UTF8_FLAG:
        return member.filename
    try:
        raw = member.filename.encode("cp437")
    except UnicodeEncodeError:
        return member.filename
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp866")
