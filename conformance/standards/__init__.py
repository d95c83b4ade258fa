"""The catalogue of operations."""

from conformance.standards.catalogue import OPERATIONS, STANDARDS, find_operation, operations_of, select_operations
from conformance.standards.model import (
    Columns,
    Floats,
    Indexes,
    Input,
    Mask,
    Operation,
    Ranges,
    concatenate,
    interleave,
    length,
    take,
)

__all__ = [
    "OPERATIONS",
    "STANDARDS",
    "Columns",
    "Floats",
    "Indexes",
    "Input",
    "Mask",
    "Operation",
    "Ranges",
    "concatenate",
    "find_operation",
    "interleave",
    "length",
    "operations_of",
    "select_operations",
    "take",
]
