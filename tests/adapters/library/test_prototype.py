from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.adapters.library.header import Header
from conformance.adapters.library.prototype import parse_prototype
from conformance.errors import WrongValueError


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


@pytest.mark.parametrize(
    ("typed", "stdcall"),
    [
        ("EXPORT double f(double t)", False),
        ("OIL_API double OIL_STDCALL f(IN double t);", True),
        ("DllExport double __cdecl f(_In_ const double t) noexcept", False),
        ("OIL_EXPORT(double) WINAPI f(double t)", True),
        ('extern "C" __attribute__((visibility("default"), stdcall)) double f(double const t) throw()', True),
        ("[[nodiscard]] double __declspec(dllexport) oil_api f(double\n\tt)", False),
    ],
)
def test_what_stands_around_the_types_is_passed_over(typed, stdcall):
    prototype = parse_prototype(typed)
    assert (prototype.symbol, prototype.returns.type.base, prototype.stdcall) == ("f", "double", stdcall)
    assert [(item.name, item.type.base) for item in prototype.parameters] == [("t", "double")]


WORDS = """double int char void unsigned long const struct enum typedef union bool EXPORT f t S
* & ( ) [ ] { } , ; : = " 1 0x -1.5 NULL /* */ // ' ? @ _Z ж \\ <<"""
LINES = ["\n", "\n#if", "\n#define", "\n#else", "\n#endif"]
C_LIKE = st.lists(st.sampled_from(WORDS.split() + LINES), max_size=14).map(" ".join)


@given(C_LIKE, C_LIKE, C_LIKE)
def test_any_text_is_read_or_refused_in_words(head, parameters, declarations):
    header = Header()
    with suppress(WrongValueError):
        header.read_text(f"struct S {{ {parameters} }}; {declarations}; {head} f({parameters});")
    with suppress(WrongValueError):
        prototype = parse_prototype(f"{head} double f({parameters})", header.names)
        assert all(item.name for item in prototype.parameters)
