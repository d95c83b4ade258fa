"""The errors that users see, and helpers that make their messages say what to do."""

from collections.abc import Iterable
from importlib.util import find_spec


class OilcertError(Exception):
    """A wrong call or an unreadable input. The message says what happened, where, and what to do."""


class CalculatorError(OilcertError):
    """The calculator could not be started or read."""


class ConnectionLostError(CalculatorError):
    """The way to the calculator broke, through no fault of its arithmetic: the run ends incomplete."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The nearest right name, or else all of them.

    >>> suggest("density_to15", ["density_at", "density_to_15"])
    'Did you mean "density_to_15"?'
    """
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name[:100].casefold(), by_folded, n=1)
    if nearest:
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return f"Choose from: {', '.join(by_folded.values())}."


def require_extra(extra: str, purpose: str, *modules: str) -> None:
    """Refuse before the run starts if an optional dependency is missing."""
    missing = [module for module in modules if find_spec(module) is None]
    if missing:
        raise OilcertError(
            f"{purpose} needs {', '.join(missing)}, which is not installed. "
            f'In the oilcert checkout, run: python -m pip install ".[{extra}]" (the extra oilcert[{extra}]).'
        )
