"""A Python module with names of its own, called in a child process."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from conformance.adapters.base import Target, worded
from conformance.adapters.calls.adapter import CallAdapter, blamed_on
from conformance.adapters.calls.host import Worker
from conformance.adapters.calls.program import Dialect, Program
from conformance.adapters.calls.refusals import WORDINGS
from conformance.adapters.calls.schema import CodeManifest
from conformance.adapters.python_module import worker
from conformance.data.answers import text_of
from conformance.errors import CalculatorError
from conformance.text import Text

_ONE_SOURCE = Text(
    'give either "file", with a path, or "module", with the name of an installed module.',
    "укажите одно из двух: путь в «file» или имя установленного модуля в «module».",
)
_NO_COVERAGE = Text(
    "--coverage is for a Python calculator that is run without a manifest.",
    "--coverage применим только к программе на Python, запускаемой без манифеста.",
)


class Manifest(CodeManifest, kw_only=True):
    """A Python module."""

    file: str = ""
    module: str = ""
    """An installed module, in place of a file."""


class _Worker(Worker):
    def __init__(self, target: Target, arguments: dict[str, Any], programs: list[Program]) -> None:
        super().__init__(target, Path(worker.__file__), "open_module", arguments)
        self._programs = programs

    def _load_error(self, reason: str | list[Any]) -> CalculatorError:
        match reason:
            case ["in_program", {"place": int(place), "reason": inner}]:
                words = text_of(worded(inner, WORDINGS)) + Text.verbatim(".")
                return CalculatorError(self._programs[place].node.error(words).text)
        return super()._load_error(reason)


class ModuleAdapter(CallAdapter[Manifest]):
    schema = Manifest
    dialect = Dialect("module.PRODUCT = product", keywords=True, casts=("double", "decimal", "string"))

    def start(self) -> None:
        manifest = self.manifest
        if bool(manifest.file) == bool(manifest.module):
            raise self.node.at("module").error(_ONE_SOURCE)
        if self.target.coverage:
            raise CalculatorError(_NO_COVERAGE)
        file, *others = self.named_paths()
        self.files = tuple(filter(Path.is_file, [file, *others]))
        source = {
            "file": str(file.resolve()) if manifest.file else None,
            "name": manifest.module,
            "paths": [str((path.parent if path.suffix == ".py" else path).resolve()) for path in others],
        }
        python = self.target.python or self.runtime_program()
        self.worker = _Worker(
            replace(self.target, name=manifest.module or file.name, python=python),
            source | self.plain_programs(),
            [*self.programs.setup, *self.programs.calls.values()],
        )
        with blamed_on(self.node.at("file" if manifest.file else "module")):
            self.worker.start()
        self.refuse_misspelt_fields()
