"""The options of a job: the keys of a settings file, the flags of `oilcert run` and the keywords of `check`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, get_args

from msgspec import Struct, field
from msgspec.structs import replace

from conformance.data.record import ErrataPolicy, Level
from conformance.errors import OilcertError, suggest
from conformance.standards import OPERATIONS, select_operations
from conformance.text import Language, Text

DEFAULT_TIMEOUT = 5.0
MAX_SEED = 2**53 - 1
MAX_JOBS = 64


class Options(Struct, kw_only=True):
    """An empty text means that there is none."""

    version: Literal[1] = 1
    """Of the settings file's format."""
    target: str = ""
    command: tuple[str, ...] | str = ()
    standards: tuple[str, ...] = ()
    ops: tuple[str, ...] = ()
    level: Level = "standard"
    seed: int | Literal["fresh"] = 0
    errata: ErrataPolicy = "corrected"
    timeout: float = DEFAULT_TIMEOUT
    jobs: int = 1
    baseline: str = ""
    out: str = ""
    formats: tuple[str, ...] = ("html",)
    lang: Language = "en"
    details: str = ""
    programme: str = ""
    identify: tuple[str, ...] = ()
    python: str = ""
    coverage: bool = False
    worksheet: str = ""
    tolerances: dict[str, float] = field(default_factory=dict)
    resolution: dict[str, float] = field(default_factory=dict)
    input_resolution: dict[str, float] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    def overridden(self, given: Mapping[str, Any]) -> "Options":
        """A table is overridden name by name; any other value, whole."""
        changes = {}
        for key, value in given.items():
            usual = getattr(self, key)
            changes[key] = usual | dict(value) if isinstance(usual, dict) else value
        return replace(self, **changes)

    def relative_to(self, folder: Path) -> "Options":
        """With its files taken from `folder`. The calculator is not among them: it is started there."""

        def placed(name: str) -> str:
            return name and str(folder / Path(name.replace("\\", "/")).expanduser())

        is_path = "/" in self.python.replace("\\", "/")
        return replace(
            self,
            baseline=placed(self.baseline),
            out=placed(self.out),
            details=placed(self.details),
            programme=placed(self.programme),
            identify=tuple(map(placed, self.identify)),
            # A bare name is looked up on PATH.
            python=str(Path(placed(self.python)).absolute()) if is_path else self.python,
        )

    def checked(self) -> "Options":
        """Itself, if a run can have these values."""
        select_operations(self.standards, self.ops)
        for problem in self._problems():
            raise OilcertError(problem)
        return self

    def _problems(self) -> Iterator[Text]:
        for name, value, allowed in (("level", self.level, Level), ("errata", self.errata, ErrataPolicy)):
            if value not in get_args(allowed):
                yield Text(
                    'The {name} cannot be "{value}". {hint}', "Параметр {name} не может быть равен «{value}». {hint}"
                ).format(name=name, value=str(value), hint=suggest(str(value), get_args(allowed)))
        if self.seed != "fresh" and not (isinstance(self.seed, int) and 0 <= self.seed <= MAX_SEED):
            yield Text(
                'The seed must be "fresh" or a whole number from 0 to {most}, not {given}.',
                "Начальное число должно быть словом «fresh» или целым числом от 0 до {most}, а не {given}.",
            ).format(most=MAX_SEED, given=str(self.seed))
        if not 0 < self.timeout <= 86_400:
            yield Text(
                "The timeout must be above 0 and at most 86400 seconds, not {given}.",
                "Время ожидания должно быть больше 0 и не больше 86400 с, а не {given}.",
            ).format(given=str(self.timeout))
        if not 1 <= self.jobs <= MAX_JOBS:
            yield Text(
                "The number of jobs must be from 1 to {most}, not {given}.",
                "Число одновременно работающих копий должно быть от 1 до {most}, а не {given}.",
            ).format(most=MAX_JOBS, given=self.jobs)
        known = dict.fromkeys(name for operation in OPERATIONS for name in (operation.name, operation.id))
        for name, tolerance in self.tolerances.items():
            if name not in known:
                yield Text(
                    'A tolerance is set for "{name}", which is no operation. {hint}',
                    "Допуск задан для «{name}», но такой операции нет. {hint}",
                ).format(name=name, hint=suggest(name, known))
            if not 1e-15 <= tolerance <= 100:
                yield Text(
                    'The tolerance of "{name}" must be above 0 and at most 100, not {given}.',
                    "Допуск для «{name}» должен быть больше 0 и не больше 100, а не {given}.",
                ).format(name=name, given=str(tolerance))
