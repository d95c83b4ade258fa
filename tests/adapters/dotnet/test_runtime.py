import subprocess
from pathlib import Path

import pytest

from conformance import OilcertError, Target, check
from conformance.adapters.dotnet import runtime
from conformance.adapters.dotnet.assembly import as_32_bit, read_assembly
from tests.support import EXAMPLES, tool

HOST = Path(runtime.__file__).with_name("Host.exe")


def test_for_a_32_bit_assembly_the_framework_gets_a_32_bit_host(tmp_path, monkeypatch):
    monkeypatch.setattr(runtime, "_has_framework", lambda: True)
    narrow = tmp_path / "Old.dll"
    narrow.write_bytes(as_32_bit(HOST.read_bytes()))
    for file, bits, expected in ((narrow, None, True), (HOST, None, False), (HOST, 32, True)):
        host = runtime.open_host(Target(name=file.name), read_assembly(file), bits=bits)
        [program] = host._command(tmp_path)
        host.close()
        assert read_assembly(Path(program)).is_32_bit == expected


@pytest.mark.parametrize("size", [0, 2, 64, 140, 380, 530])
def test_a_file_that_is_cut_short_is_no_assembly(tmp_path, size):
    (tmp_path / "Cut.dll").write_bytes(HOST.read_bytes()[:size])
    assert read_assembly(tmp_path / "Cut.dll") is None


def test_one_that_is_cut_after_its_headers_is_called_so(tmp_path):
    (tmp_path / "Cut.dll").write_bytes(HOST.read_bytes()[:2000])
    with pytest.raises(OilcertError, match="end is missing"):
        read_assembly(tmp_path / "Cut.dll")


@pytest.mark.slow
def test_an_assembly_for_current_dotnet_runs_on_it_and_names_it_when_it_is_missing(tmp_path, monkeypatch):
    dotnet = tool("dotnet")
    home = Path(dotnet).resolve().parent
    compiler, references = (
        max(home.glob(path)) for path in ("sdk/*/Roslyn/bincore/csc.dll", "packs/*NETCore*.Ref/*/ref/*")
    )
    version = references.name.removeprefix("net")
    target = f'[assembly: System.Runtime.Versioning.TargetFramework(".NETCoreApp,Version=v{version}")]'
    Path("Target.cs").write_text(target, encoding="utf-8")
    sources = ["Target.cs", EXAMPLES / "code" / "Oil.cs"]
    options = ["-nologo", "-target:library", "-out:Oil.dll", f"-r:{references / 'System.Runtime.dll'}"]
    subprocess.run([dotnet, compiler, *options, *sources], check=True)
    Path("manifest.yaml").write_bytes((EXAMPLES / "code" / "manifest.yaml").read_bytes())
    results = check("manifest.yaml", level="quick", ops=["density_to_15"])
    assert results.verdict == "conforms"
    assert results.calculator.notes[0].en.startswith(f"The code ran on .NET {version}")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("DOTNET_ROOT", raising=False)
    with pytest.raises(OilcertError, match=f"needs the .NET runtime {version}.*dotnet.microsoft.com"):
        check("manifest.yaml")
