"""A workbook's macros as text: which there are, which start by themselves, and which cells they may write."""

import html
import io
import re
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from conformance.adapters.workbook.book import UntestableError
from conformance.errors import OilcertError, require_extra
from conformance.files.archive import is_archive
from conformance.text import Text

WITNESS = "OilcertError"

_PROCEDURE = re.compile(
    r"(?ims)^(?P<head>[ \t]*(?:(?:Public|Private|Friend|Static)[ \t]+)*(?P<kind>Sub|Function|Property)[ \t]+"
    r"(?:(?:Get|Let|Set)[ \t]+)?(?P<name>\w+)(?:[^\n:\"]|\"[^\"\n]*\"|(?<=_)\n|(?<=_\r)\n)*)"
    r"(?P<body>.*?)(?P<end>(?:^|:)[ \t]*End[ \t]+(?P=kind)\b)"
)
_EVENT = re.compile(r"(?i)auto_open|workbook_(open|sheetchange|sheetcalculate)|worksheet_(change|calculate)")
_TOKEN = re.compile(r"(?im)\"[^\"\n]*\"|(?P<comment>'.*|^\s*Rem\b.*)|(?P<mark>:(?!=)|\bThen\b|\bElse\b)")
_NO_ASSIGNMENT = re.compile(r"(?i)(If|ElseIf|For|Do|Loop|While|Case|Select|Set|Const|Dim|Debug|MsgBox)\b")
_ASSIGNMENT = re.compile(r"((?:[^=\"]|\"[^\"]*\")+?)(?<![:<>])=(.*)")
_CELLS = r"Range|Cells|Offset|Resize|Target|ActiveCell|Selection|getCell\w+"
_CONTENT = re.compile(r"(?i)\.(Value2?|Formula\w*|String|DataArray)$")
_WRITING_CALL = re.compile(
    r"(?i)\.(Paste\w*|Cut|Copy\b.+|Delete|Insert|Sort|Replace|Fill\w+|AutoFill|Run|seekGoal|executeDispatch)\b"
    r"|\bSolver\w+"
)
_SETTER = re.compile(r"(?i)(.+)\.(?:set(?:Value|String|Formula\w*|DataArray)\b(.*)|Clear(?:Contents)?\b)")
_GOAL_SEEK = re.compile(r"(?i)\.GoalSeek\b.*?(?:ChangingCell:=|,(?!.*ChangingCell:=))\s*(.+?)(?:,\s*Goal:=.*)?$")
_CELL = re.compile(
    r"(?i)(?:\b(?:Work)?sheets\(\"(?P<sheet>[^\"]+)\"\)\.)?"
    r"(?:(?:Range|getCellRangeByName)\(\"(?P<range>[^\"]+)\"\)|\[(?P<short>[^\]]+)\]"
    r"|Cells\((?P<row>[0-9]{1,7}), *(?P<column>[0-9]{1,4})\))"
)
_LITERAL = re.compile(r"\s*\(?\s*(\"[^\"]*\"|[-+0-9.eE#]*|Empty)\s*\)?\s*")
_UNREADABLE = Text(
    "it has macros that cannot be read, and which may change any cell (if they do not, test a copy saved as .xlsx)",
    "в ней есть макросы, которые не удаётся прочитать и которые могут изменить любую ячейку (если они этого не делают, "
    "проверьте копию, сохранённую как .xlsx)",
)


class Write(NamedTuple):
    """Without an address, to cells that the source does not spell out."""

    address: str | None = None
    is_computed: bool = True
    """Not a reset to a fixed value."""


@dataclass
class Procedure:
    name: str
    is_function: bool
    is_automatic: bool
    """It runs when the workbook is opened, changed or recalculated."""
    words: set[str] = field(default_factory=set)
    writes: list[Write] = field(default_factory=list)
    reads_cells: bool = False
    parameters: list[str] = field(default_factory=list)
    addresses: list[str] = field(default_factory=list)
    """Of the cells that it spells out, to read or to write."""


class Macros:
    def __init__(self, sources: Iterable[str] = (), bound: Iterable[str] = ()) -> None:
        """`bound` are the macros that an .ods file ties to its events."""
        self.bound = {name.upper() for name in bound}
        self.procedures = [_procedure(found, self.bound) for source in sources for found in _PROCEDURE.finditer(source)]

    def named(self, name: str) -> list[Procedure]:
        """Also by Module.Name."""
        return [item for item in self.procedures if item.name.upper() == name.upper().rpartition(".")[2]]

    def with_callees(self, procedure: Procedure) -> list[Procedure]:
        reached = [procedure]
        for caller in reached:
            seen = set(map(id, reached))
            reached += [item for item in self.procedures if item.name.upper() in caller.words and id(item) not in seen]
        return reached

    def entry_points(self) -> list[Procedure]:
        """The procedures that no other calls, and so are started by an event, a button or the user."""
        called = {name for item in self.procedures for name in item.words - {item.name.upper()}}
        return [item for item in self.procedures if not item.is_function and item.name.upper() not in called]

    def writes(self, procedure: Procedure) -> list[Write]:
        return [write for item in self.with_callees(procedure) for write in item.writes]


def read_macros(path: Path, content: bytes, suffix: str) -> Macros:
    """`suffix` is that of the format which `content` really has."""
    try:
        if is_archive(content):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                names = archive.namelist()
                if suffix == ".ods":
                    return _open_document_macros(archive)
            if any("macrosheets/" in name for name in names):
                raise UntestableError(path, _UNREADABLE)
            if not any(name.lower().endswith("vbaproject.bin") for name in names):
                return Macros()
        elif "_VBA_PROJECT_CUR".encode("utf-16-le") not in content:
            return Macros()
        require_extra("workbook", Text("A workbook with macros", "Книга с макросами"), "pyopenvba")
        from pyopenvba import ExcelFile  # type: ignore[import-untyped]

        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder, "copy" + suffix)).write_bytes(content)
            with ExcelFile(copy) as file:
                return Macros(file.vba_modules().values())
    except OilcertError:
        raise
    except Exception as error:
        raise UntestableError(path, _UNREADABLE) from error


