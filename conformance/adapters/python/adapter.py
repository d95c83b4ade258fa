"""A Python file, module or `module:object`, run in a child process."""

import re
from collections.abc import Iterable
from pathlib import Path

from conformance.adapters.base import Adapter, Target
from conformance.adapters.command.listings import listed_code
from conformance.adapters.command.runtimes import with_hooks
from conformance.adapters.process.host import WorkerAdapter
from conformance.adapters.python.declarations import description_from
from conformance.data.description import Description
from conformance.data.identity import Unmeasured
from conformance.data.record import Unreached
from conformance.errors import CalculatorError, require_extra
from conformance.text import Text

_NO_MANIFEST = Text(
    "a Python calculator needs no manifest. Name its file or module instead. For a module whose functions have other "
    'names, write "adapter: python-module".',
    "программе на Python манифест не нужен. Укажите её файл или модуль. Для модуля, функции которого названы иначе, "
    "напишите «adapter: python-module».",
)


def open_adapter(target: Target) -> Adapter:
    if target.manifest:
        raise target.manifest.error(_NO_MANIFEST)
    if target.coverage and not target.python:
        require_extra("coverage", Text.verbatim("--coverage"), "coverage")
    return PythonAdapter(target)


class PythonAdapter(WorkerAdapter):
    def __init__(self, target: Target) -> None:
        self.parallel = not target.coverage
        named = re.fullmatch(r"(.+):([^\W\d][\w.]*)", target.name)
        source, attribute = named.groups() if named and not Path(target.name).is_file() else (target.name, "")
        self._file = Path(source) if source.lower().endswith((".py", ".pyw")) else None
        if self._file and not self._file.is_file():
            raise CalculatorError(Text("There is no file {name}.", "Нет файла {name}.").format(name=source))
        super().__init__(target, self._file or source, attribute)
        self._lists = Path(self._folder.name).resolve() / "loaded"

    def _variables(self) -> dict[str, str]:
        self._lists.mkdir(exist_ok=True)
        return with_hooks(self._lists)

    def loaded_files(self) -> Iterable[Path | Unmeasured]:
        """The worker knows only its modules. Code may also be run by its path, or in a program that is started."""
        files = [*super().loaded_files(), *listed_code(self._lists, [])]
        ours = {"coverage"} if self._target.coverage else set()
        return [item for item in dict.fromkeys(files) if not (isinstance(item, Path) and ours & {*item.parts[:-1]})]

    def describe(self) -> Description:
        inventory = self._start()
        self.files = tuple(filter(Path.is_file, [self._file or Path(inventory["file"] or "")]))
        return description_from(inventory, self._target.name)

    def unreached(self) -> list[Unreached] | None:
        if not self._target.coverage:
            return None
        files = self._request(self._running(), {"unreached": True})["done"]
        return [
            Unreached(Path(name).name if Path(name).is_absolute() else name, lines, [*map(tuple, branches)])
            for name, (lines, branches) in files.items()
            if lines or branches
        ]
