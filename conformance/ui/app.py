"""The web application: its screens, their templates, and what any of them does on an error."""

from importlib import import_module
from typing import Any

from flask import Flask, abort, g, render_template, request
from jinja2 import StrictUndefined
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from conformance.errors import OilcertError
from conformance.standards import STANDARDS
from conformance.text import Text
from conformance.ui import uploads, words
from conformance.ui.guard import Guard
from conformance.ui.site import Site, go_to, memory, site
from conformance.ui.tasks import breakdown
from conformance.version import VERSION

_PAGES = (
    "home", "files", "wiring", "equipment", "describe", "waiting", "keyboard", "verdict", "audit", "reference",
)  # fmt: skip
_WHILE_BUSY = ("waiting", "verdict")
_REFUSALS = {
    404: Text(
        "There is no such page. The test may have been moved out of the work folder.",
        "Такой страницы нет. Возможно, испытание перенесено из рабочей папки.",
    ),
    413: uploads.TOO_LARGE,
}
_NOT_UNDERSTOOD = Text(
    "The page did not understand that request. Go back and try again.",
    "Запрос не распознан. Вернитесь назад и повторите действие.",
)


def create_app(held: Site) -> Flask:
    held.work.prepare()
    app = Flask(__package__ or __name__)
    app.extensions["oilcert"] = held
    app.config.update(
        MAX_CONTENT_LENGTH=uploads.MAX_BYTES, MAX_FORM_PARTS=uploads.MAX_FILES + 10, MAX_FORM_MEMORY_SIZE=2_000_000
    )
    app.jinja_options = {
        "finalize": words.shown, "undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True,
    }  # fmt: skip
    app.jinja_env.globals.update(words.FUNCTIONS, site=site, memory=memory, uploads=uploads)
    app.jinja_env.globals.update(STANDARDS=STANDARDS, VERSION=VERSION)
    app.jinja_env.filters.update(words.FILTERS)
    for name in _PAGES:
        app.register_blueprint(import_module(f"{__package__}.pages.{name}").blueprint)
    app.url_value_preprocessor(_take_dossier)
    app.url_defaults(lambda endpoint, values: _name_dossier(app, endpoint, values))
    app.before_request(_wait_if_busy)
    app.after_request(_remember_language)
    app.register_error_handler(Exception, _error_page)
    app.wsgi_app = Guard(app.wsgi_app, held)  # type: ignore[method-assign]
    return app


def _take_dossier(_: str | None, values: dict[str, Any] | None) -> None:
    g.lang, g.dossier = words.language(), None
    if values and "test" in values:
        g.dossier = site().work.dossier(values.pop("test")) or abort(404)


def _name_dossier(app: Flask, endpoint: str, values: dict[str, Any]) -> None:
    if g.get("dossier") and "test" not in values and app.url_map.is_endpoint_expecting(endpoint, "test"):
        values["test"] = g.dossier.name


def _wait_if_busy() -> Response | None:
    """Nothing of a calculator changes while it is being asked."""
    if g.dossier and memory().running and request.blueprint not in _WHILE_BUSY:
        return go_to("waiting.watch")
    return None


def _remember_language(response: Response) -> Response:
    if request.args.get("lang") == g.get("lang", ""):
        response.set_cookie(words.LANGUAGE_COOKIE, g.lang, path=site().prefix, httponly=True, samesite="Strict")
    return response


def _error_page(error: Exception) -> tuple[str, int]:
    if isinstance(error, HTTPException):
        problem, status = _REFUSALS.get(error.code or 0, _NOT_UNDERSTOOD), error.code or 400
    elif isinstance(error, OilcertError):
        problem, status = error.text, 422
    else:
        problem, status = breakdown(error), 500
    return render_template("error.html", reason=problem), status
