"""A Python object that already lives in this process. A debugger can follow it, but nothing stops it if it hangs."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import ModuleType

from conformance.adapters.base import Adapter
from conformance.adapters.process.host import INPUTS_BY_OP
from conformance.adapters.process.loaded import own_modules
from conformance.adapters.process.worker import PythonCalculator, module_files, runtime_homes
from conformance.adapters.python.declarations import description_from
from conformance.adapters.python.imports import imported_by
from conformance.data.description import Description


class InProcessAdapter(Adapter):
    def __init__(self, holder: object) -> None:
        self.source: str = getattr(holder, "__name__", type(holder).__name__)
        self._module = holder if isinstance(holder, ModuleType) else None
        self._calculator = PythonCalculator(holder)
        self._function: Callable[[str, str], Callable[..., object]] = cache(self._calculator.function)

    def describe(self) -> Description:
        inventory = self._calculator.inventory(INPUTS_BY_OP)
        self.files = tuple(filter(Path.is_file, [Path(inventory["file"] or "")]))
        return description_from(inventory, self.source)

    def loaded_files(self) -> Iterable[Path]:
        homes = [*map(Path, runtime_homes())]
        return own_modules(module_files(imported_by(self._module, homes)), homes) if self._module else ()

    def calculate(self, standard: str, op: str, inputs: dict[str, float]) -> object:
        return self._function(standard, op)(**inputs)


LiveAdapter = InProcessAdapter
