"""Write the pages that derive from the code: python docs/regenerate.py."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from conformance.exports.operation_guide import OperationGuide, limits, operation_guides, tolerance
from conformance.exports.schemas import SCHEMAS, schema_text
from conformance.files.atomic import write_file
from conformance.standards import OPERATIONS, STANDARDS

_INTRODUCTION = """\
<!-- Generated from the catalogue by `python docs/regenerate.py`. -->
# Operations

An operation takes named inputs and returns one number. A calculator offers those that it has, and the verdict covers
those alone. The names and units are the same for every kind of calculator. Pressures are gauge.

To see one calculation step by step:

```console
$ oilcert calc gost-8.602 density_to_15 rho=850 t=40 p=2 --explain
```
"""
_BORROWED = "The standard states no tolerance. These are modelled on those of GOST 8.602, and reports say so."
_LOOKUP = "† follows the standard's table procedure, with its rounding, and so moves in steps."


def _table(head: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, ["---"] * len(head), *rows])


def _section(group: list[OperationGuide]) -> Iterator[str]:
    standards = [STANDARDS[name] for name in group[0].standards]
    yield f"## {' and '.join(standard.title.en for standard in standards)}\n"
    sentences = [f"{standards[0].subject.en}. Id: {', '.join(f'`{standard.id}`' for standard in standards)}."]
    if differing := [f"`{guide.name}`" for guide in group if guide.differs]:
        sentences.append(f"Their results differ in {', '.join(differing)} only.")
    if group[0].operation.borrowed_tolerance:
        sentences.append(_BORROWED)
    yield "\n".join(sentences) + "\n"
    yield _table(
        ["Operation", "Inputs", "Result", "Unit", "Tolerance", *(f"Clause of {item.title.en}" for item in standards)],
        (
            [
                f"`{guide.name}`{' †' * guide.operation.is_lookup}",
                " ".join(f"`{name}`" for name in guide.input_names),
                guide.operation.meaning.en,
                guide.operation.unit.en,
                tolerance(guide.operation),
                *(edition.clause.en for edition in guide.editions),
            ]
            for guide in group
        ),
    )
    if any(guide.operation.is_lookup for guide in group):
        yield f"{_LOOKUP}\n"
    yield _inputs(group)


def _by_name(entry: tuple[tuple[str, ...], list[str]]) -> str:
    return entry[0][0].strip("`")


def _inputs(group: list[OperationGuide]) -> str:
    users: dict[tuple[str, ...], list[str]] = {}
    for guide in group:
        for item in guide.operation.inputs:
            users.setdefault((f"`{item.name}`", item.meaning.en, item.unit.en, limits(item)), []).append(guide.name)
    rows = ([*row, ", ".join(f"`{name}`" for name in names)] for row, names in sorted(users.items(), key=_by_name))
    return _table(["Input", "Meaning", "Unit", "Values", "In"], rows)


def operations_page() -> str:
    groups: dict[tuple[str, ...], list[OperationGuide]] = {}
    for guide in operation_guides(OPERATIONS):
        groups.setdefault(tuple(guide.standards), []).append(guide)
    return "\n".join([_INTRODUCTION, *(part for group in groups.values() for part in _section(group))])


if __name__ == "__main__":
    docs = Path(__file__).parent
    write_file(docs / "operations.md", operations_page())
    for name in SCHEMAS:
        write_file(docs / "schemas" / f"{name}.schema.json", schema_text(name))
