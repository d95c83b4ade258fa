"""All that was not read is listed, and what could hide a wrong result keeps a log from conforming."""

import random

import openpyxl
import pytest

from conformance import check
from tests.adapters.sheets.helpers import ONE, filled_rows, judged, notes, refusal
from tests.adapters.sheets.journal.kept import GOST, PLAIN, Journal, cells, save
from tests.adapters.sheets.journal.specimens import JOURNALS
from tests.adapters.sheets.journal.test_choices import NAMED


def changed(row, column, cell, journal=PLAIN):
    rows = journal.rows()
    rows[row - 1][column] = cell
    return rows


def reasons(results):
    return " ".join(note.text.en for note in results.reasons)


def test_summary_rows_are_passed_over_and_listed():
    labels = "Итого|ИТОГО за март:|За сутки|Мин.|Макс.|Среднее|Ср. значение|Daily average|Max|Всего|Март, итого|Σ"
    for some in (labels.split("|")[:6], labels.split("|")[6:], ["Наибольшее", "Норма", "Верхний предел"] * 2):
        rows = [*PLAIN.rows(), *([label, 851.28, 23.66, 1.71, 856.46, 852.87] for label in some)]
        results = check(save({"Март": rows}), **GOST)
        assert results.verdict == "conforms"
        assert "summary rows were passed over: 8, 9, 10, 11, 12, 13." in notes(results)


@pytest.mark.parametrize(
    ("heading", "label"), [("Вид пробы", "за смену"), ("Проба", "за сутки"), ("Оператор", "Макс"), ("Оценка", "норма")]
)
def test_a_sample_or_a_person_is_no_summary(heading, label):
    rows = [*changed(3, 0, heading), [label, 851.28, 23.66, 1.71, 856.46, 852.87]]
    assert check(save({"": rows}, "log.csv"), **GOST).counts.failed


@pytest.mark.parametrize("label", ["Средняя проба", "Максимов", "Смена 2", "Total Energy tanker", ""])
def test_a_row_with_another_label_is_judged(label):
    assert check(save({"Март": [*PLAIN.rows(), [label, 851.28, 23.66, 1.71, 856.46, 852.87]]}), **GOST).counts.failed


@pytest.mark.parametrize("label", ["Ср", "Среднее Приобье", "Итоговая проба", "среднесуточная", "За партию № 7"])
def test_a_measurement_whose_label_looks_like_a_summarys_is_judged(label):
    rows = PLAIN.rows()
    assert check(save({"Март": [*rows, [label, *rows[3][1:4], rows[3][4] + 0.5, rows[3][5]]]}), **GOST).counts.failed


@pytest.mark.parametrize(
    "labels", [[""], ["Макс.", "Ср."], ["Итоговые данные", "За 24 часа", "За март", "Суточные", "За партию"]]
)
def test_a_mean_without_a_plain_label_is_known_by_its_numbers(labels):
    rows = PLAIN.rows()
    means = [round(sum(row[column] for row in rows[3:]) / 4, 2) for column in range(1, 6)]
    results = check(save({"Март": [*rows, *([label, *means] for label in labels)]}), **GOST)
    assert (results.verdict, results.counts.cases) == ("conforms", 8)


def test_a_mean_may_be_labelled_on_its_right():
    rows = [*PLAIN.rows(), ["", 853.9, 20.9, 1.8, 856.1, 852.5, "среднее за месяц"]]
    assert check(save({"Март": rows}), **GOST).verdict == "conforms"


def test_rows_of_another_product_are_a_reservation():
    rows = [["Продукт", *PLAIN.rows()[2][1:]], *(["Нефть", *row[1:]] for row in PLAIN.rows()[3:])]
    rows.append(["ДТ", 840.0, 30.0, 0.0, 850.6, 847.1])
    results = check(save({"": rows}, "log.csv"), **GOST)
    assert (results.verdict, results.counts.passed) == ("conforms", 8)
    assert any(note.text.en.endswith("were not judged: 6.") for note in results.caveats)
    assert "the standard is not for" in refusal(save({"": [rows[0], rows[-1]]}, "log.csv"), **GOST)


def test_a_log_of_little_but_summaries_does_not_conform():
    rows = [*PLAIN.rows(), *[["За сутки", 851.28, 23.66, 1.71, 856.46, 852.87]] * 7]
    assert "most rows are labelled" in reasons(check(save({"Март": rows}), **GOST))


