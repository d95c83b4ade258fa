import os
import time
from pathlib import Path

import pytest

from conformance import OilcertError
from conformance.data.identity import Checksums, DeclaredFile, FileIdentity, Identification, same_software
from conformance.text import Text


def made(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(b"123456789")
    return [*map(Path, names)]


def test_declared_checksums_may_name_a_loaded_file():
    adapter, library = made("adapter.exe", "lib/Oil.dll")
    identification = Identification([adapter], [DeclaredFile(name="oil.dll", crc32="00000000")])
    identification.add([library])
    _, file = identification.finish()
    assert (file.name, file.before.crc32, file.differs_from_declared) == ("lib/Oil.dll", "cbf43926", True)
    with pytest.raises(OilcertError, match="does not name one of the measured files"):
        Identification([adapter], [DeclaredFile(name="oil.dll")]).finish()


def test_a_loaded_file_that_was_replaced_or_removed_during_the_run_is_not_attested():
    identification = Identification([], [])
    (replaced,) = made("Oil.dll")
    os.utime(replaced, ns=(time.time_ns(),) * 2)
    identification.add([replaced, Path("Gone.dll")])
    files = identification.finish()
    assert [(file.name, file.before) for file in files if file.unmeasured] == [("Oil.dll", None), ("Gone.dll", None)]


def test_loaded_files_have_distinct_names_that_do_not_give_away_the_machine(monkeypatch):
    paths = [path.resolve() for path in made("a/oil.py", "b/oil.py", "env/site-packages/oil/core.py", "work/x")]
    monkeypatch.chdir("work")
    identification = Identification([], [])
    identification.add(paths[:3])
    names = [(file.name, file.package) for file in identification.finish()]
    assert names == [("b/oil.py", ""), ("oil.py", ""), ("oil/core.py", "oil")]


def run(words):
    """A named file as name=digit, a loaded one as +name=digit, and ? for what was not measured."""
    return [
        FileIdentity(name="perl", loaded=True, unmeasured=Text("", ""))
        if word == "?"
        else FileIdentity(name=word[:-2].lstrip("+"), loaded=word[0] == "+", before=Checksums(sha256=word[-1] * 64))
        for word in words.split()
    ]


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("a=1 +b=2", "a=1 +b=2", True),
        ("a=1", "renamed=1", True),
        ("a=1 +b=2", "a=1 +b=3", False),
        ("a=1", "other=2", False),
        ("+oil-1.jar=1", "+oil-2.jar=2", False),
        ("a=1", "a=1 +b=2", None),
        ("java=1", "+P.class=2", None),
        ("a=1 ?", "a=1 ?", None),
        ("", "", None),
    ],
)
def test_measuring_more_is_no_change(old, new, same):
    assert same_software(run(old), run(new)) is same
