"""Check a folder of evidence, as an auditor does."""

import tempfile
from pathlib import Path

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from conformance.errors import OilcertError
from conformance.evidence import account as wording
from conformance.evidence.store import PLAN_FILE, RESULTS_FILE
from conformance.evidence.verify import Verification, verify
from conformance.text import Text
from conformance.ui import uploads
from conformance.ui.site import site

blueprint = Blueprint("audit", __name__)

_NO_RUN = Text(
    "There is no oilcert run among these files. Choose the folder that holds {file}, or a zip of it.",
    "Среди этих файлов нет материалов испытаний oilcert. Выберите папку, в которой лежит {file}, или её архив zip.",
).format(file=RESULTS_FILE)
_SEVERAL = Text(
    "These files are of several runs. Choose one at a time.", "Здесь материалы нескольких испытаний. Выберите одну."
)


@blueprint.route("/check", methods=["GET", "POST"])
def check() -> ResponseReturnValue:
    if request.method == "GET":
        return render_template("audit.html")
    with tempfile.TemporaryDirectory(dir=site().work.scratch, ignore_cleanup_errors=True) as scratch:
        try:
            paths = uploads.receive(request.files.getlist("files"), Path(scratch, "evidence"))
            keys = [key for key in request.files.getlist("key") if key.filename]
            key = uploads.receive(keys[:1], Path(scratch, "key"))[0] if keys else None
            folders = {path.parent for path in paths if path.name in (PLAN_FILE, RESULTS_FILE)}
            if len(folders) != 1:
                raise OilcertError(_SEVERAL if folders else _NO_RUN)
            return account(verify(folders.pop(), key), key)
        except OilcertError as error:
            return render_template("audit.html", problem=error.text), 422


def account(found: Verification, key: Path | None) -> str:
    return render_template(
        "account.html",
        found=found,
        steps=list(wording.steps(found, key)),
        conclusion=wording.conclusion(found),
        not_checked=wording.NOT_CHECKED,
    )
