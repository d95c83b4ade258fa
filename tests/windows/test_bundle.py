"""The bundle as a whole."""

import hashlib
import json
import re
import subprocess
from pathlib import Path

import docx
import pypdf
import pytest

from tests.support import EXAMPLES, ROOT, SAMPLES, oilcert

# What Windows 10 itself has. Wine has more, such as the C++ runtime, and would hide that the bundle lacks it.
SYSTEM_LIBRARIES = re.compile(
    r"(api-ms-win-.*|advapi32|bcrypt|bcryptprimitives|combase|comctl32|crypt32|d3d11|d3dcompiler_47|dbghelp"
    r"|dxgi|gdi32|iphlpapi|kernel32|mscoree|msvcrt"
    r"|ntdll|ole32|oleaut32|pdh|powrprof|propsys|psapi|rpcrt4|secur32|shell32|shlwapi|ucrtbase|user32|userenv|version"
    r"|winmm|ws2_32|wsock32)\.dll"
)


@pytest.mark.minutes(11)
def test_the_main_job_with_its_three_reports_signed_here_and_verified_on_linux(windows):
    calculator = windows.bundle / "manual/examples/python/calculator.py"
    output = windows.oilcert("run", calculator, "--out", "Протокол №1", "--format", "html,pdf,docx", "--lang", "ru")
    folder = Path("Протокол №1")
    results = json.loads((folder / "results.json").read_bytes())
    assert (results["verdict"], results["suite"]["platform"].split()[0]) == ("conforms", "Windows")
    assert "СООТВЕТСТВУЕТ" in output
    texts = [
        (folder / "report.html").read_text(encoding="utf-8"),
        pypdf.PdfReader(folder / "report.pdf").pages[0].extract_text(),
        " ".join(docx.Document(folder / "report.docx").element.itertext()),
    ]
    assert ["протокол" in text.lower() and "8.602" in text for text in texts] == [True] * 3
    windows.oilcert("keygen", "ключ")
    windows.oilcert("sign", folder.name, "--key", "ключ.key")
    assert oilcert("verify", folder, "--key", "ключ.pub").exit_code == 0


@pytest.mark.minutes(5)
def test_evidence_from_linux_verifies_here_until_it_is_edited(windows):
    brief = ["--level", "quick", "--op", "density_to_15", "--format", "html,pdf"]
    assert oilcert("run", EXAMPLES / "python/wrong_constant.py", "--out", "out", *brief).exit_code == 1
    assert [oilcert(*words).exit_code for words in (["keygen", "lab"], ["sign", "out", "--key", "lab.key"])] == [0, 0]
    windows.oilcert("verify", "out", "--key", "lab.pub")
    windows.oilcert("verify", SAMPLES / "evidence-1", "--key", SAMPLES / "evidence-1.pub")
    results = Path("out/results.json")
    results.write_bytes(results.read_bytes().replace(b'"fails"', b'"conforms"'))
    windows.oilcert("verify", "out", "--key", "lab.pub", status=1)


@pytest.mark.lengthy
@pytest.mark.minutes(40)
def test_selftest_identifies_the_bundle_and_names_what_was_changed(windows):
    digest = hashlib.sha256((windows.bundle / "SHA256SUMS").read_bytes()).hexdigest()
    assert digest in windows.oilcert("selftest")
    site = windows.bundle / "python/Lib/site-packages"
    changed, added = site / "reference_impl/core.py", site / "stray.pth"
    original = changed.read_bytes()
    try:
        changed.write_bytes(original + b"\n")
        added.touch()
        output = windows.oilcert("selftest", status=1)
    finally:
        changed.write_bytes(original)
        added.unlink()
    assert "reference_impl/core.py differs" in output
    assert "stray.pth is not part" in output


@pytest.mark.minutes(1)
def test_no_binary_needs_a_library_that_a_bare_windows_lacks(bundle):
    binaries = [path for path in bundle.rglob("*") if path.suffix.lower() in (".dll", ".pyd", ".exe")]
    dump = subprocess.run(["x86_64-w64-mingw32-objdump", "-p", *binaries], capture_output=True, check=False).stdout
    needed = {name.decode("ascii").lower() for name in re.findall(rb"DLL Name: (\S+)", dump)}
    assert "python3.dll" in needed
    own = {path.name.lower() for path in binaries}
    assert {name for name in needed - own if not SYSTEM_LIBRARIES.fullmatch(name)} == set()


@pytest.mark.minutes(1)
def test_it_says_nothing_of_the_machine_that_built_it(bundle):
    place = str(ROOT).encode()
    assert [path.name for path in bundle.rglob("*") if path.is_file() and place in path.read_bytes()] == []
