import os
from http.server import ThreadingHTTPServer
from threading import Event, Thread

import pytest

from conformance.adapters.http import link as http_link
from tests.adapters.http.bench import FINE, TOKEN, Handler


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(http_link, "FIRST_WAIT", 0.001)
    monkeypatch.setenv("OIL_TOKEN", TOKEN)
    # Loading the system's certificates takes longer than most of these tests.
    monkeypatch.setenv("SSL_CERT_FILE", os.devnull)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.reply, running.ended = [], lambda _: FINE, Event()
        running.url = f"http://127.0.0.1:{running.server_port}"
        Thread(target=running.serve_forever, args=(0.002,), daemon=True).start()
        yield running
        running.ended.set()
        running.shutdown()