@pytest.mark.parametrize(("column", "cell"), [(3, "—"), (3, ""), (2, "н/д"), (2, "12,6,1"), (4, "860,1*")])
def test_a_result_that_cannot_be_judged_is_an_obstacle(column, cell):
    results = check(save({"Март": changed(5, column, cell)}), **GOST)
    assert (results.verdict, results.checks[0].passed) == ("inconclusive", 3)
    assert reasons(results).endswith("several rows: 5.")


def test_an_idle_row_hides_nothing():
    idle = cells("05.03.2026|—|—|—|—|—\n06.03.2026|СИКН остановлен\n07.03.2026||12.5|0.1")
    results = check(save({"Март": [*PLAIN.rows()[:3], *idle, *PLAIN.rows()[3:]]}), **GOST)
    assert results.verdict == "conforms"
    assert "were passed over: 4, 5, 6." in notes(results)


def test_an_input_that_is_merged_holds_for_each_row_and_a_result_for_none():
    rows = PLAIN.rows(points=[(830.0 + 9 * n, 30.5 - n, 1.0, 1.0) for n in range(4)])
    assert check(save({"Март": rows}, merged="D4:D7"), **GOST).counts.passed == 8
    results = check(save({"Март": rows}, merged="E4:E5"), **GOST)
    assert ([item.passed for item in results.checks], results.verdict) == ([2, 4], "inconclusive")


@pytest.mark.parametrize("options", [GOST, NAMED], ids=["by headings", "by flags"])
def test_every_worksheet_is_judged_and_a_failure_names_its_own(options):
    april = PLAIN.rows(wrong=4)[2:]
    april[0][4] = "Плотн. при 15 °С"
    results = check(save({"Титул": [["Журнал"]], "Март": PLAIN.rows(), "Апрель": april}), **options)
    worst = results.checks[0].worst
    assert (results.verdict, worst.place, worst.row) == ("fails", "Апрель!E", 5)
    assert 'Worksheet "Титул": not read' in notes(results)
    assert check("journal.xlsx", worksheet="март", **options).verdict == "conforms"


@pytest.mark.parametrize("options", [GOST, NAMED], ids=["by headings", "by flags"])
@pytest.mark.parametrize(
    "april",
    [
        changed(3, 4, "Икс"),
        changed(3, 2, "Вязкость"),
        PLAIN.rows()[3:],
        list(map(list, zip(*PLAIN.rows()[2:], strict=True))),
        [[f"{cell} ед." for cell in row] for row in PLAIN.rows()],
        [*PLAIN.rows()[:3], *([row[0], row[1] / 1000, *row[2:]] for row in PLAIN.rows()[3:])],
    ],
    ids=["unknown result", "no temperature", "no header", "on its side", "units in the cells", "another unit"],
)
def test_a_worksheet_that_cannot_be_read_is_an_obstacle(april, options):
    results = check(save({"Март": PLAIN.rows(), "Апрель": april}), **options)
    assert results.verdict == "inconclusive"
    assert "Апрель" in reasons(results)


@pytest.mark.parametrize("filled", [4, 5])
def test_results_that_one_worksheet_lacks_are_a_reservation(filled):
    april = [*PLAIN.rows()[:3], *(row[:filled] for row in PLAIN.rows()[3:])]
    results = check(save({"Март": PLAIN.rows(), "Апрель": april}), **GOST)
    assert sum('"Апрель": the column' in note.text.en for note in results.caveats) == 6 - filled


def test_a_hidden_worksheet_is_judged_unless_flags_name_the_result():
    save({"Март": PLAIN.rows(), "~Апрель": PLAIN.rows(wrong=4)})
    assert check("journal.xlsx", **GOST).verdict == "fails"
    results = check("journal.xlsx", **NAMED)
    assert (results.verdict, "worksheet-not-read" in [note.code for note in results.caveats]) == ("conforms", True)


def test_a_second_table_on_the_worksheet_is_read_by_its_own_headings():
    second = JOURNALS["row of units"]
    rows = [*PLAIN.rows(), [], *second.rows(), [], *PLAIN.rows()]
    assert [item.passed for item in check(save({"Март": rows}), **GOST).checks] == [8, 12]
    assert check(save({"Март": [*PLAIN.rows(), *second.rows(wrong=5)]}), **GOST).checks[1].worst.row == 13


@pytest.mark.parametrize(
    ("heading", "cell"), [("Икс", "=rho+1"), ("Результат", "=v"), ("ρ15 без воды", "=rho"), ("ρ20", "845,3 кг/м³")]
)
def test_a_column_that_may_hold_results_is_an_obstacle_until_it_is_left_out(heading, cell):
    name = Journal(f"{PLAIN.top}|{heading}", f"{PLAIN.row}|{cell}", "").save()
    assert "--column ignore=G" in reasons(check(name, **GOST))
    assert check(name, columns={"ignore": "G"}, **GOST).verdict == "conforms"


