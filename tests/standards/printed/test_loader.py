import shutil
from pathlib import Path

import pytest

from conformance.errors import OilcertError
from conformance.standards import operations_of, printed
from conformance.standards.printed.loader import read_document
from tests.support import ROOT

# Standard, file, old text, new text, the message, and the text on the line that it must name.
DAMAGE = [
    ("gost-8.602", "tables", "format: 1", "format: 2", '"format" cannot be "2"', "format: 2"),
    ("gost-8.602", "tables", "    op: table_expansion", "    op: x\n    op: y", '"op" is given twice', "op: y"),
    ("gost-8.602", "tables", "row_step: 0.2", "row_stpe: 0.2", 'Did you mean "row_step"?', "row_stpe"),
    ("gost-8.602", "tables", "26.8 820.0 820.9", "26.8 820.9", "16 cells for 17 columns", "26.8 820.9"),
    ("gost-8.602", "tables", "26.8 820.0", "26.8 820,0", '"820,0" is not a printed number', "820,0"),
    ("gost-8.602", "tables", "- 26.8 ", "- 26.6 ", "26.6 does not follow 26.6", "26.6 820.0"),
    ("gost-8.602", "tables", "source: B.4", "source: B.3 # again", '"B.3" is given twice', "# again"),
    ("gost-8.602", "tables", "    op: table_expansion\n", "", "together, or none", "source: B.1"),
    ("gost-8.599", "tables", '{653: "825.2"}', "{}", "825.1 does not follow 825.1", "825.1 828.91"),
    ("gost-8.599", "tables", "{653:", "{6530:", "count rows from 1 to 1541", "source: A.1"),
    ("gost-8.599", "tables", " api_gravity ", " api_grvity ", 'Did you mean "api_gravity"?', "api_grvity"),
    ("iso-9770", "tables", '"0.12", ', "", "row 1 has 6 cells for 7 columns", "source: Table 2"),
    ("iso-9770", "examples", "{rho15: 933.6, t: 37.85}", "{rho: 933.6}", "takes rho15, t, not rho", "{rho: 933.6}"),
    ("iso-9770", "examples", '"934"', '"9 34"', "is not a printed number", "9 34"),
    ("iso-9770", "examples", "name: row", "name: column", "two steps have one name", "source: example"),
    ("iso-9770", "examples", "source: example", "source: sample", 'start with "example"', "source: sample"),
    ("iso-9770", "errata", "factor 0.643", "fact 0.643", 'no value at "example 11.2.1.4M fact"', "fact 0.643"),
    ("iso-9770", "errata", "factor 0.643", "factor 0.644", "print 0.643 there, not 0.644", "factor 0.644"),
    ("iso-9770", "errata", "factor 0.643 0.649", "0.643 0.649", "give the value's place", "- 0.643 0.649"),
    ("iso-9770", "errata", "0.643 0.649", "0.643 0.649\n        - factor 0.643 1", "already listed", "0.643 1"),
    ("iso-9770", "errata", "id: iso-9770/example", "id: example", 'start with "iso-9770/"', "id: example"),
    ("iso-9770", "errata", "id: iso-9770/example", "id: iso-9770/table # again", "is given twice", "# again"),
    ("iso-9770", "errata", "evidence: official", "evidence: oficial", 'Did you mean "official"?', "oficial"),
]  # fmt: skip


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(ROOT / "fixtures", tmp_path / "fixtures"))


@pytest.mark.parametrize(
    ("standard", "name", "old", "new", "message", "marker"), DAMAGE, ids=[row[4] for row in DAMAGE]
)
def test_damage_is_refused_with_file_and_line(folder, standard, name, old, new, message, marker):
    path = folder / standard / f"{name}.yaml"
    text = path.read_text(encoding="utf-8").replace(old, new, 1)
    path.write_text(text, encoding="utf-8")
    lines = text.splitlines()
    line = next(number for number, content in enumerate(lines, start=1) if marker in content)
    with pytest.raises(OilcertError) as refusal:
        read_document(folder / standard, standard, operations_of(standard))
    assert str(refusal.value).startswith(f"{path}, line {line}: ")
    assert message in str(refusal.value)


def test_line_ends_change_neither_digest_nor_values_but_a_digit_does(folder, monkeypatch):
    original = printed.fixtures_digest()
    monkeypatch.setattr(printed, "fixtures_folder", lambda: folder)
    for path in folder.glob("*/*.yaml"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert printed.fixtures_digest.__wrapped__() == original
    assert printed.document.__wrapped__("gost-8.602") == read_document(
        ROOT / "fixtures" / "gost-8.602", "gost-8.602", operations_of("gost-8.602")
    )
    path = folder / "iso-9770" / "tables.yaml"
    path.write_bytes(path.read_bytes().replace(b"0.637", b"0.638", 1))
    assert printed.fixtures_digest.__wrapped__() != original


def test_a_value_knows_its_unit_and_last_digit():
    cell = printed.printed_values("gost-8.602")[0]
    assert (cell.source, cell.op, cell.inputs) == ("B.1", "table_expansion", {"rho": 817.5, "t": 2.5})
    assert (cell.printed, cell.value, cell.last_digit) == ("0.923", pytest.approx(0.923e-3), pytest.approx(1e-6))


def test_a_misspelt_standard_gets_the_nearest():
    with pytest.raises(OilcertError, match='Did you mean "iso-9770"'):
        printed.printed_values("iso9770")
