import pytest

from conformance.adapters.library.prototype import parse_prototype


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("double *f(void)", "returns a pointer"),
        ("doubel f(void)", 'Did you mean "double"'),
        ("double f(double)", "needs a type and a name"),
        ("double f(double x[3])", "the only array"),
        ("double f(void *x)", "void pointer"),
        ("double f(char *x = abc)", "double quotes"),
        ('double f(char *x = "abc)', "not closed"),
        ("double f(int x = CRUDE)", "must be a number"),
        ("double f(int x = 1.5)", "whole number"),
        ("x" * 5000, "limit"),
    ],
    ids=lambda value: value[:30],
)
def test_a_wrong_prototype(typed, words):
    with pytest.raises(ValueError, match=words):
        parse_prototype(typed)


def test_a_prototype_is_read_as_it_stands_in_a_header():
    prototype = parse_prototype(
        'extern "C" __declspec(dllexport) BOOL __stdcall _Calc@16 (const unsigned long int a = 0x10, double& b,\n'
        "  bool c = true, char d = 'A', float e = 1.5f, signed short f = -1);"
    )
    assert (prototype.symbol, prototype.stdcall, prototype.returns.type.truth) == ("_Calc@16", True, True)
    assert [(item.type.base, item.type.pointers, item.constant) for item in prototype.parameters] == [
        ("ulong", False, 16),
        ("double", True, None),
        ("bool", False, 1),
        ("char", False, 65),
        ("float", False, 1.5),
        ("short", False, -1),
    ]
