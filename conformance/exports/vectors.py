"""Cases with their expected values, for unit tests that cannot run oilcert."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from conformance.exports.operation_guide import operation_guides
from conformance.judge.references import references
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import Columns, Floats, Mask, Operation
from conformance.version import VERSION

FORMAT = 1
NOTICE = "These vectors are for development. Passing them is no attestation."
RULE = 'A result passes if it is within "tolerance" of "expected" or of "alternative".'

# Fewer digits than the reference has, so that its last bits, which differ between platforms, seldom show.
_DIGITS = ".10g"
# Enough spare cases for those that are left out.
_SPARE = 3
_SPARE_FOR_READINGS = 8


@dataclass(frozen=True)
class Vector:
    inputs: dict[str, float]
    expected: float
    alternative: float
    """By a printed table that disagrees with the formulas, or by another reading. Otherwise `expected` again."""
    tolerance: float
    """In the result's unit."""


Vectors = dict[Operation, list[Vector]]


def vectors_of(operation: Operation, count: int, seed: int) -> list[Vector]:
    """Up to `count` cases. None lies where a table may be rounded either way: it would need a list of answers."""
    # A file made again with the same seed stays as it was, so each operation keeps the plan that it came with.
    version = 1 if operation.since == (1, 0) else 2
    spare = _SPARE if operation.is_lookup else _SPARE_FOR_READINGS if operation.procedures else 0
    cases = sheet_cases(operation, spare * (count + 10) or count, seed, version=version)
    expected, is_settled = _sole_reference(operation, cases, printed_table=False)
    alternative = expected
    if not operation.is_lookup:
        alternative, is_settled = _farthest_reading(operation, cases)
    if operation.disputed_table:
        alternative, is_settled_in_print = _sole_reference(operation, cases, printed_table=True)
        is_settled &= is_settled_in_print
    figures = np.column_stack([expected, alternative, operation.allowance(expected)])
    return [
        Vector(operation.row(cases, row), *(float(format(figure, _DIGITS)) for figure in figures[row]))
        for row in np.flatnonzero(is_settled)[:count].tolist()
    ]


def _sole_reference(operation: Operation, cases: Columns, printed_table: bool) -> tuple[Floats, Mask]:
    acceptable = references(operation, cases, printed_table).acceptable
    agrees = np.isclose(acceptable, acceptable[0], rtol=1e-12, atol=0)
    return acceptable[0], np.asarray(agrees.all(axis=0))


def _farthest_reading(operation: Operation, cases: Columns) -> tuple[Floats, Mask]:
    """Of a formula, and the cases in which it and the reference proper accept just what all the readings do."""
    readings = np.array(references(operation, cases, printed_table=False).acceptable)
    offsets = (readings - readings[0]) / operation.allowance(readings[0])
    low, high = np.round(offsets.min(axis=0), 6), np.round(offsets.max(axis=0), 6)
    return np.where(high > 0, readings.max(axis=0), readings.min(axis=0)), (low * high == 0) & (high - low <= 2)


def _input_names(vectors: Vectors) -> list[str]:
    return list(dict.fromkeys(name for operation in vectors for name in operation.input_names))


def as_csv(vectors: Vectors, seed: int) -> str:
    """One plain table: comment lines would break most readers, so the version and the notice are columns."""
    text = io.StringIO()
    columns = ["standard", "op", *_input_names(vectors), "expected", "alternative", "tolerance", "format", "notice"]
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for operation, rows in vectors.items():
        fixed = {"standard": operation.standard, "op": operation.name, "format": FORMAT}
        writer.writerows(
            fixed | row.inputs | vars(row) | {"notice": "development only; no attestation"} for row in rows
        )
    return text.getvalue()


def as_json(vectors: Vectors, seed: int) -> str:
    """A vector on a line, so that a change is easy to review."""
    head = {"format": FORMAT, "notice": NOTICE, "rule": RULE, "oilcert": VERSION, "seed": seed}
    lines = [
        json.dumps({"standard": operation.standard, "op": operation.name, **asdict(row)})
        for operation, rows in vectors.items()
        for row in rows
    ]
    fields = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items())
    return "{\n" + fields + ' "vectors": [\n  ' + ",\n  ".join(lines) + "\n ]\n}\n"


_HEADER = """\
/* Test vectors from oilcert {version}, seed {seed}.
 * {notice}
 * {rule}
 *
 *     for (int i = 0; i < {first_count}; i++) {{
 *         const struct {first} *v = &{first}[i];
 *         assert(OILCERT_PASSES(v, your_function({first_inputs})));
 *     }}
 */
#ifndef {guard}
#define {guard}

#ifndef OILCERT_VECTORS_FORMAT
#define OILCERT_VECTORS_FORMAT {format}

#ifdef __GNUC__
#define OILCERT_MAYBE_UNUSED __attribute__((unused))
#else
#define OILCERT_MAYBE_UNUSED
#endif

OILCERT_MAYBE_UNUSED
static inline int oilcert_passes(double value, double expected, double alternative, double tolerance) {{
    return (value >= expected - tolerance && value <= expected + tolerance) ||
           (value >= alternative - tolerance && value <= alternative + tolerance);
}}

#define OILCERT_PASSES(v, value) oilcert_passes((value), (v)->expected, (v)->alternative, (v)->tolerance)
#endif
{arrays}
#endif
"""


def as_c_header(vectors: Vectors, seed: int) -> str:
    first = next(iter(vectors))
    return _HEADER.format(
        version=VERSION,
        seed=seed,
        notice=NOTICE,
        rule=RULE,
        format=FORMAT,
        # Named after an operation, so that headers of different operations can be included together.
        guard=f"{_c_name(first).upper()}_H",
        first=_c_name(first),
        first_count=f"{_c_name(first).upper()}_COUNT",
        first_inputs=", ".join(f"v->{name}" for name in first.input_names),
        arrays="".join(f"{line}\n" for operation, rows in vectors.items() for line in _c_array(operation, rows)),
    )


def _c_name(operation: Operation) -> str:
    return "oilcert_" + re.sub(r"\W", "_", operation.id)


def _c_array(operation: Operation, rows: Sequence[Vector]) -> Iterator[str]:
    name, [guide] = _c_name(operation), operation_guides([operation])
    yield f"\n/* {guide.summary} {guide.returns} */"
    yield f"struct {name} {{"
    for item in guide.inputs:
        yield f"    {'int' if item.is_whole else 'double'} {item.name}; /* {item.note} */"
    yield "    double expected, alternative, tolerance;\n};"
    yield f"#define {name.upper()}_COUNT {len(rows)}"
    yield f"OILCERT_MAYBE_UNUSED static const struct {name} {name}[] = {{"
    for row in rows:
        yield f"    {{{', '.join(map(repr, [*row.inputs.values(), row.expected, row.alternative, row.tolerance]))}}},"
    yield "};"


WRITERS: dict[str, Callable[[Vectors, int], str]] = {"csv": as_csv, "json": as_json, "c": as_c_header}
