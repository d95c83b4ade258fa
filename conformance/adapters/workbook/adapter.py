"""Type each case into the input cells, recalculate, and read the result cell."""

import math
from dataclasses import dataclass

import numpy as np

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.binding import Binding
from conformance.adapters.manifest import Scope, existing_files, known_keys, selected_bindings
from conformance.adapters.workbook.book import Area, Book, ErrorValue, Place, split_sheet
from conformance.adapters.workbook.model import Model, as_float
from conformance.adapters.workbook.schema import Entry, Manifest
from conformance.data.answers import Wording
from conformance.data.description import Description
from conformance.errors import suggest
from conformance.files.yaml_tree import Node
from conformance.text import Text

_RECALCULATED = Text(
    "The workbook was recalculated without a spreadsheet program. First, the values saved in the file were reproduced "
    "for the {n:,} formulas that lead to the results.",
    "Книга пересчитана без табличного процессора. Предварительно воспроизведены сохранённые в файле значения формул, "
    "от которых зависят результаты; всего формул: {n:,}.",
)
_ITERATED = Text(
    "Circular references were iterated as the workbook sets: at most {count} times, to a change below {change}.",
    "Циклические ссылки вычислены с параметрами книги: предельное число итераций {count}, изменение менее {change}.",
)
_UNREAD = Text(
    "The result of {op} does not depend on {cell}, the cell given for {name}.",
    "Результат {op} не зависит от ячейки {cell}, указанной для {name}.",
)
_CONSTANT = Text('For {op}, {cell} was set to "{value}".', "Для {op} в ячейку {cell} введено «{value}».")
_CANNOT_HOLD = Wording(
    "cell_cannot_hold", Text("a cell cannot hold this input", "такое входное значение нельзя ввести в ячейку")
)
_SHOWS = Wording("cell_shows", Text("{cell} shows {value}", "в ячейке {cell} значение {value}"))
# Letters that look the same on a Russian keyboard.
_LATIN = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX")


@dataclass
class _OperationCells:
    inputs: dict[str, Place]
    constants: dict[Place, float | str]
    model: Model


