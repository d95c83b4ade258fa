"""How to test a calculator as what it does follow, in the terms of its own kind."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from conformance.data.description import Conversion
from conformance.data.record import Header
from conformance.data.results import Follows
from conformance.diagnosis.follows import Agreement
from conformance.diagnosis.liquids import liquid_of
from conformance.diagnosis.own_unit import own_numbers, own_step, result_unit, step_text
from conformance.standards import STANDARDS, operations_of
from conformance.text import Text, number

_AGREE = Text("{answers} agree with {what}{rounded}{covered}", "{answers} согласуются {what}{rounded}{covered}")
_ANSWERS, _THEY = Text("Answers", "Результаты"), Text("They", "Они")
_CALCULATION = Text("the calculation of {title}", "с расчётом по {title}")
_OPERATION = Text("{op} ({name}) of {title}", "с операцией {op} ({name}) по {title}")
_RECONSTRUCTED = Text("{title}, as reconstructed", "{title} в восстановленном виде")
_ROUNDED = Text(", when rounded to {step}", ", с округлением до {step}")
_COVERED = Text(
    ", in the {cases:,} of {of:,} cases that {scope}", ", в тех точках ({cases:,} из {of:,}), которые {scope}"
)
_IN_ITS_RANGE = Text("it covers", "входят в его область применения")
_IN_THIS_RANGE = Text("have {ranges}", "лежат в пределах {ranges}")
_TO_TEST = Text("{seen}. If that is meant, test it as that: {steps}", "{seen}. Если так и задумано, {steps}")
_SWITCH = Text(
    "{seen}, so check which product the calculator is set to",
    "{seen}, поэтому проверьте, какой продукт выбран в программе",
)
_WRITE = Text("write {lines}", "напишите {lines}")
_WRITE_IN_MANIFEST = Text("in the manifest write {lines}", "напишите в манифесте {lines}")
_DESCRIBE = Text("in the program's description give {lines}", "укажите в описании программы {lines}")
_RENAME_FUNCTION = Text("rename the function {old} to {new}", "переименуйте функцию {old} в {new}")
_RENAME_ENTRY = Text("rename the manifest's entry {old} to {new}", "переименуйте в манифесте операцию {old} в {new}")
_ANSWER_AS = Text("answer {new} as {old} is answered now", "отвечайте на {new} так, как сейчас на {old}")
_NAME_IN_LOG = Text(
    'name {new} for the results, in the column "op" or with --column {op}=COLUMN',
    "укажите для результатов операцию {new} в столбце «op» или параметром --column {op}=СТОЛБЕЦ",
)
_IN_COLUMN = Text(
    '{run}, and write that id in the column "standard" if there is one',
    "{run} и впишите это обозначение в столбец «standard», если он есть",
)
_RUN = Text("run with {flags}", "запустите проверку с {flags}")
_NEW_SHEET = Text("fill in a new sheet from {command}", "заполните новый бланк, созданный командой {command}")
_AND = Text(" and ", " и ")


def _document(found: Agreement) -> str:
    return STANDARDS[found.operation.standard].family or found.operation.standard


@dataclass(frozen=True)
class Retest:
    found: Agreement
    others: Sequence[Agreement]
    """All of the run's, since one declaration has to serve the operations that follow the same document."""
    header: Header | None

    def follows(self) -> Follows:
        operation = self.found.operation
        return Follows(
            standard=operation.standard,
            op=operation.name,
            inputs=dict(self.found.inputs),
            resolution=self.found.resolution,
            ranges=dict(self.found.ranges),
            lines=self._lines,
            flags=self._flags,
            command=self._command,
        )

    def agreed(self, again: bool = False) -> Text:
        """What the answers agree with; `again` after a sentence that has spoken of them."""
        found, standard = self.found, STANDARDS[self.found.operation.standard]
        title = _RECONSTRUCTED.format(title=standard.title) if standard.reconstructed else standard.title
        what = _CALCULATION if found.is_same_operation else _OPERATION
        ranges = _AND.join(
            Text.verbatim("{low} ≤ {name} ≤ {high}").format(low=low, name=name, high=high)
            for name, (low, high) in found.ranges.items()
        )
        scope = _IN_THIS_RANGE.format(ranges=ranges) if found.ranges else _IN_ITS_RANGE
        return _AGREE.format(
            answers=_THEY if again else _ANSWERS,
            what=what.format(op=found.operation.name, name=found.operation.short_name, title=title),
            rounded=_ROUNDED.format(step=step_text(found.resolution, self._unit_of(found))) if found.resolution else "",
            covered=_COVERED.format(cases=found.cases, of=found.of, scope=scope) if found.cases < found.of else "",
        )

    def advice(self, seen: Text) -> Text:
        """The way to test it is a sentence of its own, and the last."""
        own, other = (liquid_of(each.standard).name for each in (self.found.asked, self.found.operation))
        seen = seen if own == other else _SWITCH.format(seen=seen)
        steps = Text(", then ", ", затем ").join(self._steps())
        return _TO_TEST.format(seen=seen, steps=steps) if steps.en else seen

    @cached_property
    def _kind(self) -> str:
        if self.header is None:
            return ""
        if self.header.adapter == "sheet":
            return "sheet" if self.header.conditions.level == "sheet" else "table"
        return self.header.adapter if self.header.adapter in ("python", "command", "object") else "manifest"

    @cached_property
    def _alike(self) -> list[Agreement]:
        """Those that follow the same document, each in its own class of product."""
        return [each for each in self.others if _document(each) == _document(self.found)]

    def _unit_of(self, found: Agreement) -> Conversion | None:
        return result_unit(found.asked, self.header.description.conversions) if self.header and found.is_alike else None

    @cached_property
    def _resolutions(self) -> dict[str, float]:
        """By operation. A manifest has them in the calculator's numbers, and a flag in the standard's."""
        return {
            each.operation.name: own_step(each.resolution, unit) if unit and self._in_own_numbers else each.resolution
            for each in self._alike
            if each.resolution
            for unit in [self._unit_of(each)]
        }

    @cached_property
    def _in_own_numbers(self) -> bool:
        return self._kind == "manifest" and any(each.resolution and self._unit_of(each) for each in self._alike)

    @cached_property
    def _supports(self) -> dict[str, list[str]]:
        """What it should declare. A standard gives way to the one that is followed, if that has all its operations."""
        assert self.header
        renamed = {each.asked.name: each.operation.name for each in (*self._alike, self.found)}
        left = {each.asked.standard: each.operation.standard for each in (*self._alike, self.found)}
        supports: dict[str, list[str]] = {}
        for standard, declared in self.header.description.supports.items():
            names, target = [renamed.get(name, name) for name in declared], left.get(standard, standard)
            carried = [name for name in names if name in operations_of(target)]
            if standard in left:
                supports[target] = list(dict.fromkeys([*supports.get(target, ()), *carried]))
            if standard not in left or carried != names:
                kept = (name for name in (*supports.get(standard, ()), *names) if name in operations_of(standard))
                supports[standard] = list(dict.fromkeys(kept))
        return {standard: names for standard, names in supports.items() if names}

    @cached_property
    def _ranges(self) -> dict[str, tuple[float, float]]:
        assert self.header
        narrowed = {name: limits for each in (*self._alike, self.found) for name, limits in each.ranges.items()}
        return self.header.description.ranges | narrowed

    @cached_property
    def _is_declared(self) -> bool:
        """A flag is then enough."""
        operation = self.found.operation
        return bool(self.header and operation.name in self.header.description.supports.get(operation.standard, ()))

    @cached_property
    def _lines(self) -> list[str]:
        found = self.found
        if self.header is None or self._kind in ("sheet", "table"):
            return []
        lines = []
        is_new = not (self._is_declared and found.is_same_operation)
        has_new_standards = is_new and self._supports.keys() != self.header.description.supports.keys()
        ranges = {name: [int(x) if x == int(x) else x for x in limits] for name, limits in self._ranges.items()}
        if self._kind == "python":
            names = dict.fromkeys(name for names in self._supports.values() for name in names)
            lines += [f"STANDARDS = {json.dumps([*self._supports])}"] * has_new_standards
            lines += [f"OPERATIONS = {json.dumps([*names])}"] * (not found.is_same_operation)
            return lines + [f"RANGES = {json.dumps(ranges)}"] * bool(found.ranges)
        if self._kind == "manifest":
            lines += [f"standards: [{', '.join(self._supports)}]"] * has_new_standards
            own = ", ".join(
                f"{name}: [{self._in_own_unit(name, limits)}]"
                for name, limits in self._ranges.items()
                if "." not in name
            )
            steps = ", ".join(f"{name}: {number(step)}" for name, step in self._resolutions.items())
            lines += [f"resolution: {{{steps}}}"] * self._in_own_numbers
            return lines + [f"ranges: {{{own}}}"] * bool(found.ranges)
        lines += [f'"supports": {json.dumps(self._supports)}'] * is_new
        return lines + [f'"ranges": {json.dumps(ranges)}'] * bool(found.ranges)

    def _in_own_unit(self, name: str, limits: tuple[float, float]) -> str:
        """A manifest's ranges are in the calculator's numbers."""
        assert self.header
        unit = next((each for each in self.header.description.conversions if each.name in (name, f"{name}1")), None)
        ends = own_numbers(np.array(limits), unit).tolist() if unit else limits
        return ", ".join(number(float(f"{end:.7g}")) for end in sorted(ends))

    @cached_property
    def _flags(self) -> list[str]:
        if self.header is None or self._kind == "sheet":
            return []
        found, conditions, flags = self.found, self.header.conditions, []
        followed = {each.operation.standard for each in (*self._alike, found)}
        is_alone = self._kind != "table" and self._lines and followed >= {*self._supports} and not conditions.standards
        if not found.is_same_standard and not is_alone:
            flags += ["--standard", found.operation.standard]
        if conditions.ops and not found.is_same_operation:
            flags += ["--op", found.operation.name]
        for name, step in () if self._in_own_numbers else self._resolutions.items():
            flags += ["--resolution", f"{name}={number(step)}"]
        return flags

    @cached_property
    def _command(self) -> list[str]:
        if self.header is None or self._kind != "sheet":
            return []
        words = ["oilcert", "sheet", "--standard", self.found.operation.standard]
        for name, each in {each.operation.name: each for each in self._alike}.items():
            step = each.resolution or (each.is_same_operation and self.header.description.resolution.get(name))
            words += ["--op", name, *(["--resolution", f"{name}={number(step)}"] if step else [])]
        for name, (low, high) in self._ranges.items():
            words += ["--range", f"{name}={number(low)}..{number(high)}"]
        return [*words, "--out", f"{self.found.operation.standard}.xlsx"]

    def _steps(self) -> Iterator[Text]:
        found, kind = self.found, self._kind
        if self._command:
            yield _NEW_SHEET.format(command=" ".join(self._command))
        elif kind and not found.is_same_operation:
            wording = {"python": _RENAME_FUNCTION, "manifest": _RENAME_ENTRY, "table": _NAME_IN_LOG}.get(
                kind, _ANSWER_AS
            )
            old, new = (f"{each.name}({', '.join(each.input_names)})" for each in (found.asked, found.operation))
            yield wording.format(old=old, new=new, op=found.operation.name)
        if self._lines:
            wording = {"python": _WRITE, "manifest": _WRITE_IN_MANIFEST}.get(kind, _DESCRIBE)
            yield wording.format(lines=_AND.join(map(Text.verbatim, self._lines)))
        if self._flags and self.header:
            run = _RUN.format(flags=" ".join(self._flags))
            names_its_own = kind == "table" and not found.is_same_standard and not self.header.conditions.standards
            yield _IN_COLUMN.format(run=run) if names_its_own else run
