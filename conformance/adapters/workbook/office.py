"""A private LibreOffice: headless, with a profile and a pipe of its own, which ends with the run."""

import json
import os
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from conformance.adapters.process.child import Child
from conformance.adapters.workbook import worker
from conformance.adapters.workbook.installation import HOW_TO_GET, find_program, pythons
from conformance.errors import CalculatorError
from conformance.text import Text

PATIENCE = 120.0
"""Seconds for LibreOffice to start, or to open or recalculate a workbook."""
_SECONDS_TO_END = 2.0

_NEVER, _AS_THE_LOCALE_DOES = 1, 3
_SETTINGS: dict[str, dict[str, object]] = {
    "Office.Calc/Content/Update": {"Link": _NEVER},
    "Office.Calc/Formula/Syntax": {"StringConversion": _AS_THE_LOCALE_DOES},
    "Office.Calc/Formula/Load": {"OOXMLRecalcMode": _NEVER, "ODFRecalcMode": _NEVER},
    "Office.Calc/Filter/Import/VBA": {"Load": "true", "Executable": "true"},
    "Office.Common/Security/Scripting": {
        "MacroSecurityLevel": 3,
        "BlockUntrustedRefererLinks": "true",
        "DisableActiveContent": "true",
    },
    "Office.Common/Misc": {"UseOpenCL": "false", "UseLocking": "false", "CrashReport": "false"},
    "Office.Jobs/Jobs/org.openoffice.Office.Jobs:Job['UpdateCheck']/Arguments": {"AutoCheckEnabled": "false"},
}
_NOT_INSTALLED = Text("LibreOffice was not found ({how})", "LibreOffice не найден ({how})").format(how=HOW_TO_GET)
_NO_UNO = Text(
    "LibreOffice is at {program}, but no Python here has its module uno (install the package python3-uno or "
    "libreoffice-pyuno, or LibreOffice from libreoffice.org)",
    "LibreOffice найден ({program}), но ни в одном Python нет его модуля uno (установите пакет python3-uno или "
    "libreoffice-pyuno либо LibreOffice с сайта libreoffice.org)",
)
_ENDED = Text("LibreOffice stopped: its process {ending}", "LibreOffice прекратил работу: процесс {ending}")
_SILENT = Text("LibreOffice gave no answer within {seconds:g} s", "LibreOffice не ответил за {seconds:g} с")
_REFUSALS = {
    "unreadable": Text(
        "LibreOffice cannot open it: it is damaged, has a password, or is no workbook",
        "LibreOffice не может её открыть: файл повреждён, защищён паролем или не является книгой",
    ),
    "uncompiled": Text("LibreOffice cannot compile its macros", "LibreOffice не может скомпилировать её макросы"),
    "macro": Text(
        "in LibreOffice a macro stops as the workbook opens ({what})",
        "в LibreOffice макрос прерывается при открытии книги ({what})",
    ),
    "error": Text("LibreOffice reports {what}", "LibreOffice сообщает: {what}"),
}


class OfficeError(CalculatorError):
    """Its message is a clause, for `UntestableError`."""


class NoOfficeError(OfficeError):
    """There is none that can be driven."""


class OfficeHangsError(OfficeError):
    """It has been ended."""


class LockedCellError(OfficeError):
    def __init__(self, place: list[Any]) -> None:
        super().__init__(Text("a cell is protected", "ячейка защищена"))
        self.place = place


