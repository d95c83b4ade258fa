import pytest

from conformance import OilcertError
from conformance.files.atomic import replacing, write_file


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "results.json"
    write_file(path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("results.json", b"old")]
    with pytest.raises(OilcertError, match="Cannot write"):
        write_file(path / "below", "new")
