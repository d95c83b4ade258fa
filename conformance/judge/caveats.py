"""What stands beside the verdict: the choices that soften the test, and what keeps a run from conforming."""

from collections.abc import Iterable, Iterator

from conformance.data.checks import Check
from conformance.data.description import Note
from conformance.data.identity import Checksums
from conformance.data.record import Header
from conformance.data.results import Identity, PropertyResult
from conformance.standards import STANDARDS
from conformance.text import Text

_LIST = Text.verbatim("; ")
_RANGE = Text("{name} {low} to {high} {unit}", "{name} от {low} до {high} {unit}")

_LEVELS = {
    "quick": Text(
        "Quick level: a sample of the cases and of the printed values.",
        "Сокращённый объём проверки (quick): выборка точек и напечатанных значений.",
    ),
    "sheet": Text(
        "Answers were typed into a sheet of few cases; the calculator itself was not run.",
        "Результаты внесены вручную в бланк с малым числом точек; программа непосредственно не запускалась.",
    ),
    "spot-check": Text(
        "Spot check: the verdict covers the rows of this log and nothing else.",
        "Выборочная проверка: заключение относится только к строкам представленного журнала.",
    ),
}
_FIXED_SEED = Text(
    "Fixed seed {seed}: the cases can be known beforehand. An attestation uses --seed fresh.",
    "Начальное число генератора задано ({seed}): точки могут быть известны заранее. Для аттестации нужен --seed fresh.",
)
_ACCEPT = Text(
    "Answers that repeat a misprint of the standard pass (--errata accept); {n:,} did.",
    "Результаты, повторяющие опечатки стандарта, засчитываются (--errata accept); таких результатов: {n:,}.",
)
_NARROWED = Text("Narrowed ranges: {items}.", "Диапазоны сужены: {items}.")
_RESOLUTION = Text("Declared resolution of results: {items}.", "Заявлена дискретность результата: {items}.")
_INPUT_RESOLUTION = Text(
    "Limits widened for the declared resolution of inputs: {items}.",
    "Пределы расширены с учётом заявленной дискретности входных величин: {items}.",
)
_ONLY_MULTIPLES = Text(
    "Only multiples of the declared steps of inputs were asked: {items}. Nothing is shown about values between them.",
    "Задавались только значения, кратные заявленной дискретности входных величин: {items}. Промежуточные значения "
    "не проверялись.",
)
_CELLS = Text(
    "Table cells asked: {asked:,} of {total:,} ({share}\xa0%); a wrong one among the rest goes unseen.",
    "Проверено ячеек таблиц: {asked:,} из {total:,} ({share}\xa0%); ошибки в остальных не выявляются.",
)
_EXHAUSTIVE = Text(" The exhaustive level asks all.", " Все ячейки проверяются при полном объёме проверки.")
_NOT_MEASURED = Text(
    "The identity is only declared: no file of the software was measured.",
    "Идентификационные данные только заявлены: цифровые идентификаторы файлов ПО не вычислялись.",
)
_PARTLY_MEASURED = Text(
    "Not all the code that ran was measured. {items}.",
    "Контрольные суммы вычислены не для всего выполнявшегося кода. {items}.",
)
_GAP = Text.verbatim("{name}: {why}")
_TOLERANCE = Text(
    "Deviation from the standard: {op} is held to {own} {unit} in place of {usual}.",
    "Отступление от стандарта: для {op} установлен предел {own} {unit} вместо {usual}.",
)
_PRINTED_TABLE = Text(
    "Held to printed tables that disagree with the formulas: {ops}.",
    "Оценено по напечатанным таблицам, которые расходятся с формулами: {ops}.",
)
_LEFT_OUT = Text("Cases outside the range were left out: {n:,}.", "Точки вне диапазона не оценивались, всего: {n:,}.")
_LEFT_OPEN = Text(
    "Cases at which it is not known what the document asks for were left out: {n:,}.",
    "Точки, для которых неизвестно, какой расчёт предписывает документ, не оценивались, всего: {n:,}.",
)
_TRIVIAL = Text(
    "These results are right, but need no correction at the log's inputs, so they do not test one: {ops}.",
    "Эти результаты верны, но при исходных данных журнала не требуют поправок, поэтому расчёт поправок в них не "
    "проверен: {ops}.",
)
_RECONSTRUCTED = Text(
    "The text was not available, and the calculation is reconstructed from other sources: {titles}.",
    "Текст документа не был доступен, и расчёт восстановлен по другим источникам: {titles}.",
)
_EARLIER_PLAN = Text(
    "The cases are those of plan 1, which misses shortcuts that later plans catch.",
    "Точки взяты из плана версии 1, который не выявляет часть упрощений, выявляемых более поздними планами.",
)
_STOPS = {
    "interrupted": Text("The run was interrupted and is incomplete.", "Проверка прервана и не завершена."),
    "connection-lost": Text(
        "The run is incomplete: the connection was lost. {why}", "Проверка не завершена: потеряна связь. {why}"
    ),
    "unreadable": Text(
        "The run is incomplete: not all answers could be obtained. {why}",
        "Проверка не завершена: не все результаты удалось получить. {why}",
    ),
}
_UNANSWERED = Text("Cases without an answer: {n:,}.", "Точек без результата: {n:,}.")
_HIDDEN = Text(
    "Cases whose error rounding may hide, or may have caused: {n:,}.",
    "Точек, в которых округление не позволяет оценить погрешность: {n:,}.",
)
_NO_CASE = Text(
    "No case lies inside both the standard's and the declared range: {ops}.",
    "Нет ни одной точки, лежащей и в диапазоне стандарта, и в заявленном: {ops}.",
)
_UNPROVEN = {
    "no-calculation": Text(
        "Doing no calculation would have passed too, so these cases prove nothing: {ops}. Widen the ranges, or "
        "declare finer resolutions.",
        "Проверку прошла бы и программа, не выполняющая расчёта, поэтому эти точки ничего не доказывают: {ops}. "
        "Расширьте диапазоны или уточните дискретность.",
    ),
    "coarse-inputs": Text(
        "The declared step of an input is too coarse for its range, or coarser than the log records it: {ops}. "
        "Declare a finer step.",
        "Заявленная дискретность входной величины слишком груба для её диапазона или грубее, чем в записях журнала: "
        "{ops}. Укажите меньший шаг.",
    ),
    "mostly-left-out": Text(
        "Most rows were left out and not judged: {ops}.",
        "Большая часть строк не оценивалась: {ops}.",
    ),
}
_NOTHING = Text("There was no case to judge.", "Нет ни одной точки для оценки.")
_PROPERTY = Text("A property fails: {statement} ({ops}).", "Нарушено свойство: {statement} ({ops}).")
_CHANGED = Text("The file {name} changed during the run.", "Файл {name} изменился во время проверки.")
_OTHER_FILE = Text(
    "The checksum of {name} differs from the declared one.", "Контрольная сумма файла {name} не совпадает с заявленной."
)
_OTHER_NAME = Text(
    'The calculator gives its name as "{given}", but "{declared}" is declared.',
    "Программа сообщает наименование «{given}», заявлено «{declared}».",
)
_OTHER_VERSION = Text(
    'The calculator gives its version as "{given}", but "{declared}" is declared.',
    "Программа сообщает версию «{given}», заявлена «{declared}».",
)


