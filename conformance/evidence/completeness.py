"""Whether a record holds the whole plan that its level, seed and scope call for, and an answer to each case."""

from collections.abc import Iterator

import numpy as np

from conformance.data.answers import Block
from conformance.data.record import Record
from conformance.errors import OilcertError
from conformance.plan import PLAN_VERSIONS, planned_cases
from conformance.runner.run import chosen_operations
from conformance.standards import Columns, Operation, concatenate, length
from conformance.text import Text

# Far above the last bits in which platforms differ, and far below anything that changes a case.
_SAME_INPUT = 1e-7
_HELD_WITHIN = 0.05
"""The share of its range by which a register may move an input."""


def plan_problems(record: Record) -> Iterator[Text]:
    header, conditions = record.header, record.header.conditions
    if header.suite.plan_version not in PLAN_VERSIONS:
        yield Text(
            "The plan has version {plan_version}, which this release cannot make. Upgrade oilcert.",
            "План имеет версию {plan_version}, которую этот выпуск построить не может. Обновите oilcert.",
        ).format(plan_version=header.suite.plan_version)
        return
    try:
        operations = chosen_operations(header.description, conditions.standards, conditions.ops)
    except OilcertError as error:
        yield error.text
        return
    for stray in dict.fromkeys(block.operation.id for block in record.blocks if block.operation not in operations):
        yield Text(
            "{stray} has cases, but is outside the recorded scope.",
            "Для {stray} есть точки, но эта операция не входит в записанную область проверки.",
        ).format(stray=stray)
    for operation in operations:
        blocks = [block for block in record.blocks if block.operation == operation and block.stage == "plan"]
        if not blocks:
            # A run that was stopped while it planned has no verdict to protect.
            if header.stop is None:
                yield Text(
                    "{id} is in the recorded scope, but the plan has no case for it.",
                    "Операция {id} входит в записанную область проверки, но в плане для неё нет точек.",
                ).format(id=operation.id)
            continue
        yield from _moved_inputs(operation, blocks)
        stored = concatenate([block.planned for block in blocks])
        if conditions.level not in ("sheet", "spot-check"):
            yield from _differences(operation, stored, planned_cases(operation, header))


def _differences(operation: Operation, stored: Columns, due: Columns) -> Iterator[Text]:
    if length(stored) != length(due):
        yield (
            Text(
                "{id}: the plan holds {stored:,} cases, but its level, seed and scope call for {due:,}.",
                "{id}: точек в плане {stored:,}, а по его объёму, начальному числу и области должно быть {due:,}.",
            ).format(id=operation.id, stored=length(stored), due=length(due))
        )
        return
    same = np.all([np.isclose(stored[name], due[name], _SAME_INPUT, _SAME_INPUT) for name in due], axis=0)
    if not same.all():
        first = int(same.argmin())
        yield (
            Text(
                "{id}: {n:,} planned cases are not those of the recorded level and seed. Case {place} is "
                "{stored}, and should be {due}.",
                "{id}: точек плана, не отвечающих записанным объёму и начальному числу: {n:,}. Точка {place} — "
                "{stored}, а должна быть {due}.",
            ).format(
                id=operation.id,
                n=int((~same).sum()),
                place=first + 1,
                stored=operation.row(stored, first),
                due=operation.row(due, first),
            )
        )


def _moved_inputs(operation: Operation, blocks: list[Block]) -> Iterator[Text]:
    for block in blocks:
        for item in operation.inputs:
            moved = np.abs(block.inputs[item.name] - block.planned[item.name])
            if block.held is not None and not (moved <= _HELD_WITHIN * (item.high - item.low)).all():
                yield Text(
                    "{id}: values of {name} that the calculator held are far from the planned ones.",
                    "{id}: значения {name}, принятые программой, далеки от заданных планом.",
                ).format(id=operation.id, name=item.name)
