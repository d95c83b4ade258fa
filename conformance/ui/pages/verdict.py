"""Step 4: the verdict with its cause and its pictures; the protocol's files; signing."""

import io
import zipfile
from contextlib import suppress
from pathlib import Path

from flask import Blueprint, abort, render_template, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug import Response

from conformance.data.results import Results, load_results
from conformance.errors import OilcertError
from conformance.evidence.digests import altered_files, is_signed, read_manifest
from conformance.evidence.lock import LOCK_FILE
from conformance.evidence.verify import verify
from conformance.evidence.vouching import make_keys, sign_folder
from conformance.reports import FILE_NAMES, charts, departures, digits, findings, verdict
from conformance.text import Text
from conformance.ui import typed_tests, words
from conformance.ui.forms import Form
from conformance.ui.pages.audit import account
from conformance.ui.reaching import has_token, repeat_command, token_variable
from conformance.ui.site import dossier, download, go_to, memory, run_numbered, site
from conformance.ui.store import Run

blueprint = Blueprint("verdict", __name__, url_prefix="/tests/<test>/runs/<int:number>")

_MOST_MAPS = 6
_KEY_NAME = "laboratory"
# The report has styles of its own and no script. The sandbox keeps it apart from the page whatever it holds.
_REPORT_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_NOT_THE_SAME = Text("The two passphrases differ.", "Пароли не совпадают.")
_NO_PUBLIC_KEY = Text(
    "The public key of this signature is not in {folder}.", "Открытого ключа этой подписи нет в папке {folder}."
)


@blueprint.get("")
def show(number: int) -> ResponseReturnValue:
    run = run_numbered(number)
    if memory().running and (not run.is_judged or run.number == dossier().runs()[0].number):
        return go_to("waiting.watch")
    if run.is_judged:
        return _page(run, Form())
    if run.order.typing and not run.order.problem:
        return go_to("keyboard.case", number=number)
    return render_template("no_verdict.html", run=run)


def _judged(number: int) -> Run:
    run = run_numbered(number)
    return run if run.is_judged else abort(404)


def _keys() -> dict[str, bool]:
    """The laboratory's private keys by name, each with whether it has a passphrase."""
    paths = (path for path in sorted(site().work.keys.glob("*.key")) if path.is_file())
    return {path.stem: b"ENCRYPTED" in path.read_bytes()[:4096] for path in paths}


def _page(run: Run, form: Form) -> str:
    if not run.has_its_results:
        return account(verify(run.evidence), None)
    results, lang = load_results(run.evidence), words.language()
    worst = sorted(results.checks, key=lambda check: (not check.failed, -round(check.limit_used or 0, 2)))
    worst = [check for check in worst if check.cases > check.unanswered]
    drawn = [charts.charts([check], lang) for check in worst[:_MOST_MAPS]]
    # One map leaves room for its chart beside it.
    beside = 2 if len(drawn) == 1 else 1
    return render_template(
        "verdict.html",
        run=run,
        results=results,
        form=form,
        findings=findings,
        box=verdict,
        digits=digits,
        pictures=[drawing for drawings in drawn for drawing in drawings[:beside]],
        profiles=[drawing for drawings in drawn for drawing in drawings[beside:]],
        has_more_pictures=len(worst) > _MOST_MAPS,
        legend=charts.legend(lang),
        formats=[name for name in ("pdf", "docx", "html") if (run.evidence / FILE_NAMES[name]).is_file()],
        is_signed=is_signed(run.evidence),
        altered=list(altered_files(run.evidence, read_manifest(run.evidence))),
        is_own_signature=bool(_own_public_key(run)),
        keys=_keys(),
        typed=typed_tests.by_row(run),
        citation=departures.citation,
        command=repeat_command(run, results),
        token_variable=token_variable(dossier()) if has_token(dossier()) else "",
    )


def _download_name(run: Run, results: Results, suffix: str) -> str:
    word = Text("protocol", "протокол").in_language(run.order.options.lang)
    label = "".join(char if char.isalnum() else "-" for char in results.details.protocol_number[:60])
    return f"{word}-{label or f'{run.dossier.name}-{run.number}'}{suffix}"


@blueprint.get("/protocol.<any(pdf, docx, html):format_name>")
def protocol(number: int, format_name: str) -> Response:
    run = _judged(number)
    name = _download_name(run, load_results(run.evidence), f".{format_name}")
    response = download(run.evidence / FILE_NAMES[format_name], name, as_attachment=format_name != "html")
    response.headers["Content-Security-Policy"] = _REPORT_POLICY
    return response


@blueprint.get("/evidence.zip")
def evidence(number: int) -> Response:
    run, stream = _judged(number), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(run.evidence.iterdir()):
            if path.is_file() and path.name != LOCK_FILE and not path.is_symlink():
                archive.write(path, path.name)
    stream.seek(0)
    return send_file(stream, download_name=_download_name(run, load_results(run.evidence), ".zip"), as_attachment=True)


def _own_public_key(run: Run) -> Path | None:
    """Among the laboratory's, that of the key that signed this run."""
    from conformance.evidence import signing

    for path in sorted(site().work.keys.glob("*.pub")):
        with suppress(OilcertError):
            if signing.fingerprint(signing.read_public_key(path)) == run.signer():
                return path
    return None


@blueprint.get("/public-key")
def public_key(number: int) -> Response:
    """A private key is never served."""
    if path := _own_public_key(_judged(number)):
        return download(path, path.name)
    raise OilcertError(_NO_PUBLIC_KEY.format(folder=site().work.keys))


@blueprint.route("/sign", methods=["GET", "POST"])
def sign(number: int) -> ResponseReturnValue:
    run, form, keys = _judged(number), Form.sent(), _keys()
    if request.method == "GET" or memory().running or is_signed(run.evidence):
        return go_to("verdict.show", number=number)
    name, passphrase = form.choice("key", keys) if keys else _KEY_NAME, form["passphrase"]
    if not keys and passphrase != form["again"]:
        form.refuse("again", _NOT_THE_SAME)
    try:
        if not (form.errors or keys):
            make_keys(site().work.keys / _KEY_NAME, passphrase or None)
        if not form.errors:
            sign_folder(run.evidence, site().work.keys / f"{name}.key", lambda: passphrase)
            return go_to("verdict.show", number=number, _anchor="signature")
    except OilcertError as error:
        form.refuse("passphrase" if keys.get(name or "") else "sign", error.text)
    return _page(run, form), 422


@blueprint.get("/check")
def check(number: int) -> str:
    run = _judged(number)
    key = _own_public_key(run)
    return account(verify(run.evidence, key), key)