def _listed(items: Iterable[Text]) -> Text:
    return _LIST.join(dict.fromkeys(items))


def _by_value(steps: dict[str, float]) -> Text:
    groups = {step: ", ".join(name for name in steps if steps[name] == step) for step in steps.values()}
    return _listed(Text.verbatim("{step} ({names})").format(step=step, names=names) for step, names in groups.items())


def caveats(
    header: Header, checks: list[Check], identity: Identity, accepted: int, trivial: list[str]
) -> Iterator[Note]:
    conditions, description = header.conditions, header.description
    if conditions.level in _LEVELS:
        yield Note(conditions.level, _LEVELS[conditions.level])
    if not conditions.fresh_seed and conditions.level != "spot-check":
        yield Note("fixed-seed", _FIXED_SEED.format(seed=conditions.seed))
    if conditions.errata == "accept":
        yield Note("errata-accept", _ACCEPT.format(n=accepted))
    if narrowed := list(_narrowed(checks)):
        yield Note("narrowed-ranges", _NARROWED.format(items=_listed(narrowed)))
    if rounded := {check.op: check.rounding.resolution for check in checks if check.rounding}:
        yield Note("resolution", _RESOLUTION.format(items=_by_value(rounded)))
    if description.input_resolution:
        form = _INPUT_RESOLUTION if conditions.level == "spot-check" else _ONLY_MULTIPLES
        yield Note("input-resolution", form.format(items=_by_value(description.input_resolution)))
    for check in checks:
        if check.tolerance != check.standard_tolerance:
            fields = {
                "op": check.id,
                "own": check.tolerance,
                "unit": check.error_unit,
                "usual": check.standard_tolerance,
            }
            yield Note("own-tolerance", _TOLERANCE.format(**fields))
    if as_printed := dict.fromkeys(check.op for check in checks if check.followed == "printed-table"):
        yield Note("printed-table", _PRINTED_TABLE.format(ops=", ".join(as_printed)))
    if left_out := sum(check.left_out for check in checks):
        yield Note("left-out", _LEFT_OUT.format(n=left_out))
    if header.suite.rules_version > 1:
        if left_open := sum(check.left_open for check in checks):
            yield Note("left-open", _LEFT_OPEN.format(n=left_open))
        if trivial:
            yield Note("no-calculation", _TRIVIAL.format(ops=", ".join(trivial)))
        yield from _reconstructed(checks)
        if header.suite.plan_version == 1 and conditions.level not in ("sheet", "spot-check"):
            yield Note("earlier-plan", _EARLIER_PLAN)
        yield from _cells_asked(header, checks)
        if identity.status == "only-declared":
            yield Note("identity-not-measured", _NOT_MEASURED)
        if gaps := [_GAP.format(name=file.name, why=file.unmeasured) for file in header.files if file.unmeasured]:
            yield Note("code-not-measured", _PARTLY_MEASURED.format(items=_listed(gaps)))
    yield from description.reservations


