"""Check a crude-oil density calculator against the standards.

The names below are the Python API. They load on first use, so that the command line and the pytest plugin start fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from conformance.version import VERSION as __version__

if TYPE_CHECKING:
    from conformance.adapters.base import Adapter, Batch, Target
    from conformance.data.description import Description
    from conformance.data.results import Results, load_results
    from conformance.errors import CalculatorError, ConnectionLostError, OilcertError
    from conformance.job.check import check
    from conformance.text import Text

__all__ = [
    "Adapter",
    "Batch",
    "CalculatorError",
    "ConnectionLostError",
    "Description",
    "OilcertError",
    "Results",
    "Target",
    "Text",
    "__version__",
    "check",
    "load_results",
]

_HOMES = {
    "Adapter": "adapters.base",
    "Batch": "adapters.base",
    "CalculatorError": "errors",
    "ConnectionLostError": "errors",
    "Description": "data.description",
    "OilcertError": "errors",
    "Results": "data.results",
    "Target": "adapters.base",
    "Text": "text",
    "check": "job.check",
    "load_results": "data.results",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"conformance.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
