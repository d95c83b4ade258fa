"""Write the pages that derive from the code: python docs/regenerate.py."""

from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter, itemgetter
from pathlib import Path

from conformance.exports.operation_guide import OperationGuide, limits, operation_guides, tolerance
from conformance.exports.schemas import SCHEMAS, schema_text
from conformance.files.atomic import write_file
from conformance.standards import STANDARDS, Input, Operation, Standard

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
_BORROWED = "{lack}. These are modelled on those of GOST 8.602, and reports say so."
_RECONSTRUCTED = (
    "Its calculation is [reconstructed](successors.md) without its text. One id stands for one class of product, and "
    "`{family}` selects them all. A density is in range only if its base density is."
)
_MARKS: tuple[tuple[str, Callable[[Operation], bool], str], ...] = (
    ("†", attrgetter("is_lookup"), "follows the standard's table procedure, with its rounding, and so moves in steps."),
    ("‡", attrgetter("derived"), "is derived: it follows from the formulas, but the document does not define it."),
)
_SOME_BORROWED = (
    "The tolerances of {names} are borrowed from those that the document sets for densities and coefficients."
)
_BY_NAME = "A Python calculator offers {names} only by naming them in `OPERATIONS`."


def _table(head: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, ["---"] * len(head), *rows])


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _preamble(standards: list[Standard], group: list[OperationGuide]) -> Iterator[str]:
    first = standards[0]
    yield f"{first.subject.en}. Id: {_quoted(standard.id for standard in standards)}."
    if first.reconstructed:
        yield _RECONSTRUCTED.format(family=first.family)
    elif differing := [guide.name for guide in group if guide.differs]:
        yield f"Their results differ in {_quoted(differing)} only."
    if borrowed := [guide.name for guide in group if guide.operation.borrowed_tolerance]:
        if len(borrowed) < len(group):
            yield _SOME_BORROWED.format(names=_quoted(borrowed))
        else:
            yield _BORROWED.format(
                lack="No tolerance was seen" if first.reconstructed else "The standard states no tolerance"
            )
    if later := [guide.name for guide in group if guide.operation.since > (1, 0)]:
        yield _BY_NAME.format(names="these operations" if len(later) == len(group) else _quoted(later))


def _section(standards: list[Standard]) -> Iterator[str]:
    group = operation_guides(operation for standard in standards for operation in standard.operations)
    documents = {(standard.family_title or standard.title).en: place for place, standard in enumerate(standards)}
    yield f"## {' and '.join(documents)}\n"
    yield "\n".join(_preamble(standards, group)) + "\n"
    yield _table(
        ["Operation", "Inputs", "Result", "Unit", "Tolerance", *(f"Clause of {title}" for title in documents)],
        (
            [
                f"`{guide.name}`" + "".join(f" {mark}" for mark, applies, _ in _MARKS if applies(guide.operation)),
                " ".join(f"`{name}`" for name in guide.input_names),
                guide.operation.meaning.en,
                guide.operation.unit.en,
                tolerance(guide.operation),
                *(guide.editions[place].clause.en for place in documents.values()),
            ]
            for guide in group
        ),
    )
    for mark, applies, meaning in _MARKS:
        if any(applies(guide.operation) for guide in group):
            yield f"{mark} {meaning}\n"
    yield _inputs(standards, group)


def _values(standards: list[Standard], editions: tuple[Input, ...]) -> str:
    spans = [limits(item) for item in editions]
    if len(set(spans)) == 1:
        return spans[0]
    return "; ".join(f"{standard.product}: {span}" for standard, span in zip(standards, spans, strict=True))


def _inputs(standards: list[Standard], group: list[OperationGuide]) -> str:
    users: dict[tuple[str, ...], list[str]] = {}
    for guide in group:
        for editions in zip(*(edition.inputs for edition in guide.editions), strict=True):
            item = editions[0]
            row = (item.name, item.meaning.en, item.unit.en, _values(standards, editions))
            users.setdefault(row, []).append(guide.name)
    rows = ([f"`{row[0]}`", *row[1:], _quoted(users[row])] for row in sorted(users, key=itemgetter(0)))
    return _table(["Input", "Meaning", "Unit", "Values", "In"], rows)


def operations_page() -> str:
    """A section for the standards that have the same operations."""
    alike: dict[tuple[str, ...], list[Standard]] = {}
    for standard in STANDARDS.values():
        alike.setdefault(tuple(operation.name for operation in standard.operations), []).append(standard)
    return "\n".join([_INTRODUCTION, *(part for standards in alike.values() for part in _section(standards))])


if __name__ == "__main__":
    docs = Path(__file__).parent
    write_file(docs / "operations.md", operations_page())
    for name in SCHEMAS:
        write_file(docs / "schemas" / f"{name}.schema.json", schema_text(name))
