"""A log that a manifest describes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import msgspec
from msgspec import field

from conformance.adapters.base import Adapter, Target
from conformance.adapters.binding import Binding
from conformance.adapters.manifest import (
    RESULT,
    BaseManifest,
    BaseOperation,
    Scope,
    existing_files,
    known_keys,
    read_manifest,
)
from conformance.adapters.sheets.layout import Layout
from conformance.adapters.sheets.names import OP, STANDARD, VALUE
from conformance.adapters.sheets.reader import ExpectedTable, WrongCellError, read_contents
from conformance.adapters.sheets.recorded import spot_check
from conformance.data.description import Positive
from conformance.files.table_header import Table, find_table
from conformance.files.yaml_tree import Node
from conformance.standards import find_operation
from conformance.text import Text

_ADVICE = Text(
    'In the manifest, give each input\'s heading under "inputs", or its value under "constants".',
    "Укажите в манифесте для каждой входной величины заголовок столбца в «inputs» или значение в «constants».",
)
_CONSTANT = Text(
    "The log has no column for {name}, which is taken as {value} {unit} for {op}.",
    "В журнале нет столбца {name}; для {op} принято значение {value} {unit}.",
)
_INPUT_HERE = Text("input here", "входная величина, допустимая здесь")
_LOGGED_INPUT = Text("input that the log holds", "входная величина из журнала")
_TWO_SOURCES = Text(
    '"{name}" has both a column and a constant. Keep one.',
    "для «{name}» заданы и столбец, и константа. Оставьте что-то одно.",
)
_SEVERAL_UNITS = Text(
    '"{name}" is logged in several units, so its resolution is ambiguous.',
    "величина «{name}» записана в разных единицах, поэтому её дискретность неоднозначна.",
)
_SHARED_RESULT = Text(
    '{first} and {second} both read the column "{heading}". Give each its own "result".',
    "{first} и {second} читают один столбец «{heading}». Задайте каждой операции свой «result».",
)
_UNLISTED_STANDARD = Text(
    'the manifest does not list {standard}. Add it to "standards".',
    "в манифесте не указан стандарт {standard}. Добавьте его в «standards».",
)
_UNLISTED_OP = Text(
    'the manifest does not have {op} for this standard. Add it to "operations".',
    "в манифесте нет операции {op} для этого стандарта. Добавьте её в «operations».",
)


class Entry(BaseOperation, kw_only=True):
    """One operation's column of results. Its `inputs` and `constants` come before the manifest's own."""

    result: str = VALUE
    inputs: dict[str, str] = field(default_factory=dict)
    constants: dict[str, float] = field(default_factory=dict)


class Manifest(BaseManifest, kw_only=True):
    """A laboratory's log. Constants and resolutions are in the log's own units."""

    file: str
    worksheet: str | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    """By input: the heading of its column, unless that is the input's name."""
    constants: dict[str, float] = field(default_factory=dict)
    input_resolution: dict[str, Positive] = field(default_factory=dict)
    operations: dict[str, Entry]


def open_log(target: Target) -> Adapter:
    manifest, node = read_manifest(target, Manifest)
    scope = Scope(manifest, node, manifest.operations)
    names = dict.fromkeys(name for binding in scope.bindings.values() for name in binding.units)
    shared = _sources(node, manifest, names)
    layouts = {op: _layout(binding, shared) for op, binding in scope.bindings.items()}
    description = msgspec.structs.replace(
        scope.description(note for layout in layouts.values() for note in _constant_notes(layout)),
        input_resolution=_input_resolution(node.at("input_resolution"), manifest, scope, layouts),
    )
    [path] = existing_files(target, node.at("file"), [manifest.file])
    headings = list(dict.fromkeys(heading for layout in layouts.values() for heading in layout.headings.values()))
    table = find_table(path, manifest.worksheet, headings, (STANDARD, OP), _ADVICE)
    if table.column(OP) is None:
        _refuse_shared_results(table, scope)
    results = {layout.headings[RESULT] for layout in layouts.values()}
    expected = ExpectedTable(
        set(headings) - results, results, {STANDARD: STANDARD, OP: OP}, partial(_layouts, scope, layouts), _ADVICE
    )
    return spot_check(description, path, table, read_contents(table, expected))


def _sources(node: Node, entry: Manifest | Entry, names: dict[str, None]) -> dict[str, str | float]:
    """By input: a heading or a constant."""
    headings = known_keys(node.at("inputs"), entry.inputs, names, _INPUT_HERE)
    constants = known_keys(node.at("constants"), entry.constants, names, _INPUT_HERE)
    for name in headings.keys() & constants.keys():
        raise node.at("constants", name).error(_TWO_SOURCES.format(name=name))
    return {**headings, **constants}


def _layout(binding: Binding[Entry], shared: dict[str, str | float]) -> Layout:
    own = _sources(binding.node, binding.entry, dict.fromkeys(binding.units))
    headings, constants = {}, {}
    for name, unit in binding.units.items():
        source = own.get(name, shared.get(name, name))
        if isinstance(source, str):
            headings[name] = source
        else:
            constants[name] = unit.to_standard(source)
    headings[RESULT] = binding.entry.result
    return Layout(binding.operation, headings, constants, binding.units | {RESULT: binding.result})


def _constant_notes(layout: Layout) -> Iterator[Text]:
    for item in layout.operation.inputs:
        if item.name in layout.constants:
            value = layout.constants[item.name]
            note = _CONSTANT.format(name=item.name, value=value, unit=item.unit, op=layout.operation.name)
            yield Text(" ".join(note.en.split()), note.ru.replace(" .", "."))


def _input_resolution(
    node: Node, manifest: Manifest, scope: Scope[Entry], layouts: dict[str, Layout]
) -> dict[str, float]:
    """By input, in the standard's units. `t` also stands for `t1` and `t2`. A constant is exact."""
    logged = [
        (item, binding.units[item.name])
        for op, binding in scope.bindings.items()
        for item in binding.operation.inputs
        if item.name in layouts[op].headings
    ]
    known = dict.fromkeys(key for item, _ in logged for key in (item.name, item.family) if key)
    declared = known_keys(node, manifest.input_resolution, known, _LOGGED_INPUT)
    steps: dict[str, float] = {}
    for item, unit in logged:
        if step := declared.get(item.name, declared.get(item.family or "")):
            converted = unit.step_to_standard(step)
            if steps.setdefault(item.name, converted) != converted:
                raise node.error(_SEVERAL_UNITS.format(name=item.name))
    return steps


def _refuse_shared_results(table: Table, scope: Scope[Entry]) -> None:
    seen: dict[int | None, str] = {}
    for op, binding in scope.bindings.items():
        other = seen.setdefault(table.column(binding.entry.result), op)
        if other != op:
            raise binding.node.error(_SHARED_RESULT.format(first=other, second=op, heading=binding.entry.result))


def _layouts(scope: Scope[Entry], layouts: dict[str, Layout], standard: str | None, op: str | None) -> list[Layout]:
    if standard and standard not in scope.supports:
        raise WrongCellError(STANDARD, _UNLISTED_STANDARD.format(standard=standard))
    chosen = [
        replace(layouts[name], operation=find_operation(own, name))
        for own, names in scope.supports.items()
        for name in names
        if standard in (None, own) and op in (None, name)
    ]
    if not chosen:
        raise WrongCellError(OP, _UNLISTED_OP.format(op=op))
    return chosen
