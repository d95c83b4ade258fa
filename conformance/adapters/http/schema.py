"""The keys of an HTTP service's manifest."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from msgspec import Meta, field

from conformance.adapters.manifest import BaseManifest, BaseOperation


class Endpoint(BaseOperation, kw_only=True):
    """One operation."""

    path: str = ""
    """Added to the manifest's URL."""
    method: Literal["GET", "POST", "PUT"] | None = None
    headers: Any = None
    query: Any = None
    json: Any = None
    form: Any = None
    value: str | None = None
    value_is_text: bool | None = None
    error: str | None = None


class Manifest(BaseManifest, kw_only=True):
    """An HTTP service. The keys that an operation also has are defaults for all operations."""

    url: str
    operations: Mapping[str, Endpoint]
    token_env: str | None = None
    """The name of the environment variable that holds the token."""
    user: str | None = None
    """For Basic authentication, with the token as the password."""
    retries: Annotated[int, Meta(ge=0, le=8)] = 4
    ca_file: str | None = None
    client_cert: str | None = None
    client_key: str | None = None
    files: list[str] = field(default_factory=list)
    """The service's own files, to be checksummed."""
    method: Literal["GET", "POST", "PUT"] | None = None
    headers: Any = None
    query: Any = None
    json: Any = None
    form: Any = None
    value: str = "value"
    value_is_text: bool = False
    error: str | None = None