def _reconstructed(checks: list[Check]) -> Iterator[Note]:
    standards = [STANDARDS[check.standard] for check in checks]
    if titles := [standard.family_title or standard.title for standard in standards if standard.reconstructed]:
        yield Note("reconstructed", _RECONSTRUCTED.format(titles=_listed(titles)))


def _cells_asked(header: Header, checks: list[Check]) -> Iterator[Note]:
    """One mistyped cell passes unless it is asked."""
    cells = [check.cells for check in checks if check.cells]
    asked, total = sum(each.asked for each in cells), sum(each.total for each in cells)
    if asked < total:
        # Rounded down, so that a part never reads as the whole.
        share = asked * 1000 // total / 10
        text = _CELLS.format(asked=asked, total=total, share=share or Text("under 0.1", "менее 0,1"))
        yield Note("table-cells", text + _EXHAUSTIVE if header.conditions.level in ("quick", "standard") else text)


def _narrowed(checks: list[Check]) -> Iterator[Text]:
    for check in checks:
        for scope in check.inputs:
            low, high = scope.declared
            if scope.narrowed and low <= high:
                yield _RANGE.format(name=scope.name, low=low, high=high, unit=scope.unit)


def identify(header: Header) -> tuple[Identity, list[Note]]:
    """The state of the software's identity, and each mismatch."""
    mismatches = [_CHANGED.format(name=file.name) for file in header.files if file.changed]
    mismatches += [_OTHER_FILE.format(name=file.name) for file in header.files if file.differs_from_declared]
    software, description = header.details.software, header.description
    for text, given, declared in (
        (_OTHER_NAME, description.name, software.name),
        (_OTHER_VERSION, description.version, software.version),
    ):
        if given and declared and given.casefold().split() != declared.casefold().split():
            mismatches.append(text.format(given=given, declared=declared))
    identity = Identity(status="measured", files=header.files)
    if mismatches:
        identity.status = "mismatch"
    elif not any(file.before for file in header.files):
        identity.status = "only-declared"
    elif any(file.declared and file.declared != Checksums() for file in header.files):
        identity.status = "matches-declared"
    return identity, [Note("identity", text) for text in mismatches]


def reasons(header: Header, checks: list[Check], properties: list[PropertyResult]) -> Iterator[Note]:
    if header.stop:
        yield Note(header.stop.reason, _STOPS[header.stop.reason].format(why=header.stop.words))
    yield from header.description.obstacles
    doubted = [check.id for check in checks if check.unproven == "in-doubt"]
    yield from dict.fromkeys(header.description.doubts[name] for name in doubted)
    if unanswered := sum(check.unanswered for check in checks):
        yield Note("unanswered", _UNANSWERED.format(n=unanswered))
    if hidden := sum(check.inconclusive - check.unanswered for check in checks if check.id not in doubted):
        yield Note("hidden-by-rounding", _HIDDEN.format(n=hidden))
    if empty := [check.id for check in checks if not check.cases]:
        yield Note("no-case", _NO_CASE.format(ops=", ".join(empty)))
    for code, form in _UNPROVEN.items():
        if unproven := [check.id for check in checks if check.unproven == code]:
            yield Note(code, form.format(ops=", ".join(unproven)))
    if not checks:
        yield Note("no-case", _NOTHING)
    # A failed property implies a failed case, which says more.
    if not any(check.failed for check in checks):
        for result in properties:
            if result.failed and not any(f"{result.standard}/{op}" in doubted for op in result.ops):
                yield Note("property", _PROPERTY.format(statement=result.statement, ops=", ".join(result.ops)))
