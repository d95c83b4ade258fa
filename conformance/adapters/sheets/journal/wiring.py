"""Which columns of a table are results, and of which operations."""

from collections.abc import Iterator
from dataclasses import replace

from conformance.adapters.labels import Label, read_label
from conformance.adapters.sheets.journal.choices import Choices, relabel
from conformance.adapters.sheets.journal.columns import Column, Section
from conformance.adapters.sheets.journal.inputs import STATED_AT, Inputs, LackingError
from conformance.adapters.sheets.journal.measures import Measures
from conformance.adapters.sheets.journal.request import (
    BASE,
    BETA,
    IGNORE,
    MEASURED,
    OPS,
    VCF,
    Link,
    NamedResult,
    Unjudged,
    Wired,
)
from conformance.adapters.sheets.names import INPUTS
from conformance.errors import WrongValueError
from conformance.standards import OPERATIONS, Operation, operations_of
from conformance.text import Text

_FROM_BASE = {"density_at", "density_from_20", "density_from_60f"}
_BASES = {"15": Text.verbatim("15 °C"), "20": Text.verbatim("20 °C"), "60f": Text.verbatim("60 °F")}

_WHICH_BASE = Text(
    "to which temperature is the column {column} brought?", "к какой температуре приведены значения столбца {column}?"
)
_WHAT_IS_IT = Text("what does the column {column} hold?", "что содержит столбец {column}?")
_LACKS = Text('no column was found for "{name}" ({meaning})', "не найден столбец для «{name}» ({meaning})")
_NOT_IN_STANDARD = Text("the standard has no such operation", "в стандарте нет такой операции")
_ELSEWHERE = Text("; {op} is tested with --standard {standard}", "; {op} проверяется с --standard {standard}")
_NOT_CHOSEN = Text("it was not chosen", "он не выбран для проверки")
_OTHER_HEADING = Text(
    "it may hold the results that are sought, under another heading",
    "в нём могут быть искомые результаты под другим заголовком",
)
_TAKEN_AS_MEASURED = Text("it is taken for a measurement", "значения приняты за результаты измерений")
_NO_NUMBERS = Text("its cells cannot be read as numbers", "его ячейки не удаётся прочитать как числа")
_UNKNOWN = Text(
    "its heading is not understood, and its numbers may be results",
    "заголовок не распознан, а числа могут быть результатами расчёта",
)
_METER_FACTOR = Text(
    "the table has a meter factor, which the operation does not take",
    "в таблице есть коэффициент счётчика, которого операция не учитывает",
)
_OWN_MEASUREMENT = Text(
    "it comes from a sample whose readings the table does not hold",
    "значения получены по пробе, исходных данных для которой в таблице нет",
)
_MEAN = Text("it is taken for the mean of other results", "значения приняты за среднее других результатов")
_CORRECTED = Text(
    "the correction in the column {column} may have been added to a reading. Name the corrected values, as in "
    "--column {name}=LETTER, or give --column ignore={letter} if the correction was not used",
    "к показанию могла быть прибавлена поправка из столбца {column}. Укажите исправленные значения, например "
    "--column {name}=БУКВА, или задайте --column ignore={letter}, если поправка не применялась",
)
_MEASURED_AS = {
    "reading": Text(
        "a hydrometer's reading, not corrected for the glass", "показание ареометра без поправки на стекло"
    ),
    "density": Text("the density itself", "сама плотность"),
}


