"""The keys of a manifest for compiled or scripted code."""

from collections.abc import Mapping

from msgspec import field

from conformance.adapters.manifest import BaseManifest, BaseOperation


class CallEntry(BaseOperation, kw_only=True):
    """One operation: the call that gives its result."""

    call: str
    codes: dict[str, dict[int, str]] = field(default_factory=dict)
    """For an input that selects: the code's own value for each of its values."""


class CodeManifest(BaseManifest, kw_only=True):
    """An assembly, a jar or a script."""

    file: str
    operations: Mapping[str, CallEntry | str]  # type: ignore[assignment]
    dependencies: list[str] = field(default_factory=list)
    setup: list[str] = field(default_factory=list)
    """Statements that run once, after loading."""
    runtime: str | None = None
    """The program that runs it, if that is not the one that oilcert finds."""
