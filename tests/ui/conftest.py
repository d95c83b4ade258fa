import pytest

from conformance.ui.pages import describe
from tests.ui.visitor import Visitor


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    """Its runs render only HTML, which is cheap."""
    monkeypatch.setattr(describe, "FORMATS", ("html",))
    # As the command does: the names of loaded files are told from the current folder.
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    visiting = Visitor(tmp_path / "рабочая папка & Co")
    yield visiting
    for task in visiting.site.stop_all():
        task.see_out()
