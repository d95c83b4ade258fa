from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import pytest
from msgspec import Meta, Struct, field

from conformance import OilcertError
from conformance.errors import WrongValueError
from conformance.files.atomic import write_file
from conformance.files.yaml_schema import convert
from conformance.files.yaml_tree import load_yaml, parse_yaml
from conformance.text import Text


@dataclass
class Inner:
    unit: Literal["MPa", "mPa", "bar"]


class Sample(Struct):
    version: str
    scale: Annotated[float, Meta(gt=0)] = 1.0
    address: int | None = None
    limits: tuple[float, float] | None = None
    names: Annotated[list[str], Meta(min_length=1)] = field(default_factory=list)
    inputs: dict[str, str | Inner] = field(default_factory=dict)
    enabled: bool = False
    extra: Any = None


def read(text, encoding="utf-8"):
    Path("file.yaml").write_bytes(text.encode(encoding))
    return convert(load_yaml(Path("file.yaml")), Sample)


def test_scalars_arrive_as_written():
    sample = read("Version: 1.10\nscale: 1e-3\naddress: 0x10\nnames: no\nenabled: Yes\nextra: {a: [1, ~]}")
    assert sample == Sample("1.10", 0.001, 16, names=["no"], enabled=True, extra={"a": ["1", None]})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_a_file_reads_however_it_was_saved(encoding):
    sample = read("version:\xa0версия два\r\nscale: 0,5\r\ninputs:\r\n\xa0\xa0p: {unit: BAR}\r\n", encoding)
    assert sample == Sample("версия два", 0.5, inputs={"p": Inner("bar")})


def test_aliases_and_merges():
    sample = read("version: x\ninputs:\n  p1: &p {unit: MPa}\n  p2: {<<: *p}\n  p3: *p\n  t: plain")
    assert list(sample.inputs.values()) == [Inner("MPa")] * 3 + ["plain"]


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 20))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version: x\nscael: 2", 'line 2: unknown key "scael". Did you mean "scale"'),
        ("version: x\nversion: y", "line 2.*given twice, first on line 1"),
        ("version: x\nVERSION: y", "line 2.*given twice"),
        ("scale: 2", 'lacks "version"'),
        ("version:", "is empty"),
        ("version: [1]", "single value"),
        ("version: x\nscale: 0", "must be above 0"),
        ("version: x\nscale: .nan", "must be a number"),
        ("version: x\naddress: 1.5", "whole number"),
        ("version: x\nlimits: [0,5, 60]", "list of 2 values, not 3"),
        ("version: x\nnames: []", "at least 1"),
        ("version: x\ninputs: [p]", "name: value"),
        ("version: x\ninputs:\n  p: {unit: mpa}", 'line 3: "unit" cannot be "mpa"'),
        ("version: x\n\tscale: 1", "line 2: this is not YAML"),
        ("version: \x01", "control character"),
        ("version: x\n---\nversion: y", "second document"),
        ("version: &a [*a]", "no anchor"),
        ("{[a]: 1}", "plain name"),
        ("<<: 3", "merges"),
        ("[" * 5000, "nested deeper"),
        (BOMB, "counting what aliases repeat"),
        ("#" * (2 << 20), "larger than the limit"),
    ],
    ids=range(22),
)
def test_a_wrong_file_is_refused_with_its_place(text, message):
    with pytest.raises(OilcertError, match=message):
        read(text)


class Checked(Struct):
    scale: Annotated[float, Meta(gt=0)]

    def __post_init__(self):
        raise WrongValueError(Text("too odd", "слишком странно")) if self.scale == 1 else ValueError("a plugin's words")


@pytest.mark.parametrize(
    ("scale", "english", "russian"),
    [
        (0, '"scale" must be above 0, not 0.', "для «scale» нужно число больше 0, а не 0."),
        (1, "too odd", "слишком странно"),
        (2, "a plugin's words", "a plugin's words"),
    ],
)
def test_a_refusal_keeps_both_languages(scale, english, russian):
    write_file(Path("file.yaml"), f"scale: {scale}")
    with pytest.raises(OilcertError) as caught:
        convert(load_yaml(Path("file.yaml")), Checked)
    assert caught.value.text == Text(f"file.yaml, line 1: {english}", f"file.yaml, строка 1: {russian}")


@pytest.mark.parametrize(
    ("text", "whole"),
    [
        ("inputs: {rho: Плотность, кг/м³, t: T}", "Плотность, кг/м³"),
        ("steps: {t: 0,5}", "0,5"),
        ("setup: [void init(int a = 1, int b = 2)]", "void init(int a = 1, int b = 2)"),
    ],
)
def test_a_value_that_a_comma_would_cut_is_refused(text, whole):
    with pytest.raises(OilcertError) as refusal:
        parse_yaml(f"name: ё 𝛽\n{text}", Path("m.yaml"))
    assert f'line 2: inside {{ }} and [ ] a comma ends a value, so "{whole}" would be cut' in str(refusal.value)


@pytest.mark.parametrize(
    ("line", "is_doubtful"),
    [
        ("a: Tank #2", True),
        ("a: Tank # 2\r", True),
        ("a: Tank  #2, north", True),
        ("a: #2", True),
        ("a: Tank  # the second", False),
        ("a: 5 # seconds", False),
        ("a: 'Tank #2'", False),
        ("a: {b: 1, c: , d: [1, 2]}", False),
    ],
)
def test_a_comment_that_may_be_the_end_of_a_value_is_noticed(line, is_doubtful):
    root = parse_yaml(f"name: ё 𝛽\n{line}\n", Path("m.yaml"))
    assert ["line 2" in cut.en for cut in root.cuts()] == [True] * is_doubtful
    assert ("for a comment" in str(root.at("a").error(Text.verbatim("Wrong.")))) == is_doubtful
