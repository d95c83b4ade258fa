"""Our words stay readable in any code page."""

import pytest

from conformance.cli.console import NEAREST_CHARACTER
from tests.support import ROOT


@pytest.mark.parametrize(
    ("words", "encoding", "shown"),
    [
        ("ρ₁₅ — 850 кг/м³ при 15 °C", "cp866", "rho15 - 850 кг/м^3 при 15 °C"),
        ("ρ₁₅ — 850 кг/м³ при 15 °C", "cp1251", "rho15 — 850 кг/м^3 при 15 °C"),
        ("«γ» ≈ 8·10⁻⁴…", "cp866", '"gamma" ~ 8·10^-4...'),
        ("Ошибка: точек 1\xa0000", "cp1252", "Oshibka: tochek 1\xa0000"),
        ("Café 油", "cp866", "Cafe \\u6cb9"),
    ],
)
def test_what_the_code_page_lacks_becomes_its_nearest_form(words, encoding, shown):
    assert words.encode(encoding, NEAREST_CHARACTER).decode(encoding) == shown


def test_every_character_of_a_message_has_a_plain_form():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "conformance").rglob("*.py"))
    used = {char for source in sources if "Text(" in source for char in set(source)}
    for path in (ROOT / "fixtures").glob("*/errata.yaml"):
        used |= set(path.read_text(encoding="utf-8"))
    assert {"ρ", "³", "ё"} < used
    lost = [
        char for char in used if not char.isascii() and char.encode("ascii", NEAREST_CHARACTER)[:1] in (b"\\", b"?")
    ]
    assert lost == []
