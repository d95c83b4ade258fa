"""GOST 8.602-2010: its own clauses and glass correction, over the shared formulas and tables."""

from conformance.standards import density_formulas, density_tables, factors
from conformance.standards.model import Definer, Standard
from conformance.standards.readings import DisputedTable
from conformance.text import Text
from reference_impl import gost_8_602, gost_8_610

_ID = "gost-8.602"
_TITLE = Text("GOST 8.602-2010", "ГОСТ 8.602-2010")
CLAUSES = {
    "density_at": "4.1 (1)", "density_to_15": "4.5", "density_to_20": "4.5, 4.1 (1)",
    "density_from_20": "4.5, 4.1 (1)", "convert": "4.5, 4.1 (1)", "convert_linear": "4.7 (8)",
    "expansion": "4.4 (4)", "compressibility": "4.3 (3)", "hydrometer_density": "4.6 (5)–(7)",
    "hydrometer_to_15": "4.6, 4.5", "hydrometer_to_20": "4.6, 4.5", "table_density": "A.2",
    "table_expansion": "A.1", "table_compressibility": "A.1", "table_convert": "A.3", "ctl": "4.1 (1)",
    "cpl": "4.1 (1)", "ctpl": "4.1 (1)", "expansion_15": "4.2 (2)", "volume_to_15": "4.1 (1)",
    "gross_mass": "4.5, 4.1 (1)",
}  # fmt: skip
SYMBOL_CLAUSES = {
    "ρ": "4.1 (1)", "Kt": "4.1 (1)", "Kp": "4.1 (1)", "β15": "4.2 (2)", "γt": "4.3 (3)", "βt": "4.4 (4)",
    "K15": "4.6 (6)", "K20": "4.6 (7)", "ρt": "4.6 (5)", "step": "4.7 (8)",
}  # fmt: skip
# The document reprints B.5 and B.6 of GOST R 8.610; its other tables are the same in both.
_B5_AND_B6 = DisputedTable(
    Text("B.5 or B.6", "В.5 и В.6"),
    Text(
        "Judged against tables B.5 and B.6 as printed, with the glass correction of GOST R 8.610.",
        "Оценено по напечатанным таблицам В.5 и В.6, с поправкой на расширение стекла по ГОСТ Р 8.610.",
    ),
)


class _Working(density_tables.TableWorking):
    clauses = SYMBOL_CLAUSES
    glass_at_15 = "1 − 0.000023·(t − 15) − 0.00000002·(t − 15)^2"
    glass_factor = staticmethod(gost_8_602.glass_factor)
    cell_step, offset_step = 3, 4


_define = Definer(_ID, gost_8_602, CLAUSES)
STANDARD = Standard(
    id=_ID,
    title=_TITLE,
    subject=density_tables.SUBJECT,
    operations=(
        *density_tables.operations(_define, gost_8_610.unrounded_cell, _B5_AND_B6),
        *factors.operations(_define, _TITLE, density_formulas.DIRECT, density_formulas.TWO_STATES),
    ),
    relations=density_formulas.RELATIONS,
    working=_Working,
    tables=gost_8_602.TABLES,
    full_table=gost_8_602.full_table,
    table_title=density_tables.table_title,
)
