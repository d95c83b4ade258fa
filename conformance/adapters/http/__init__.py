"""An HTTP service, set up by a manifest."""

from conformance.adapters.base import Adapter, Target
from conformance.errors import require_extra
from conformance.text import Text


def open_adapter(target: Target) -> Adapter:
    require_extra("http", Text("An HTTP service", "HTTP-сервис"), "httpx")
    from conformance.adapters.http.adapter import HttpAdapter

    return HttpAdapter(target)
