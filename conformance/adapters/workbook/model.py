"""The cells on which one result depends, loaded into the embedded engine."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from importlib.metadata import version
from itertools import chain
from typing import Any

import formualizer

from conformance.adapters.workbook import formulas
from conformance.adapters.workbook.book import Book, ErrorValue, Place, UntestableError, Value
from conformance.adapters.workbook.engine import AGREEMENT, Doubt, Engine, Limits, Typed, agree, as_float
from conformance.adapters.workbook.formulas import rewrite
from conformance.adapters.workbook.trace import Trace, UnsupportedError, is_local_number
from conformance.text import Text

# The errors that spreadsheet programs have too. Any other is the engine's own.
_ERRORS = {"Div": "#DIV/0!", "Num": "#NUM!", "Na": "#N/A", "Value": "#VALUE!", "Ref": "#REF!", "Null": "#NULL!"}
_ENGINE_ERRORS = {
    "Circ": Text(
        "the formulas are circular, but iterative calculation is switched off in the workbook",
        "формулы содержат циклические ссылки, но итеративные вычисления в книге выключены",
    ),
    "Name": Text(
        "the formulas meet something that cannot be evaluated here",
        "в формулах встречается то, что здесь вычислить нельзя",
    ),
}
_ON_THE_EDGE = Text(
    "binary noise decides MOD or MROUND, and spreadsheet programs differ there",
    "результат MOD или MROUND зависит от погрешности двоичного представления, и табличные процессоры здесь расходятся",
)
_AS_DISPLAYED = Text('it is set to "precision as displayed"', "в ней включён параметр «точность как на экране»")
_NAME = f"formualizer {version('formualizer')}"
_NOISE = 1e-15
_LONGEST_RECALCULATION_MS = 60_000


class Model(Engine):
    def __init__(self, book: Book, trace: Trace) -> None:
        self.name = _NAME
        self.result = trace.root
        self._book = book
        self._formulas: dict[Place, str] = {}
        self._doubtful_errors: set[str] = set()
        self._met_edge = self._over_the_edge = False
        if book.as_displayed:
            raise self._untestable(_AS_DISPLAYED)
        self._loaded = set(book.everywhere()) if trace.computes_references else set(trace.precedents)
        for place in [*trace.precedents, *self._loaded.difference(trace.precedents)]:
            self._rewrite(place, is_needed=place in trace.precedents)
        if any(is_local_number(book.cell(place).saved) for place in trace.precedents):
            self._doubtful_errors.add("Value")
        self._engine = self._load()

    def answers(
        self, cells: Sequence[Place], cases: Iterable[Sequence[float | str]], limits: Limits
    ) -> Iterator[Value | Doubt]:
        for case in cases:
            if limits.cancelled():
                return
            yield self._answer(dict(zip(cells, case, strict=True)))

    def recalculated(self, places: Sequence[Place]) -> list[Value]:
        if isinstance(doubt := self._answer({}), Doubt):
            raise self._untestable(doubt.about({}))
        values = map(self._evaluate, places)
        return [ErrorValue(_ERRORS.get(value.code, "")) if isinstance(value, ErrorValue) else value for value in values]

    def read(self, typed: Typed, place: Place) -> Value | Doubt:
        try:
            # Another copy, since a cell that was typed in here is not put back.
            return Model(self._book, Trace(self._book, place))._answer(typed)
        except UntestableError as error:
            return Doubt(error.reason)

    def _answer(self, typed: Typed) -> Value | Doubt:
        self._met_edge = self._over_the_edge = False
        result = self._calculate(typed)
        if self._met_edge and not isinstance(result, Doubt):
            self._over_the_edge = True
            other = self._calculate(typed)
            if isinstance(other, Doubt) or not agree(result, other):
                return Doubt(_ON_THE_EDGE)
        return result

    def _calculate(self, typed: Mapping[Place, float | str]) -> Value | Doubt:
        for place, value in typed.items():
            self._engine.set_value(*place, value)
        result = self._evaluate(self.result)
        cycles = self._engine.last_cycle_telemetry()
        doubt = None
        if isinstance(result, ErrorValue):
            doubt = self._doubt_about(result.code)
            result = ErrorValue(_ERRORS.get(result.code, result.code))
        elif cycles.capped_sccs and cycles.max_abs_delta_at_stop > max(self._book.largest_change, AGREEMENT):
            doubt = Text(
                "the circular references do not converge within the workbook's {count} iterations, so the result "
                "depends on the program's order of calculation",
                "циклические ссылки не сходятся за заданное в книге число итераций ({count}), поэтому результат "
                "зависит от порядка вычислений в табличном процессоре",
            ).format(count=self._book.iterations)
        if self._book.iterates and (doubt or as_float(result) is None):
            # An error would go round the circle for ever, and spoil every later case.
            self._engine = self._load()
        return Doubt(doubt) if doubt else result

    def _rewrite(self, place: Place, is_needed: bool) -> None:
        if (formula := self._book.cell(place).formula) is None:
            return
        try:
            found = rewrite(self._book, place, formula)
        except UnsupportedError as error:
            if is_needed:
                raise self._untestable(
                    Text(
                        "{cell} uses {what}, which the embedded engine cannot evaluate",
                        "в ячейке {cell} используется {what}; встроенный модуль расчёта этого не поддерживает",
                    ).format(cell=place, what=error)
                ) from None
            # OFFSET and INDIRECT may read any cell. This one matters only if it is read.
            self._formulas[place] = "=#NAME?"
        else:
            self._formulas[place] = found.formula
            self._doubtful_errors |= found.doubtful_errors

    def _load(self) -> formualizer.Workbook:
        book, options = self._book, formualizer.EvaluationConfig()
        options.enable_parallel = False
        options.cycle_detection = "runtime"
        options.max_eval_time_ms = _LONGEST_RECALCULATION_MS
        if book.iterates:
            options.cycle_policy = "iterate"
            options.iterate_max_iterations, options.iterate_max_change = book.iterations, book.largest_change
        engine = formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=options, enable_changelog=False))
        engine.set_temporal_egress("serial")
        engine.register_function(formulas.TO_15_DIGITS, _to_15_digits)
        engine.register_function(formulas.AS_COMPARED, _as_compared)
        engine.register_function(formulas.IS_DOUBTFUL, self._is_doubtful)
        engine.register_function(formulas.AS_ENGINES_ERROR, _as_engines_error)
        engine.register_function(formulas.OFF_THE_EDGE, self._off_the_edge)
        places = sorted(self._loaded)
        try:
            for sheet in book.sheets:
                engine.add_sheet(sheet)
            for place in places:
                saved = book.cell(place).saved
                if isinstance(saved, ErrorValue):
                    engine.set_formula(*place, f"={saved.code}")
                elif place not in self._formulas or book.iterates:
                    # An iteration starts from the saved values, as it does when the workbook is opened.
                    engine.set_value(*place, saved)
            for name, area, headers, header_row, totals_row in book.tables.values():
                engine.add_table(name, area.sheet, area[1:], headers, header_row=header_row, totals_row=totals_row)
            for place in filter(self._formulas.__contains__, places):
                engine.set_formula(*place, self._formulas[place])
        except Exception as error:
            raise self._untestable(
                Text("its formulas cannot be loaded ({error})", "её формулы не удаётся загрузить ({error})").format(
                    error=error
                )
            ) from error
        return engine

    def _evaluate(self, place: Place) -> Value:
        try:
            value = self._engine.evaluate_cell(*place)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in the engine is no Exception.
            raise self._untestable(
                Text(
                    "{cell} cannot be recalculated ({error})", "ячейку {cell} не удаётся пересчитать ({error})"
                ).format(cell=place, error=error)
            ) from error
        if isinstance(value, dict):
            return ErrorValue(value["kind"])
        if isinstance(value, str | bool | None):
            return value
        return float(value) if isinstance(value, int | float) else ErrorValue("Spill")

    def _doubt_about(self, kind: str) -> Text | None:
        """Why this error may be the engine's and not the workbook's."""
        if kind in self._doubtful_errors:
            return Text(
                "INDIRECT or a number kept as text gives {error}, which a spreadsheet program may not",
                "INDIRECT или число, хранящееся как текст, даёт {error}, чего в табличном процессоре может не быть",
            ).format(error=_ERRORS[kind])
        return None if kind in _ERRORS else _ENGINE_ERRORS.get(kind, _ENGINE_ERRORS["Name"])

    def _is_doubtful(self, value: Any) -> bool:
        items = chain.from_iterable(value) if isinstance(value, list) else [value]
        return any(isinstance(item, dict) and self._doubt_about(item["kind"]) for item in items)

    def _off_the_edge(self, value: Any, step: Any, function: str) -> Any:
        """A value that lies below a jump of MOD or MROUND by binary noise alone is tried on both sides."""
        if isinstance(value, float) and isinstance(step, float) and step:
            steps = Fraction(value) / Fraction(step) + (Fraction(1, 2) if function == "MROUND" else 0)
            if 0 < math.ceil(steps) - steps < abs(steps) * _NOISE:
                self._met_edge = True
                return value + self._over_the_edge * math.copysign(4 * _NOISE * value, step)
        return value

    def _untestable(self, reason: Text) -> UntestableError:
        return UntestableError(self._book.path, reason)


def _as_engines_error(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_engines_error(item) for item in value]
    return {"type": "Error", "kind": "Name"} if isinstance(value, dict) and value["kind"] != "Div" else value


def _as_compared(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_compared(item) for item in value]
    return value.lower() if isinstance(value, str) else _to_15_digits(value)


def _to_15_digits(value: Any) -> Any:
    if isinstance(value, list):
        return [_to_15_digits(item) for item in value]
    return float(f"{value:.15g}") if isinstance(value, float) else value
