"""All that only one document knows, a module for each, and the catalogue through which the stages ask."""

from conformance.standards.catalogue import (
    DESIGNATION,
    NUMBERED,
    OPERATIONS,
    STANDARDS,
    find_operation,
    find_standard,
    operations_of,
    select_operations,
)
from conformance.standards.columns import Columns, Floats, Indexes, Mask, Ranges, concatenate, interleave, length, take
from conformance.standards.model import Input, Operation, Standard

__all__ = [
    "DESIGNATION",
    "NUMBERED",
    "OPERATIONS",
    "STANDARDS",
    "Columns",
    "Floats",
    "Indexes",
    "Input",
    "Mask",
    "Operation",
    "Ranges",
    "Standard",
    "concatenate",
    "find_operation",
    "find_standard",
    "interleave",
    "length",
    "operations_of",
    "select_operations",
    "take",
]
