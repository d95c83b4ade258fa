"""Journals as laboratories and terminals keep them, filled from the oracle."""

import csv
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import openpyxl

from tests import oracle

GOST = {"standards": ["gost-8.602"]}
POINTS = [
    (836.72, 34.66, 2.36, 812.4),
    (862.58, 12.61, 0.55, 455.71),
    (868.11, 5.07, 1.5, 1290.3),
    (845.3, 27.9, 3.1, 977.8),
]
KGF, PSI = 0.0980665, 0.006894757293168361


def api(density):
    return 141.5 * 999.016 / density - 131.5


def _formulas(standard, rho, t, p, volume):
    def by(op, **inputs):
        return oracle.compute(standard, op, **inputs)

    t2, p2 = round(t + 0.8, 2), round(p + 0.31, 2)
    line, meter = {"rho": rho, "t": t, "p": p}, {"t": t2, "p": p2}
    both = {"rho": rho, "t1": t, "p1": p, "t2": t2, "p2": p2}
    rho15, rho60 = (cache(lambda op=op: round(by(op, **line), 4)) for op in ("density_to_15", "density_to_60f"))
    return {
        "rho": lambda: rho, "t": lambda: t, "p": lambda: p, "t2": lambda: t2, "p2": lambda: p2, "v": lambda: volume,
        "rho15": rho15,
        "rho20": lambda: by("density_to_20", **line),
        "rho60": rho60,
        "lab15": lambda: by("density_to_15", rho=rho, t=t, p=0),
        "lab20": lambda: by("density_to_20", rho=rho, t=t, p=0),
        "lab60": lambda: by("density_to_60f", rho=rho, t=t, p=0),
        "other15": lambda: by("density_to_15", rho=rho + 3, **meter),
        "glass15": lambda: by("hydrometer_to_15", reading=rho, t=t, t_cal=20),
        "glass20": lambda: by("hydrometer_to_20", reading=rho, t=t, t_cal=20),
        "from20": lambda: by("density_from_20", rho20=rho, t=t, p=0),
        "15of20": lambda: by("density_to_15", rho=rho, t=20, p=0),
        "15of50": lambda: by("density_to_15", rho=rho, t=50, p=0),
        "lab_at_t2": lambda: by("convert", rho=rho, t1=t, p1=0, t2=t2, p2=0),
        "at": lambda: by("density_at", rho15=rho, t=t, p=p),
        "converted": lambda: by("convert", **both),
        "mass": lambda: by("gross_mass", volume=volume, **both),
        "tank_mass": lambda: by("gross_mass", volume=volume, rho=rho, t1=t, p1=0, t2=t, p2=0),
        "mass_of_15": lambda: by("gross_mass", volume=volume, rho=rho, t1=15, p1=0, t2=t, p2=p),
        "v15": lambda: by("volume_to_15", volume=volume, rho15=rho15(), **meter),
        "ctl": lambda: by("ctl", rho15=rho15(), t=t2),
        "cpl": lambda: by("cpl", rho15=rho15(), **meter),
        "own_ctl": lambda: by("ctl", rho15=rho, t=t),
        "own_cpl": lambda: by("cpl", rho15=rho, t=t, p=p),
        "own_ctpl": lambda: by("ctpl", rho15=rho, t=t, p=p),
        "own_v15": lambda: by("volume_to_15", volume=volume, rho15=rho, t=t, p=p),
        "tank_v15": lambda: by("volume_to_15", volume=volume, rho15=rho, t=t, p=0),
        "ctl60": lambda: by("ctl_60f", rho60=rho, t=t),
        "cpl60": lambda: by("cpl_60f", rho60=rho, t=t, p=p),
        "beta": lambda: by("expansion", rho15=rho15(), t=t),
        "gamma": lambda: by("compressibility", rho15=rho15(), t=t),
        "api599": lambda: by("api_gravity", rho20=rho),
        "barrels": lambda: by("barrels", rho20=rho, mass=volume),
    }  # fmt: skip


class _Values(dict):
    def __init__(self, standard, point):
        super().__init__(api=api, KGF=KGF, PSI=PSI)
        self._formulas = _formulas(standard, *point)

    def __missing__(self, name):
        self[name] = self._formulas[name.removeprefix("_")]()
        return self[name]


@cache
def _values(standard, point):
    return _Values(standard, point)


@dataclass
class Journal:
    """Cells are parted by "|". In `row`, one that starts with "=" is calculated, and one with "?" is a result."""

    top: str
    row: str
    ops: str
    bottom: str = ""
    merged: str = ""
    options: dict = field(default_factory=lambda: GOST)
    standard: str = "gost-8.602"

    @property
    def results(self):
        return [place for place, cell in enumerate(self.row.split("|")) if cell.startswith("?")]

    def rows(self, wrong=None, points=POINTS):
        """With the result in the column `wrong` of the last row 0.05 % off."""
        body = [[self._cell(cell, day, point) for cell in self.row.split("|")] for day, point in enumerate(points, 1)]
        if wrong is not None:
            body[-1][wrong] *= 1.0005 if body[-1][wrong] > 100 or body[-1][wrong] < 2 else 1.003
        return [*cells(self.top), *body, *cells(self.bottom)]

    def _cell(self, cell, day, point):
        if cell.startswith(("=", "?")):
            return float(f"{eval(cell[1:], {}, _values(self.standard, point)):.9g}")
        return _typed(cell.format(day=day))

    def save(self, name="journal.xlsx", **how):
        return save({"Лист1": self.rows(**how)}, name, self.merged)


def _typed(cell):
    return float(cell) if cell.replace(".", "", 1).isdigit() else cell


def cells(lines):
    return [[_typed(cell) for cell in line.split("|")] for line in lines.split("\n")] if lines else []


def save(sheets, name="journal.xlsx", merged=""):
    if name.endswith(".csv"):
        [rows] = sheets.values()
        with Path(name).open("w", encoding="utf-8-sig", newline="") as stream:
            spelt = (
                [f"{cell:.9g}".replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows
            )
            csv.writer(stream, delimiter=";").writerows(spelt)
        return name
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.removeprefix("~"))
        sheet.sheet_state = "hidden" if title.startswith("~") else "visible"
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for area in merged.split():
            sheet.merge_cells(area)
    book.save(name)
    return name


PLAIN = Journal(
    "Журнал регистрации показаний СИКН № 000\n\n"
    "Дата|Плотность, кг/м³|Температура, °С|Давление, МПа|Плотность при 15 °С|Плотность при 20 °С",
    "0{day}.03.2026|=rho|=t|=p|?rho15|?rho20",
    "density_to_15 density_to_20",
)
TWO_PLACES = Journal(
    "Дата|ИЛ||БИК|||Плотность при 15 °С\n|Температура, °С|Давление, МПа|Температура, °С|Давление, МПа|Плотность, кг/м³",
    "0{day}.03.2026|=t2|=p2|=t|=p|=rho|?rho15",
    "density_to_15",
    merged="A1:A2 B1:C1 D1:F1 G1:G2",
    options=GOST | {"columns": {"t": "D", "p": "БИК Давление"}},
)
