import pytest

from conformance.adapters.workbook import office as office_module
from tests.support import tool


class SharedOffice(office_module.Office):
    """One start of LibreOffice for all tests: a run's end only closes its documents."""

    def close(self):
        for document in list(self._open):
            self.shut(document)
        self.use_decimal_comma(False)


@pytest.fixture(scope="session")
def libreoffice():
    tool("soffice", "libreoffice")
    shared = SharedOffice()
    yield shared
    super(SharedOffice, shared).close()


@pytest.fixture
def office(libreoffice, monkeypatch):
    monkeypatch.setattr(office_module, "Office", lambda: libreoffice)
    yield libreoffice
    libreoffice.close()


@pytest.fixture
def no_office(monkeypatch):
    monkeypatch.setenv("OILCERT_LIBREOFFICE", "none")
