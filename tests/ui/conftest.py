import pytest

from conformance.ui.pages import describe
from tests.ui.visitor import Visitor


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    """Its runs render only HTML, which is cheap."""
    monkeypatch.setattr(describe, "FORMATS", ("html",))
    visiting = Visitor(tmp_path / "рабочая папка & Co")
    yield visiting
    for task in visiting.site.stop_all():
        task.see_out()
