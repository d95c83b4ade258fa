"""Follow a cell's formula back to all that it depends on, whichever engine will evaluate it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from weakref import WeakKeyDictionary

import formualizer
from formualizer import ASTNode

from conformance.adapters.workbook.book import Area, Book, Place, split_sheet
from conformance.text import Text, Worded

_DECIMAL_COMMA = re.compile(r"\s*[+-]?[0-9\s]*,[0-9]+([eE][+-]?[0-9]+)?\s*")
_OTHER_FILE = re.compile(r"\[[^\]]*\][^\[\]]*!|\.xl\w+'?!|://|\|")
_FETCHERS = {"DDE", "WEBSERVICE", "RTD", "STOCKHISTORY", "CALL", "REGISTER.ID"}


class UnsupportedError(Worded):
    """Its message names what a cell uses: in Russian, in the nominative."""


def parse(formula: str) -> ASTNode:
    try:
        return formualizer.parse("=" + formula.removeprefix("="))
    except (formualizer.ParserError, formualizer.TokenizerError) as error:
        raise UnsupportedError(
            Text("a formula that cannot be read ({error})", "формула, которую не удаётся прочитать ({error})").format(
                error=error
            )
        ) from None


def function_name(written: str) -> str:
    return re.sub(r"^(_XLFN\.|_XLWS\.|_XLUDF\.)+", "", written.upper())


def is_relative(address: str) -> bool:
    return bool(re.search(r"(?i)(?<![$A-Z])[A-Z]|(?<![$0-9])[0-9]", address))


def is_local_number(value: object) -> bool:
    """Text that is a number to a Russian spreadsheet program, but not to an English one."""
    return isinstance(value, str) and bool(_DECIMAL_COMMA.fullmatch(value))


def text_of(node: ASTNode) -> str | None:
    """If the node is a text in quotes."""
    written = node.to_formula()[1:] if node.node_type() == "Literal" else ""
    return written[1:-1].replace('""', '"') if written.startswith('"') else None


def meaning(book: Book, sheet: str, written: str) -> Area | str | None:
    """A plain reference's cells, or a name's definition."""
    named, address = split_sheet(written)
    home = sheet if named is None else book.sheet_named(named)
    return None if home is None else Area.parse(home, address) or book.definition(address, home)


def area_of(book: Book, sheet: str, written: str) -> Area | None:
    """The cells of an address, or of a name for them."""
    found = meaning(book, sheet, written.strip().removeprefix("="))
    found = meaning(book, sheet, found) if isinstance(found, str) else found
    return found if isinstance(found, Area) else None


@dataclass
class Uses:
    """What one formula names, with its names expanded."""

    areas: list[Area] = field(default_factory=list)
    functions: set[str] = field(default_factory=set)
    texts: list[str] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    """To other files and services."""
    computes_references: bool = False
    """It may read cells that it does not name."""


_KNOWN: WeakKeyDictionary[Book, dict[Place, Uses]] = WeakKeyDictionary()


def uses(book: Book, place: Place) -> Uses:
    known = _KNOWN.setdefault(book, {})
    if place not in known:
        known[place] = _scan(book, place.sheet, book.cell(place).formula or "")
    return known[place]


def _scan(book: Book, sheet: str, formula: str) -> Uses:
    found = Uses()
    waiting, expanded = [formula], {formula}
    while waiting:
        source = waiting.pop()
        try:
            nodes = list(walk(parse(source)))
        except UnsupportedError:
            bare = re.sub(r'"[^"]*"', "", source)
            found.computes_references = True
            found.functions.update(map(function_name, re.findall(r"([^\W\d][\w.]*)\(", bare)))
            found.links += [source] if _OTHER_FILE.search(bare) else []
            continue
        for node in nodes:
            if node.node_type() == "Function":
                found.functions.add(function_name(node.get_function_name() or ""))
            elif node.node_type() == "Reference":
                definition = _follow(book, sheet, node.get_reference_string() or "", found, in_name=source != formula)
                if definition and definition not in expanded:
                    expanded.add(definition)
                    waiting.append(definition)
            elif (text := text_of(node)) is not None:
                found.texts.append(text)
            found.computes_references |= node.get_operator() in (":", "#")
    found.links += sorted(name for name in found.functions if name in _FETCHERS or "!" in name)
    found.computes_references |= not found.functions.isdisjoint(("INDIRECT", "OFFSET", "DATA.TABLE", "ANCHORARRAY"))
    return found


def walk(node: ASTNode) -> Iterator[ASTNode]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(node.children())


def _follow(book: Book, sheet: str, written: str, found: Uses, in_name: bool) -> str | None:
    """Enter a reference. A name's definition is returned, to be followed in turn."""
    named, address = split_sheet(written)
    meant = meaning(book, sheet, written)
    if isinstance(meant, str):
        return meant
    if meant:
        found.areas.append(meant)
        found.computes_references |= in_name and is_relative(address)
    elif table := book.tables.get(written.partition("[")[0].casefold()):
        found.areas.append(table.area)
    elif _OTHER_FILE.search(written):
        found.links.append(written)
    elif named and all(ends := [book.sheet_named(end.strip("'")) for end in named.split(":")]):
        order = sorted(book.sheets.index(end) for end in ends if end)
        found.areas += filter(None, (Area.parse(each, address) for each in book.sheets[order[0] : order[-1] + 1]))
    return None


class Trace:
    def __init__(self, book: Book, root: Place, *others: Place) -> None:
        self.root = root
        self.precedents: dict[Place, None] = dict.fromkeys((root, *others))
        """With the filled cells that the formulas name, directly or through others, the nearest first."""
        self.formulas: dict[Place, Uses] = {}
        self.areas: dict[Area, list[Place]] = {}
        """Each with its filled cells."""
        self._book = book
        waiting = list(self.precedents)
        for place in waiting:
            if book.cell(place).formula is None:
                continue
            self.formulas[place] = uses(book, place)
            for area in self.formulas[place].areas:
                if area not in self.areas:
                    self.areas[area] = book.filled(area)
                    waiting += (fresh := [cell for cell in self.areas[area] if cell not in self.precedents])
                    self.precedents |= dict.fromkeys(fresh)
        self.computes_references = any(found.computes_references for found in self.formulas.values())

    def names(self, place: Place) -> bool:
        return place in self.precedents or any(area.holds(place) for area in self.areas)

    def may_read(self, place: Place) -> bool:
        return self.computes_references or self.names(place)

    @cached_property
    def single_cells(self) -> list[Place]:
        """Those without a formula that are named one by one, and not as part of a table. Empty ones too."""
        return [area.first for area in self.areas if area.size == 1 and area.first not in self.formulas]

    @cached_property
    def reachable(self) -> dict[Place, Uses]:
        """The formulas that may be read: all of the workbook's, if a reference is computed."""
        return self.formulas | (all_formulas(self._book) if self.computes_references else {})

    @cached_property
    def is_iterated(self) -> bool:
        if not self._book.iterates:
            return False
        graph: TopologicalSorter[Place | Area] = TopologicalSorter(self.areas)
        for place, found in self.formulas.items():
            graph.add(place, *found.areas)
        try:
            graph.prepare()
        except CycleError:
            return True
        return False

    def constants(self) -> Iterator[tuple[Place, object]]:
        """The values in the cells, and the texts in the formulas."""
        yield from ((place, self._book.cell(place).saved) for place in self.precedents if place not in self.formulas)
        yield from ((place, text) for place, found in self.formulas.items() for text in found.texts)


def all_formulas(book: Book) -> dict[Place, Uses]:
    return {place: uses(book, place) for place in book.everywhere() if book.cell(place).formula}
