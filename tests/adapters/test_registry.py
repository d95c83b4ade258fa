import subprocess
import sys
from pathlib import Path

import pytest

from conformance import OilcertError, Target, adapters, check
from conformance.adapters.kinds import built_in_kinds
from conformance.adapters.registry import resolve
from tests.calculators import EXAMPLE_FILE, example, live

NEW_KIND = """
from conformance.adapters.kinds import AdapterKind

KINDS = [AdapterKind(name="abacus", opener="builtins:repr", suffixes=(".beads",))]
"""


@pytest.mark.parametrize(
    ("name", "command", "kind"),
    [
        ("calc.PY", (), "python"),
        ("vendor.calc:Meter", (), "python"),
        ("calc.py:wrappers.dll", (), "python"),
        ("answers.CSV", (), "sheet"),
        ("calc.py", ("calc.py",), "command"),
        ("answers.csv", ("answers.csv",), "command"),
    ],
)
def test_the_kind_is_told_by_the_target(name, command, kind):
    assert resolve(Target(name=name, command=command))[0] == kind


def test_a_new_kind_is_one_folder(monkeypatch, request):
    Path("abacus").mkdir()
    Path("abacus/kind.py").write_text(NEW_KIND, encoding="utf-8")
    Path("m.yaml").write_text("adapter: Abacus", encoding="utf-8")
    monkeypatch.setattr(adapters, "__path__", [*adapters.__path__, str(Path.cwd())])
    built_in_kinds.cache_clear()
    request.addfinalizer(built_in_kinds.cache_clear)
    for name in ("sums.beads", "m.yaml"):
        kind, open_adapter = resolve(Target(name=name))
        assert kind == "abacus"
        assert name in open_adapter()


@pytest.mark.slow
def test_listing_the_kinds_imports_no_adapter():
    script = "import sys; from conformance.adapters import kinds; kinds.built_in_kinds(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.decode().split()
    inner = {
        name.split(".", 3)[3] for name in loaded if name.startswith("conformance.adapters.") and name.count(".") > 2
    }
    assert inner == {"kind", "worker"}


@pytest.mark.parametrize(
    ("calculator", "options", "message"),
    [
        ("absent.py", {}, "no file absent.py"),
        ("absent/thing", {}, "no file or module"),
        ("libcalc.so", {}, "no file or module"),
        (sys.executable, {}, "oilcert run -- "),
        ([], {}, "empty"),
        (["prog"], {"coverage": True}, "for Python calculators"),
        (EXAMPLE_FILE, {"worksheet": "x"}, "for a sheet or log"),
        (EXAMPLE_FILE, {"ops": "density_att"}, 'Did you mean "density_at"'),
        (EXAMPLE_FILE, {"level": "quik"}, 'Did you mean "quick"'),
        (EXAMPLE_FILE, {"seed": -1}, "seed must be"),
        (EXAMPLE_FILE, {"timeout": 0}, "timeout must be"),
        (EXAMPLE_FILE, {"jobs": 0}, "jobs must be"),
        (EXAMPLE_FILE, {"jobs": 2, "coverage": True}, "only one copy"),
        (EXAMPLE_FILE, {"tolerances": {"density": 1}}, "no operation"),
        (EXAMPLE_FILE, {"tolerances": {"density_at": float("nan")}}, "above 0"),
        (live(density_at=example.density_at), {"jobs": 2}, "child process"),
        (live(density_at=example.density_at), {"ops": ["density_at", "convert"]}, '"convert" matches nothing'),
        (live(density_at=example.density_at), {"standards": "iso-9770"}, "matches nothing"),
    ],
)
def test_a_wrong_call_is_refused(calculator, options, message):
    with pytest.raises(OilcertError, match=message):
        check(calculator, **options)
