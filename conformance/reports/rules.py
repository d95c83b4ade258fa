"""How answers are judged, in the same words for the programme before a run and for the protocol after it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from conformance.reports.document import Document
from conformance.reports.findings import SPACE
from conformance.reports.words import in_words, named, titles
from conformance.standards import Operation, find_standard
from conformance.text import Text

DECISION_RULE = Text("Decision rule", "Правило принятия решения")
MISPRINTS = Text("Misprints in the standards", "Опечатки в стандартах")
REFERENCE = Text("Reference software", "Опорное ПО")
SEED = Text("Seed", "Начальное число генератора")
LEVEL = Text("Level", "Объём проверки")

ERRATA_POLICIES = {
    "corrected": Text(
        "A misprinted value is replaced by the computed one; an answer that repeats the misprint fails, unless it is "
        "within the limit or the whole printed table is accepted.",
        "Значение с опечаткой заменяется расчётным. Повтор опечатки считается несоответствием, кроме случаев, когда "
        "она не выходит за предел или напечатанная таблица принята целиком.",
    ),
    "accept": Text(
        "Both the computed value and the misprinted one pass.",
        "Засчитывается как расчётное значение, так и напечатанное с опечаткой.",
    ),
}
_REFERENCE = Text(
    "oilcert {version}: {what}, solved to convergence in double precision",
    "oilcert {version}: {what}; двойная точность, итерации\xa0— до сходимости",
)
_FORMULAS = {
    False: Text("the standards’ formulas", "формулы стандартов"),
    True: Text("the reconstructed calculation", "восстановленный алгоритм"),
}
_WITHIN = Text(
    "A case passes if its answer is within the tolerance of the reference, with no guard band.",
    "Результат соответствует, если он отличается от опорного значения не более чем на допуск; защитная полоса не "
    "применяется.",
)
_PRINTED = Text(
    "At a printed value it must also agree with the print.",
    "В точках, напечатанных в стандарте, он должен согласовываться и с напечатанным значением.",
)
_READINGS = Text(
    "Where the document allows more than one value, as beside a boundary of its own rounding, each of them passes.",
    "Если документ допускает несколько значений, например у границы предписанного им округления, принимается любое "
    "из них.",
)
_NO_NUMBER = Text(
    "An error, a crash, a time-out or an answer that is no number fails its case.",
    "Ошибка, сбой, зависание или нечисловой результат считаются несоответствием.",
)
_ROUNDED_RESULTS = Text(
    "A result that is declared to be rounded fails if no value within tolerance rounds to it.",
    "Округлённый результат не соответствует, если он не получается округлением значения, лежащего в допуске.",
)
_ROUNDED_INPUTS = Text(
    "For inputs that were rounded when logged, any value that rounds to the logged one may be the true one.",
    "Для округлённых при записи входных величин допускается любое значение, дающее при округлении записанное.",
)
_VERDICT = Text(
    "One failed case makes the verdict negative. It is positive only if every judged case passes; a case that stays "
    "unanswered or undecided makes it inconclusive.",
    "Одного несоответствия достаточно для отрицательного заключения. Положительное даётся, только если соответствуют "
    "результаты во всех оцениваемых точках; если результата нет или его нельзя оценить, соответствие не установлено.",
)
_BORROWED = Text(
    "No tolerance is known to be stated for {ops}; it is borrowed from the tolerances of {source}.",
    "Для следующих операций собственный допуск не установлен или неизвестен и принят по аналогии с допусками "
    "{source}: {ops}.",
)
_DERIVED = Text(
    "Derived operations, which the document does not state but which follow from its formulas: {ops}.",
    "Производные операции (в документе не приведены, но следуют из его формул): {ops}.",
)


def reference(version: str, operations: Sequence[Operation]) -> Text:
    kinds = sorted({bool(find_standard(operation.standard).reconstructed) for operation in operations}) or [False]
    return _REFERENCE.format(version=version, what=Text(" and ", " и ").join(_FORMULAS[kind] for kind in kinds))


def decision_rule(operations: Sequence[Operation], printed: bool, rounded: bool, rounded_inputs: bool) -> Text:
    """Only the parts that bear on these operations and cases."""
    readings = any(operation.is_lookup or operation.procedures for operation in operations)
    parts = [(_WITHIN, True), (_PRINTED, printed), (_READINGS, readings), (_ROUNDED_RESULTS, rounded)]
    parts += [(_ROUNDED_INPUTS, rounded_inputs), (_NO_NUMBER, True), (_VERDICT, True)]
    return SPACE.join(sentence for sentence, applies in parts if applies)


def has_print(operations: Sequence[Operation]) -> bool:
    """Only a text that was seen can have known misprints."""
    return not all(find_standard(operation.standard).reconstructed for operation in operations)


def not_the_documents_own(held_to_usual: Sequence[Operation], operations: Sequence[Operation]) -> Iterator[Text]:
    """Which tolerances are borrowed, and which operations derived."""
    among, borrowers = [operation.id for operation in operations], defaultdict(list)
    for operation in held_to_usual:
        if operation.borrowed_from:
            borrowers[operation.borrowed_from].append(operation)
    for source, listed in borrowers.items():
        yield _BORROWED.format(ops=named([operation.id for operation in listed], among), source=source)
    yield from dict.fromkeys(in_words(item.tolerance_note) for item in held_to_usual if item.tolerance_note)
    if derived := [operation.id for operation in operations if operation.derived]:
        yield _DERIVED.format(ops=named(derived, among))


def reconstructions(document: Document, found: Sequence[tuple[str, Text, Text | None]]) -> None:
    """`found` has for each standard from what it was put together, and what stays unknown."""
    alike = defaultdict(list)
    for standard, source, unknown in found:
        alike[source, unknown].append(standard)
    for (source, unknown), standards in alike.items():
        heading = Text("The calculation of {x}, as reconstructed", "Восстановленный алгоритм {x}")
        document.heading(heading.format(x=titles(standards)))
        rows = [(Text("From what", "Источники"), source)]
        document.fields([*rows, (Text("What stays unknown", "Что остаётся неизвестным"), unknown)] if unknown else rows)
