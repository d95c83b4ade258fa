"""A file, and what the kind that knows it found inside."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name

from conformance.adapters.base import adapter_at_work
from conformance.adapters.candidates import Candidate, Findings, Looking
from conformance.adapters.kinds import built_in_kinds, kinds_that_discover
from conformance.errors import OilcertError
from conformance.text import Text

_NO_FILE = Text("There is no file {path}.", "Нет файла {path}.")
_UNKNOWN = Text(
    "oilcert cannot look into {path}. It knows assemblies, jars and folders of classes, scripts, libraries, workbooks "
    "and logs ({suffixes}). For another calculator, see: oilcert init --help",
    "oilcert не умеет разбирать {path}. Поддерживаются сборки, архивы jar и папки классов, сценарии, библиотеки, книги "
    "и журналы ({suffixes}). Для других программ см.: oilcert init --help",
)
_NOT_WHAT_IT_SEEMS = Text(
    "{path} is not what its name says, or holds nothing that calculates. Check that it is the right file, and whole.",
    "Содержимое {path} не соответствует имени или не содержит вычислений. Проверьте, тот ли это файл и цел ли он.",
)
_CALLS = Text(
    "Making trial calls to {name}: only to functions of numbers, and apart from oilcert's own process.",
    "Выполняются пробные вызовы {name}: только числовых функций, вне процесса oilcert.",
)
_RECALCULATES = Text(
    "Recalculating {name} with trial values. The file is not changed.",
    "{name} пересчитывается с пробными значениями. Файл не изменяется.",
)


@dataclass
class Source:
    path: Path
    adapter: str
    findings: Findings
    looking: Looking
    candidates: dict[str, Candidate]
    """By key."""
    _announced: bool = field(default=False, init=False)

    def announce_calls(self) -> None:
        if not self._announced:
            self._announced = True
            self.looking.announce((_RECALCULATES if self.adapter == "workbook" else _CALLS).format(name=self.path.name))


def look_inside(path: Path, looking: Looking) -> Source:
    if not os.path.exists(path):  # noqa: PTH110
        raise OilcertError(_NO_FILE.format(path=path))
    # A log is told from a workbook by its rows of results, so it is asked first.
    kinds = sorted(kinds_that_discover(path), key=lambda kind: kind.name != "log")
    for kind in kinds:
        with adapter_at_work():
            findings: Findings | None = resolve_name(kind.discover)(path, looking) if kind.discover else None
        if findings is not None:
            return Source(path, kind.name, findings, looking, {item.key: item for item in findings.candidates})
    suffixes = dict.fromkeys(suffix for kind in built_in_kinds().values() for suffix in kind.discovers if suffix != "/")
    raise OilcertError((_NOT_WHAT_IT_SEEMS if kinds else _UNKNOWN).format(path=path, suffixes=" ".join(suffixes)))