class Office:
    """It starts when first asked, and again if it had to be ended."""

    def __init__(self) -> None:
        self.version = ""
        self.decimal_comma = False
        self._child: Child | None = None
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._replies: deque[bytes] = deque()
        self._open: set[str] = set()
        self._numbers = count()
        self._is_busy = False

    def use_decimal_comma(self, wanted: bool) -> None:
        """How numbers in text are read and written. It is the workbook that decides, not the machine."""
        if wanted != self.decimal_comma:
            self._stop(_SECONDS_TO_END)
            self.decimal_comma = wanted

    def new_path(self, suffix: str) -> Path:
        """In the private folder."""
        return self._private() / f"copy{next(self._numbers)}{suffix}"

    def is_open(self, document: Path) -> bool:
        return str(document) in self._open

    def open(self, document: Path, macros: bool = False) -> None:
        self.ask("open", document, macros=macros)
        self._open.add(str(document))

    def shut(self, document: Path) -> None:
        if self.is_open(document):
            self._open.remove(str(document))
            self.ask("close", document)

    def ask(self, do: str, document: Path, **arguments: object) -> Any:
        self._send(do, document, arguments)
        return self._receive(PATIENCE)["done"]

    def calculate(
        self, document: Path, seconds: float, cancelled: Callable[[], bool], **arguments: object
    ) -> Iterator[dict[str, Any]]:
        """Each case's values as they come."""
        self._send("calculate", document, arguments)
        while "case" in (reply := self._receive(seconds, cancelled)):
            yield reply["case"]

    def close(self) -> None:
        self._stop(_SECONDS_TO_END)
        if self._folder:
            self._folder.cleanup()
            self._folder = None

    def _private(self) -> Path:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="oilcert-", ignore_cleanup_errors=True)
        return Path(self._folder.name).resolve()

    def _send(self, do: str, document: Path, arguments: dict[str, object]) -> None:
        # A reader may have left before the last case.
        with suppress(OfficeError):
            while self._is_busy:
                self._receive(_SECONDS_TO_END)
        child, self._is_busy = self._child or self._start(), True
        child.send(json.dumps({"do": do, "document": str(document), **arguments}).encode("ascii") + b"\n")

    def _start(self) -> Child:
        program = find_program()
        if program is None:
            raise NoOfficeError(_NOT_INSTALLED)
        folder = self._private()
        _write_settings(folder / "profile/user/registrymodifications.xcu", "ru-RU" if self.decimal_comma else "en-US")
        environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("PYTHON")}
        environment |= dict.fromkeys(("TMPDIR", "TMP", "TEMP"), str(folder))
        for python in pythons(program):
            child = self._child = Child([str(python), "-B", worker.__file__, str(program), str(folder)], environment)
            reply = self._receive(PATIENCE)
            if "done" in reply:
                self.version = reply["done"]
                return child
            self._stop()
        raise NoOfficeError(_NO_UNO.format(program=program))

    def _receive(self, seconds: float, cancelled: Callable[[], bool] = lambda: False) -> dict[str, Any]:
        child, deadline = self._child, time.monotonic() + seconds
        assert child is not None
        while not self._replies:
            if cancelled():
                self._stop()
                return {}
            lines = child.receive()
            if lines is None:
                ending = child.ending()
                self._stop()
                raise OfficeError(_ENDED.format(ending=ending))
            self._replies.extend(line for line in lines.splitlines() if line.startswith(b'{"'))
            if not self._replies and time.monotonic() > deadline:
                self._stop()
                raise OfficeHangsError(_SILENT.format(seconds=seconds))
        reply: dict[str, Any] = json.loads(self._replies.popleft())
        self._is_busy = "case" in reply
        if "refused" in reply:
            code, what = reply["refused"]
            raise LockedCellError(what) if code == "locked" else OfficeError(_REFUSALS[code].format(what=what))
        return reply

    def _stop(self, grace: float = 0.0) -> None:
        child, self._child = self._child, None
        self._is_busy = False
        self._open.clear()
        self._replies.clear()
        if child:
            child.stop(grace)


def _write_settings(path: Path, locale: str) -> None:
    nodes = _SETTINGS | {"Setup/L10N": {"ooSetupSystemLocale": locale, "ooLocale": "en-US"}}
    items = "".join(
        f'<item oor:path="/org.openoffice.{node}"><prop oor:name="{name}" oor:op="fuse"><value>{value}</value></prop>'
        "</item>"
        for node, settings in nodes.items()
        for name, value in settings.items()
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>',
        encoding="utf-8",
    )
