"""A job's baseline step: what is refused beforehand, and what is said and written afterwards."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from conformance.data.options import Options
from conformance.data.results import Results
from conformance.errors import OilcertError
from conformance.evidence.store import RESULTS_FILE
from conformance.gate import gate_text
from conformance.gate.baseline import (
    Baseline,
    baseline_of,
    is_own_file,
    read_baseline,
    results_file,
    unfit_as_baseline,
    write_baseline,
)
from conformance.gate.regressions import compare, require_same_cases
from conformance.plan import PLAN_VERSION
from conformance.text import Text

_USUAL_NAME = "oilcert-baseline.json"
_EXIT_INCOMPLETE = 3

_WRITTEN = Text(
    "Baseline written: {path}, with known failures in {n} of {all} operations. Review it and commit it.",
    "Базовый прогон записан: {path}; операций с известными несоответствиями: {n} из {all}.",
)
_NOT_WRITTEN = Text(
    "The baseline {path} was not written: it needs a complete run.",
    "Базовый прогон {path} не записан: этот прогон не завершён.",
)


class Conclusion(NamedTuple):
    lines: list[Text]
    exit_status: int


class BaselineComparison:
    """Holds a run against its baseline. Made before the run, so that a wrong baseline costs no time."""

    own_formats = gate_text.GATED_FORMATS
    """The reports that it writes itself."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._path = path = Path(options.baseline)
        if options.out and results_file(path).resolve() == (Path(options.out) / RESULTS_FILE).resolve():
            raise OilcertError(
                Text(
                    "This run would overwrite its baseline {path}, and the next one would take new failures for "
                    "known. Choose another --out.",
                    "Этот прогон перезаписал бы свой базовый прогон {path}, и следующий принял бы новые "
                    "несоответствия за известные. Выберите другую папку в --out.",
                ).format(path=path)
            )
        self._baseline = read_baseline(path)
        require_same_cases(self._baseline, path, options.level, options.seed)
        self.plan_version = self._baseline.plan_version
        self._refresh = ("" if is_own_file(path) else f"--baseline {_USUAL_NAME} ") + "--update-baseline"

    def conclude(self, results: Results, folder: Path | None) -> Conclusion:
        gate = compare(self._baseline, self._path, results)
        opening = gate_text.headline(gate, results, self._path)
        closing = gate_text.refresh_advice(gate, self._refresh) + gate_text.plan_advice(self._baseline, self._refresh)
        if folder:
            gate_text.write_gated_reports(folder, results, gate, (opening, closing), self._options)
        listed = map(gate_text.finding_line, gate_text.in_order(gate.findings))
        return Conclusion([*listed, *opening, *closing], gate.exit_status(results))


class BaselineUpdate:
    """Makes a run the baseline, and says what that accepts."""

    own_formats: frozenset[str] = frozenset()
    plan_version = PLAN_VERSION

    def __init__(self, options: Options) -> None:
        self._path = path = Path(options.baseline)
        if not options.baseline:
            raise OilcertError(
                Text(
                    "--update-baseline needs the file's name. Add: --baseline {usual_name}",
                    "Для --update-baseline нужно имя файла. Добавьте: --baseline {usual_name}",
                ).format(usual_name=_USUAL_NAME)
            )
        if options.seed == "fresh":
            raise OilcertError(
                Text(
                    "A baseline is of cases that every later run repeats, so it cannot have --seed fresh.",
                    "Базовый прогон состоит из точек, которые повторяет каждый следующий прогон, поэтому --seed "
                    "fresh для него не подходит.",
                )
            )
        if path.name == RESULTS_FILE or (path.exists() and not _is_replaceable(path)):
            raise OilcertError(
                Text(
                    "{path} is not a baseline file, and stays as it is. Name a new one: --baseline {usual_name}",
                    "{path} не является файлом базового прогона и оставлен без изменений. Укажите новый: --baseline "
                    "{usual_name}",
                ).format(path=path, usual_name=_USUAL_NAME)
            )
        self._earlier: Baseline | None = None
        with suppress(OilcertError):
            self._earlier = read_baseline(path)

    def conclude(self, results: Results, folder: Path | None) -> Conclusion:
        if unfit_as_baseline(results):
            return Conclusion([_NOT_WRITTEN.format(path=str(self._path))], _EXIT_INCOMPLETE)
        baseline, lines = baseline_of(results), []
        if self._earlier and (self._earlier.level, self._earlier.seed) == (results.level, results.seed):
            changes = [item for item in compare(self._earlier, self._path, results).findings if item.kind != "known"]
            lines = list(map(gate_text.finding_line, gate_text.in_order(changes)))
        write_baseline(self._path, baseline)
        known = sum(entry.known is not None for entry in baseline.checks.values())
        return Conclusion([*lines, _WRITTEN.format(path=str(self._path), n=known, all=len(baseline.checks))], 0)


def _is_replaceable(path: Path) -> bool:
    """Ours, even if a merge has left it unreadable; or empty."""
    try:
        return is_own_file(path)
    except OilcertError:
        with suppress(OSError), path.open("rb") as stream:
            start = stream.read(1024)
            return b'"kind": "baseline"' in start or not start.strip()
        raise
