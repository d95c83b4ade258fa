"""Make density.xlsx. LibreOffice calculates and saves it, so that the file holds the values of its formulas.

python make_workbook.py
"""

import subprocess
import tempfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName

STEPS = 10


def beta(rho15):
    return f"613.97226/{rho15}^2"


def gamma(rho15):
    return f"0.001*EXP(-1.6208+0.00021592*temperature+(870960+4209.2*temperature)/{rho15}^2)"


def build():
    book = Workbook()
    book.properties.creator = ""
    sheet = book.active
    sheet.title = "Density"
    last = 11 + STEPS
    rows = [
        ["Crude oil density at 15 and 20 °C, by GOST 8.602"],
        [],
        ["Density, kg/m³", 850],
        ["Temperature, °C", 40],
        ["Gauge pressure, bar", 20],
        [],
        ["Density at 15 °C, kg/m³", f"=B{last}"],
        ["Density at 20 °C, kg/m³", f"=B7*EXP(-C{last}*5*(1+0.8*C{last}*5))"],
        [],
        ["Approximation", "ρ15, kg/m³", "β15, 1/°C", "γt, 1/MPa"],
    ]
    rho15 = "=density"
    for row in range(11, last + 1):
        rows.append([row - 11, rho15, f"={beta(f'B{row}')}", f"={gamma(f'B{row}')}"])
        growth = f"C{row}*(temperature-15)"
        rho15 = f"=density*(1-D{row}*pressure/10)*EXP({growth}*(1+0.8*{growth}))"
    for row in rows:
        sheet.append(row)
    for name, row in (("density", 3), ("temperature", 4), ("pressure", 5)):
        book.defined_names[name] = DefinedName(name, attr_text=f"Density!$B${row}")
        sheet.cell(row, 2).fill = PatternFill("solid", fgColor="FFF2CC")
    for cell in (sheet["A1"], sheet["B7"], sheet["B8"], *sheet[10]):
        cell.font = Font(bold=True)
    for column, width in zip("ABCD", (26, 14, 14, 14), strict=True):
        sheet.column_dimensions[column].width = width
    return book


def save_with_libreoffice(book, path, program="soffice"):
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, path.name)
        book.save(draft)
        profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
        command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", path.parent, draft]
        subprocess.run(command, check=True, capture_output=True)


if __name__ == "__main__":
    save_with_libreoffice(build(), Path(__file__).with_name("density.xlsx"))
