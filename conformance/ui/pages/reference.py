"""One value by the reference, with its steps."""

from flask import Blueprint, render_template

from conformance.standards import CORE, STANDARDS, operations_of
from conformance.standards.cautions import cautions
from conformance.standards.model import refusal_text
from conformance.ui.forms import Form
from reference_impl import OutOfRangeError

blueprint = Blueprint("reference", __name__)


@blueprint.get("/reference")
def calculate() -> str:
    form = Form.sent()
    standard = STANDARDS[form["standard"] if form["standard"] in STANDARDS else CORE[0]]
    operations = operations_of(standard.id)
    operation = operations.get(form["op"]) or standard.operations[0]
    is_asked = form["do"] == "calculate" and form["op"] == operation.name
    form.typed |= {"standard": [standard.id], "op": [operation.name]}
    found: dict[str, object] = {"steps": [], "notes": [], "refusal": None}
    if is_asked:
        inputs = {name: form.number(name, needed=True) or 0.0 for name in operation.input_names}
        try:
            if not form.errors:
                operation.reference(**inputs)
                found |= {"steps": standard.explain(operation.name, inputs), "notes": [*cautions(operation, inputs)]}
        except OutOfRangeError as error:
            found["refusal"] = refusal_text(error)
    return render_template("reference.html", form=form, standard=standard, operation=operation, **found)
