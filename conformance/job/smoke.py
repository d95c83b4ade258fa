"""`--smoke`: one case an operation, with the exchange in view. It shows wiring mistakes, and gives no verdict."""

from collections.abc import Callable, Iterator

import numpy as np

from conformance.adapters.base import Adapter
from conformance.data.answers import Status
from conformance.data.checks import Case, Check
from conformance.data.record import Conditions
from conformance.errors import OilcertError
from conformance.job.job import FrontEnd, Job, one_copy
from conformance.judge.cases import Rules, judge_blocks
from conformance.judge.checks import summarise
from conformance.plan import plan_cases
from conformance.plan.domain import Domain
from conformance.plan.grid import Grids, input_grids
from conformance.reports import digits
from conformance.reports.findings import WITHOUT_NUMBER, quoted_message
from conformance.runner.asker import Asker
from conformance.runner.run import chosen_operations
from conformance.standards import Columns, concatenate, length, take
from conformance.text import Text

EXIT_WIRING_MISTAKE = 1
EXIT_NO_VERDICT = 3

# Of each input's range. No two inputs come out equal, and none is zero or a base temperature, so a swap or a wrong
# unit shows.
_SHARES = np.array([[0.583, 0.412, 0.23, 0.77, 0.64, 0.31]])
_LINES_SHOWN = 20

_HEADING = Text("Smoke test of {name}: one case an operation.", "Пробный обмен с {name}: по одной точке на операцию.")
_ANSWER = Text(
    "answer {value}, reference {expected}: {remark}", "результат {value}, опорное значение {expected}: {remark}"
)
_AGREES = Text("agrees", "совпадает")
_DIFFERS = Text("DIFFERS by {error}", "РАСХОЖДЕНИЕ {error}")
_NO_NUMBER = Text("NO NUMBER ({what}), reference {expected}", "НЕТ ЧИСЛА ({what}), опорное значение {expected}")
_NO_CASE = Text(
    "NO CASE lies inside both the standard's and the declared range",
    "НЕТ ТОЧКИ, лежащей и в диапазоне стандарта, и в заявленном",
)
_WIRED = Text("Every answer agrees with the reference.", "Все результаты совпадают с опорными значениями.")
_MISWIRED = Text(
    "Answers that are missing or differ: {n} of {all}. Check the names, order and units of the inputs and the result.",
    "Результатов, которые не получены или расходятся: {n} из {all}. "
    "Проверьте имена, порядок и единицы входных величин и результата.",
)
_NO_VERDICT = Text(
    "This is no verdict, and nothing was saved. Run without --smoke for one.",
    "Это не заключение, и ничего не сохранено. Для заключения запустите проверку без --smoke.",
)


def smoke(job: Job, front_end: FrontEnd, show: Callable[[Text], None]) -> int:
    """Shows each exchange as it happens. Returns the exit status, which is never 0: nothing has been proved."""
    options = job.options
    conditions = Conditions(errata=options.errata, tolerances=options.tolerances)
    with one_copy(job, front_end) as (name, adapter, description):
        if adapter.recorded():
            raise OilcertError(
                Text(
                    "--smoke asks a calculator, and {name} holds finished answers. Leave it out.",
                    "--smoke опрашивает программу, а {name} содержит готовые результаты. Уберите этот параметр.",
                ).format(name=name)
            )
        operations = chosen_operations(description, options.standards, options.ops)
        show(_HEADING.format(name=f"{description.name or name} {description.version}".strip()))
        wrong = sum(
            not _exchange(
                adapter,
                Rules.of(operation, conditions, description),
                input_grids(operation, description),
                options.timeout,
                show,
            )
            for operation in operations
        )
    show(Text.verbatim(""))
    show(_MISWIRED.format(n=wrong, all=len(operations)) if wrong else _WIRED)
    show(_NO_VERDICT)
    return EXIT_WIRING_MISTAKE if wrong else EXIT_NO_VERDICT


def one_case(rules: Rules, grids: Grids | None = None) -> Columns:
    domain = Domain(rules.operation, rules.ranges, grids)
    planned = plan_cases(rules.operation, "quick", 0, rules.ranges, grids=grids, version=1)
    if not length(planned):
        return planned
    # Typing may take the case out of a narrow range; then a planned one serves.
    return take(concatenate([domain.legal(domain.typed(domain.from_unit(_SHARES))), planned]), slice(1))


def _exchange(adapter: Adapter, rules: Rules, grids: Grids, timeout: float, show: Callable[[Text], None]) -> bool:
    """Whether a number came, and could be right."""

    def show_indented(line: Text) -> None:
        show(Text.verbatim("  {line}").format(line=line))

    show(Text.verbatim(""))
    show(Text.verbatim("{id}: {meaning}").format(id=rules.operation.id, meaning=rules.operation.meaning))
    asker = Asker([adapter], timeout)
    transcript = asker.transcript = []
    block = asker.add(rules.operation, one_case(rules, grids))
    try:
        asker.ask(block)
    finally:
        # An unreadable reply ends the run, and is the very thing to see.
        for message in transcript[:_LINES_SHOWN]:
            show_indented(Text.verbatim(message))
    judged = judge_blocks(rules, [block])
    check = summarise(judged, [block])
    for line in _outcome(check, check.worst_cases[0]) if check.cases else [_NO_CASE]:
        show_indented(line)
    return bool(check.cases and not check.failed and judged.status[0] == Status.ANSWERED)


def _outcome(check: Check, case: Case) -> Iterator[Text]:
    yield digits.input_figures(check, case.inputs, further_decimals=3, units=True)
    expected, value = (digits.with_unit(figure, check.unit) for figure in digits.expected_and_value(check, case))
    if case.value is None:
        yield _NO_NUMBER.format(what=WITHOUT_NUMBER[case.status], expected=expected)
    else:
        error = digits.with_unit(digits.error_figure(check, case.error), check.error_unit)
        remark = _DIFFERS.format(error=error) if check.failed else _AGREES
        yield _ANSWER.format(value=value, expected=expected, remark=remark)
    yield from quoted_message(case, _LINES_SHOWN)
