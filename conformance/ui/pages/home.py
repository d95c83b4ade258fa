"""The first screen, the list of earlier work, and quitting."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from conformance.data.results import load_results
from conformance.errors import OilcertError
from conformance.evidence.digests import is_signed
from conformance.evidence.store import RESULTS_FILE
from conformance.reports.findings import verdict_word
from conformance.text import Text
from conformance.ui import registers
from conformance.ui.forms import Form
from conformance.ui.site import dossier, go_to, memory, site
from conformance.ui.store import Run

blueprint = Blueprint("home", __name__)

_RECENT, _A_PAGE = 4, 25
_RUNNING = Text("In progress", "Выполняется")
_TYPING = Text("Answers are being typed", "Идёт ввод результатов")
_NOT_RUN = Text("Not run yet", "Испытание не начато")
_NO_VERDICT = Text("No verdict", "Заключения нет")
_UNREADABLE = Text("The results are changed or unreadable", "Результаты изменены или не читаются")


class Entry(NamedTuple):
    """A line of the list."""

    when: datetime
    title: str
    link: str
    state: Text
    tone: str = "open"
    number: str = ""
    reservations: int = 0
    is_signed: bool = False


@blueprint.get("/")
def start() -> str:
    return render_template("home.html", entries=list(islice(_entries(), _RECENT)))


@blueprint.get("/runs")
def history() -> str:
    page = Form.sent().whole("page", 1, 100_000) or 1
    entries = list(islice(_entries(), (page - 1) * _A_PAGE, page * _A_PAGE + 1))
    return render_template("history.html", entries=entries[:_A_PAGE], page=page, has_more=len(entries) > _A_PAGE)


@blueprint.get("/tests/<test>/")
def calculator() -> ResponseReturnValue:
    """Step 1, as far as it has come."""
    described = dossier().calculator
    if memory().found:
        return go_to("wiring.form")
    if described.trial:
        return render_template("trial.html", trial=described.trial)
    return go_to("files.chosen" if described.kind == "file" else "equipment.connection")


@blueprint.post("/restored")
def restored() -> ResponseReturnValue:
    """The user has seen to a device that was left with test values."""
    for path in site().unrestored:
        if path.name == Form.sent()["list"]:
            registers.dismiss(path)
    return go_to("home.start")


@blueprint.route("/quit", methods=["GET", "POST"])
def leave() -> str:
    if request.method == "GET":
        return render_template("quit.html", running=site().running)
    tasks = site().stop_all()
    for task in tasks:
        task.see_out()
    # A device that was not restored must not go unmentioned.
    return render_template("closed.html", troubles=[task.trouble for task in tasks if task.trouble])


def _entries() -> Iterator[Entry]:
    for each in site().work.dossiers():
        title, runs = each.calculator.title, each.runs()
        if (mind := site().memories.get(each.name)) and mind.running:
            yield Entry(each.begun, title, url_for("waiting.watch", test=each.name), _RUNNING)
            runs = runs[1:] if mind.task and mind.task.is_run and runs and not runs[0].is_judged else runs
        elif not runs:
            yield Entry(each.begun, title, url_for("home.calculator", test=each.name), _NOT_RUN)
        yield from map(_entry, runs)


def _entry(run: Run) -> Entry:
    link = url_for("verdict.show", test=run.dossier.name, number=run.number)
    entry = Entry(run.order.ordered, run.title, link, _TYPING if run.order.typing else _NO_VERDICT)
    if not run.is_judged:
        return entry
    if not run.has_its_results:
        return entry._replace(state=_UNREADABLE)
    try:
        path = run.evidence / RESULTS_FILE
        state, tone, number, reservations = _summary(path, path.stat().st_mtime_ns)
    except (OilcertError, OSError):
        return entry._replace(state=_UNREADABLE)
    return Entry(entry.when, entry.title, link, state, tone, number, reservations, is_signed(run.evidence))


@lru_cache(maxsize=1024)
def _summary(path: Path, _written: int) -> tuple[Text, str, str, int]:
    results = load_results(path)
    return verdict_word(results), results.verdict, results.details.protocol_number, len(results.caveats)
