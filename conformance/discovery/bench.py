"""Calls to a calculator through its ordinary adapter, set up by a manifest that exists only in memory."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from conformance.adapters.base import Adapter, Batch, Target, adapter_at_work
from conformance.adapters.candidates import Looking
from conformance.adapters.registry import resolve
from conformance.data.answers import Block, Status, text_of
from conformance.data.description import Description
from conformance.discovery.shapes import Shape
from conformance.discovery.source import Source
from conformance.discovery.statements import Statement
from conformance.discovery.wiring import Setting, Wired, Wiring
from conformance.discovery.writing import manifest_text
from conformance.errors import OilcertError
from conformance.files.yaml_tree import parse_yaml
from conformance.standards import OPERATIONS, Columns, Floats, Operation
from conformance.text import Text

# Numbers in the wrong places can keep an iteration from ending, and each restart takes time.
_MOST_BREAKDOWNS = 8
_PATIENCE = 0.2
"""The share of the time-out that is waited once the calculator has answered."""

Settings = tuple[tuple[str, Setting], ...]


@contextmanager
def opened(source: Source, wiring: Wiring) -> Iterator[tuple[Adapter, Description]]:
    looking = source.looking
    _end_if_stopped(looking)
    # The folder may not exist yet, and a path cannot lead through one that does not.
    path = _manifest_path(looking)
    made = [folder for folder in (path.parent, *path.parent.parents) if not folder.exists()]
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        target = Target(
            name=str(path),
            manifest=parse_yaml(manifest_text(source, wiring), path),
            timeout=looking.timeout,
            macro_consent=looking.macro_consent,
        )
        with adapter_at_work():
            adapter = resolve(target)[1]()
        with closing(adapter):
            with adapter_at_work():
                description = adapter.describe()
            yield adapter, description
    except OilcertError as error:
        raise OilcertError(_without_place(error.text, looking)) from error
    finally:
        for folder in made:
            if folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()


def _end_if_stopped(looking: Looking) -> None:
    if looking.cancel.is_set():
        raise KeyboardInterrupt


def _manifest_path(looking: Looking) -> Path:
    return looking.folder.resolve() / "trial.yaml"


def _without_place(said: Text, looking: Looking) -> Text:
    """The user never sees this manifest, so its lines mean nothing."""
    place = re.compile(rf"{re.escape(str(_manifest_path(looking)))}, \w+ \d+: ")
    return Text(place.sub("", said.en), place.sub("", said.ru))


def ask(adapter: Adapter, block: Block, looking: Looking, breakdowns: int = 1, patience: float = 1) -> None:
    """Go on after a crash or a hang, so many times. `patience` is the share of the time-out that is waited."""
    start = 0
    while start < len(block) and block.breakdowns.sum() < breakdowns:
        with adapter_at_work():
            adapter.ask(Batch(block, slice(start, len(block)), looking.timeout * patience, looking.cancel))
        _end_if_stopped(looking)
        broken = np.flatnonzero(block.breakdowns[start:])
        start = start + int(broken[-1]) + 1 if len(broken) else len(block)


@dataclass(frozen=True)
class _Line:
    """An operation with no units, which carries any numbers to the slots."""

    adapter: Adapter
    operation: Operation
    wired: Wired


class Bench:
    """One output of one candidate. No call is made twice."""

    def __init__(self, source: Source, statement: Statement) -> None:
        self.complaint: Text | None = None
        """The first reason for which a call gave no number."""
        self._source, self._statement = source, statement
        self._stack = ExitStack()
        self._lines: dict[object, _Line | None] = {}
        self._answers: dict[object, float] = {}
        self._breakdowns = 0
        self._has_answered = False

    def close(self) -> None:
        self._stack.close()

    @property
    def has_given_up(self) -> bool:
        return self._breakdowns >= _MOST_BREAKDOWNS

    def renew_patience(self) -> None:
        self._breakdowns = 0

    def call(self, shape: Shape, settings: Settings, others: Sequence[Settings], rows: Mapping[str, Floats]) -> Floats:
        """`rows` has the calculator's numbers by slot's key. `others` are settings that will be wanted too."""
        keys = tuple(sorted(rows))
        whole = tuple(
            shape.slots[item.name].slot.key
            for item in shape.operation.inputs
            if item.choices and item.name in shape.slots
        )
        calls = [(keys, settings, row) for row in zip(*(rows[key].tolist() for key in keys), strict=True)]
        new = list(dict.fromkeys(call for call in calls if call not in self._answers))
        if new and self._breakdowns < _MOST_BREAKDOWNS:
            if (keys, whole, settings) not in self._lines:
                waiting = [each for each in others if each != settings and (keys, whole, each) not in self._lines]
                opened_lines = self._open(shape, [settings, *waiting])
                self._lines |= {(keys, whole, each): line for each, line in opened_lines.items()}
            if line := self._lines[keys, whole, settings]:
                columns = dict(zip(keys, np.array([row for _, _, row in new]).T, strict=True))
                self._answers |= {
                    call: value for call, value in zip(new, self._ask(line, columns), strict=True) if value is not None
                }
        return np.array([self._answers.get(call, np.nan) for call in calls])

    def _open(self, shape: Shape, settings: list[Settings]) -> dict[Settings, _Line | None]:
        """Each standard that has the operation carries one of the settings, so that one start serves several."""
        editions = [operation for operation in OPERATIONS if operation.name == shape.operation.name]
        alike = [each for each in settings if dict(each).keys() == dict(settings[0]).keys()]
        carried = dict(zip(alike, editions, strict=False))
        wired = Wired(
            op=shape.operation.name,
            standards=[operation.standard for operation in carried.values()],
            candidate=self._statement.candidate.key,
            result=self._statement.output.key,
            inputs={name: stated.slot.key for name, stated in shape.slots.items()},
            fixed=shape.fixed,
            constants={
                key: {operation.standard: dict(each)[key] for each, operation in carried.items()}
                for key, _ in settings[0]
            },
        )
        self._source.announce_calls()
        try:
            adapter, _ = self._stack.enter_context(opened(self._source, Wiring(operations=[wired])))
        except OilcertError as error:
            self.complaint = self.complaint or error.text
            return self._open(shape, settings[:1]) if len(carried) > 1 else {settings[0]: None}
        return {each: _Line(adapter, operation, wired) for each, operation in carried.items()}

    def _ask(self, line: _Line, columns: Columns) -> list[float | None]:
        """None for a call that was not made."""
        size = len(next(iter(columns.values())))
        inputs = {name: np.ascontiguousarray(columns[key]) for name, key in line.wired.inputs.items()}
        inputs |= {name: np.full(size, value) for name, value in line.wired.fixed.items()}
        block = Block.unanswered(line.operation, {name: inputs[name] for name in line.operation.input_names})
        patience = _PATIENCE if self._has_answered or self._breakdowns else 1
        try:
            ask(line.adapter, block, self._source.looking, _MOST_BREAKDOWNS - self._breakdowns, patience)
        except OilcertError as error:
            self.complaint = self.complaint or _without_place(error.text, self._source.looking)
            self._breakdowns = _MOST_BREAKDOWNS
        self._breakdowns += int(block.breakdowns.sum())
        self._has_answered |= bool((block.status == Status.ANSWERED).any())
        if block.messages and not self.complaint:
            self.complaint = text_of(block.messages[min(block.messages)])
        made = (block.status != Status.UNANSWERED).tolist()
        return [value if was_made else None for value, was_made in zip(block.values.tolist(), made, strict=True)]