class Wiring:
    """One table."""

    def __init__(self, section: Section, choices: Choices, lines: list[str]) -> None:
        self._section, self._choices, self._request = section, choices, choices.request
        self._lines = lines
        self._said = self._apply_answers()
        ignored = (choices.answer(section, IGNORE) or "").replace(";", ",")
        names = [ignored] if choices.columns(section, ignored) else ignored.split(",")
        self._ignored = {column for name in names for column in choices.columns(section, name.strip())}
        self._columns = [column for column in section.columns if column not in self._ignored]
        self._inputs = Inputs(section, choices, lines, self._columns)
        self._measures = Measures(section, choices, lines)

    def _apply_answers(self) -> dict[Column, str]:
        """The columns that the user has named as results, each with its operation."""
        said: dict[Column, str] = {}
        for name in (*INPUTS, *OPS):
            found = [] if self._request.results else self._choices.answered(self._section, name)
            found = found if isinstance(found, list) else []
            for column in found:
                if name in OPS:
                    said[column] = name
                elif column.label.quantity is None or (len(found) == 1 and name[0] not in "tp"):
                    relabel(column, name)
        return said

    def named(self) -> Wired:
        """The results that flags or a manifest name."""
        wired = Wired(self._section)
        wanted = [item for item in self._request.results if self._is_here(item)]
        # A result that is here under its own heading needs no stand-in.
        direct = [item for item in wanted if self._section.headed(item.result) or self._section.lettered(item.result)]
        settled = {item.operation.id for item in direct}
        seen, results = set(), {item.result for item in wanted}
        likely = self._likely_results()
        for item in [*direct, *(item for item in wanted if item.operation.id not in settled)]:
            found = self._choices.columns(self._section, item.result, only_here=bool(item.worksheet))
            if len(found) > 1 and item in direct:
                raise self._choices.rivalry(self._section, item.result, found)
            for column in found:
                if (column, item.operation.id) not in seen and (
                    column.sample or column.has_misprints or len(results) == 1
                ):
                    seen.add((column, item.operation.id))
                    self._link_named(wired, item, column)
        taken = wired.used | {item.column for item in wired.unjudged}
        # On a further worksheet, what is named may stand under a heading that was not foreseen.
        missing = {item.operation.name for item in self._request.results} - {own.operation.name for own in wired.links}
        for column in dict.fromkeys([*likely, *filter(_may_hide, self._columns)]):
            if column not in taken:
                is_sought = missing & set(column.label.results) or (missing and _may_hide(column))
                wired.unjudged.append(Unjudged(column, _OTHER_HEADING if is_sought else _NOT_CHOSEN, bool(is_sought)))
        return wired

    def _is_here(self, item: NamedResult) -> bool:
        names = (self._section.grid.worksheet, self._section.key)
        return item.worksheet is None or item.worksheet.strip().casefold() in [
            name.strip().casefold() for name in names
        ]

    def _link_named(self, wired: Wired, item: NamedResult, column: Column) -> None:
        operation = item.operation
        link = Link(operation, column, constants=dict(item.constants), named=item)
        try:
            for needed in (needed for needed in operation.inputs if needed.name not in item.constants):
                given = item.inputs.get(needed.name)
                answer = self._choices.answered(self._section, needed.name)
                if isinstance(answer, float):
                    link.constants[needed.name] = answer
                elif given or answer:
                    found = answer or self._choices.columns(self._section, str(given), only_here=bool(item.worksheet))
                    if not found:
                        raise LackingError(needed)
                    link.inputs[needed.name] = self._inputs.choose(link, needed, found)
                elif len(found := [own for own in self._section.headed(needed.name) if len(own.parts) == 1]) == 1:
                    link.inputs[needed.name] = found[0]
            self._inputs.bind(link)
            self._measures.settle(link)
        except (LackingError, WrongValueError) as error:
            wired.unjudged.append(Unjudged(column, _why(error), True))
        else:
            wired.links.append(link)

    def found(self, standards: tuple[str, ...]) -> Wired:
        """Every column of results, under each of these standards."""
        self._settle_bases()
        if any("hydrometer_to_15" in operations_of(standard) for standard in standards):
            self._settle_readings()
        wired = Wired(self._section)
        failures: dict[Column, Unjudged] = {}
        for column in self._likely_results():
            for standard in standards:
                outcome = self._wire(column, operations_of(standard))
                if isinstance(outcome, Link):
                    wired.links.append(outcome)
                elif column not in failures or outcome.is_obstacle:
                    failures[column] = outcome
        failures |= {column: Unjudged(column, _UNKNOWN, True) for column in self._columns if _may_hide(column)}
        failures |= {column: Unjudged(column, _NOT_CHOSEN, False) for column in self._ignored if column.sample}
        misprinted = [column for column in self._section.misprinted if column not in self._ignored]
        failures |= {column: Unjudged(column, _NO_NUMBERS, True) for column in misprinted if _is_result(column.label)}
        spare = [column for column in self._columns if column.label.quantity == "density" and column.label.inputs]
        failures = {column: Unjudged(column, _TAKEN_AS_MEASURED, False) for column in spare if wired.links} | failures
        used = wired.used
        wired.unjudged = [item for column, item in failures.items() if column not in used]
        return wired

    def _settle_bases(self) -> None:
        """A "standard" density or volume is at the one base that the table names."""
        stated = {str(column.label.state) for column in self._columns} & set(STATED_AT)
        for column in self._columns:
            if column.label.state == "base" and column.label.quantity in ("density", "volume") and column.label.results:
                if len(stated) == 1 and not self._choices.answer(self._section, BASE):
                    [state] = stated
                elif self._measures.is_american and not self._choices.answer(self._section, BASE):
                    state = "60f"
                else:
                    state = self._choices.setting(self._section, BASE, _WHICH_BASE.format(column=column.title), _BASES)
                column.label = replace(column.label, state=state)  # type: ignore[arg-type]

    def _settle_readings(self) -> None:
        """A log that speaks of a hydrometer may call its reading a density."""
        headings = [" ".join(parts) for parts in self._section.parts]
        if not any("hydrometer" in read_label(words).marks for words in (*self._lines, *headings)):
            return
        if any("reading" in own.label.inputs for own in self._columns) or self._choices.answer(self._section, "rho"):
            return
        self._likely_results()
        for column in self._inputs.sources:
            if column.label.inputs == ("rho",) and column.label.place in (None, "laboratory", "tank"):
                question = _WHAT_IS_IT.format(column=column.title)
                if self._choices.setting(self._section, MEASURED, question, _MEASURED_AS) == "reading":
                    column.label = replace(column.label, marks=column.label.marks | {"hydrometer"})

    def _likely_results(self) -> list[Column]:
        """All that can be calculated, but for the densities that the calculation starts from."""
        columns = [column for column in self._columns if column not in self._said]
        densities = [column for column in columns if column.label.quantity == "density" and column.label.results]
        bases = [column for column in densities if _is_at_base(column.label)]
        working = [column for column in densities if column not in bases]
        measured = [column for column in working if column.label.inputs and "result" not in column.label.marks]
        # A meter measures no density of its own if the table has a densitometer's.
        measured = [column for column in measured if column.label.place not in ("meter", "prover")] or measured
        if any(column.label.place == "laboratory" for column in measured):
            # Beside a sample's, the density "at the tank's temperature" is calculated.
            measured = [own for own in measured if (own.label.place, own.label.state) != ("tank", "observed")]
        if not bases and not measured:
            measured = working[:1]
        elif not bases:
            measured = [column for column in measured if "reading" in column.label.inputs] or measured
        elif not measured:
            measured = [column for column in working if "result" not in column.label.marks][:1]
        if bases and (not measured or self._runs_from_base(bases[0], measured[0])):
            measured = []
            sources = [column for column in bases if column.label.state == bases[0].label.state]
        else:
            sources = measured
        self._inputs.sources, self._inputs.has_two_places = measured, bool(measured)
        results = [column for column in columns if column not in sources and _is_result(column.label)]
        if not any(column.label.quantity == "mass" for column in columns):
            results = [column for column in results if column.label.results != ("barrels",)]
        return [*self._said, *results]

    def _runs_from_base(self, base: Column, working: Column) -> bool:
        """Both ways prove the same. The order of the columns, or --op, tells which way the program went."""
        if ops := set(self._request.ops):
            if ops & set(base.label.results):
                return False
            if ops & _FROM_BASE:
                return True
        temperatures = [column.index for column in self._columns if "t" in column.label.inputs]
        if not temperatures:
            return working.label.unit in ("°API", "SG") and working.label.state is None and base.label.state != "60f"
        return base.index < temperatures[0] < working.index and "reading" not in working.label.inputs

    def _wire(self, column: Column, offered: dict[str, Operation]) -> Link | Unjudged:
        names = [self._said[column]] if column in self._said else list(self._meanings(column, offered))
        operations = [offered[name] for name in names if name in offered]
        if not operations:
            others = [_ELSEWHERE.format(op=op.name, standard=op.standard) for op in OPERATIONS if op.name in names]
            return Unjudged(column, _NOT_IN_STANDARD + others[0] if others else _NOT_IN_STANDARD, False)
        operations = [item for item in operations if not self._request.ops or item.name in self._request.ops]
        if not operations:
            return Unjudged(column, _NOT_CHOSEN, False)
        if why := self._is_not_calculated(column):
            return Unjudged(column, why, False)
        errors: list[Exception] = []
        for through_base in (False, True) if self._may_go_through_base(column) else (False,):
            for operation in operations:
                link, asked = Link(operation, column), dict(self._choices.questions)
                try:
                    self._inputs.bind(link, through_base=through_base)
                    self._measures.settle(link)
                except (LackingError, WrongValueError) as error:
                    errors.append(error)
                    self._choices.questions = asked
                else:
                    return self._if_corrected(link) or link
        reason = next((error for error in errors if not _lacks_density(error)), errors[0])
        # A mass or volume that cannot be recalculated may as well have been measured.
        is_amount = column.label.quantity in ("mass", "volume") and isinstance(reason, LackingError)
        return Unjudged(column, _why(reason), not is_amount)

    def _if_corrected(self, link: Link) -> Unjudged | None:
        """Whether a correction was added, and with which sign, only the user knows."""
        for correction in (column for column in self._columns if "foreign" in column.label.marks):
            for name, column in link.inputs.items():
                is_its = correction.may_correct(column, link.result) and name != "t_cal"
                is_said = any(self._choices.answer(self._section, key) for key in (name, *column.label.inputs[:1]))
                if is_its and not is_said and not _is_at_base(column.label):
                    letter = self._section.letter_of(correction)
                    words = _CORRECTED.format(column=correction.title, name=name, letter=letter)
                    return Unjudged(link.result, words, True, has_advice=True)
        return None

    def _may_go_through_base(self, column: Column) -> bool:
        return column.label.quantity == "mass" or not self._inputs.sources

    def _is_not_calculated(self, column: Column) -> Text | None:
        label, sources = column.label, self._inputs.sources
        if label.quantity in ("mass", "volume") and any("meter_factor" in own.label.marks for own in self._columns):
            volumes = [own.label for own in self._columns if "volume" in own.label.inputs]
            if not any("gross" in volume.marks for volume in volumes):
                return _METER_FACTOR
        others = [own for own in self._columns if own is not column and own.label.results == label.results]
        if column.is_mean and sum(not own.is_mean for own in others) > 1 and column not in self._said:
            return _MEAN
        has_readings = any(own.label.place == "laboratory" or "reading" in own.label.inputs for own in sources)
        if label.place == "laboratory" and sources and not has_readings and column not in self._said:
            twins = [own for own in self._columns if own is not column and _is_at_base(own.label)]
            if twins or any(own.label.place for own in sources):
                return _OWN_MEASUREMENT
        return None

    def _meanings(self, column: Column, offered: dict[str, Operation]) -> Iterator[str]:
        label = column.label
        others = {own.label.quantity for own in self._columns if own is not column and "foreign" not in own.label.marks}
        bases = {own.label.state for own in self._columns if own.label.quantity == "density"} & set(STATED_AT)
        names = label.results
        if "vcf" in label.marks and "ctl" not in others:
            both: dict[str, Text] = {name: offered[name].meaning for name in ("ctl", "ctpl") if name in offered}
            is_open = len(both) == 2 and "pressure" in others and not others & {"cpl", "ctpl"}
            question = _WHAT_IS_IT.format(column=column.title)
            factor = self._choices.setting(self._section, VCF, question, both) if is_open else "ctl"
            names = replace(label, quantity=factor).results  # type: ignore[arg-type]
        if label.quantity in ("ctl", "cpl", "ctpl") and bases == {"60f"}:
            names = tuple(name for name in names if name.endswith("_60f"))
        if label.quantity in ("ctl", "cpl", "ctpl") and bases == {"20"}:
            names = ()
        if label.quantity == "expansion" and label.state is None and "t" not in label.rest and "expansion" in offered:
            known = ("expansion", "expansion_15", "table_expansion")
            options = {name: offered[name].meaning for name in known if name in offered}
            if not self._request.ops:
                names = (self._choices.setting(self._section, BETA, _WHAT_IS_IT.format(column=column.title), options),)
            else:
                names = tuple(options)
        yield from names


def _is_at_base(label: Label) -> bool:
    return label.quantity == "density" and label.state in (*STATED_AT, "base") and "reading" not in label.inputs


def _is_result(label: Label) -> bool:
    """Also of no operation, as a volume at 20 °C is."""
    is_brought = label.quantity == "volume" and label.state in STATED_AT and not label.marks & {"net", "foreign"}
    return (bool(label.results) and "reading" not in label.inputs) or is_brought


def _may_hide(column: Column) -> bool:
    return column.may_be_density or (column.label.quantity is None and column.label.marks == {"result"})


def _lacks_density(error: Exception) -> bool:
    return isinstance(error, LackingError) and error.item.quantity == "density"


def _why(error: Exception) -> Text:
    if isinstance(error, LackingError):
        return _LACKS.format(name=error.item.name, meaning=error.item.meaning)
    words = Text.of(error)
    return Text(words.en.rstrip("."), words.ru.rstrip("."))
