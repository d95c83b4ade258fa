"""Type each case into the input cells, recalculate, and read the result cell."""

import math
from dataclasses import dataclass

import numpy as np

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.chosen import chosen_bindings
from conformance.adapters.manifest import Binding, Scope, existing_files, known_keys
from conformance.adapters.workbook.book import Area, Book, ErrorValue, Place, split_sheet
from conformance.adapters.workbook.model import Model, as_float
from conformance.adapters.workbook.schema import Entry, Manifest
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
# Letters that look the same on a Russian keyboard.
_LATIN = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX")


@dataclass
class _Mapped:
    inputs: dict[str, Place]
    constants: dict[Place, float | str]
    model: Model


class WorkbookAdapter(Adapter):
    def __init__(self, target: Target, manifest: Manifest, node: Node) -> None:
        self._target, self._manifest, self._node = target, manifest, node
        self._scope = Scope(manifest, node, manifest.operations)
        self.files = tuple(existing_files(target, node.at("file"), [manifest.file]))
        self._book = Book(self.files[0])
        self._mapped: dict[str, _Mapped] = {}

    def describe(self) -> Description:
        notes: list[Text] = []
        checked: set[Place] = set()
        for binding in chosen_bindings(self._scope, self._target):
            op = binding.operation.name
            mapped = self._mapped[op] = self._map(binding)
            checked |= mapped.model.check_saved_values(self._slack(binding, mapped.model.result))
            notes += [_CONSTANT.format(op=op, cell=str(cell), value=value) for cell, value in mapped.constants.items()]
            notes += [
                _UNREAD.format(op=op, cell=str(cell), name=name)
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
                batch.leave(index, "a cell cannot hold this input")
                continue
            typed = mapped.constants | case
            result = mapped.model.calculate(typed)
            shown = result.code if isinstance(result, ErrorValue) else repr(result)
            if batch.transcript is not None:
                batch.transcript.append("→ " + ", ".join(f"{cell} = {value!r}" for cell, value in typed.items()))
                batch.transcript.append(f"← {mapped.model.result} = {shown}")
            if (value := as_float(result)) is None:
                batch.fail(index, f"{mapped.model.result} shows {shown}")
            else:
                batch.answer(index, binding.result.to_standard(value))

    def _map(self, binding: Binding[Entry]) -> _Mapped:
        entry, node, operation = binding.entry, binding.node, binding.operation
        sheet = None
        for typed_sheet, owner in ((self._manifest.worksheet, self._node), (entry.worksheet, node)):
            if typed_sheet is not None:
                sheet = self._sheet(typed_sheet, owner.at("worksheet"))
        named = known_keys(node.at("inputs"), entry.inputs, operation.input_names, f"input of {operation.name}")
        binding.check_mapped(named, node.at("inputs"))
        taken: set[Place] = set()

        def typed_into(typed: str, where: Node) -> Place:
            place = self._place(typed, sheet, where)
            if self._book.cell(place).formula:
                raise where.error(f"{place} holds a formula, which an input would replace. Name the cell to type in.")
            if place in taken:
                raise where.error(f"{place} is given for two values. Give each its own cell.")
            taken.add(place)
            return place

        inputs = {name: typed_into(typed, node.at("inputs", name)) for name, typed in named.items()}
        constants = {typed_into(typed, node.at("constants", typed)): value for typed, value in entry.constants.items()}
        result = self._place(entry.result, sheet, node.at("result"))
        if not self._book.cell(result).formula:
            raise node.at("result").error(
                f"{result} holds no formula. Name the cell that computes the result. If a macro or Goal Seek fills "
                "it, the workbook cannot be tested this way: type in the cases that `oilcert sheet` writes."
            )
        model = Model(self._book, result)
        if not any(map(model.may_read, inputs.values())):
            raise node.at("result").error(f"{result} depends on none of the input cells. Check the addresses.")
        return _Mapped(inputs, constants, model)

    def _sheet(self, typed: str, node: Node) -> str:
        sheet = self._book.sheet_named(typed) or self._book.sheet_named(typed.strip())
        if sheet is None:
            raise node.error(f'the workbook has no worksheet "{typed}". {suggest(typed, self._book.sheets)}')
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
                raise node.error(f'the name "{typed}" stands for {definition}, not for one cell. Give its address.')
        else:
            area = Area.parse(sheet or "", address.upper().translate(_LATIN))
            if area is None or area.size != 1:
                names = [name if scope in (None, sheet) else f"{scope}!{name}" for scope, name in book.names]
                advice = suggest(address, names) if names else "The workbook defines no names."
                raise node.error(f'"{typed}" is neither one cell, such as B2, nor a name. {advice}')
            if sheet is None:
                raise node.error(f'say which worksheet {typed} is on: add "worksheet:" with one of {book.sheets}.')
        return Place(area.sheet, area.top, area.left)

    def _slack(self, binding: Binding[Entry], result: Place) -> float:
        """How far the last step of an iteration may move the result, in the workbook's unit: the tolerance."""
        saved = binding.result.to_standard(as_float(self._book.cell(result).saved) or 0.0)
        allowance = float(binding.operation.allowance(np.array([saved]))[0])
        return (allowance + self._scope.resolution.get(binding.operation.name, 0)) * binding.result.scale
