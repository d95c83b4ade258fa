"""Step 1 for a file, continued: what discovery found, as a form with a trial case beside the reference."""

from collections.abc import Iterator
from functools import partial

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from msgspec.structs import replace

from conformance.discovery import Discovery, LiveCase, Wired, manifest_text, try_case
from conformance.errors import OilcertError
from conformance.standards import CORE, Operation, select_operations
from conformance.text import Text
from conformance.ui import declared, words
from conformance.ui.forms import Form
from conformance.ui.reaching import TRYING, try_calculator
from conformance.ui.site import begin, dossier, go_to, memory
from conformance.ui.store import Typed
from conformance.ui.tasks import Task
from conformance.ui.wiring_form import Edited, added, initial, operation_of

blueprint = Blueprint("wiring", __name__)

_NONE_TICKED = Text("Tick at least one operation.", "Отметьте хотя бы одну операцию.")


@blueprint.route("/tests/<test>/wiring", methods=["GET", "POST"])
def form() -> ResponseReturnValue:
    found = memory().found
    if not found:
        return go_to("home.calculator")
    if request.method == "GET":
        typed = initial(found.wiring, _trial_cases()) | dossier().calculator.forms.get("wiring", {})
        return _page(Edited(found, Form(typed)))
    sent = Form.sent()
    if sent["do"] == "add":
        return _add(found, sent)
    edited = Edited(found, sent)
    if (place := sent.choice("try", range(len(edited.cards)), needed=False)) is not None:
        tried = _tried(found, edited.cards[place].wired, sent, place)
        _store(sent)
        memory().is_rewired = True
        return _page(edited, {place: tried})
    if not edited.wiring.operations:
        sent.refuse("0.use", _NONE_TICKED)
    return (_page(edited), 422) if sent.errors else _accept(found, edited)


def _trial_cases() -> dict[str, LiveCase]:
    trial = dossier().calculator.trial
    return trial.cases if trial else {}


def _store(sent: Form) -> None:
    """An unticked box is not sent, and must not come back ticked."""
    found = memory().found
    boxes: Typed = {f"{place}.use": [] for place in range(len(found.wiring.operations) if found else 0)}
    dossier().calculator.forms["wiring"] = boxes | sent.typed
    dossier().save()


def _addable(found: Discovery) -> list[Operation]:
    return select_operations(dossier().calculator.standards or found.wiring.standards or CORE[:1])


def _page(edited: Edited, tried: dict[int, LiveCase | Text] | None = None) -> str:
    found, cases = edited.found, _trial_cases()
    # The stored trial is that of the stored manifest, and says nothing of a card that has changed since.
    shown: dict[int, LiveCase | Text] = {
        place: cases[card.wired.op]
        for place, card in enumerate(edited.cards)
        if card.wired.op in cases and _is_as_tried(card.wired, cases[card.wired.op], edited.form, place)
    }
    return render_template(
        "wiring.html",
        form=edited.form,
        edited=edited,
        source=found.source,
        found=found.wiring,
        cases=shown | (tried or {}),
        announced=memory().announced,
        addable=words.meanings(declared.one_of_each(_addable(found))),
        declared=declared,
    )


def _is_as_tried(wired: Wired, case: LiveCase, sent: Form, place: int) -> bool:
    is_same = any(replace(each, proposals=[]) == replace(wired, proposals=[]) for each in memory().tried)
    return is_same and case.standard in wired.standards and dict(_inputs(wired, Form(sent.typed), place)) == case.inputs


def _inputs(wired: Wired, sent: Form, place: int) -> Iterator[tuple[str, float]]:
    for name in operation_of(wired).input_names:
        value = wired.fixed[name] if name in wired.fixed else sent.number(f"{place}.try.{name}")
        if value is not None:
            yield name, value


def _tried(found: Discovery, wired: Wired, sent: Form, place: int) -> LiveCase | Text:
    inputs = dict(_inputs(wired, sent, place))
    if wrong := [why for name, why in sent.errors.items() if name.startswith(f"{place}.")]:
        return wrong[0]
    try:
        return try_case(found.source, wired, inputs)
    except OilcertError as error:
        return error.text


def _add(found: Discovery, sent: Form) -> ResponseReturnValue:
    if wired := added(found, sent, _addable(found)):
        found.wiring.operations.append(wired)
        place = len(found.wiring.operations) - 1
        fresh = {name: typed for name, typed in initial(found.wiring, {}).items() if name.startswith(f"{place}.")}
        _store(Form(sent.typed | fresh))
        memory().is_rewired = True
        return go_to("wiring.form", _anchor=f"card-{place}")
    return _page(Edited(found, sent)), 422


def _accept(found: Discovery, edited: Edited) -> ResponseReturnValue:
    held, mind = dossier(), memory()
    wiring = replace(edited.wiring, ranges=edited.ranges, input_resolution=edited.steps)
    text = manifest_text(found.source, wiring, words.language())
    held.draft_manifest(f"{found.source.path.name}.yaml", text)
    held.calculator.trial = None
    _store(edited.form)
    mind.tried, mind.is_rewired = edited.wiring.operations, False
    return begin(Task(TRYING, url_for("describe.form"), url_for("wiring.form")), partial(try_calculator, held))
