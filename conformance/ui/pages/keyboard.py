"""Step 3 for a keyboard and a display: one case at a time. Nothing here knows an expected value."""

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from conformance.adapters.sheets.keyboard import REFUSED, KeyboardTest, read_answer
from conformance.errors import OilcertError
from conformance.ui import typed_tests, words
from conformance.ui.forms import Form
from conformance.ui.pages.waiting import start_run
from conformance.ui.site import go_to, run_numbered
from conformance.ui.store import Run

blueprint = Blueprint("keyboard", __name__, url_prefix="/tests/<test>/runs/<int:number>")


def _open_test(number: int) -> tuple[Run, KeyboardTest]:
    """A verdict shows expected values, so after it no answer can be given or changed."""
    run = run_numbered(number)
    if not run.order.typing or run.is_judged:
        abort(go_to("verdict.show", number=number))
    return run, typed_tests.planned(run.order.typing)


@blueprint.route("/case", methods=["GET", "POST"])
@blueprint.route("/case/<int:place>", methods=["GET", "POST"])
def case(number: int, place: int | None = None) -> ResponseReturnValue:
    run, test = _open_test(number)
    answers = typed_tests.answered(run, test)
    waiting = next((question.number for question in test.questions if question.number not in answers), None)
    # Some cases are twins that must follow each other, so none is asked before its turn.
    if place is None or (place not in answers and place != waiting):
        return go_to("keyboard.case", number=number, place=waiting) if waiting else go_to(".review", number=number)
    form = Form({"answer": answers[place].figure.in_language(words.language()) if place in answers else ""})
    if request.method == "POST":
        form = Form.sent()
        typed = REFUSED if form["do"] == "refused" else form.text("answer")
        try:
            read_answer(typed)
        except OilcertError as error:
            form.refuse("answer", error.text)
        else:
            typed_tests.record(run, test, {place: typed})
            return go_to("keyboard.case", number=number)
    page = render_template(
        "case.html",
        run=run,
        form=form,
        question=test.questions[place - 1],
        total=len(test.questions),
        answered=len(answers),
        previous=answers.get(place - 1),
        misfits=list(typed_tests.misfits(test, answers)),
    )
    return page, 422 if form.errors else 200


@blueprint.route("/answers", methods=["GET", "POST"])
def review(number: int) -> ResponseReturnValue:
    run, test = _open_test(number)
    if request.method == "POST":
        return start_run(run)
    answers = typed_tests.answered(run, test)
    misfits = list(typed_tests.misfits(test, answers))
    return render_template("answers.html", run=run, questions=test.questions, answers=answers, misfits=misfits)
