"""GOST R 8.610-2004: its own clauses and glass correction, over the shared formulas and tables."""

from collections.abc import Mapping

from conformance.standards import density_formulas, density_tables, factors
from conformance.standards.model import Definer, Standard
from conformance.text import Text
from reference_impl import gost_8_610

_ID = "gost-8.610"
_TITLE = Text("GOST R 8.610-2004", "ГОСТ Р 8.610-2004")
_CLAUSES = {
    "density_at": "4.1 (1)", "density_to_15": "4.5", "density_to_20": "4.5, 4.2 (4)",
    "density_from_20": "4.5, 4.1 (1)", "convert": "4.5, 4.1 (1)", "convert_linear": "4.5 (8)",
    "expansion": "4.3 (6)", "compressibility": "4.4 (7)", "hydrometer_density": "4.6 (10)–(12)",
    "hydrometer_to_15": "4.6, 4.5", "hydrometer_to_20": "4.6, 4.5", "table_density": "A.2",
    "table_expansion": "A.1", "table_compressibility": "A.1", "table_convert": "4.5 (8), A.1", "ctl": "4.1 (2)",
    "cpl": "4.1 (3)", "ctpl": "4.1 (1)–(3)", "expansion_15": "4.3 (5)", "volume_to_15": "4.1 (1)",
    "gross_mass": "4.5, 4.1 (1)",
}  # fmt: skip


class _Working(density_tables.TableWorking):
    clauses: Mapping[str, str] = {
        "ρ": "4.1 (1)", "Kt": "4.1 (2)", "Kp": "4.1 (3)", "β15": "4.3 (5)", "γt": "4.4 (7)", "βt": "4.3 (6)",
        "K15": "4.6 (11)", "K20": "4.6 (10)", "ρt": "4.6 (12)", "step": "4.5 (8)",
    }  # fmt: skip
    glass_at_15 = "1 − 0.000025·(t − 15)"
    glass_factor = staticmethod(gost_8_610.glass_factor)
    cell_step, offset_step = 4, 6


_define = Definer(_ID, gost_8_610, _CLAUSES)
STANDARD = Standard(
    id=_ID,
    title=_TITLE,
    subject=density_tables.SUBJECT,
    operations=(
        *density_tables.operations(_define),
        *factors.operations(_define, _TITLE, density_formulas.DIRECT, density_formulas.TWO_STATES),
    ),
    relations=density_formulas.RELATIONS,
    working=_Working,
    tables=gost_8_610.TABLES,
    full_table=gost_8_610.full_table,
    table_title=density_tables.table_title,
)
