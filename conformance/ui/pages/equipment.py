"""Step 1 for what is no file: a Modbus device, an HTTP service, or a keyboard and a display."""

from functools import partial

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from conformance.errors import OilcertError
from conformance.standards import CORE, OPERATIONS, Operation, select_operations
from conformance.text import Text
from conformance.ui import connections, declared, typed_tests
from conformance.ui.forms import Form
from conformance.ui.reaching import TRYING, token_variable, try_calculator
from conformance.ui.site import begin, dossier, go_to, memory, site
from conformance.ui.store import Calculator, Kind, Typing
from conformance.ui.tasks import Task

blueprint = Blueprint("equipment", __name__)

_CONNECTED: tuple[Kind, ...] = ("modbus", "http")
# Nothing that decides where a write goes is among these.
_USUAL = {"link": "tcp", "port": "502", "stop_bits": "1", "carrier": "json"}
_NO_TOKEN = Text(
    "A token is one line of Latin letters, digits and signs.", "Токен — одна строка из латинских букв, цифр и знаков."
)


def operations_of(calculator: Calculator) -> list[Operation]:
    return select_operations(calculator.standards, calculator.ops)


@blueprint.route("/new/<any(device, keyboard):way>", methods=["GET", "POST"])
def new(way: str) -> ResponseReturnValue:
    if request.method == "GET":
        return _scope_page(Form({"standards": CORE[0]}), way)
    form = Form.sent()
    kind: Kind | None = "keyboard" if way == "keyboard" else form.choice("kind", _CONNECTED)
    calculator = Calculator(kind=kind or "modbus", title="")
    if not _read_scope(form, calculator):
        return _scope_page(form, way), 422
    made = site().work.new_dossier(calculator)
    made.save()
    return go_to("equipment.connection", test=made.name)


@blueprint.route("/tests/<test>/scope", methods=["GET", "POST"])
def scope() -> ResponseReturnValue:
    calculator = _described()
    if request.method == "GET":
        stored = {"name": calculator.title, "version": calculator.version}
        return _scope_page(Form(stored | {"standards": calculator.standards, "ops": calculator.ops}), "")
    form = Form.sent()
    if not _read_scope(form, calculator):
        return _scope_page(form, ""), 422
    calculator.trial = calculator.device = None
    dossier().save()
    return go_to("equipment.connection")


@blueprint.route("/tests/<test>/connection", methods=["GET", "POST"])
def connection() -> ResponseReturnValue:
    calculator = _described()
    operations = operations_of(calculator)
    if request.method == "GET":
        return _connection_page(Form(_USUAL | calculator.forms.get("connection", {})))
    form = Form.sent()
    return _keyboard(form, operations) if calculator.kind == "keyboard" else _connect(form, operations)


def _described() -> Calculator:
    calculator = dossier().calculator
    return abort(404) if calculator.kind == "file" else calculator


def _read_scope(form: Form, calculator: Calculator) -> bool:
    title, version, chosen = form.text("name", needed=True), form.text("version"), declared.ticked(form, OPERATIONS)
    if not form.errors:
        calculator.become(title, version)
        calculator.standards, calculator.ops = declared.standards_of(chosen), list(declared.by_name(chosen))
    return not form.errors


def _scope_page(form: Form, way: str) -> str:
    return render_template("scope.html", form=form, way=way, offered=OPERATIONS, declared=declared)


def _connection_page(form: Form, **more: object) -> str:
    calculator = dossier().calculator
    return render_template(
        f"connect_{calculator.kind}.html",
        form=form,
        operations=declared.one_of_each(operations_of(calculator)),
        declared=declared,
        connections=connections,
        has_secret=bool(memory().secret),
        **more,
    )


def _keyboard(form: Form, operations: list[Operation]) -> ResponseReturnValue:
    # A display always rounds, and rounding that was not declared would fail a right device.
    for name in declared.by_name(operations):
        form.text(f"resolution.{name}", needed=True)
    device = declared.read_device(form, operations)
    if form.errors:
        return _connection_page(form), 422
    ids = tuple(operation.id for operation in operations)
    try:
        typed_tests.planned(Typing(operations=ids, count=1, seed=0, fresh_seed=False, device=device))
    except OilcertError as error:
        return _connection_page(form, problem=error.text), 422
    held = dossier()
    held.calculator.device, held.calculator.forms["connection"] = device, form.typed
    held.save()
    return go_to("describe.form")


def _connect(form: Form, operations: list[Operation]) -> ResponseReturnValue:
    held, mind = dossier(), memory()
    secret = form.text("token") or (mind.secret if form["keep_token"] else "")
    form.typed = form.typed | {"token": [], "has_token": ["yes"] if secret else []}
    if not (secret.isascii() and secret.isprintable()):
        form.refuse("token", _NO_TOKEN)
    text = connections.manifest(form, held.calculator, operations, token_variable(held) if secret else "")
    if form.errors:
        return _connection_page(form), 422
    mind.secret, held.calculator.forms["connection"] = secret, form.typed
    held.draft_manifest(f"{held.calculator.kind}.yaml", text)
    task = Task(TRYING, url_for("home.calculator"), url_for("equipment.connection"))
    return begin(task, partial(try_calculator, held, secret=secret))
