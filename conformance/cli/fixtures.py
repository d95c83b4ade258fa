"""`oilcert fixtures`: the values that the standards print."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import asdict

from conformance.cli import bilingual, options
from conformance.cli.language import translated
from conformance.cli.listing import aligned, print_json_list, print_lines
from conformance.standards import STANDARDS, standards_named
from conformance.standards.printed import PrintedValue, document, fixtures_digest, printed_values
from conformance.text import Text

_HEADS = (
    Text("Standard", "Стандарт"),
    Text("Source", "Источник"),
    Text("Values", "Значений"),
    Text("In errata", "С опечатками"),
)
_SOURCES = {"examples": Text("examples", "примеры"), "table": Text("table", "таблица")}
_COUNT = Text.verbatim("{n:,}")
_TOTALS = Text(
    "Table cells: {cells:,}. Worked examples: {examples}. Other tables: {tables}. For each value, add --json.\n"
    "SHA-256 of all fixtures: {digest}",
    "Ячеек таблиц: {cells:,}. Примеров расчёта: {examples}. Прочих таблиц: {tables}. Сами значения выводит --json.\n"
    "SHA-256 всех данных из стандартов: {digest}",
)
_HELP = Text(
    "List the values that the standards print: table cells, and the results in worked examples.\n\n"
    'In the JSON, "printed" has the digits as printed; times "scale", it is in the operation\'s unit. "within" is '
    "how near a reconstructed calculation comes, where more digits are printed than it reproduces.",
    "Перечислить значения, напечатанные в стандартах: ячейки таблиц и результаты примеров расчёта.\n\n"
    "В JSON поле «printed» содержит цифры, как они напечатаны; умноженное на «scale», оно даёт значение в единицах "
    "операции. Поле «within» показывает, насколько близок восстановленный расчёт, если напечатано больше разрядов, "
    "чем он воспроизводит.",
)


@bilingual.command(_HELP)
@options.standards
@bilingual.option(
    "--json",
    "as_json",
    is_flag=True,
    help=Text(
        "List every value, with its inputs and its erratum.",
        "Вывести каждое значение с входными величинами и опечаткой, если она есть.",
    ),
)
def command(standards: tuple[str, ...], as_json: bool) -> None:
    chosen = standards_named(standards or STANDARDS)
    if as_json:
        print_json_list(_as_json(value) for standard in chosen for value in printed_values(standard))
    else:
        print_lines(_summary(chosen))


def _as_json(value: PrintedValue) -> dict[str, object]:
    return {key: part for key, part in asdict(value).items() if key != "within" or part}


def _summary(standards: list[str]) -> Iterator[str]:
    rows = [list(map(translated, _HEADS))]
    cells = 0
    for standard in standards:
        examples = {example.source for example in document(standard).examples}
        counts: Counter[str] = Counter()
        differing: Counter[str] = Counter()
        for value in printed_values(standard):
            source = "examples" if value.source in examples else value.source
            counts[source] += 1
            differing[source] += value.erratum is not None
        for source, count in counts.items():
            name = translated(_SOURCES.get(source, Text.verbatim(source)))
            rows.append([standard, name, translated(_COUNT.format(n=count)), str(differing[source])])
        cells += counts.total() - counts["examples"]
    yield from aligned(rows, "<<>>")
    documents = [document(standard) for standard in standards]
    yield ""
    examples_count, tables = (
        sum(len(item.examples) for item in documents),
        sum(len(item.text_tables) for item in documents),
    )
    yield translated(_TOTALS.format(cells=cells, examples=examples_count, tables=tables, digest=fixtures_digest()))
