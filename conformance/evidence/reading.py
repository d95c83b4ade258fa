"""Read a stored record back, trusting nothing in it."""

from collections.abc import Iterator
from itertools import groupby, zip_longest
from pathlib import Path
from typing import TypeVar

import msgspec
import numpy as np

from conformance.data.answers import Block, Status
from conformance.data.description import check_description
from conformance.data.record import RULES_VERSION, Header, Record
from conformance.errors import OilcertError, json_reason, system_reason
from conformance.evidence.store import (
    ANSWERS_FILE,
    ANSWERS_FORMAT,
    FAILURES,
    PLAN_FILE,
    PLAN_FORMAT,
    AnswersHeader,
    AnswersLine,
    PlanHeader,
    PlanLine,
)
from conformance.files.decoding import MEBIBYTE
from conformance.files.versioned import check_format
from conformance.standards import Columns, Operation, find_operation
from conformance.text import Text

MAX_FILE_BYTES = 2048 * MEBIBYTE
MAX_LINE_BYTES = 32 * MEBIBYTE

T = TypeVar("T")


def read_record(folder: Path) -> Record:
    """The record in a run's folder. An error names the file and line at which the two files stop fitting."""
    plan_lines, answer_lines = _lines(folder / PLAN_FILE), _lines(folder / ANSWERS_FILE)
    header = _header(*next(plan_lines, (_place(folder / PLAN_FILE, 1), b"")), PlanHeader, PLAN_FORMAT).run
    _header(*next(answer_lines, (_place(folder / ANSWERS_FILE, 1), b"")), AnswersHeader, ANSWERS_FORMAT)
    _check_header(header, str(folder / PLAN_FILE))
    pieces = (_piece(asked, answered) for asked, answered in zip_longest(plan_lines, answer_lines))
    blocks = [Block.joined([block for _, block in group]) for _, group in groupby(pieces, key=lambda piece: piece[0])]
    return Record(header, blocks)


def _place(path: Path, line: int) -> Text:
    return Text("{path}, line {line}", "{path}, строка {line}").format(path=path, line=line)


def _lines(path: Path) -> Iterator[tuple[Text, bytes]]:
    try:
        if path.stat().st_size > MAX_FILE_BYTES or not path.is_file():
            raise OilcertError(
                Text(
                    "{path} is not a file of at most {limit} MiB.",
                    "{path} не является файлом размером не более {limit} МиБ.",
                ).format(path=path, limit=MAX_FILE_BYTES // MEBIBYTE)
            )
        with path.open("rb") as stream:
            for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE_BYTES), b""), start=1):
                if len(line) == MAX_LINE_BYTES:
                    raise OilcertError(
                        Text(
                            "{path}, line {number}: longer than {limit} MiB.",
                            "{path}, строка {number}: длина больше {limit} МиБ.",
                        ).format(path=path, number=number, limit=MAX_LINE_BYTES // MEBIBYTE)
                    )
                if line.strip():
                    yield _place(path, number), line
    except OSError as error:
        raise OilcertError(
            Text("Cannot read {path}: {reason}.", "Не удаётся прочитать {path}: {reason}.").format(
                path=path, reason=system_reason(error)
            )
        ) from error


def _decode(place: Text, line: bytes, schema: type[T]) -> T:
    try:
        return msgspec.json.decode(line, type=schema)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise OilcertError(Text.verbatim("{place}: {error}.").format(place=place, error=json_reason(error))) from error


def _header(place: Text, line: bytes, schema: type[T], current: int) -> T:
    check_format(_decode(place, line, AnswersHeader).format, current, place)
    return _decode(place, line, schema)


def _check_header(header: Header, place: str) -> None:
    check_description(header.description, place)
    if not 1 <= header.suite.rules_version <= RULES_VERSION:
        raise OilcertError(
            Text(
                "{place}: the run was judged by rules of version {n}, which this release lacks. Upgrade oilcert.",
                "{place}: прогон оценён по правилам версии {n}, которых в этом выпуске нет. Обновите oilcert.",
            ).format(place=place, n=header.suite.rules_version)
        )
    if not all(0 < tolerance <= 100 for tolerance in header.conditions.tolerances.values()):
        raise OilcertError(
            Text(
                "{place}: a tolerance is not above 0 and at most 100.",
                "{place}: допуск должен быть больше 0 и не больше 100.",
            ).format(place=place)
        )


def _piece(asked: tuple[Text, bytes] | None, answered: tuple[Text, bytes] | None) -> tuple[tuple[int, str], Block]:
    if answered is None:
        assert asked
        raise OilcertError(
            Text("{place}: these cases have no answers.", "{place}: для этих точек нет ответов.").format(place=asked[0])
        )
    if asked is None:
        raise OilcertError(
            Text("{place}: these answers have no cases.", "{place}: для этих ответов нет точек.").format(
                place=answered[0]
            )
        )
    plan, answers = _decode(*asked, PlanLine), _decode(*answered, AnswersLine)
    try:
        operation = find_operation(plan.standard, plan.op)
    except OilcertError as error:
        raise OilcertError(Text.verbatim("{place}: {error}").format(place=asked[0], error=error)) from error
    size = max(map(len, plan.inputs.values()), default=0)
    if answers.block != plan.block or len(answers.values) != size:
        raise OilcertError(
            Text(
                "{place}: {n:,} answers for block {answered}, but the plan has {size:,} cases of block {planned} "
                "({id}) there.",
                "{place}: ответов для блока {answered}: {n:,}, а в плане на этом месте точек блока {planned} "
                "({id}): {size:,}.",
            ).format(
                place=answered[0],
                n=len(answers.values),
                answered=answers.block,
                size=size,
                planned=plan.block,
                id=operation.id,
            )
        )
    block = Block.unanswered(operation, _columns(plan.inputs, operation, size, asked[0]), plan.stage)
    block.values[:] = np.array(answers.values, dtype=np.float64)
    block.status[~np.isnan(block.values)] = Status.ANSWERED
    for name, places in answers.failures.items():
        if not all(0 <= place < size for place in places):
            raise OilcertError(
                Text(
                    "{place}: a failure is listed for a case that does not exist.",
                    "{place}: отказ указан для несуществующей точки.",
                ).format(place=answered[0])
            )
        block.status[places], block.values[places] = FAILURES[name], np.nan
    block.label, block.messages = plan.label, answers.messages
    if answers.held is not None:
        block.held = _columns(answers.held, operation, size, answered[0])
    if plan.rows is not None:
        limit = len(operation.inputs) if plan.stage == "probe" else 2**31
        if len(plan.rows) != size or not all(0 <= row < limit for row in plan.rows):
            raise OilcertError(
                Text('{place}: "rows" does not fit the cases.', "{place}: «rows» не соответствует точкам.").format(
                    place=asked[0]
                )
            )
        block.rows = np.array(plan.rows, dtype=np.intp)
    return (plan.block, operation.id), block


def _columns(lists: dict[str, list[float | None]], operation: Operation, size: int, place: Text) -> Columns:
    if set(lists) != set(operation.input_names) or any(len(column) != size for column in lists.values()):
        raise OilcertError(
            Text(
                "{place}: {id} needs columns of one length for {names}.",
                "{place}: для {id} нужны столбцы одной длины: {names}.",
            ).format(place=place, id=operation.id, names=", ".join(operation.input_names))
        )
    return {name: np.array(lists[name], dtype=np.float64) for name in operation.input_names}
