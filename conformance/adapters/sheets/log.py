"""A log that a manifest describes."""

from collections.abc import Iterator
from functools import partial

import msgspec
from msgspec import Struct, field

from conformance.adapters.base import Adapter, Target
from conformance.adapters.binding import Binding
from conformance.adapters.constants import family_of
from conformance.adapters.manifest import (
    RESULT,
    BaseManifest,
    BaseOperation,
    Scope,
    existing_files,
    known_keys,
    read_manifest,
)
from conformance.adapters.sheets.journal.opening import open_journal, plain_table, with_other_sheets
from conformance.adapters.sheets.journal.request import NamedResult, Request
from conformance.adapters.sheets.layout import Layout
from conformance.adapters.sheets.names import OP, STANDARD, VALUE
from conformance.adapters.sheets.reader import ExpectedTable, WrongCellError, read_contents
from conformance.adapters.sheets.recorded import spot_check
from conformance.adapters.units import STANDARD_ATMOSPHERE, parse_atmosphere
from conformance.data.description import Positive
from conformance.files.table_header import Table
from conformance.files.tables import read_sheets
from conformance.files.yaml_tree import Node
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
_TWO_CLASSES = Text(
    'the same rows would be held to both {first} and {second}. Name the log\'s own class in "standards", give each '
    'class its own worksheet, or add a column "standard".',
    "одни и те же строки оценивались бы и по {first}, и по {second}. Укажите в «standards» класс продукта этого "
    "журнала, задайте каждому классу свой лист или добавьте столбец «standard».",
)
_UNLISTED_STANDARD = Text(
    'the manifest does not list {standard}. Add it to "standards".',
    "в манифесте не указан стандарт {standard}. Добавьте его в «standards».",
)
_UNLISTED_OP = Text(
    'the manifest does not have {op} for this standard. Add it to "operations".',
    "в манифесте нет операции {op} для этого стандарта. Добавьте её в «operations».",
)


class Results(Struct, kw_only=True):
    """A further column of an operation's results. Its `inputs` and `constants` come before the operation's."""

    result: str
    worksheet: str | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    constants: dict[str, float] = field(default_factory=dict)


class Entry(BaseOperation, kw_only=True):
    """One operation's column of results. Its `inputs` and `constants` come before the manifest's own."""

    result: str = VALUE
    worksheet: str | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    constants: dict[str, float] = field(default_factory=dict)
    also: list[Results] = field(default_factory=list)


class Manifest(BaseManifest, kw_only=True):
    """A laboratory's log. Constants and resolutions are in the log's own units."""

    file: str
    worksheet: str | list[str] | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    """By input: the heading of its column, unless that is the input's name."""
    constants: dict[str, float] = field(default_factory=dict)
    input_resolution: dict[str, Positive] = field(default_factory=dict)
    operations: dict[str, Entry]


def open_log(target: Target) -> Adapter:
    manifest, node = read_manifest(target, Manifest)
    scope = Scope(manifest, node, manifest.operations)
    names = dict.fromkeys(name for binding in scope.bound.values() for name in binding.units)
    shared = _sources(node, manifest, names)
    own = {
        key: shared | _sources(item.node, item.entry, dict.fromkeys(item.units)) for key, item in scope.bound.items()
    }
    layouts = {key: _layout(binding, own[key]) for key, binding in scope.bound.items()}
    description = msgspec.structs.replace(
        scope.description(dict.fromkeys(note for layout in layouts.values() for note in _constant_notes(layout))),
        input_resolution=_input_resolution(node.at("input_resolution"), manifest, scope, layouts),
    )
    [path] = existing_files(target, node.at("file"), [manifest.file])
    worksheets = [manifest.worksheet] if isinstance(manifest.worksheet, str) else manifest.worksheet or []
    request = Request(
        worksheets=tuple(worksheets),
        results=[item for key, binding in scope.bound.items() for item in _named(binding, own[key])],
        can_ask=False,
        atmosphere=parse_atmosphere(manifest.atmosphere) if manifest.atmosphere else STANDARD_ATMOSPHERE,
    )
    headings = list(dict.fromkeys(heading for layout in layouts.values() for heading in layout.headings.values()))
    sheets = read_sheets(path)
    is_simple = not any(binding.entry.also or binding.entry.worksheet for binding in scope.bound.values())
    table = plain_table(path, sheets, request, headings, (STANDARD, OP), (VALUE, STANDARD, OP)) if is_simple else None
    if table is None or table.column(STANDARD) is None:
        _refuse_two_classes(node.at("standards"), scope)
    if table is None:
        return open_journal(path, sheets, request, description)
    if table.column(OP) is None:
        _refuse_shared_results(table, scope)
    results = {layout.headings[RESULT] for layout in layouts.values()}
    expected = ExpectedTable(
        set(headings) - results, results, {STANDARD: STANDARD, OP: OP}, partial(_layouts, scope, layouts), _ADVICE
    )
    description = with_other_sheets(description, path, sheets, table, request)
    return spot_check(description, path, table, read_contents(table, expected))


