"""The stages ask the standards, and name no standard, operation or input themselves."""

import ast
import re

import pytest

from conformance.standards import DESIGNATION, OPERATIONS, STANDARDS
from tests.support import ROOT

CALCULATING = ("plan", "runner", "judge")
PRESENTING = ("reports", "cli/calc.py", "cli/table.py")
NAMES = {operation.name for operation in OPERATIONS}
# The planner may ask what an input measures, and some inputs are called after that.
QUANTITIES = {item.quantity for operation in OPERATIONS for item in operation.inputs}
INPUTS = {name for operation in OPERATIONS for name in operation.input_names} - QUANTITIES
# Names that are plain words too, such as "convert", count only where they are the whole string.
MENTION = re.compile(
    "|".join([rf"(?:{DESIGNATION})\d", *map(re.escape, STANDARDS), *(rf"\b{name}\b" for name in NAMES if "_" in name)])
)
GENERAL_MODULES = re.compile(
    r"reference_impl\.(OutOfRangeError|Table|lookup\.round_half_up)$"
    r"|conformance\.standards\.([A-Z]\w*$|(aims|cautions|columns|model|printed|readings|relations|working)\b)"
    r"|conformance\.standards\.(find_\w+|operations_of|select_operations|concatenate|interleave|length|take)$"
)


def sources(places):
    paths = (ROOT / "conformance" / place for place in places)
    found = [file for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path])]
    return sorted(file.relative_to(ROOT).as_posix() for file in found)


def special_cases(source, whole_strings):
    """Docstrings and a command's help may give examples."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    helps = (node for node in nodes if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "_HELP")
    docstrings |= {part for node in helps for part in ast.walk(node)}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                name = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
                if name.startswith(("reference_impl", "conformance.standards")) and not GENERAL_MODULES.match(name):
                    yield node.lineno, name
        words = node.value if isinstance(node, ast.Constant) and node not in docstrings else None
        if isinstance(words, str) and (words in whole_strings or MENTION.search(words)):
            yield node.lineno, words


@pytest.mark.parametrize("name", sources(CALCULATING + PRESENTING))
def test_a_stage_names_no_standard_or_operation(name):
    whole_strings = NAMES | INPUTS if name in sources(CALCULATING) else NAMES
    assert list(special_cases((ROOT / name).read_text(encoding="utf-8"), whole_strings)) == []


@pytest.mark.parametrize(
    "source",
    [
        'operation.standard == "gost-8.602"',
        'operation.name == "convert"',
        'f"{standard}/table_density"',
        '"p2" in cases',
        'Text("As in GOST R 8.610.", "")',
        'Text("", "По ИСО 9770.")',
        "import reference_impl",
        "from reference_impl import core",
        "from reference_impl.iso_9770 import terms",
        "from conformance.standards import gost_8_599",
        "from conformance.standards.density_tables import SUBJECT",
    ],
)
def test_the_scan_notices(source):
    assert list(special_cases(source, NAMES | INPUTS))
