"""The record as two files of JSON lines: `plan.jsonl` holds what was asked, `answers.jsonl` what came back.

After a header line, line N of both files is about the same cases: up to 10,000 of one block, as columns.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import msgspec
import numpy as np
from msgspec import Struct, field

from conformance.data.answers import Block, Message, Stage, Status
from conformance.data.record import Header, Record
from conformance.files.atomic import replacing
from conformance.standards import Columns, take

PLAN_FORMAT = 1
ANSWERS_FORMAT = 2
"""Format 1 stored every message as an English string, which still reads."""
PLAN_FILE, ANSWERS_FILE, RESULTS_FILE = "plan.jsonl", "answers.jsonl", "results.json"
CASES_PER_LINE = 10_000

Failure = Literal["error", "crash", "timeout"]


class PlanHeader(Struct):
    format: int
    run: Header


class AnswersHeader(Struct):
    format: int


class PlanLine(Struct, omit_defaults=True, kw_only=True):
    block: int
    standard: str
    op: str
    stage: Stage
    label: str = ""
    inputs: dict[str, list[float | None]]
    rows: list[int] | None = None


class AnswersLine(Struct, omit_defaults=True, kw_only=True):
    block: int
    values: list[float | None]
    """null where there is no number: unanswered, unless `failures` lists the place."""
    failures: dict[Failure, list[int]] = field(default_factory=dict)
    messages: dict[int, Message | str] = field(default_factory=dict)
    held: dict[str, list[float | None]] | None = None


FAILURES: dict[Failure, Status] = {"error": Status.ERROR, "crash": Status.CRASH, "timeout": Status.TIMEOUT}


def encode_plan_ahead(number: int, block: Block) -> None:
    """For a planned block, which needs no answers yet. `write_record` takes the lines."""
    block.ahead["plan lines", number] = list(_plan_lines(number, block))


def write_record(folder: Path, record: Record) -> None:
    encoder = msgspec.json.Encoder()
    with replacing(folder / PLAN_FILE) as plan, replacing(folder / ANSWERS_FILE) as answers:
        plan.write(encoder.encode_lines([PlanHeader(PLAN_FORMAT, record.header)]))
        answers.write(encoder.encode_lines([AnswersHeader(ANSWERS_FORMAT)]))
        for number, block in enumerate(record.blocks):
            plan.writelines(block.ahead.pop(("plan lines", number), None) or _plan_lines(number, block))
            answers.writelines(encoder.encode_lines([line]) for line in _answers_lines(number, block))


def _plan_lines(number: int, block: Block) -> Iterator[bytes]:
    for start in range(0, len(block) or 1, CASES_PER_LINE):
        rows = slice(start, start + CASES_PER_LINE)
        line = PlanLine(
            block=number,
            standard=block.operation.standard,
            op=block.operation.name,
            stage=block.stage,
            label=block.label,
            inputs=_listed(take(block.planned, rows)),
            rows=None if block.rows is None else block.rows[rows].tolist(),
        )
        yield msgspec.json.encode(line) + b"\n"


def _answers_lines(number: int, block: Block) -> Iterator[AnswersLine]:
    for start in range(0, len(block) or 1, CASES_PER_LINE):
        rows = slice(start, start + CASES_PER_LINE)
        failures = {name: np.flatnonzero(block.status[rows] == status).tolist() for name, status in FAILURES.items()}
        yield AnswersLine(
            block=number,
            values=block.values[rows].tolist(),
            failures={name: places for name, places in failures.items() if places},
            messages={index - start: text for index, text in block.messages.items() if start <= index < rows.stop},
            held=None if block.held is None else _listed(take(block.held, rows)),
        )


def _listed(columns: Columns) -> dict[str, Any]:
    return {name: column.tolist() for name, column in columns.items()}