def _sources(node: Node, entry: Manifest | Entry | Results, names: dict[str, None]) -> dict[str, str | float]:
    """By input: a heading or a constant."""
    headings = known_keys(node.at("inputs"), entry.inputs, names, _INPUT_HERE)
    constants = known_keys(node.at("constants"), entry.constants, names, _INPUT_HERE)
    for name in headings.keys() & constants.keys():
        raise node.at("constants", name).error(_TWO_SOURCES.format(name=name))
    return {**headings, **constants}


def _layout(binding: Binding[Entry], sources: dict[str, str | float]) -> Layout:
    headings, constants = {}, {}
    for name, unit in binding.units.items():
        source = sources.get(name, name)
        if isinstance(source, str):
            headings[name] = source
        else:
            constants[name] = unit.to_standard(source)
    headings[RESULT] = binding.entry.result
    return Layout(binding.operation, headings, constants, binding.units | {RESULT: binding.result})


def _named(binding: Binding[Entry], sources: dict[str, str | float]) -> Iterator[NamedResult]:
    entry, names = binding.entry, dict.fromkeys(binding.units)
    further = [(item, _sources(binding.node.at("also", at), item, names)) for at, item in enumerate(entry.also)]
    for item, own in [(Results(result=entry.result, worksheet=entry.worksheet), {}), *further]:
        layout = _layout(binding, sources | own)
        inputs = {name: layout.headings[name] for name in names if name in layout.headings and name in sources | own}
        yield NamedResult(binding.operation, item.result, inputs, layout.constants, layout.units, item.worksheet)


def _constant_notes(layout: Layout) -> Iterator[Text]:
    for item in layout.operation.inputs:
        if item.name in layout.constants:
            value = layout.constants[item.name]
            note = _CONSTANT.format(name=item.name, value=value, unit=item.unit, op=layout.operation.name)
            yield Text(" ".join(note.en.split()), note.ru.replace(" .", "."))


def _input_resolution(
    node: Node, manifest: Manifest, scope: Scope[Entry], layouts: dict[tuple[str, str], Layout]
) -> dict[str, float]:
    """By input, in the standard's units. `t` also stands for `t1` and `t2`. A constant is exact."""
    logged = [
        (item, binding.units[item.name])
        for key, binding in scope.bound.items()
        for item in binding.operation.inputs
        if item.name in layouts[key].headings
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
    for (_, op), binding in scope.bound.items():
        other = seen.setdefault(table.column(binding.entry.result), op)
        if other != op:
            raise binding.node.error(_SHARED_RESULT.format(first=other, second=op, heading=binding.entry.result))


def _refuse_two_classes(node: Node, scope: Scope[Entry]) -> None:
    """A row is of one product, so a right one would fail for the other."""
    seen: dict[object, str] = {}
    for (standard, op), binding in scope.bound.items():
        other = seen.setdefault((family_of(standard), op, binding.entry.worksheet, binding.entry.result), standard)
        if other != standard:
            raise node.error(_TWO_CLASSES.format(first=other, second=standard))


def _layouts(
    scope: Scope[Entry], layouts: dict[tuple[str, str], Layout], standard: str | None, op: str | None
) -> list[Layout]:
    if standard and standard not in scope.supports:
        raise WrongCellError(STANDARD, _UNLISTED_STANDARD.format(standard=standard))
    chosen = [layout for (own, name), layout in layouts.items() if standard in (None, own) and op in (None, name)]
    if not chosen:
        raise WrongCellError(OP, _UNLISTED_OP.format(op=op))
    return chosen
