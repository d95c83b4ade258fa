"""Type each case into the input cells, recalculate, and read the result cell."""

from collections import Counter

import numpy as np
from msgspec.structs import replace

from conformance.adapters.base import TIMED_OUT, Adapter, Batch, Target
from conformance.adapters.binding import Binding
from conformance.adapters.manifest import Scope, existing_files
from conformance.adapters.workbook import method
from conformance.adapters.workbook.book import ErrorValue, Place, UntestableError, Value
from conformance.adapters.workbook.calc import HangError
from conformance.adapters.workbook.checks import check_by_trial, check_declarations, check_paths
from conformance.adapters.workbook.choice import choose
from conformance.adapters.workbook.engine import Doubt, Limits, as_float
from conformance.adapters.workbook.macro_use import macro_use
from conformance.adapters.workbook.method import Prepared
from conformance.adapters.workbook.schema import Entry, Manifest
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.wiring import Wirer, Wiring
from conformance.data.answers import Wording
from conformance.data.description import Description
from conformance.errors import OilcertError
from conformance.files.yaml_tree import Node, fold
from conformance.standards import Columns
from conformance.text import Text, printable

_CANNOT_HOLD = Wording(
    "cell_cannot_hold", Text("a cell cannot hold this input", "такое входное значение нельзя ввести в ячейку")
)
_SHOWS = Wording("cell_shows", Text("{cell} shows {value}", "в ячейке {cell} значение {value}"))
_IN_DOUBT = Wording(
    "engine_in_doubt",
    Text("the engine cannot vouch for an answer here", "модуль расчёта не даёт здесь надёжного ответа"),
)
_NOTICE = Text(
    "The results of {name} depend on its macros: {macros}. They, and any other that the workbook starts, would run in "
    "LibreOffice, on a copy of the file. A "
    "macro is a program, and can do all that you can do on this computer.",
    "Результаты книги {name} зависят от её макросов: {macros}. Они и другие макросы, запускаемые книгой, будут "
    "выполнены в LibreOffice, на копии файла. "
    "Макрос — это программа, и ему доступно всё, что доступно вам на этом компьютере.",
)
_NO_CONSENT = Text(
    "The results of {name} depend on its macros ({macros}), which run only with your consent. If you trust the file, "
    "give --allow-macros.",
    "Результаты книги {name} зависят от её макросов ({macros}), а они запускаются только с вашего согласия. Если вы "
    "доверяете файлу, укажите --allow-macros.",
)