class WorkbookAdapter(Adapter):
    def __init__(self, target: Target, manifest: Manifest, node: Node) -> None:
        self._target, self._manifest, self._node = target, manifest, node
        self._scope = Scope(manifest, node, manifest.operations)
        self.files = tuple(existing_files(target, node.at("file"), [manifest.file]))
        self._book = Book(self.files[0])
        self._mapped: dict[str, _OperationCells] = {}

    def describe(self) -> Description:
        notes: list[Text] = []
        checked: set[Place] = set()
        for binding in selected_bindings(self._scope, self._target):
            op = binding.operation.name
            mapped = self._mapped[op] = self._map(binding)
            checked |= mapped.model.check_saved_values(self._iteration_slack(binding, mapped.model.result))
            notes += [_CONSTANT.format(op=op, cell=cell, value=value) for cell, value in mapped.constants.items()]
            notes += [
                _UNREAD.format(op=op, cell=cell, name=name)
                for name, cell in mapped.inputs.items()
                if not mapped.model.may_read(cell)
            ]
        if any(mapped.model.is_circular for mapped in self._mapped.values()):
            notes.insert(0, _ITERATED.format(count=self._book.iterations, change=self._book.largest_change))
        return self._scope.description([_RECALCULATED.format(n=len(checked)), *notes])

    def ask(self, batch: Batch) -> None:
        binding, mapped = self._scope.bindings[batch.op], self._mapped[batch.op]
        sent = binding.to_calculator(batch.inputs)
        columns = {cell: sent[name].tolist() for name, cell in mapped.inputs.items()}
        for index, _ in batch.cases():
            case = {cell: column[index] for cell, column in columns.items()}
            if not all(map(math.isfinite, case.values())):
                batch.leave(index, _CANNOT_HOLD())
                continue
            typed = mapped.constants | case
            result = mapped.model.calculate(typed)
            shown = result.code if isinstance(result, ErrorValue) else repr(result)
            if batch.transcript is not None:
                batch.transcript.append("→ " + ", ".join(f"{cell} = {value!r}" for cell, value in typed.items()))
                batch.transcript.append(f"← {mapped.model.result} = {shown}")
            if (value := as_float(result)) is None:
                batch.fail(index, _SHOWS(cell=mapped.model.result, value=shown))
            else:
                batch.answer(index, binding.result.to_standard(value))

    def _map(self, binding: Binding[Entry]) -> _OperationCells:
        entry, node, operation = binding.entry, binding.node, binding.operation
        sheet = None
        for typed_sheet, owner in ((self._manifest.worksheet, self._node), (entry.worksheet, node)):
            if typed_sheet is not None:
                sheet = self._sheet(typed_sheet, owner.at("worksheet"))
        named = known_keys(
            node.at("inputs"),
            entry.inputs,
            operation.input_names,
            Text("input of {op}", "входная величина {op}").format(op=operation.name),
        )
        binding.check_mapped(named, node.at("inputs"))
        taken: set[Place] = set()

        def typed_into(typed: str, where: Node) -> Place:
            place = self._place(typed, sheet, where)
            if self._book.cell(place).formula:
                raise where.error(
                    Text(
                        "{cell} holds a formula, which an input would replace. Name the cell to type in.",
                        "в ячейке {cell} формула, которую заменило бы входное значение. Укажите ячейку для ввода.",
                    ).format(cell=place)
                )
            if place in taken:
                raise where.error(
                    Text(
                        "{cell} is given for two values. Give each its own cell.",
                        "ячейка {cell} указана для двух значений. Дайте каждому свою ячейку.",
                    ).format(cell=place)
                )
            taken.add(place)
            return place

        inputs = {name: typed_into(typed, node.at("inputs", name)) for name, typed in named.items()}
        constants = {typed_into(typed, node.at("constants", typed)): value for typed, value in entry.constants.items()}
        result = self._place(entry.result, sheet, node.at("result"))
        if not self._book.cell(result).formula:
            raise node.at("result").error(
                Text(
                    "{cell} holds no formula. Name the cell that computes the result. If a macro or Goal Seek fills "
                    "it, the workbook cannot be tested this way: type in the cases that `oilcert sheet` writes.",
                    "в ячейке {cell} нет формулы. Укажите ячейку, в которой вычисляется результат. Если её заполняет "
                    "макрос или подбор параметра, книгу нельзя проверить этим способом: введите точки из бланка, "
                    "который создаёт `oilcert sheet`.",
                ).format(cell=result)
            )
        model = Model(self._book, result)
        if not any(map(model.may_read, inputs.values())):
            raise node.at("result").error(
                Text(
                    "{cell} depends on none of the input cells. Check the addresses.",
                    "ячейка {cell} не зависит ни от одной входной ячейки. Проверьте адреса.",
                ).format(cell=result)
            )
        return _OperationCells(inputs, constants, model)

    def _sheet(self, typed: str, node: Node) -> str:
        sheet = self._book.sheet_named(typed) or self._book.sheet_named(typed.strip())
        if sheet is None:
            raise node.error(
                Text('the workbook has no worksheet "{name}". {advice}', "в книге нет листа «{name}». {advice}").format(
                    name=typed, advice=suggest(typed, self._book.sheets)
                )
            )
        return sheet

    def _place(self, typed: str, sheet: str | None, node: Node) -> Place:
        book = self._book
        named, address = split_sheet(typed.strip().removeprefix("="))
        if named is not None:
            sheet = self._sheet(named, node)
        elif sheet is None and len(book.sheets) == 1:
            sheet = book.sheets[0]
        if (definition := book.definition(address, sheet)) is not None:
            named, address = split_sheet(definition)
            sheet = book.sheet_named(named or "")
            area = Area.parse(sheet, address) if sheet else None
            if area is None or area.size != 1:
                raise node.error(
                    Text(
                        'the name "{name}" stands for {definition}, not for one cell. Give its address.',
                        "имя «{name}» означает {definition}, а не одну ячейку. Укажите её адрес.",
                    ).format(name=typed, definition=definition)
                )
        else:
            area = Area.parse(sheet or "", address.upper().translate(_LATIN))
            if area is None or area.size != 1:
                names = [name if scope in (None, sheet) else f"{scope}!{name}" for scope, name in book.names]
                advice = (
                    suggest(address, names)
                    if names
                    else Text("The workbook defines no names.", "В книге не определено ни одного имени.")
                )
                raise node.error(
                    Text(
                        '"{typed}" is neither one cell, such as B2, nor a name. {advice}',
                        "«{typed}» не является ни адресом одной ячейки (например, B2), ни именем. {advice}",
                    ).format(typed=typed, advice=advice)
                )
            if sheet is None:
                raise node.error(
                    Text(
                        'say which worksheet {cell} is on: add "worksheet:" with one of {sheets}.',
                        "укажите, на каком листе находится {cell}: добавьте «worksheet:» с одним из листов {sheets}.",
                    ).format(cell=typed, sheets=book.sheets)
                )
        return Place(area.sheet, area.top, area.left)

    def _iteration_slack(self, binding: Binding[Entry], result: Place) -> float:
        """How far the last step of an iteration may move the result, in the workbook's unit: the tolerance."""
        saved = binding.result.to_standard(as_float(self._book.cell(result).saved) or 0.0)
        allowance = float(binding.operation.allowance(np.array([saved]))[0])
        return (allowance + self._scope.resolution.get(binding.operation.name, 0)) * binding.result.scale
