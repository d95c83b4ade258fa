"""Step 3, and any other long work: its progress, its requests for consent, and Stop."""

from functools import partial

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response
from werkzeug.utils import redirect

from conformance.job.job import carry_out
from conformance.standards import find_operation
from conformance.text import Text
from conformance.ui.forms import Form
from conformance.ui.reaching import job_of, token_at_hand
from conformance.ui.site import begin, go_to, memory, site
from conformance.ui.store import Run
from conformance.ui.tasks import Task

blueprint = Blueprint("waiting", __name__)

_RUNNING = Text("The test is running", "Идёт испытание")
_SECONDS_TO_TELL = 2


def start_run(run: Run) -> Response:
    page = url_for("verdict.show", number=run.number)
    return begin(Task(_RUNNING, page, page, is_run=True), partial(_carry_out, run, memory().secret))


def _carry_out(run: Run, secret: str, task: Task) -> None:
    run.order.problem = None
    try:
        with token_at_hand(run.dossier, secret):
            stop = carry_out(job_of(run), task.front_end).results.stop
        task.trouble = stop.words if stop and stop.words.en else None
    except (Exception, KeyboardInterrupt) as error:
        run.order.problem = task.trouble = task.explained(error)
    run.order.ran_macros, run.order.wrote_registers = "macros" in task.used, "writes" in task.used
    run.save()


@blueprint.get("/tests/<test>/wait")
def watch() -> ResponseReturnValue:
    task = memory().task
    if not task:
        return go_to("home.calculator")
    if task.done.is_set():
        return redirect(task.back if task.problem else task.onward, 303)
    if consent := task.consent:
        return render_template("consent.html", task=task, consent=consent)
    name, done, known = task.progress or ("", 0, 0)
    is_telling = task.seconds > _SECONDS_TO_TELL and 0 < done < known
    return render_template(
        "waiting.html",
        task=task,
        operation=find_operation(*name.split("/")) if name else None,
        done=done,
        known=known,
        seconds_left=task.seconds * (known - done) / done if is_telling else 0,
    )


@blueprint.post("/tests/<test>/consent")
def consent() -> Response:
    form = Form.sent()
    if task := memory().running:
        task.answer(form["key"], is_given=form["answer"] == "yes")
        task.wait(site().patience)
    return go_to("waiting.watch")


@blueprint.post("/tests/<test>/stop")
def stop() -> Response:
    if task := memory().running:
        task.stop()
        task.done.wait(site().patience)
    return go_to("waiting.watch")
