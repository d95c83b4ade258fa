"""Workbooks that are really built: drafted by openpyxl, then calculated and saved by LibreOffice."""

import re
import struct
import threading
import zipfile
from pathlib import Path

import formualizer
import numpy as np
import openpyxl
import pytest
import yaml
from pyopenvba import ExcelFile

from conformance.adapters.base import Batch, Target
from conformance.adapters.registry import resolve
from conformance.data.answers import Block
from conformance.errors import OilcertError
from conformance.standards import find_operation
from tests import oracle

SHEET = "Расчёт"
CASES = [(850, 40, 2), (761.3, 32.4, 0.3), (913.9, 4.35, 10.3), (800.05, 99.9, 0)]
RIGHT = [float(oracle.density_to_15(*case)) for case in CASES]
K0, WRONG_K0 = "613.97226", "594.5418"
FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".xls": "MS Excel 97", ".ods": "calc8"}


def factor(rho15, k0=K0):
    """Kt·Kp, for the temperature in B2 and the pressure in B3."""
    growth = f"{k0}/{rho15}^2*(B2-15)"
    return f"(EXP(-{growth}*(1+0.8*{growth}))/(1-0.001*EXP(-1.6208+0.00021592*B2+(870960+4209.2*B2)/{rho15}^2)*B3))"


def form(case=CASES[0], **cells):
    """Inputs in B1:B3. A manifest takes the result from D1."""
    book = openpyxl.Workbook()
    book.active.title = SHEET
    for row, value in enumerate(case, 1):
        book.active.cell(row, 2, value)
    for address, content in cells.items():
        book.active[address] = content
    return book


def steps(k0=K0):
    """Approximations down column F, to F12."""
    return {"F1": "=B1"} | {f"F{row}": f"=B1/{factor(f'F{row - 1}', k0)}" for row in range(2, 13)}


def saved(office, book, name="book.xlsx"):
    draft = office.new_path(".xlsx")
    book.save(draft)
    return converted(office, draft, name)


def converted(office, source, name, macros=False):
    office.open(source, macros)
    office.ask("start", source, modules=[], witness="", events=False)
    office.ask("export", source, path=str(Path(name).absolute()), format=FILTERS[Path(name).suffix])
    office.shut(source)
    return Path(name)


def edited(source, *changes, added=None, name="edited.xlsx"):
    """A copy with its XML changed, as no program here would save it."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {part: old.read(part) for part in old.namelist()}
        for pattern, replacement in changes:
            assert any(re.search(pattern.encode(), text) for text in parts.values())
            parts = {part: re.sub(pattern.encode(), replacement.encode(), text) for part, text in parts.items()}
        for part, text in (parts | (added or {})).items():
            new.writestr(part, text)
    return Path(name)


def with_macros(source, **modules):
    """An .xlsm copy. Modules are Module1, ThisWorkbook and Sheet1."""
    kind = (
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main",
        "application/vnd.ms-excel.sheet.macroEnabled.main",
    )
    path = edited(source, kind, name="macros.xlsm")
    with ExcelFile(path) as file:
        project = file.add_vba_project()
        for name, code in modules.items():
            if name not in file.module_names():
                project.add_module(name, "")
            file.set_module(name, code.replace("\n", "\r\n"))
        file.save()
    return path


def as_xlsb(source):
    """The first worksheet's numbers and formulas, as records of MS-XLSB in an empty workbook that Excel saved."""
    formulas, values = (openpyxl.load_workbook(source, data_only=only).active for only in (False, True))
    records = b""
    for row in formulas.iter_rows():
        records += _record(0, struct.pack("<IIHBBBI", row[0].row - 1, 0, 300, 0, 0, 0, 0))
        for cell in (cell for cell in row if cell.value is not None):
            head = struct.pack("<IId", cell.column - 1, 0, values[cell.coordinate].value)
            tokens = _tokens(formualizer.parse(cell.value)) if cell.data_type == "f" else None
            records += (
                _record(9, head + struct.pack("<HI", 0, len(tokens)) + tokens + bytes(4))
                if tokens
                else _record(5, head)
            )
    ExcelFile.create_new("empty.xlsb").close()
    with zipfile.ZipFile("empty.xlsb") as empty:
        sheet = empty.read("xl/worksheets/sheet1.bin").replace(b"\x91\x01\x00", b"\x91\x01\x00" + records)
    return edited("empty.xlsb", added={"xl/worksheets/sheet1.bin": sheet}, name="book.xlsb")


def _record(kind, body):
    size = [len(body)] if len(body) < 128 else [len(body) & 127 | 128, len(body) >> 7]
    return bytes([kind, *size]) + body


def _tokens(node):
    operands = b"".join(_tokens(child) for child in node.children())
    if node.node_type() == "Literal":
        return struct.pack("<Bd", 0x1F, float(node.to_formula()[1:]))
    if node.node_type() == "Reference":
        row, column = openpyxl.utils.coordinate_to_tuple(node.get_reference_string())
        return struct.pack("<BIH", 0x44, row - 1, column - 1)
    if node.node_type() == "Function":
        return operands + struct.pack("<BH", 0x41, {"EXP": 21}[node.get_function_name()])
    operator = 0x13 if node.node_type() == "UnaryOp" else 3 + "+-*/^".index(node.get_operator())
    return operands + bytes([operator, 0x15])


def manifest(path, entry=None, **changes):
    operation = {"inputs": {"rho": "B1", "t": "B2", "p": "B3"}, "result": "D1"} | (entry or {})
    keys = {"adapter": "workbook", "standards": ["gost-8.602"], "file": str(path), "worksheet": SHEET}
    keys |= {"operations": {"density_to_15": operation}} | changes
    Path("book.yaml").write_text(yaml.safe_dump(keys, sort_keys=False), encoding="utf-8")
    return "book.yaml"


def ask(name, cases=CASES, transcript=None, consent=None, timeout=20):
    """The answers and the description. Asking for consent is an error unless `consent` is given."""

    def unasked(notice):
        raise AssertionError(notice)

    adapter = resolve(Target(name=name, macro_consent=consent or unasked))[1]()
    try:
        description = adapter.describe()
        operation = find_operation("gost-8.602", "density_to_15")
        inputs = dict(zip(operation.input_names, np.array(cases, dtype=float).T, strict=True))
        block = Block.unanswered(operation, inputs)
        batch = Batch(block, slice(0, len(block)), timeout, threading.Event())
        batch.transcript = transcript
        adapter.ask(batch)
    finally:
        adapter.close()
    return block, description


def assert_answers(name, is_right, engine="LibreOffice", **options):
    """Right to a tenth of the tolerance, or beyond it; and nothing keeps a failure from counting."""
    block, description = ask(name, **options)
    error = np.abs(block.values - RIGHT).max()
    assert error < 0.001 if is_right else 0.01 < error < 10
    assert re.search(rf"{engine} \d+\.\d+", description.notes[0].en)
    assert not description.doubts
    assert not description.reservations
    return " ".join(note.en for note in description.notes)


def cannot_be_tested(reason):
    return pytest.raises(OilcertError, match=f"cannot be tested this way: .*{re.escape(reason)}.*`oilcert sheet`")
