"""Look into a shared library: its exports, with what its header or their names tell. The library is not loaded."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from conformance.adapters.candidates import Candidate, Findings, LeftOut, Looking
from conformance.adapters.library.binary import Build, builds_of, foreign_to_us, is_assembly
from conformance.adapters.library.c_types import FLOATS, Names, Variable
from conformance.adapters.library.exports import read_exports
from conformance.adapters.library.header import NAMELESS, Header
from conformance.adapters.library.mangling import Symbol, read_symbol
from conformance.adapters.library.offer import Offer, entry_for
from conformance.adapters.library.prototype import Prototype, parse_prototype
from conformance.errors import OilcertError, WrongValueError, system_reason
from conformance.text import Text

_MOST_HEADERS = 40
_MOST_ARGUMENTS = 6
_DAMAGED = Text("{file} exports no functions, or is damaged.", "Файл {file} не экспортирует функций или повреждён.")
_UNREADABLE = Text("Cannot read {file}: {reason}", "Не удаётся прочитать {file}: {reason}")
_OTHER_HEADER = Text(
    "{header} declares none of the functions that {file} exports.",
    "В {header} не объявлена ни одна из функций, которые экспортирует {file}.",
)
_NO_HEADER = Text(
    "No header was found for {file}, so the names and types of its parameters are not known. Put its .h file beside "
    "it, or name that with --header.",
    "Для {file} не найден заголовочный файл, поэтому имена и типы параметров неизвестны. Положите файл .h рядом или "
    "укажите его в --header.",
)
_UNDECLARED = Text(
    'It exports the variables {names}, whose types are not known. If one is a product switch, declare it in "globals".',
    "Экспортируются переменные {names}, типы которых неизвестны. Если одна из них переключает продукт, объявите её в "
    "«globals».",
)
_NOT_IN_HEADER = Text("the header does not declare it", "не объявлена в заголовочном файле")
_NOT_EXPORTED = Text("the library does not export it", "не экспортируется библиотекой")
_NO_NUMBERS = Text("it does not turn numbers into a number", "не вычисляет число по числам")
_OBJECTS = Text(
    "its C++ name shows that it is no function of plain numbers",
    "судя по имени C++, это не функция от обычных чисел",
)


def discover(path: Path, looking: Looking) -> Findings | None:
    builds = builds_of(path)
    if not builds or is_assembly(path):
        return None
    exports = read_exports(path)
    if exports is None or not exports.functions:
        raise OilcertError(_DAMAGED.format(file=path.name))
    symbols = [read_symbol(name) for name in exports.functions]
    header_file, header = _header_of(path, builds[0], {symbol.name.lstrip("_") for symbol in symbols}, looking)
    exported = [item for item in header.globals.values() if item.name in exports.variables and _can_be_set(item)]
    found = [_examined(symbol, header, exported) if header_file else _by_name(symbol) for symbol in symbols]
    names = {symbol.name.lstrip("_") for symbol in symbols}
    found += [LeftOut(item.name, _NOT_EXPORTED) for item in header.functions if item.name.lstrip("_") not in names]
    notes = [] if header_file else [_NO_HEADER.format(file=path.name)]
    if undeclared := [name for name in exports.variables if name not in header.globals]:
        notes.append(_UNDECLARED.format(names=", ".join(undeclared[:10])))
    foreign = foreign_to_us(path)
    return Findings(
        head={"file": looking.relative(path)} | ({"header": looking.relative(header_file)} if header_file else {}),
        candidates=[item for item in found if isinstance(item, Candidate)],
        entry=entry_for,
        left_out=[item for item in found if isinstance(item, LeftOut)],
        about=header.about,
        notes=[*notes, *filter(None, [foreign])],
        may_call=not foreign,
        signatures=_signatures,
    )


def _signatures(export: Candidate) -> Iterator[list[Candidate]]:
    """Where nothing tells the parameters: so many numbers, with the result returned, or else behind a pointer."""
    offer: Offer = export.detail
    symbol = Symbol(offer.symbol, export.name, export.context, stdcall=offer.prototype.stdcall)
    for kind, last in (("double", []), ("float", []), ("double", ["double *"]), ("float", ["float *"])):
        guesses = (symbol._replace(parameters=[kind] * count + last) for count in range(1, _MOST_ARGUMENTS + 1))
        yield [each for each in map(_by_name, guesses) if isinstance(each, Candidate)]


def _can_be_set(item: Variable) -> bool:
    return item.is_text or not (item.type.pointers or item.length or item.type.readonly)


def _header_of(library: Path, build: Build, exported: set[str], looking: Looking) -> tuple[Path | None, Header]:
    """The one that was named, or else the file near the library that declares most of its functions."""

    def known(header: Header) -> int:
        return len(exported & {item.name.lstrip("_") for item in header.functions})

    if looking.header:
        header = Header(build)
        try:
            header.read_file(looking.header)
        except (OSError, WrongValueError) as error:
            reason = system_reason(error) if isinstance(error, OSError) else error.text
            raise OilcertError(_UNREADABLE.format(file=looking.header, reason=reason)) from None
        if not known(header):
            raise OilcertError(_OTHER_HEADER.format(header=looking.header, file=library.name))
        return looking.header, header
    best: tuple[Path | None, Header] = None, Header(build)
    for path in _files_near(library):
        with suppress(OSError, WrongValueError):
            header = Header(build)
            header.read_file(path)
            # A source stands in only where there is no header.
            if known(header) > known(best[1]) and (best[0] is None or best[0].suffix[1] == path.suffix[1]):
                best = path, header
    return best


def _files_near(library: Path) -> Iterator[Path]:
    here = library.absolute().parent
    folders = [here, here / "include", here.parent / "include", here.parent / "inc", here.parent, here.parent / "src"]
    stem = library.name.partition(".")[0].lower().removeprefix("lib")
    for suffixes in ((".h", ".hpp", ".hxx"), (".c", ".cpp", ".cc")):
        files = [path for folder in folders for path in sorted(folder.glob("*")) if path.suffix.lower() in suffixes]
        yield from sorted(files, key=lambda path: path.stem.lower().removeprefix("lib") != stem)[:_MOST_HEADERS]


def _examined(symbol: Symbol, header: Header, exported: list[Variable]) -> Candidate | LeftOut:
    declared = [item for item in header.functions if item.name == symbol.name]
    declared = declared or [item for item in header.functions if item.name.lstrip("_") == symbol.name.lstrip("_")]
    if symbol.parameters is not None:
        declared = [item for item in declared if _shape(item.prototype) in (None, _shape(_prototype_from(symbol)))]
    elif symbol.is_mangled and len({str(_shape(item.prototype)) for item in declared}) > 1:
        return LeftOut(symbol.name, _OBJECTS)
    if not declared:
        return _by_name(symbol) if symbol.parameters else LeftOut(symbol.name, _NOT_IN_HEADER)
    first = min(declared, key=lambda item: isinstance(item.prototype, Text))
    if isinstance(first.prototype, Text):
        return LeftOut(symbol.name, first.prototype)
    prototype = replace(first.prototype, stdcall=first.prototype.stdcall or symbol.stdcall)
    texts = [text for item in declared for text in item.texts]
    offer = Offer(symbol.exported, prototype, exported, header.names, first.about, texts)
    return _if_of_numbers(offer.candidate(symbol.name, symbol.context))


def _shape(prototype: Prototype | Text) -> object:
    if isinstance(prototype, Text):
        return None
    bases = (item.type.base for item in prototype.parameters)
    # "long long" and "int64_t" are one type, and so on; overloads seldom differ in an integer's width alone.
    kinds = ["whole" if isinstance(base, str) and base not in FLOATS else base for base in bases]
    return [(kind, item.type.pointers) for kind, item in zip(kinds, prototype.parameters, strict=True)]


def _if_of_numbers(candidate: Candidate) -> Candidate | LeftOut:
    takes_numbers = any(slot.type in ("number", "integer") for slot in candidate.inputs)
    offer: Offer = candidate.detail
    # A function that takes no measured value, and could only read globals, may as well be a setter or a command.
    is_command = offer.prototype.returns.type.base == "void" and all(
        slot.key in {item.name for item in offer.exported} for slot in candidate.outputs
    )
    has_numbers = any(slot.type == "number" for slot in (*candidate.inputs, *candidate.outputs))
    if not takes_numbers or not candidate.outputs or (is_command and not has_numbers):
        return LeftOut(candidate.name, _NO_NUMBERS)
    return candidate


def _prototype_from(symbol: Symbol) -> Prototype:
    kinds = symbol.parameters or []
    # Where the name leaves the returned type out, take that of the arguments, or void beside a pointer.
    has_output = any(kind.endswith("*") and not kind.startswith("const") for kind in kinds)
    likely = "void" if has_output else "float" if "float" in kinds and "double" not in kinds else "double"
    parameters = ", ".join(f"{kind} {NAMELESS}{place}" for place, kind in enumerate(kinds, 1))
    return replace(parse_prototype(f"{symbol.returns or likely} f({parameters})"), stdcall=symbol.stdcall)


def _by_name(symbol: Symbol) -> Candidate | LeftOut:
    if symbol.is_mangled and symbol.parameters is None:
        return LeftOut(symbol.name, _OBJECTS)
    if symbol.argument_bytes is not None and symbol.argument_bytes % 8 == 0:
        symbol = symbol._replace(parameters=["double"] * (symbol.argument_bytes // 8))
    try:
        offer = Offer(symbol.exported, _prototype_from(symbol), (), Names())
    except WrongValueError as error:
        return LeftOut(symbol.name, error.text)
    candidate = offer.candidate(symbol.name, symbol.context)
    return replace(candidate, key=symbol.exported) if symbol.parameters is None else _if_of_numbers(candidate)
