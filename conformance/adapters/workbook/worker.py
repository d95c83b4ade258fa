"""Drives LibreOffice for oilcert. It runs under a Python that has UNO, so it imports nothing of oilcert's.

Arguments: the program, and a private folder. Requests and replies are lines of JSON. A cell is [sheet, row, column].
"""

from __future__ import annotations

import json
import os
import secrets
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Iterator

_NEVER_EXECUTE, _ALWAYS_EXECUTE, _NO_UPDATE = 0, 4, 0
_AUTO_OPEN, _WORKBOOK_OPEN, _WORKSHEET_CALCULATE, _WORKSHEET_CHANGE = 2, 2003, 2105, 2106
_EVENTS = "com.sun.star.script.vba.VBASpreadsheetEventProcessor"
_DIRECT = ("com.sun.star.beans.PropertyState", "DIRECT_VALUE")
_SECONDS_TO_END = 3


def _properties(**values: Any) -> tuple[Any, ...]:
    uno = import_module("uno")
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, uno.Enum(*_DIRECT))
        for name, value in values.items()
    )


class Refused(Exception):
    """Its arguments are a code that oilcert words, and what the code is about."""


class Document:
    def __init__(self, context: Any, desktop: Any, path: str, macros: bool) -> None:
        self._context = context
        options = _properties(
            Hidden=True, MacroExecutionMode=_ALWAYS_EXECUTE if macros else _NEVER_EXECUTE, UpdateDocMode=_NO_UPDATE
        )
        self._document = desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, options)
        if self._document is None:
            raise Refused("unreadable", "")
        if not self._document.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            self.close()
            raise Refused("unreadable", "")
        self._document.getUndoManager().lock()
        self._cells: dict[tuple[Any, ...], Any] = {}
        self._events: Any = None
        self._witnesses: list[Any] = []

    def close(self) -> None:
        self._document.close(True)

    def export(self, path: str, format: str) -> list[str]:
        """The names of the worksheets, which the copy may shorten."""
        self._document.storeToURL(Path(path).as_uri(), _properties(FilterName=format))
        return list(self._document.getSheets().getElementNames())

    def modules(self) -> list[tuple[str, str, str]]:
        """Library, name and source. None of it runs."""
        libraries = self._document.BasicLibraries
        for name in libraries.getElementNames():
            libraries.loadLibrary(name)
        return [
            (name, module, libraries.getByName(name).getByName(module))
            for name in libraries.getElementNames()
            for module in libraries.getByName(name).getElementNames()
        ]

    def start(self, modules: list[list[str]], witness: str, events: bool) -> None:
        """Put in `modules`, whose function `witness` tells of a macro's error, and forget every saved value."""
        for library, name, source in modules:
            self._document.BasicLibraries.getByName(library).replaceByName(name, source)
        self._witnesses = [self._script(f"{library}.{name}.{witness}") for library, name, _ in modules]
        self._document.enableAutomaticCalculation(True)
        if events:
            services = self._context.ServiceManager
            self._events = services.createInstanceWithArgumentsAndContext(_EVENTS, (self._document,), self._context)
            for event in (_WORKBOOK_OPEN, _AUTO_OPEN):
                self._events.processVbaEvent(event, ())
            if error := self._macro_error():
                raise Refused("macro", error)
        self._document.calculateAll()
        if self._macro_error() is None:
            raise Refused("uncompiled", "")

    def calculate(
        self,
        cells: list[Any],
        cases: list[list[Any]],
        read: list[Any],
        whole: bool,
        seek: list[Any] | None,
        macro: str | None,
        cleared: list[Any],
    ) -> Iterator[dict[str, Any]]:
        """For each case, what the cells to `read` hold. The cells that were typed in are then put back."""
        changed = [self._writable(place) for place in (*cells, *cleared, *(seek[2:] if seek else ()))]
        before = [(cell, cell.getDataArray() if cell.getFormula() else None) for cell in changed]
        start = self._cell(seek[2]).getValue() if seek else 0.0
        script = self._script(macro) if macro else None
        sheets = {place[0]: self._cell(place) for place in (*cells, *read)} if self._events and cells else {}
        try:
            for case in cases:
                for place in cleared:
                    self._cell(place).setFormula("")
                for place, value in zip(cells, case):
                    self._type(place, value)
                # What was calculated from half of a case says nothing.
                self._macro_error()
                for place in cells if self._events else ():
                    self._events.processVbaEvent(_WORKSHEET_CHANGE, (self._cell(place),))
                for cell in sheets.values():
                    self._events.processVbaEvent(_WORKSHEET_CALCULATE, (cell,))
                if script:
                    self._document.calculateAll()
                    script.invoke((), (), ())
                residual = self._seek(seek[0], seek[1], seek[2], start) if seek else 0.0
                if whole:
                    self._document.calculateAll()
                values = [self._read(place) for place in read]
                yield {"values": values, "residual": residual, "error": self._macro_error()}
        finally:
            for cell, content in before:
                if content is None:
                    cell.setFormula("")
                else:
                    cell.setDataArray(content)

    def _script(self, name: str) -> Any:
        url = f"vnd.sun.star.script:{name}?language=Basic&location=document"
        return self._document.getScriptProvider().getScript(url)

    def _macro_error(self) -> str | None:
        """Since the last call. None if Basic does not run at all."""
        said = [witness.invoke((), (), ())[0] for witness in self._witnesses]
        return "".join(said) if all(isinstance(words, str) for words in said) else None

    def _cell(self, place: list[Any]) -> Any:
        key = sheet, row, column = tuple(place)
        if key not in self._cells:
            self._cells[key] = self._document.getSheets().getByName(sheet).getCellByPosition(column - 1, row - 1)
        return self._cells[key]

    def _writable(self, place: list[Any]) -> Any:
        cell = self._cell(place)
        # A protected cell ignores what is typed, without a word.
        if cell.getSpreadsheet().isProtected() and cell.CellProtection.IsLocked:
            raise Refused("locked", place)
        return cell

    def _type(self, place: list[Any], value: float | str) -> None:
        cell = self._cell(place)
        if isinstance(value, str):
            cell.setString(value)
        else:
            cell.setValue(float(value))

    def _seek(self, formula: list[Any], goal: float | list[Any], changing: list[Any], start: float) -> float | None:
        """How far the formula stays from its goal."""
        # Always from the saved value, so that no case depends on the one before.
        self._type(changing, start)
        wanted = float(self._cell(goal).getValue() if isinstance(goal, list) else goal)
        addresses = (self._cell(place).getCellAddress() for place in (formula, changing))
        self._type(changing, self._document.seekGoal(*addresses, self._local(wanted)).Result)
        reached = self._read(formula)
        return abs(reached - wanted) if isinstance(reached, float) else None

    def _local(self, number: float) -> str:
        """As the profile's locale writes it."""
        functions = self._context.ServiceManager.createInstance("com.sun.star.sheet.FunctionAccess")
        return str(functions.callFunction("CONCATENATE", (number,))) if number else "0"

    def _read(self, place: list[Any]) -> Any:
        cell = self._cell(place)
        value = cell.getDataArray()[0][0]
        if isinstance(value, float) and value:
            return value
        if error := cell.getError():
            return {"error": error}
        return value if cell.getFormula() else None