class WorkbookAdapter(Adapter):
    def __init__(self, target: Target, manifest: Manifest, node: Node) -> None:
        self._target, self._manifest, self._node = target, manifest, node
        self._scope = Scope(manifest, node, manifest.operations)
        self.files = tuple(existing_files(target, node.at("file"), [manifest.file]))
        self._source = Source(self.files[0])
        self._prepared: dict[tuple[str, str], Prepared] = {}
        self._has_consent = False

    def describe(self) -> Description:
        scope, source = self._scope, self._source
        wirer, bindings, traced = Wirer(source.book, self._manifest, self._node), scope.selected(self._target), []
        for binding in bindings:
            wiring = wirer.wire(binding)
            check_declarations(source, binding, wiring)
            trace = wiring.trace(source.book)
            macros = macro_use(source, wiring, trace)
            check_paths(binding, wiring, trace, macros)
            traced.append((binding, wiring, trace, macros))
        typed = {fold(name) for binding in scope.bound.values() for name in binding.entry.inputs}
        scope.check_constants_used(
            [name for item in scope.bound.values() for name in item.constants if fold(name) in typed]
        )
        needed = list(dict.fromkeys(name for *_, macros in traced for name in macros.names))
        for binding, wiring, trace, macros in traced:
            slack = self._iteration_slack(binding, wiring.result)
            choice = choose(source, wiring, trace, macros, slack, lambda: self._ask_consent(needed))
            check_by_trial(source.book, binding, wiring, trace, macros, choice.engine)
            self._prepared[binding.key] = Prepared(wiring, trace, macros, choice)
        return self._description(bindings)

    def held(self, standard: str, op: str, inputs: Columns) -> Columns | None:
        return self._scope.bound[standard, op].held(inputs)

    def ask(self, batch: Batch) -> None:
        binding, prepared = self._scope.bound[batch.standard, batch.op], self._prepared[batch.standard, batch.op]
        wiring, sent = prepared.wiring, binding.to_calculator(batch.inputs)
        columns = np.array([sent[name] for name in wiring.inputs]).reshape(-1, len(batch)).T
        typable = np.isfinite(columns).all(axis=1) & ~binding.cannot_pass(batch.inputs, wiring.inputs)
        for index in np.flatnonzero(~typable).tolist():
            batch.leave(index, _CANNOT_HOLD())
        rows = np.flatnonzero(typable).tolist()
        cases = list(map(wiring.case, columns[typable].tolist()))
        limits, done = Limits(batch.timeout, lambda: batch.cancelled), 0
        try:
            for result in prepared.choice.engine.answers(wiring.cells, cases, limits):
                self._record(batch, rows[done], binding, wiring, cases[done], result)
                done += 1
        except HangError:
            batch.timed_out(rows[min(done, len(rows) - 1)], TIMED_OUT(seconds=batch.timeout))

    def close(self) -> None:
        self._source.close()

    def _record(
        self,
        batch: Batch,
        index: int,
        binding: Binding[Entry],
        wiring: Wiring,
        case: list[float | str],
        result: Value | Doubt,
    ) -> None:
        typed = dict(zip(wiring.cells, case, strict=True))
        if isinstance(result, Doubt):
            inputs = {name: column[index : index + 1] for name, column in batch.inputs.items()}
            if binding.operation.admits(inputs, self._scope.ranges)[0]:
                raise UntestableError(self._source.path, result.about(typed))
            # Outside the range nothing is judged.
            batch.leave(index, _IN_DOUBT())
            return
        shown = result.code if isinstance(result, ErrorValue) else repr(result)
        if batch.transcript is not None:
            batch.transcript.append("→ " + ", ".join(f"{cell} = {value!r}" for cell, value in typed.items()))
            batch.transcript.append(f"← {wiring.result} = {shown}")
        if (value := as_float(result)) is None:
            batch.fail(index, _SHOWS(cell=wiring.result, value=shown))
        else:
            batch.answer(index, binding.result.to_standard(value))

    def _description(self, bindings: list[Binding[Entry]]) -> Description:
        # An operation is told by its standard only where the standards are wired differently.
        ways = Counter(op for op, _ in {(op, repr(item.wiring)) for (_, op), item in self._prepared.items()})
        shown = {op if ways[op] == 1 else f"{standard}/{op}": item for (standard, op), item in self._prepared.items()}
        description = self._scope.description(method.notes(self._source, shown))
        doubts = {item.operation.id: method.doubt(self._source, self._prepared[item.key]) for item in bindings}
        return replace(
            description,
            reservations=[*description.reservations, *method.reservations(shown)],
            doubts={key: note for key, note in doubts.items() if note},
        )

    def _ask_consent(self, macros: list[str]) -> None:
        fields = {"name": self._source.path.name, "macros": printable(", ".join(macros), 300)}
        self._has_consent = self._has_consent or self._target.macro_consent(_NOTICE.format(**fields))
        if not self._has_consent:
            raise OilcertError(_NO_CONSENT.format(**fields))

    def _iteration_slack(self, binding: Binding[Entry], result: Place) -> float:
        """How far the last step of an iteration may move the result, in the workbook's unit: the tolerance."""
        saved = np.array([binding.result.to_standard(as_float(self._source.book.cell(result).saved) or 1.0)])
        allowance = binding.operation.allowance(saved) + self._scope.resolution.get(binding.operation.name, 0)
        return float(np.abs(binding.result.to_calculator(saved + allowance) - binding.result.to_calculator(saved))[0])
