"""All that only one document knows, a module for each, and the catalogue through which the stages ask."""

from conformance.standards.catalogue import (
    CORE,
    DESIGNATION,
    FAMILIES,
    NUMBERED,
    OPERATIONS,
    SELECTORS,
    STANDARDS,
    default_operations,
    find_operation,
    find_standard,
    operations_of,
    select_operations,
    standards_named,
)
from conformance.standards.columns import Columns, Floats, Indexes, Mask, Ranges, concatenate, interleave, length, take
from conformance.standards.model import Input, Operation, Standard

__all__ = [
    "CORE",
    "DESIGNATION",
    "FAMILIES",
    "NUMBERED",
    "OPERATIONS",
    "SELECTORS",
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
    "default_operations",
    "find_operation",
    "find_standard",
    "interleave",
    "length",
    "operations_of",
    "select_operations",
    "standards_named",
    "take",
]