def test_an_instruments_correction_is_neither_added_nor_dropped_unasked():
    top = "Плотность|Поправка|Исправленная плотность|Температура|Плотность при 15"
    name = Journal(top, "=rho-0.3|0.3|=rho|=t|?lab15", "").save("log.csv")
    assert check(name, columns={"rho": "C"}, **GOST).verdict == "conforms"
    name = Journal("Плотность|Поправка термометра, °С|Температура|ρ15", "=rho|0.2|=t|?lab15", "").save("log.csv")
    assert 'the correction in the column B "Поправка термометра, °С"' in refusal(name, **GOST)
    assert check(name, columns={"ignore": "B"}, **GOST).verdict == "conforms"


def test_a_log_whose_results_are_all_blank_names_their_column():
    name = Journal(PLAIN.top, PLAIN.row.partition("|?")[0], "").save("log.csv")
    assert 'hold no number: E "Плотность при 15 °С", F' in refusal(name, **GOST)


def test_other_columns_and_assumptions_are_listed():
    results = check(JOURNALS["laboratory densimeter"].save(), **GOST)
    assert 'were not read: A "№ пробы", H "Температура воздуха, °С".' in notes(results)
    assert any("taken as atmospheric" in note.text.en for note in results.caveats)


def test_a_row_that_the_document_leaves_open_is_not_called_out_of_range():
    name = save({"Март": cells("ρ|t|P, МПа|ρ15\n700|125|0|790.123\n700|500|0|790.123")})
    said = notes(check(name, standards=["r-50.2.076-fuels"]))
    assert "range, which are not judged: 3. Rows at which it is not known" in said
    assert "asks for, which are not judged: 2." in said


def rounded_log(points, error=0.0):
    return Journal(PLAIN.top, f"{{day}}|=rho|=t|=p|?round(rho15+{error},1)", "").save("log.csv", points=points)


def test_a_few_rounded_results_are_inconclusive_and_many_conform():
    draw = random.Random(1)
    points = [(round(draw.uniform(820, 880), 2), round(draw.uniform(5, 40), 2), 1.5, 1) for _ in range(150)]
    few = check(rounded_log(points[:6]), **GOST)
    assert few.verdict == "inconclusive"
    assert any("are rounded to 0.1" in note.text.en for note in few.caveats)
    assert check(rounded_log(points), **GOST).verdict == "conforms"
    assert check(rounded_log(points, error=0.02), **GOST).verdict == "fails"


def test_a_log_that_changed_its_rounding_does_not_fail():
    points = [(830.0 + 4.37 * n, 30.5 - 2.3 * n, 1.0, 1.0) for n in range(9)]
    rows = PLAIN.rows(points=points)
    for row in rows[3:-2]:
        row[4] = round(row[4], 1)
    assert check(save({"": rows}, "log.csv"), **GOST).verdict == "inconclusive"
    rows[-1][4] += 0.03
    assert check(save({"": rows}, "log.csv"), **GOST).verdict == "fails"


def test_gravities_in_tenths_do_not_fail():
    journal = JOURNALS["observed gravity"]
    rounded = Journal(
        journal.top, journal.row.replace("api(lab60)", "round(api(lab60),1)"), "", standard=journal.standard
    )
    assert check(rounded.save(), **journal.options).verdict == "inconclusive"


def test_a_workbook_that_calculates_is_sent_to_init():
    book = openpyxl.Workbook()
    for row in [["Плотность", "Температура", "Плотность при 15"], [850, 20, "=A2+0.7*(B2-15)"]]:
        book.active.append(row)
    book.save("book.xlsx")
    assert "oilcert init --from book.xlsx" in refusal("book.xlsx")


def test_a_sheet_is_known_by_its_ids_without_their_heading():
    rows = [{"№" if key == "id" else key: cell for key, cell in row.items()} for row in filled_rows(*ONE, "--cases", 4)]
    assert judged(rows).level == "sheet"


def test_results_of_another_standards_operation_name_that_standard():
    rows = [["API gravity at 60 F", "Temperature F", "CTL"], [30, 80, 0.99112], [35, 90, 0.98573]]
    assert "ctl_60f is tested with --standard api-11.1-crude" in refusal(save({"": rows}, "log.csv"), **GOST)
