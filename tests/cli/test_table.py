import csv
import errno
import subprocess
import sys
from pathlib import Path

import pytest

from conformance.cli import table
from conformance.cli.listing import print_lines
from conformance.errors import OilcertError
from tests.support import OILCERT, oilcert


def cells(*arguments):
    heads, *rows = csv.reader(oilcert("table", *arguments, "--format", "csv").stdout.splitlines())
    return {(row[0], head): cell for row in rows for head, cell in zip(heads[1:], row[1:], strict=True)}


@pytest.mark.parametrize(
    ("arguments", "count", "place", "printed"),
    [
        (("gost-8.602", "B.1"), 620, ("825.00-829.99", "25.00-29.99"), "0.892"),
        (("gost-8.610", "В.5"), 77_655, ("38.0", "844"), "856.5"),
        (("gost-8.602", "10"), 77_655, ("37.4", "856"), "871.9"),
        (("gost-8.599",), 6164, ("760.1", "api_gravity"), "53.60"),
        (("gost-8.599", "a1"), 6164, ("914.0", "barrels_per_tonne"), "6.8593"),
        (("iso-9770", "table"), 105_339, ("37.75", "934"), "0.649"),
    ],
)
def test_csv_has_every_cell_with_the_digits_of_the_print(arguments, count, place, printed):
    found = cells(*arguments)
    assert (len(found), found[place]) == (count, printed)


def test_text_has_a_title_and_a_line_for_each_row():
    title, _, _, heads, *rows = oilcert("table", "gost-8.602", "B.1").stdout.splitlines()
    assert title.startswith("GOST 8.602-2010, table B.1: volume expansion coefficient × 1000")
    assert rows[11].split()[:3] == ["815.00-819.99", "0.923", "0.921"]
    assert {len(row) for row in rows} == {len(heads)}


def test_a_terminal_gets_strips_that_fit(monkeypatch, capsys):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    table.command(["gost-8.602", "B.1"], standalone_mode=False)
    lines = capsys.readouterr().out.splitlines()[2:]
    assert max(map(len, lines)) <= 80
    assert sum(len(line.split()) - 1 for line in lines if line.startswith("815.00")) == 20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("gost-8.602",), "Name a table of gost-8.602. Choose from: B.1, B.2"),
        (("gost-8.602", "B.11"), 'has no table "B.11"'),
        (("iso9770",), 'Did you mean "iso-9770"?'),
    ],
)
def test_a_wrong_call_lists_the_choices(arguments, message):
    result = oilcert("table", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_closed_pipe_is_no_error():
    with subprocess.Popen([*OILCERT, "table", "iso-9770"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"ISO 9770")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_full_disk_is_an_error(monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with Path("out.txt").open("w", encoding="utf-8") as stream, monkeypatch.context() as patch:
        patch.setattr(stream, "writelines", refuse)
        patch.setattr(sys, "stdout", stream)
        with pytest.raises(OilcertError, match="Cannot write the output: No space left"):
            print_lines(["a line"])
