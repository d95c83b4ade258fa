from conformance.standards import OPERATIONS
from docs.regenerate import operations_page
from tests.support import ROOT


def test_the_page_is_current():
    page = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
    assert page == operations_page(), "Run: python docs/regenerate.py"


def test_it_has_every_operation_and_input():
    page = operations_page()
    names = {name for operation in OPERATIONS for name in (operation.name, *operation.input_names)}
    assert [name for name in names if f"\n| `{name}`" not in page] == []
