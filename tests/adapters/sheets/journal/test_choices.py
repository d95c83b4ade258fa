"""Where the file leaves a choice, the user is asked; flags and manifests answer."""

import pytest

from conformance import check
from conformance.adapters.questions import Answers, OpenQuestionsError
from conformance.cli import questions as terminal
from tests.adapters.sheets.helpers import opened, refusal, write
from tests.adapters.sheets.journal.kept import GOST, PLAIN, TWO_PLACES, Journal, save
from tests.support import oilcert

ROW = "0{day}.03.2026|=rho|=t|=p|?rho15"
FLAGS = {"rho": "Плотность", "t": "Температура", "p": "Давление", "value": "Плотность при 15 °С"}
NAMED = GOST | {"ops": ["density_to_15"], "columns": FLAGS}


def asked(name, **options):
    with pytest.raises(OpenQuestionsError) as caught:
        opened(name, **options)
    return {item.key: ([option.value for option in item.options], item.suggested) for item in caught.value.questions}


def test_two_temperatures_are_asked_about_though_one_is_likelier():
    assert asked(TWO_PLACES.save(), **GOST) == {"t": (["B", "D"], "D"), "p": (["C", "E"], "E")}
    assert '--column t=D   D "БИК / Температура, °С" (the likeliest)' in refusal("journal.xlsx", **GOST)
    assert check("journal.xlsx", columns=Answers.of({"t": "B", "p": "C"}).columns, **GOST).verdict == "fails"


@pytest.mark.parametrize("name", ["D", "D:D", "БИК / Температура, °С", "бик температура", "Температура БИК"])
def test_a_column_is_named_by_its_letter_or_by_both_headings(name):
    assert check(TWO_PLACES.save(), columns={"t": name, "p": "E"}, **GOST).verdict == "conforms"


def test_a_heading_that_two_columns_have_is_no_answer():
    assert set(asked(TWO_PLACES.save(), **NAMED)) == {"t", "p"}
    manifest = "adapter: log\nstandards: [gost-8.602]\nfile: journal.xlsx\ninputs: {rho: F, t: Температура, p: E}\n"
    assert "by its letter" in refusal(write(manifest + "operations: {density_to_15: {result: G}}", "log.yaml"))


def test_the_terminal_asks_and_tells_the_flags(monkeypatch):
    assert oilcert("run", TWO_PLACES.save()).exit_code == 2
    monkeypatch.setattr(terminal, "_is_attended", lambda: True)
    answers = iter([1, 2, 2])
    monkeypatch.setattr(terminal.click, "prompt", lambda *_, **__: next(answers))
    result = oilcert("run", "journal.xlsx")
    assert result.exit_code == 0, result.output
    assert "--standard gost-8.602 --column t=D --column p=E" in result.output


def test_a_letter_follows_its_heading_to_another_worksheet():
    rows = TWO_PLACES.rows()
    save({"Март": rows, "Апрель": [["", *row] for row in rows]})
    assert check("journal.xlsx", columns={"t": "D", "p": "E"}, **GOST).counts.passed == 8


def test_a_worksheet_with_other_columns_gets_its_own_question():
    other = Journal("t 1-го датчика|t 2-го датчика|ρ|P, МПа|ρ15", "=t2|=t|=rho|=p|?rho15", "")
    save({"Март": TWO_PLACES.rows(), "Апрель": other.rows()})
    answers = {"t": "D", "p": "E", "Апрель!p": "D"}
    assert asked("journal.xlsx", columns=answers, **GOST) == {"Апрель!t": (["A", "B"], None)}
    assert check("journal.xlsx", columns=answers | {"Апрель!t": "B"}, **GOST).verdict == "conforms"


