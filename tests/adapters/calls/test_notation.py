import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.adapters.calls.notation import MAX_LENGTH, parse_call
from conformance.adapters.calls.tree import (
    Argument,
    Assign,
    Call,
    Cast,
    Check,
    Index,
    Items,
    Member,
    Name,
    Plain,
    Record,
)
from conformance.errors import WrongValueError

PIECES = [*"()[]{}.,;=:\n'\"-+#$ ", "==", "//", "new ", "out ", "ref ", "var ", "rho", "ρ", "1", "1e999", "0x", "null"]
NAMES = st.sampled_from(["rho", "Плотность", "$", "_a1", "out", "ref"])


def written(trees):
    """Pairs of a text and its tree, from those of its parts."""
    owners, several = trees.filter(lambda pair: not isinstance(pair[1], Cast | Plain)), st.lists(trees, max_size=3)

    def joined(pairs):
        return ",\n ".join(text for text, _ in pairs)

    return st.one_of(
        st.builds(lambda o, name: (f"{o[0]} .{name}", Member(o[1], name)), owners, NAMES),
        st.builds(lambda o, key: (f"{o[0]}[{key[0]}]", Index(o[1], key[1])), owners, trees),
        st.builds(lambda o, a: (f"{o[0]}({joined(a)})", Call(o[1], tuple(Argument(t) for _, t in a))), owners, several),
        st.builds(lambda items: (f"[{joined(items)}]", Items(tuple(tree for _, tree in items))), several),
        st.builds(lambda name, v: (f"{{{name} = {v[0]}}}", Record(((name, v[1]),))), NAMES, trees),
        st.builds(lambda v: (f"(float){v[0]}", Cast("float", v[1])), trees),
    )


LITERALS = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-999, 999) | st.text("a;#) я", max_size=4)
LEAVES = NAMES.map(lambda name: (name, Name(name))) | LITERALS.map(
    lambda v: (json.dumps(v, ensure_ascii=False), Plain(v))
)


@given(st.recursive(LEAVES, written, max_leaves=6))
def test_a_written_tree_is_read_back(pair):
    assert parse_call(pair[0]) == [pair[1]]


@settings(max_examples=200)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_read_or_refused_in_both_languages(text):
    try:
        assert parse_call(text)
    except WrongValueError as error:
        assert error.text.en != error.text.ru


def test_statements_as_a_csharp_programmer_writes_them():
    assert parse_call("var s = 0x10;  // a mask\nf(out var a, b: ref c) == 0") == [
        Assign(Name("s"), Plain(16)),
        Check(
            Call(Name("f"), (Argument(Name("a"), "", "out", "a"), Argument(Name("c"), "b", "ref", "c"))),
            Plain(0),
            "f(out var a, b: ref c) == 0",
        ),
    ]


def test_an_initializer_sets_the_fields_of_the_new_object():
    made, field, last = parse_call("new A.B { X = 1 }.Y")
    assert made.value == Call(Member(Name("A"), "B"), (), new=True)
    assert (field, last) == (Assign(Member(made.target, "X"), Plain(1)), Member(made.target, "Y"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("f(rho / 1000)", "no arithmetic"),
        ("f(t -15)", "no arithmetic"),
        ("f(rho, t", '")" should follow "f(rho, t", not the end'),
        ("f(rho) g(t)", '";" or a new line should follow "f(rho)"'),
        ("f(1) = 2", "only a variable"),
        (" ; ", "is empty"),
        ("f(1e999)", "too large"),
        ("[" * 5000, "past the limit"),
        ("a" + ".a" * 4000, "past the limit"),
        ("a" * (MAX_LENGTH + 1), "past the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_wrong_call_says_what_is_wrong(text, words):
    with pytest.raises(WrongValueError) as raised:
        parse_call(text)
    assert words in str(raised.value)
