import pytest

from tests.adapters.calls.subjects_built import Subjects

collect_ignore = ["subjects"]


@pytest.fixture(scope="session")
def subjects(tmp_path_factory):
    return Subjects(tmp_path_factory.mktemp("код R&D"))
