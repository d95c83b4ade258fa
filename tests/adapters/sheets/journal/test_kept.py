"""Every specimen conforms as it is kept, and a wrong number in any column of its results is found."""

from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance import OilcertError, check
from conformance.adapters.candidates import Looking
from conformance.discovery import discover, manifest_text
from tests.adapters.sheets.helpers import opened, resaved
from tests.adapters.sheets.journal.kept import GOST, PLAIN, save
from tests.adapters.sheets.journal.specimens import JOURNALS

each_journal = pytest.mark.parametrize("journal", JOURNALS.values(), ids=JOURNALS)


def cases(name, **options):
    return sorted(
        (block.operation.id, [list(column) for column in block.inputs.values()], list(block.values))
        for block in opened(name, **options).recorded().blocks
    )


@each_journal
def test_a_journal_conforms_for_each_column_of_results(journal):
    results = check(journal.save(), **journal.options)
    assert [item.id for item in results.checks] == [f"{journal.standard}/{op}" for op in journal.ops.split()]
    assert (results.verdict, results.counts.passed) == ("conforms", 4 * len(journal.results)), results.reasons


@each_journal
def test_a_wrong_number_in_any_column_of_results_is_read(journal):
    """As text, which has no merged cells, a journal reads as its workbook does."""
    right = cases(journal.save("journal.csv"), **journal.options)
    assert right == cases(journal.save(), **journal.options)
    for column in journal.results:
        assert cases(journal.save("journal.csv", wrong=column), **journal.options) != right


@each_journal
def test_its_manifest_reads_the_same_cases(journal):
    name = journal.save("journal.csv")
    Path("log.yaml").write_text(manifest_text(*discover(Path(name), Looking(**journal.options))), encoding="utf-8")
    assert cases("log.yaml") == cases(name, **journal.options)
    assert opened("log.yaml").describe().obstacles == []


HEADINGS = sorted({cell for item in JOURNALS.values() for line in item.top.split("\n") for cell in line.split("|")})
ODD_CELLS = st.sampled_from(HEADINGS) | st.sampled_from(["", "—", 0.0, -131.5, 1e300, 15.0, "error", "{0}", "1,234"])


@given(
    st.sampled_from(list(JOURNALS)), st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9), ODD_CELLS), max_size=4)
)
def test_a_damaged_journal_is_read_or_refused_in_words(name, damage):
    rows = JOURNALS[name].rows()
    for row, column, cell in damage:
        rows[row % len(rows)][column : column + 1] = [cell]
    with suppress(OilcertError):
        assert opened(save({"": rows}, "log.csv"), **JOURNALS[name].options).recorded().blocks


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_merged_cells_and_far_rows_keep_their_places_in_other_formats(kind):
    rows = [*JOURNALS["two-hour report"].rows(wrong=9), *[[]] * 3000, ["Итого", 1.0, 2.0]]
    rows[7][6] = ""
    name = save({"Март": rows, "Апрель": [[], [], *(["", "", *row] for row in PLAIN.rows(wrong=4))]})
    book = openpyxl.load_workbook(name)
    for area in [*JOURNALS["two-hour report"].merged.split(), "G7:G8"]:
        book["Март"].merge_cells(area)
    book.save(name)
    options = {"columns": {"Март!t": "F", "Март!p": "G"}}
    saved = resaved(name, kind)
    assert cases(saved, **options) == cases(name, **options)
    april = check(saved, worksheet="Апрель", columns={"density_to_15": "G"}, **GOST)
    assert (april.counts.failed, april.checks[0].worst.row) == (1, 9)
    assert "summary rows were passed over: 11, 3014." in " ".join(map(str, opened(saved, **options).describe().notes))
