import pytest

from conformance.adapters.modbus.registers import Register


@pytest.mark.parametrize(
    ("kind", "order", "words"),
    [
        ("float32", "ABCD", "4454 8666"),
        ("float32", "CDAB", "8666 4454"),
        ("float32", "BADC", "5444 6686"),
        ("float32", "DCBA", "6686 5444"),
        ("float64", "ABCD", "408A 90CC CCCC CCCD"),
        ("float64", "CDAB", "CCCD CCCC 90CC 408A"),
        ("float64", "BADC", "8A40 CC90 CCCC CDCC"),
        ("float64", "DCBA", "CDCC CCCC CC90 8A40"),
        ("int32", "CDAB", "0352 0000"),
    ],
)
def test_word_orders(kind, order, words):
    register, expected = Register("holding", 0, kind, order), tuple(int(word, 16) for word in words.split())
    assert register.encode(850.1) == expected
    assert register.decode(expected) == pytest.approx(850 if kind == "int32" else 850.1, abs=1e-4)