@pytest.mark.parametrize(
    ("top", "row", "key", "answer"),
    [
        ("Дата|Плотность|Температура|Давление, МПа|Плотность при ст. усл.", ROW, "base", "15"),
        ("Дата|Плотность|Температура|Давление|Плотность при 15", ROW.replace("=p", "=p*10"), "pressure", "bar"),
        ("Дата|Плотность|Температура|Манометр|Плотность при 15", ROW, "p", "D"),
        ("Дата|Плотность|Датчик|Давление, МПа|Плотность при 15", ROW, "t", "C"),
        ("Ареометр, кг/м³|Температура|Плотность при 20", "=rho|=t|?glass20", "t_cal", "20"),
        ("Density at 15|Temperature|Pressure, MPa|VCF", "=rho|=t|=p|?own_ctpl", "vcf", "ctpl"),
        ("ρ|t|P, МПа|ρ15|β, 1/°C", "=rho|=t|=p|?rho15|?beta", "beta", "expansion"),
        ("ρ|Температура испытания|Давление в трубопроводе, МПа|ρ15", "=rho|=t|=p|?lab15", "p", "0"),
        ("Давление, кПа|ρ|t|ρ15", "=99+p|=rho|=t|?lab15", "p", "0"),
        ("Ареометр градуирован при 20 °С\nПлотность|t|ρ15", "=rho|=t|?glass15", "measured", "reading"),
        ("Давление в линии, МПа|0.55\nρ|t|ρ15", "=rho|=t|?lab15", "p", "0"),
    ],
)
def test_what_the_file_cannot_tell_is_asked(top, row, key, answer):
    name = Journal(top, row, "").save("journal.csv")
    [(asked_for, (options, _))] = asked(name, **GOST).items()
    assert (asked_for, answer in options) == (key, True)
    assert check(name, columns={key: answer}, **GOST).verdict == "conforms"


def test_the_only_pressure_is_not_taken_unasked_for_that_of_a_sample():
    name = Journal("Obs. density|Obs. temp|Avg. temp|Pressure, MPa|Density at 15", "=rho|=t|=t2|=p|?lab15", "").save()
    assert asked(name, **GOST) == {"t": (["B", "C"], "B"), "p": (["D", "0"], None)}
    assert check(name, columns={"t": "B", "p": "0"}, **GOST).verdict == "conforms"


def test_the_standard_is_asked_unless_the_file_names_it():
    options, _ = asked(PLAIN.save())["standard"]
    assert options[:2] == ["gost-8.602", "gost-8.610"]
    assert "iso-9770" not in options
    save({"Март": [*PLAIN.rows(), ["Расчёт выполнен по ГОСТ Р 8.610-2004"]]})
    assert {item.standard for item in check("journal.xlsx").checks} == {"gost-8.610"}
    assert {item.standard for item in check("journal.xlsx", **GOST).checks} == {"gost-8.602"}


def test_a_family_needs_its_class_of_product():
    assert {item.standard for item in check(PLAIN.save(), standards=["r-50.2.076"]).checks} == {"r-50.2.076-crude"}
    save({"Март": PLAIN.rows()[2:]})
    assert len(asked("journal.xlsx", standards=["r-50.2.076"])["standard"][0]) == 3
    assert check("journal.xlsx", standards=["r-50.2.076", "r-50.2.076-crude"]).verdict == "conforms"


def test_unknown_headings_are_named_by_the_user():
    name = Journal("Дата|Ряд 1|Ряд 2|Ряд 3|Икс", ROW, "").save()
    assert "--column density_to_15=E" in refusal(name, **GOST)
    assert check(name, columns={"rho": "B", "t": "C", "p": "D", "density_to_15": "Икс"}, **GOST).verdict == "conforms"


def test_flags_that_name_one_result_judge_it_in_the_stated_unit_and_list_the_others():
    journal = Journal(PLAIN.top.replace("Давление,", "Давление абс.,"), PLAIN.row.replace("=p", "=p+0.101325"), "")
    results = check(journal.save(wrong=5), **NAMED | {"columns": FLAGS | {"p": "Давление абс."}})
    assert (results.verdict, results.counts.passed) == ("conforms", 4)
    assert any('F "Плотность при 20 °С" was not judged' in note.text.en for note in results.caveats)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"t": "Темпиратура"}, 'no column "Темпиратура". Did you mean "Температура, °С"?'),
        ({"t": "Z"}, 'no column "Z"'),
        ({"ignore": "F,Q"}, 'no column "Q"'),
        ({"Май!t": "C"}, 'no table "май"'),
        ({"value": "E"}, "one --op NAME"),
    ],
)
def test_a_wrong_answer_is_refused(columns, message):
    assert message in refusal(PLAIN.save(), columns=columns, **GOST)