class Office:
    def __init__(self, program: str, folder: str) -> None:
        uno = import_module("uno")
        name = f"oilcert-{secrets.token_hex(16)}"
        pipe = f"pipe,name={name};urp;"
        command = [program, f"-env:UserInstallation={Path(folder, 'profile').as_uri()}", f"--accept={pipe}"]
        command += ["--headless", "--invisible", "--nologo", "--nodefault", "--norestore", "--nolockcheck"]
        self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        not_yet = uno.getClass("com.sun.star.connection.NoConnectException")
        while True:
            try:
                self._context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except not_yet:
                if self._process.poll() is not None:
                    sys.exit(self._process.returncode)
                time.sleep(0.05)
        if sys.platform != "win32":
            # Nobody else is to connect, and a killed LibreOffice would leave the socket behind.
            Path(f"/tmp/OSL_PIPE_{os.getuid()}_{name}").unlink(missing_ok=True)
        self._desktop = self._service("com.sun.star.frame.Desktop")
        self._documents: dict[str, Document] = {}

    def version(self) -> str:
        product = self._service("com.sun.star.configuration.ConfigurationProvider").createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", _properties(nodepath="/org.openoffice.Setup/Product")
        )
        return str(product.getByName("ooSetupVersionAboutBox"))

    def serve(self, do: str, document: str, **arguments: Any) -> Any:
        if do == "open":
            self._documents[document] = Document(self._context, self._desktop, document, **arguments)
            return None
        if do == "close":
            return self._documents.pop(document).close()
        if do == "functions":
            known = self._service("com.sun.star.sheet.FunctionDescriptions")
            return list(known.getElementNames())
        if do == "calculate":
            for case in self._documents[document].calculate(**arguments):
                _reply(case=case)
            return None
        return getattr(self._documents[document], do)(**arguments)

    def end(self) -> None:
        """By its own way, so that it removes its pipes."""
        with suppress(Exception):
            for document in self._documents.values():
                document.close()
            self._desktop.terminate()
        self._process.wait()

    def _service(self, name: str) -> Any:
        return self._context.ServiceManager.createInstanceWithContext(name, self._context)


def _reply(**message: Any) -> None:
    print(json.dumps(message), flush=True)


def _listen(requests: SimpleQueue[bytes | None]) -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    requests.put(None)
    # If oilcert was killed while a macro hangs, nobody else is left to end LibreOffice. On Windows the job object does.
    time.sleep(_SECONDS_TO_END)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)


def main(program: str, folder: str) -> None:
    # Other users must not reach the pipe.
    os.umask(0o077)
    sys.path[0] = str(Path(program).parent)
    try:
        import_module("uno")
    except Exception:
        _reply(no_uno=True)
        return
    office = Office(program, folder)
    requests: SimpleQueue[bytes | None] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    _reply(done=office.version())
    while line := requests.get():
        try:
            _reply(done=office.serve(**json.loads(line)))
        except Refused as refusal:
            _reply(refused=refusal.args)
        except Exception as error:
            _reply(refused=["error", f"{type(error).__name__.rpartition('.')[2]}: {error}"])
    office.end()
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
