"""Read one standard's folder of fixtures. Anything amiss is refused with its file and line."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from conformance.errors import WrongValueError, suggest
from conformance.files.yaml_schema import convert
from conformance.files.yaml_tree import Node, load_yaml
from conformance.standards import Operation
from conformance.standards.printed.model import Correction, Document, Erratum, PrintedValue
from conformance.standards.printed.schema import ErrataFile, Example, ExamplesFile, Table, TablesFile, check_digits
from conformance.text import Text


def read_document(folder: Path, standard: str, operations: Mapping[str, Operation]) -> Document:
    reader = _Reader(standard, operations)
    errata = reader.read_errata(load_yaml(folder / "errata.yaml"))
    tables_tree, examples_tree = load_yaml(folder / "tables.yaml"), load_yaml(folder / "examples.yaml")
    tables, examples = convert(tables_tree, TablesFile), convert(examples_tree, ExamplesFile).examples
    for index, table in enumerate(tables.tables):
        reader.read_table(table, tables_tree.at("tables", index))
    for index, example in enumerate(examples):
        reader.read_example(example, examples_tree.at("examples", index))
    reader.refuse_unmatched_errata()
    return Document(tuple(reader.values), examples, tables.text_tables, errata)


@contextmanager
def _reported_at(node: Node) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise node.error(Text.of(error)) from error


class _Axis:
    """Reads the labels along one side of a table, which must follow each other by a constant step."""

    def __init__(self, step: float, bands: bool) -> None:
        self.step, self.bands = step, bands
        self.previous: float | None = None

    def read(self, label: str) -> float:
        digits = label.partition("—")[0] if self.bands else label
        check_digits(digits)
        start = float(digits)
        if self.previous is not None and abs(start - self.previous - self.step) > 1e-6:
            raise WrongValueError(
                Text(
                    "{label} does not follow {last:g} by the step of {step:g}.",
                    "{label} не следует за {last:g} с шагом {step:g}.",
                ).format(label=label, last=self.previous, step=self.step)
            )
        self.previous = start
        return start + self.step / 2 if self.bands else start


class _Reader:
    def __init__(self, standard: str, operations: Mapping[str, Operation]) -> None:
        self.standard, self.operations = standard, operations
        self.values: list[PrintedValue] = []
        self.names: set[str] = set()
        # By source and place: the erratum's id, the digits that it quotes, and its line.
        self.unmatched: dict[tuple[str, ...], tuple[str, str, Node]] = {}

    def read_errata(self, tree: Node) -> tuple[Erratum, ...]:
        errata = []
        for index, entry in enumerate(convert(tree, ErrataFile).errata):
            node = tree.at("errata", index)
            self._claim(entry.id, node)
            if not entry.id.startswith(f"{self.standard}/"):
                raise node.error(
                    Text('the id must start with "{id}/".', "id должен начинаться с «{id}/».").format(id=self.standard)
                )
            corrections = tuple(
                self._correction(entry.id, source, line, node.at("values", source, number))
                for source, lines in entry.values.items()
                for number, line in enumerate(lines)
            )
            errata.append(
                Erratum(
                    id=entry.id,
                    standard=self.standard,
                    kind=entry.kind,
                    evidence=entry.evidence,
                    where=entry.where,
                    printed=entry.printed,
                    right=entry.right,
                    effect=entry.effect,
                    corrections=corrections,
                )
            )
        return tuple(errata)

    def _correction(self, erratum: str, source: str, line: str, node: Node) -> Correction:
        if len(line.split()) < 3:
            raise node.error(
                Text(
                    "give the value's place, then what is printed, then what is right.",
                    "укажите место значения, затем напечатанное, затем верное.",
                )
            )
        *place, printed, right = line.split()
        with _reported_at(node):
            check_digits(printed, right)
        if (source, *place) in self.unmatched:
            raise node.error(
                Text(
                    "this value is already listed on line {line}.", "это значение уже указано в строке {line}."
                ).format(line=self.unmatched[source, *place][2].line)
            )
        self.unmatched[source, *place] = (erratum, printed, node)
        return Correction(source, tuple(place), printed, right)

    def read_table(self, table: Table, node: Node) -> None:
        self._claim(table.source, node)
        with _reported_at(node.at("columns")):
            columns = self._columns(table)
        axis = _Axis(table.row_step, table.bands)
        for index, line in enumerate(table.rows):
            try:
                label, *cells = line.split() or [""]
                label = table.right_labels.get(index + 1, label)
                row = {table.row_input: axis.read(label)}
                check_digits(*cells)
                if len(cells) != len(columns):
                    raise WrongValueError(
                        Text(
                            "this row has {cells} cells for {columns} columns.",
                            "в этой строке ячеек {cells}, а столбцов {columns}.",
                        ).format(cells=len(cells), columns=len(columns))
                    )
                cases = self._with_found(table, [inputs | row for _, _, inputs in columns])
            except ValueError as error:
                raise node.at("rows", index).error(Text.of(error)) from error
            for (head, op, _), case, printed in zip(columns, cases, cells, strict=True):
                self._add((table.source, label, head), op, case, printed, table.scale)

    def _with_found(self, table: Table, cases: list[dict[str, float]]) -> list[dict[str, float]]:
        """A row's cases as inputs of the table's operation, where it is entered with those of another."""
        for name, finder in table.found_by.items():
            given = [self._ordered(finder, case) for case in cases]
            found = self.operations[finder].reference(**{key: [case[key] for case in given] for key in given[0]})
            cases = [case | {name: round(value, 6)} for case, value in zip(cases, found.tolist(), strict=True)]
        if table.found_by and table.op:
            taken = self._operation(table.op).input_names
            return [self._ordered(table.op, {key: case[key] for key in taken if key in case}) for case in cases]
        return cases

    def _columns(self, table: Table) -> list[tuple[str, str, dict[str, float]]]:
        """Each filled column's head, its operation, and its inputs but for the row's, in the operation's order."""
        heads = table.columns.split()
        columns: list[tuple[str, str, dict[str, float]]]
        if table.op and table.column_input and table.column_step:
            axis = _Axis(table.column_step, table.bands)
            columns = [(head, table.op, {table.column_input: axis.read(head)}) for head in heads]
        else:
            columns = [(head, head, {}) for head in heads]
        finder = next(iter(table.found_by.values()), None)
        return [
            (head, op, self._ordered(finder or op, {**table.inputs, **inputs, table.row_input: 0}))
            for head, op, inputs in columns[: len(heads) - table.empty_columns]
        ]

    def read_example(self, example: Example, node: Node) -> None:
        self._claim(example.source, node)
        for index, step in enumerate(example.steps):
            if step.op:
                with _reported_at(node.at("steps", index)):
                    inputs = self._ordered(step.op, step.inputs or example.inputs)
                self._add((example.source, step.name), step.op, inputs, step.printed, step.scale, step.within)

    def refuse_unmatched_errata(self) -> None:
        for place, (_, _, node) in self.unmatched.items():
            raise node.error(
                Text(
                    'the fixtures hold no value at "{place}". Correct the place.',
                    "в данных стандарта нет значения «{place}». Исправьте место.",
                ).format(place=" ".join(place))
            )

    def _claim(self, name: str, node: Node) -> None:
        if name in self.names:
            raise node.error(
                Text('"{name}" is given twice. Keep one.', "«{name}» указано дважды. Оставьте одно.").format(name=name)
            )
        self.names.add(name)

    def _operation(self, op: str) -> Operation:
        if op not in self.operations:
            raise WrongValueError(
                Text(
                    '{standard} has no operation "{op}". {advice}', "в {standard} нет операции «{op}». {advice}"
                ).format(standard=self.standard, op=op, advice=suggest(op, self.operations))
            )
        return self.operations[op]

    def _ordered(self, op: str, inputs: Mapping[str, float]) -> dict[str, float]:
        """The inputs in the operation's order, with selectors as integers."""
        operation = self._operation(op)
        if set(inputs) != set(operation.input_names):
            raise WrongValueError(
                Text("{op} takes {right}, not {given}.", "{op} принимает {right}, а не {given}.").format(
                    op=op, right=", ".join(operation.input_names), given=", ".join(inputs)
                )
            )
        return {item.name: int(inputs[item.name]) if item.choices else inputs[item.name] for item in operation.inputs}

    def _add(
        self, place: tuple[str, ...], op: str, inputs: dict[str, float], printed: str, scale: float, within: float = 0.0
    ) -> None:
        erratum = None
        if place in self.unmatched:
            erratum, quoted, node = self.unmatched.pop(place)
            if quoted != printed:
                raise node.error(
                    Text(
                        "the fixtures print {printed} there, not {quoted}.",
                        "в данных стандарта там напечатано {printed}, а не {quoted}.",
                    ).format(printed=printed, quoted=quoted)
                )
        self.values.append(PrintedValue(self.standard, place[0], op, inputs, printed, scale, erratum, within))
