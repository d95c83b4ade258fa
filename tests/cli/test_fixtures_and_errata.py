import json

import pytest

from tests.support import oilcert


def test_fixtures_as_json():
    values = json.loads(oilcert("fixtures", "--json").stdout)
    assert sum(not value["source"].startswith("example") for value in values) == 9436 + 126
    assert {
        "standard": "gost-8.602",
        "source": "B.5",
        "op": "table_density",
        "inputs": {"table": 5, "rho": 843, "t": 38.2},
        "printed": "85.6",
        "scale": 1,
        "erratum": "gost-8.602/B.5/38.2/843",
    } in values
    ids = {entry["id"] for entry in json.loads(oilcert("errata", "--json").stdout)}
    assert {value["erratum"] for value in values} - ids == {None}


def test_fixtures_summary():
    assert "Table cells: 9,562. Worked examples: 40. Other tables: 2." in oilcert("fixtures").stdout
    lines = oilcert("fixtures", "--standard", "iso-9770").stdout.splitlines()
    assert [line.split() for line in lines[1:4]] == [
        ["iso-9770", "table", "640", "168"],
        ["iso-9770", "examples", "2", "1"],
        [],
    ]


def test_the_register_lists_each_cell_of_a_whole_table():
    text = oilcert("errata").stdout
    assert "gost-8.602/B.5 (whole table)" in text
    assert ["B.5", "37.2;", "835.0", "847.0", "847.1"] in [line.split() for line in text.splitlines()]


def test_one_entry_in_russian():
    text = oilcert("errata", "iso-9770/example", "--lang", "ru").stdout
    assert "Напечатано:   0,643\n  Должно быть:  0,649\n  Основание:    официальная поправка" in text
    assert text.count("iso-9770/") == 1


@pytest.mark.parametrize("selector", [("--standard", "gost-8.599"), ("gost-8.599",)])
def test_errata_as_json_in_russian(selector):
    entries = json.loads(oilcert("errata", *selector, "--json", "--lang", "ru").stdout)
    assert {entry["standard"] for entry in entries} == {"gost-8.599"}
    assert entries[1]["where"] == "Таблица А.1, ρ60/60 при 851,0 кг/м³"
    assert entries[1]["corrections"] == [
        {"source": "A.1", "place": ["851.0", "relative_density"], "printed": "0.85604", "right": "0.85504"}
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("errata", "gost-8.602/B2"), 'Did you mean "gost-8.602/B.2"?'),
        (("errata", "x"), "Leave it out to see all."),
        (("errata", "--standard", "gost-8.6"), "There is no standard"),
        (("fixtures", "--standard", "iso"), "There is no standard"),
        (("fixtures", "--json", "--standard", "iso"), "There is no standard"),
    ],
)
def test_a_wrong_name_is_refused_before_any_output(arguments, message):
    result = oilcert(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_reconstructed_family_has_figures_but_no_errata_or_tables():
    assert "Worked examples: 16." in oilcert("fixtures", "--standard", "api-11.1").stdout
    assert "No errata are known" in oilcert("errata", "--standard", "api-11.1").stdout
    assert "layout of its tables is not known" in oilcert("table", "r-50.2.076-crude").stderr