def _open_document_macros(archive: zipfile.ZipFile) -> Macros:
    modules = [name for name in archive.namelist() if re.fullmatch(r"Basic/[^/]+/(?!script-lb).+\.xml", name)]
    sources = [html.unescape(re.sub(r"<[^>]*>", "\n", archive.read(name).decode("utf-8"))) for name in modules]
    listeners = re.findall(rb"<script:event-listener [^>]*>", archive.read("content.xml"))
    automatic = (item for item in listeners if re.search(rb'event-name="[^"]*(load|content-changed|calculated)', item))
    bound = [html.unescape(name.decode("utf-8")) for item in automatic for name in re.findall(rb"([^.:$]+)\?", item)]
    macros = Macros(sources, bound)
    # Such as a script in Python, or one of the user's own libraries.
    macros.procedures += [Procedure(name, False, True, writes=[Write()]) for name in bound if not macros.named(name)]
    return macros


def _procedure(found: re.Match[str], bound: set[str]) -> Procedure:
    name, statements = found["name"], list(_statements(found["body"]))
    code = found["head"] + "\n" + "\n".join(statements)
    holders = re.findall(r"(?i)\b(\w+) As Range\b|\b(?:Set|For Each) (\w+)", code)
    cells = re.compile(rf"(?i)\b({'|'.join([_CELLS, *(one or other for one, other in holders)])})\b|\[")
    return Procedure(
        name,
        is_function=found["kind"].lower() == "function",
        is_automatic=bool(_EVENT.fullmatch(name)) or name.upper() in bound,
        words=set(re.findall(r"\w+", "\n".join(statements).upper())),
        writes=[write for statement in statements if (write := _write(statement, cells))],
        reads_cells=bool(re.search(rf"(?i)\b({_CELLS}|Evaluate|Names)\b|\[", "\n".join(statements))),
        parameters=re.findall(r"(?i)[(,][\s_]*(?:(?:Optional|ByVal|ByRef)\s+)*(\w+)", found["head"]),
        addresses=[_spelt(cell) for statement in statements for cell in _CELL.finditer(statement)],
    )


def _statements(body: str) -> Iterator[str]:
    joined = re.sub(r"[ \t]_\r?\n\s*", " ", body)
    split = _TOKEN.sub(lambda token: "\n" if token["comment"] or token["mark"] else token[0], joined)
    return filter(None, map(str.strip, split.splitlines()))


def _write(statement: str, cells: re.Pattern[str]) -> Write | None:
    if seek := _GOAL_SEEK.search(statement):
        return Write(_address(seek[1]))
    if _WRITING_CALL.search(re.sub(r'"[^"]*"', '""', statement)):
        return Write()
    if _NO_ASSIGNMENT.match(statement):
        return None
    if setter := _SETTER.match(statement):
        return Write(_address(setter[1]), not _LITERAL.fullmatch(setter[2] or ""))
    if not (assignment := _ASSIGNMENT.fullmatch(statement)):
        return None
    target = assignment[1].strip()
    # Any other property, such as a colour, leaves the value alone.
    if _CONTENT.search(target) or (cells.search(target) and (target.endswith((")", "]")) or "." not in target)):
        return Write(_address(_CONTENT.sub("", target)), not _LITERAL.fullmatch(assignment[2]))
    return None


def _address(target: str) -> str | None:
    """None also for an address that is counted from another cell."""
    found = [*_CELL.finditer(target.strip())]
    if len(found) != 1 or found[0].end() != len(target.strip()):
        return None
    return None if re.search(rf"(?i)\b({_CELLS})\b", target.strip()[: found[0].start()]) else _spelt(found[0])


def _spelt(found: re.Match[str]) -> str:
    address = found["range"] or found["short"] or f"{get_column_letter(int(found['column']) or 1)}{found['row']}"
    return f"{found['sheet']}!{address}" if found["sheet"] else address


def witnessed(source: str, entries: set[str]) -> str | None:
    """A module in which the named procedures report a run-time error; None if it has none of them.

    LibreOffice would show the error in a dialogue, and without one it takes whatever the function holds for its result.
    """
    met = []

    def watch(found: re.Match[str]) -> str:
        if found["name"].upper() not in entries:
            return found[0]
        met.append(found.start())
        body = re.sub(r"(?i)\bOn Error GoTo 0\b", "On Error GoTo OilcertCaught", found["body"])
        report = f'OilcertSaid = "{found["name"]}: " & Err & ", " & Error(Err)'
        return (
            f"{found['head']}\nOn Error GoTo OilcertCaught\n{body.removeprefix(':')}\nExit {found['kind']}\n"
            f"OilcertCaught:\n{report}\nEnd {found['kind']}"
        )

    watched = _PROCEDURE.sub(watch, source)
    first = _PROCEDURE.search(source)
    if not met or first is None:
        return None
    # Declarations come before the first procedure, and outside any #If that encloses it.
    condition = re.search(r"(?im)^[ \t]*#If\b", source[: first.start()])
    place = (condition or first).start()
    teller = f'Function {WITNESS}() As String\n{WITNESS} = OilcertSaid\nOilcertSaid = ""\nEnd Function\n'
    return f"{watched[:place]}Global OilcertSaid As String\n{watched[place:]}\n{teller}"


def defines(source: str, name: str) -> bool:
    return any(found["name"].upper() == name.upper() for found in _PROCEDURE.finditer(source))
