import pytest

from conformance.adapters.sheets.names import standard_named


@pytest.mark.parametrize(
    ("cell", "standard"), [("ГОСТ Р 8.610—2004", "gost-8.610"), (8.61, "gost-8.610"), ("ISO 9770", "iso-9770")]
)
def test_a_standard_is_known_by_its_title_or_number(cell, standard):
    assert standard_named(cell) == standard
