"""The cells on which one result depends, loaded into the engine and checked against the values saved in the file."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import formualizer

from conformance.adapters.workbook import formulas
from conformance.adapters.workbook.book import Area, Book, ErrorValue, Place, UntestableError, Value
from conformance.adapters.workbook.formulas import UnsupportedError, is_local_number, rewrite
from conformance.text import Text, number

# The errors that spreadsheet programs have too. Any other is the engine's own.
_ERRORS = {"Div": "#DIV/0!", "Num": "#NUM!", "Na": "#N/A", "Value": "#VALUE!", "Ref": "#REF!", "Null": "#NULL!"}
_ENGINE_ERRORS = {
    "Circ": Text(
        "the formulas are circular, but iterative calculation is switched off in the workbook",
        "формулы содержат циклические ссылки, но итеративные вычисления в книге выключены",
    ),
    "Calc": Text(
        "binary noise decides MOD or MROUND, and spreadsheet programs differ there",
        "результат MOD или MROUND зависит от погрешности двоичного представления, и табличные процессоры "
        "здесь расходятся",
    ),
    "Name": Text(
        "the formulas meet something that cannot be evaluated here",
        "в формулах встречается то, что здесь вычислить нельзя",
    ),
}
_AGREEMENT = 1e-9
_LONGEST_RECALCULATION_MS = 60_000


class Model:
    def __init__(self, book: Book, result: Place) -> None:
        self.result = result
        self.precedents: set[Place] = set()
        """The filled cells that the formulas name, directly or through others."""
        self.is_circular = False
        self._book = book
        self._formulas: dict[Place, str] = {}
        self._areas: set[Area] = set()
        self._doubtful_errors: set[str] = set()
        self._computes_references = False
        self._trace()
        self._loaded = set(self.precedents)
        if self._computes_references:
            self._add_other_cells()
        if any(is_local_number(book.cell(place).saved) for place in self.precedents):
            self._doubtful_errors.add("Value")
        self._engine = self._load()

    def may_read(self, place: Place) -> bool:
        return self._computes_references or any(area.holds(place) for area in self._areas)

    def check_saved_values(self, slack: float) -> set[Place]:
        """The formulas, once each has given the value saved with it. An iterated result may differ by `slack`."""
        saved = self._book.cell(self.result).saved
        if as_float(saved) is None:
            raise self._untestable(
                Text(
                    "the file holds no number for {cell} to check the recalculation against (type in a usual case, "
                    "save the workbook, and run again)",
                    "в файле нет числа в ячейке {cell}, с которым можно сверить пересчёт (введите обычные значения, "
                    "сохраните книгу и повторите проверку)",
                ).format(cell=self.result)
            )
        places = sorted(self.precedents & self._formulas.keys(), key=lambda place: (place == self.result, place))
        self.calculate({})
        for place in places:
            saved, computed = self._book.cell(place).saved, self._evaluate(place)
            allowed = 0.0
            if self.is_circular:
                # Each program stops an iteration at a step of its own.
                allowed = slack if place == self.result else max(10 * self._book.largest_change, slack)
            if not _agree(saved, computed, allowed):
                raise self._untestable(
                    Text(
                        "{cell} recalculates to {computed}, but the file holds {saved} (if the saved values are out of "
                        "date, recalculate and save the workbook)",
                        "значение ячейки {cell} после пересчёта: {computed}, а в файле: {saved} (если сохранённые "
                        "значения устарели, пересчитайте и сохраните книгу)",
                    ).format(cell=place, computed=_shown(computed), saved=_shown(saved))
                )
        return set(places)

    def calculate(self, typed: Mapping[Place, float | str]) -> Value:
        for place, value in typed.items():
            self._engine.set_value(*place, value)
        result = self._evaluate(self.result)
        cycles = self._engine.last_cycle_telemetry()
        self.is_circular |= cycles.iterated_sccs > 0
        doubt = None
        if isinstance(result, ErrorValue):
            doubt = self._doubt_about(result.code)
            result = ErrorValue(_ERRORS.get(result.code, result.code))
        elif cycles.capped_sccs and cycles.max_abs_delta_at_stop > max(self._book.largest_change, _AGREEMENT):
            doubt = Text(
                "the circular references do not converge within the workbook's {count} iterations, so the result "
                "depends on the program's order of calculation",
                "циклические ссылки не сходятся за заданное в книге число итераций ({count}), поэтому результат "
                "зависит от порядка вычислений в программе",
            ).format(count=self._book.iterations)
        if self._book.iterates and (doubt or as_float(result) is None):
            # An error would go round the circle for ever, and spoil every later case.
            self._engine = self._load()
        if doubt:
            cells = [Text.verbatim(f"{place} = ") + _shown(value) for place, value in typed.items()]
            case = Text(", ", "; ").join(cells) if cells else Text("the saved inputs", "сохранённых входных значениях")
            raise self._untestable(Text("with {case}, {doubt}", "при {case} {doubt}").format(case=case, doubt=doubt))
        return result

    def _trace(self) -> None:
        waiting = [self.result]
        self.precedents.add(self.result)
        while waiting:
            place = waiting.pop()
            if (formula := self._book.cell(place).formula) is None:
                continue
            try:
                found = rewrite(self._book, place, formula)
            except UnsupportedError as error:
                raise self._untestable(
                    Text(
                        "{cell} uses {what}, which cannot be evaluated here",
                        "в ячейке {cell} используется {what}; здесь это вычислить нельзя",
                    ).format(cell=place, what=error)
                ) from None
            self._formulas[place] = found.formula
            self._doubtful_errors |= found.doubtful_errors
            self._computes_references |= found.computes_references
            for area in set(found.areas) - self._areas:
                self._areas.add(area)
                fresh = set(self._book.filled(area)) - self.precedents
                self.precedents |= fresh
                waiting += sorted(fresh)

    def _add_other_cells(self) -> None:
        """OFFSET and INDIRECT may read any cell. One that cannot be evaluated matters only if it is read."""
        self._loaded.update(chain.from_iterable(self._book.filled(Area(sheet)) for sheet in self._book.sheets))
        for place in self._loaded - self.precedents:
            if formula := self._book.cell(place).formula:
                try:
                    found = rewrite(self._book, place, formula)
                except UnsupportedError:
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
        engine.register_function(formulas.IS_DOUBTFUL, self._is_doubtful)
        engine.register_function(formulas.AS_ENGINES_ERROR, _as_engines_error)
        engine.register_function(formulas.OFF_THE_EDGE, _off_the_edge)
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

    def _untestable(self, reason: Text) -> UntestableError:
        return UntestableError(self._book.path, reason)


def as_float(value: Value) -> float | None:
    """A number, also one that TEXT has made."""
    try:
        return float(value) if isinstance(value, float | str) else None
    except ValueError:
        return None


def _as_engines_error(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_engines_error(item) for item in value]
    return {"type": "Error", "kind": "Name"} if isinstance(value, dict) and value["kind"] != "Div" else value


def _off_the_edge(value: Any, step: Any, function: str) -> Any:
    """An error if the value lies below a jump of MOD or MROUND by binary noise alone."""
    if isinstance(value, float) and isinstance(step, float) and step:
        steps = Fraction(value) / Fraction(step) + (Fraction(1, 2) if function == "MROUND" else 0)
        if 0 < math.ceil(steps) - steps < abs(steps) * 1e-15:
            return {"type": "Error", "kind": "Calc"}
    return value


def _to_15_digits(value: Any) -> Any:
    if isinstance(value, list):
        return [_to_15_digits(item) for item in value]
    return float(f"{value:.15g}") if isinstance(value, float) else value


def _agree(saved: Value, computed: Value, allowed: float) -> bool:
    if isinstance(saved, float | bool) and isinstance(computed, float | bool):
        return math.isclose(saved, computed, rel_tol=_AGREEMENT, abs_tol=max(allowed, 1e-12))
    if isinstance(saved, ErrorValue) and isinstance(computed, ErrorValue):
        # Programs name the same error differently.
        return True
    return saved == computed or (saved is None and computed == "")


def _shown(value: Value) -> Text:
    if isinstance(value, ErrorValue):
        return Text.verbatim(_ERRORS[value.code]) if value.code in _ERRORS else Text("an error", "ошибка")
    if isinstance(value, float):
        return Text(number(value), number(value, "ru"))
    return Text("nothing", "пусто") if value is None else Text('"{words}"', "«{words}»").format(words=str(value)[:60])
