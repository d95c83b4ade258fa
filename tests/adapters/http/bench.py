"""A service on loopback that answers as a test tells it to."""

import json
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from types import SimpleNamespace

from conformance.adapters.http import open_adapter
from reference_impl import gost_8_610
from tests.adapters.manifest_support import ask, target_of

TOKEN = 'Zq7/k+9"Xw&Lm4=Pv<2Rt'
ONE = {"rho15": [850.1], "t": [40], "p": [2]}
THREE = {"rho15": [850, 850, 850], "t": [40, 41, 42], "p": [2, 2, 2]}
FINE = (200, {"value": 1})
DROP = None


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def respond(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        request = SimpleNamespace(
            method=self.command, path=self.path, headers=self.headers, body=body, peer=self.client_address
        )
        self.server.requests.append(request)
        reply = self.server.reply(request)
        if reply is DROP:
            self.close_connection = True
            return
        status, document, headers = (*reply, {})[:3]
        content = document if isinstance(document, bytes) else json.dumps(document).encode()
        with suppress(OSError):
            self.send_response(status)
            for name, value in ({"Content-Length": len(content)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

    do_GET = do_POST = do_PUT = respond

    def log_message(self, *_):
        pass


def manifest(url, more="", entry="", op="density_at"):
    text = f"adapter: http\nurl: {url}\nstandards: gost-8.610\noperations:\n  {op}: {entry}\n{more}"
    Path("m.yaml").write_text(text, encoding="utf-8")
    return "m.yaml"


def put(server, cases=ONE, more="", entry="", **options):
    return ask(open_adapter(target_of(manifest(server.url, more, entry))), cases, **options)


def in_turn(*replies):
    waiting = list(replies)
    return lambda _: waiting.pop(0) if len(waiting) > 1 else waiting[0]


def density(request, error=0.0):
    try:
        return 200, {"value": gost_8_610.density_at(**json.loads(request.body)) + error}
    except ValueError as refusal:
        return 422, {"error": str(refusal)}


def assert_token_hidden(words):
    assert "[hidden]" in words
    assert not any(piece in words for piece in ("Zq7", "Lm4", "2Rt"))


def stored_text():
    files = [path for path in Path("out").iterdir() if path.is_file()]
    assert files
    return "".join(path.read_text(encoding="utf-8", errors="replace") for path in files)
