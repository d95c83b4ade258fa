"""The bundle's parts, from made-up archives. tests/windows builds and runs the real one."""

import hashlib
import json
import struct
from pathlib import Path

import pytest

from bundle import BuildError, conda
from bundle.archives import pack, unpack
from bundle.contents import assemble
from bundle.interpreter import embedded, given_interpreter
from bundle.wheels import Wheel, with_dependencies
from conformance.selftest.bundle import check_bundle


def program(machine=0x8664):
    return b"MZ".ljust(60) + struct.pack("<I", 64) + b"PE\0\0" + struct.pack("<H", machine)


EMBEDDABLE = {"python.exe": program(), "python312._pth": b"", "python312.zip": b"", "LICENSE.txt": b"terms"}


def given(files):
    archive = pack(files) if isinstance(files, dict) else files
    Path("python.zip").write_bytes(archive)
    return given_interpreter(Path("python.zip"), hashlib.sha256(archive).hexdigest().upper())


def wheel(name, *needs, licence="MIT", members=None):
    lines = [f"Name: {name}", "Version: 1.0", *(f"Requires-Dist: {need}" for need in needs)]
    lines += [f"License-Expression: {licence}"] * bool(licence)
    return Wheel({f"{name}-1.0.dist-info/METADATA": "\n".join(lines).encode()} | (members or {}))


def built(*wheels):
    stub = wheel("distlib", members={"distlib/t64.exe": program()})
    return assemble(given(EMBEDDABLE), list(wheels), stub, {"manual/Пример.md": b"text"})


def test_pythons_own_archive_is_taken_only_with_its_checksum():
    assert given(EMBEDDABLE).version == "3.12"
    for checksum, words in ((None, "--python-sha256"), ("0" * 64, "Download it again")):
        with pytest.raises(BuildError, match=words):
            given_interpreter(Path("python.zip"), checksum)


@pytest.mark.parametrize(
    ("archive", "words"),
    [
        (b"PK cut short", "no whole zip"),
        (EMBEDDABLE | {"python.exe": program(0x14C)}, "x86-64"),
        ({"python.exe": program()}, "no embeddable"),
        ({name.replace("312", "38"): data for name, data in EMBEDDABLE.items()}, "Python 3.8"),
    ],
)
def test_another_archive_is_refused(archive, words):
    with pytest.raises(BuildError, match=words):
        given(archive)


def test_a_package_that_differs_from_its_pin_is_refused(monkeypatch):
    monkeypatch.setattr(conda, "_download", lambda _: b"something else")
    with pytest.raises(BuildError, match="not the pinned"):
        conda.fetch_package("win-64/python.conda", "0" * 64)


def test_the_pinned_interpreter_gets_its_libraries_beside_it():
    def package(name, *members):
        index = json.dumps({"name": name, "version": "3.13.1", "license": "MIT"}).encode()
        return conda.Package({"info/index.json": index} | dict.fromkeys(members, b""))

    python = ["python.exe", "DLLs/_ssl.pyd", "DLLs/_testcapi.pyd", "Lib/os.py", "Lib/test/a.py", "Lib/encodings/a.py"]
    library = ["Library/bin/libssl.dll", "Library/bin/openssl.exe", "info/licenses/LICENSE"]
    interpreter = embedded([package("python", *python), package("openssl", *library)])
    assert interpreter.files.keys() == {"python.exe", "_ssl.pyd", "libssl.dll", "Lib/os.py", "python313.zip"}
    assert unpack(interpreter.files["python313.zip"]).keys() == {"encodings/a.py"}
    assert interpreter.licences["openssl"] == ("3.13.1: MIT", {"LICENSE": b""})


def test_dependencies_are_those_of_windows_at_their_pins():
    index = {
        "a": wheel("a", 'b; sys_platform == "win32"', 'c; sys_platform == "linux"', 'c; extra == "more"'),
        "b": wheel("b"),
    }
    root = wheel("oilcert", 'a>=1; extra == "all"')

    def resolved(pins):
        def fetch(wanted, _):
            return [index[item.removesuffix("==1.0")] for item in wanted]

        return [item.name for item in with_dependencies(root, "all", pins, "3.13", fetch)]

    assert resolved({"a": "1.0", "b": "1.0"}) == ["a", "b", "oilcert"]
    for pins in ({"a": "1.0"}, {"a": "0.9", "b": "1.0"}):
        with pytest.raises(BuildError, match="Pin such a version"):
            resolved(pins)


def test_every_package_comes_with_its_licence():
    files = built(wheel("a", members={"a-1.0.dist-info/licenses/LICENSE": b"terms of a"}))
    assert files["licences/a/LICENSE"] == b"terms of a"
    assert "a 1.0: MIT" in files["licences/INDEX.txt"].decode("utf-8-sig")
    with pytest.raises(BuildError, match="states no licence"):
        built(wheel("a", licence=None))


def test_the_digests_notice_a_changed_a_lost_and_an_added_file(tmp_path):
    files = built(wheel("a", members={"a/one.py": b"1", "a/two.py": b"2"}))
    folder = tmp_path / "bundle"
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    (folder / "my notes.txt").touch()
    check = check_bundle(folder)
    assert (check.files, check.problems) == (len(files) - 1, [])
    site = folder / "python/Lib/site-packages"
    (site / "a/one.py").write_bytes(b"0")
    (site / "a/two.py").rename(site / "a/three.py")
    assert [problem.en.removeprefix("python/Lib/site-packages/a/") for problem in check_bundle(folder).problems] == [
        "one.py differs from its digest.",
        "two.py is missing or unreadable.",
        "three.py is not part of the bundle.",
    ]
    (folder / "SHA256SUMS").unlink()
    assert "SHA256SUMS is missing" in check_bundle(folder).problems[0].en
