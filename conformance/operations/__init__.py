"""The catalogue of operations."""

from conformance.operations.catalogue import OPERATIONS, STANDARDS, find_operation, operations_of, select_operations
from conformance.operations.model import (
    Columns,
    Floats,
    Indexes,
    Input,
    Mask,
    Operation,
    Ranges,
    concatenate,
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
    "length",
    "operations_of",
    "select_operations",
    "take",
]
