"""The keys of a shared library's manifest."""

from collections.abc import Mapping

from msgspec import field

from conformance.adapters.manifest import BaseManifest, BaseOperation


class Function(BaseOperation, kw_only=True):
    """One operation: the C prototype of its function, with the parameters named after the inputs."""

    function: str
    inputs: dict[str, str] = field(default_factory=dict)
    """For an input or a constant: its parameter, field or global, if that has another name."""
    result: str | None = None
    """The pointer, field or global that takes the result, if it is not named "result"."""
    status: str | None = None
    """The same for the status."""
    globals: list[str] = field(default_factory=list)
    ok: list[int] | None = None
    errors: dict[int, str] = field(default_factory=dict)
    codes: dict[str, dict[int, int]] = field(default_factory=dict)
    """For `t_cal` and `table`: the library's own number for each value."""


class Manifest(BaseManifest, kw_only=True):
    """A shared library."""

    file: str
    operations: Mapping[str, Function | str]  # type: ignore[assignment]
    header: str | None = None
    """A file with the types, enums and macros that the prototypes use."""
    types: list[str] = field(default_factory=list)
    """C declarations of the same."""
    globals: list[str] = field(default_factory=list)
    """Exported variables, declared as in C."""
    dependencies: list[str] = field(default_factory=list)
    setup: list[str] = field(default_factory=list)
    ok: list[int] | None = None
    errors: dict[int, str] = field(default_factory=dict)
    python: str | None = None
