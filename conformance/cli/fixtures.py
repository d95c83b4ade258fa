"""`oilcert fixtures`: the values that the standards print."""

from collections import Counter
from collections.abc import Iterator

import click
from msgspec.structs import asdict

from conformance.cli.listing import aligned, print_json_list, print_lines
from conformance.standards import STANDARDS, standards_named
from conformance.standards.printed import PrintedValue, document, fixtures_digest, printed_values


@click.command("fixtures")
@click.option("--standard", "standards", multiple=True, metavar="ID", help="Only this standard; may be repeated.")
@click.option("--json", "as_json", is_flag=True, help="List every value, with its inputs and its erratum.")
def command(standards: tuple[str, ...], as_json: bool) -> None:
    """List the values that the standards print: table cells, and the results in worked examples.

    In the JSON, "printed" has the digits as printed; times "scale", it is in the operation's unit. "within" is
    how near a reconstructed calculation comes, where more digits are printed than it reproduces.
    """
    chosen = standards_named(standards or STANDARDS)
    if as_json:
        print_json_list(_as_json(value) for standard in chosen for value in printed_values(standard))
    else:
        print_lines(_summary(chosen))


def _as_json(value: PrintedValue) -> dict[str, object]:
    return {key: part for key, part in asdict(value).items() if key != "within" or part}


def _summary(standards: list[str]) -> Iterator[str]:
    rows = [["Standard", "Source", "Values", "In errata"]]
    cells = 0
    for standard in standards:
        examples = {example.source for example in document(standard).examples}
        counts: Counter[str] = Counter()
        differing: Counter[str] = Counter()
        for value in printed_values(standard):
            source = "examples" if value.source in examples else value.source
            counts[source] += 1
            differing[source] += value.erratum is not None
        rows += [[standard, source, f"{count:,}", str(differing[source])] for source, count in counts.items()]
        cells += counts.total() - counts["examples"]
    yield from aligned(rows, "<<>>")
    documents = [document(standard) for standard in standards]
    yield ""
    yield (
        f"Table cells: {cells:,}. Worked examples: {sum(len(item.examples) for item in documents)}. "
        f"Other tables: {sum(len(item.text_tables) for item in documents)}. For each value, add --json."
    )
    yield f"SHA-256 of all fixtures: {fixtures_digest()}"
