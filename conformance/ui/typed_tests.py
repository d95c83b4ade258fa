"""The cases and the saved answers of a calculator that is read by eye."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import msgspec
from filelock import FileLock

from conformance.adapters.sheets.keyboard import REFUSED, KeyboardTest, Question, keyboard_test
from conformance.errors import OilcertError
from conformance.reports.digits import with_unit
from conformance.standards import Operation, find_operation
from conformance.text import Text
from conformance.ui.store import Run, Typing, keep
from conformance.ui.words import unit_name

_TELLING = 5
"""So many different answers all end in a zero by chance once in 100,000 times."""
_FINER = Text(
    "These answers are not multiples of the display's last digit, {step}: cases {cases}. Look for a slip of the hand.",
    "Показания не кратны заявленной дискретности {step} в точках: {cases}. Проверьте, нет ли описки.",
)
_COARSER = Text(
    "Every answer ({op}) has fewer digits than the declared {step}. Type all that the display shows. If it shows no "
    "more, correct step 1 and start again: otherwise a right device can fail.",
    "Во всех показаниях ({op}) меньше разрядов, чем при заявленной дискретности {step}. Вводите все цифры с дисплея. "
    "Если их не больше, исправьте шаг 1 и начните заново: иначе исправный прибор может не пройти проверку.",
)


class Answer(NamedTuple):
    question: Question
    value: float | None
    """In the device's unit. None for a refusal."""

    @property
    def row(self) -> int:
        """As a protocol names it: the sheet's first row holds the headings."""
        return self.question.number + 1

    @property
    def figure(self) -> Text:
        return Text(REFUSED, "ошибка") if self.value is None else Text.verbatim("{x}").format(x=self.value)

    @property
    def reading(self) -> Text:
        return self.figure if self.value is None else with_unit(self.figure, unit_name(self.question.result_unit))


def planned(typing: Typing) -> KeyboardTest:
    return _planned(msgspec.json.encode(typing))


@lru_cache(maxsize=8)
def _planned(encoded: bytes) -> KeyboardTest:
    typing = msgspec.json.decode(encoded, type=Typing)
    operations = [find_operation(*name.split("/")) for name in typing.operations]
    return keyboard_test(operations, typing.count, typing.seed, typing.fresh_seed, typing.device)


def record(run: Run, test: KeyboardTest, answers: dict[int, str]) -> None:
    """Add to what the sheet holds. When this returns, the answers are on the disk."""
    with FileLock(run.folder / ".typing"):
        merged = (test.saved(run.target) if run.target.exists() else {}) | answers
        keep(run.target, lambda fresh: test.save(merged, fresh))


def answered(run: Run, test: KeyboardTest) -> dict[int, Answer]:
    """By the case's number."""
    return {
        place: Answer(test.questions[place - 1], None if typed == REFUSED else float(typed))
        for place, typed in test.saved(run.target).items()
    }


def by_row(run: Run) -> dict[int, Answer]:
    """Empty for a live run. A verdict stands on its evidence, so it is shown even if the sheet is gone."""
    with suppress(OilcertError):
        if run.order.typing:
            return {answer.row: answer for answer in answered(run, planned(run.order.typing)).values()}
    return {}


def misfits(test: KeyboardTest, answers: dict[int, Answer]) -> Iterator[Text]:
    """Where the digits that were typed are not those that were declared. It uses no expected value."""
    own: dict[Operation, dict[int, Fraction]] = defaultdict(dict)
    for place, answer in answers.items():
        if answer.value is not None:
            own[answer.question.operation][place] = Fraction(repr(answer.value))
    for operation, values in own.items():
        if not (step := test.device.resolution.get(operation.name)):
            continue
        counts = {place: value / Fraction(repr(step)) for place, value in values.items()}
        if uneven := [str(place) for place, count in counts.items() if count % 1]:
            yield _FINER.format(step=step, cases=", ".join(uneven))
        elif len(set(counts.values())) >= _TELLING and not any(count % 10 for count in counts.values()):
            yield _COARSER.format(op=operation.short_name, step=step)
