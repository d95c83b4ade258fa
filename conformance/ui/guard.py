"""Who may use the page. It starts programs, so every request passes here before its body is read."""

import hmac
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request, Response
from werkzeug.http import dump_cookie

from conformance.text import Text
from conformance.ui.site import Site

COOKIE = "oilcert-token"
POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_REFUSAL = Text(
    "This address is not valid, or is from an earlier start of oilcert. Start oilcert again, or open the whole "
    "address that its window shows. Finished runs and typed answers are saved.",
    "Этот адрес недействителен или остался от прошлого запуска oilcert. Запустите oilcert снова или откройте "
    "полный адрес из его окна. Законченные испытания и введённые вручную результаты сохранены.",
)


class Guard:
    def __init__(self, application: WSGIApplication, site: Site) -> None:
        self._application, self._site = application, site

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        request, site = Request(environ, populate_request=False, shallow=True), self._site
        added = dict(_HEADERS)
        application = self._application
        if self._is_entry(request):
            added["Set-Cookie"] = dump_cookie(COOKIE, site.token, path=site.prefix, httponly=True, samesite="Strict")
        elif self._is_inside(request):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(site.prefix)
        else:
            application = Response(f"{_REFUSAL.ru}\n\n{_REFUSAL.en}\n", 403, mimetype="text/plain")
        environ["SCRIPT_NAME"] = site.prefix

        def start(status: str, headers: list[tuple[str, str]], *rest: object) -> object:
            own = {name.lower() for name, _ in headers} - {"set-cookie"}
            return start_response(status, headers + [item for item in added.items() if item[0].lower() not in own])

        return application(environ, start)  # type: ignore[arg-type]

    def _is_entry(self, request: Request) -> bool:
        is_home = request.path == "/" and request.method in ("GET", "HEAD")
        return is_home and self._is_local(request) and self._is_token(request.args.get("token", ""))

    def _is_inside(self, request: Request) -> bool:
        # Another port of this host is "same-site", and gets no more than any stranger.
        is_own = request.headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none")
        is_known = request.path.startswith(f"{self._site.prefix}/") and self._is_token(request.cookies.get(COOKIE, ""))
        return is_own and is_known and self._is_local(request)

    def _is_local(self, request: Request) -> bool:
        host, port = request.headers.get("Host", ""), self._site.port
        hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]
        return host in hosts and request.headers.get("Origin", f"http://{host}") == f"http://{host}"

    def _is_token(self, given: str) -> bool:
        return hmac.compare_digest(given.encode("utf-8", "replace"), self._site.token.encode())
