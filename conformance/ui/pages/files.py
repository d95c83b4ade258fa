"""Step 1 for a file: take it in, say what will be done to it, and look inside."""

import ast
import shutil
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from conformance.adapters.kinds import built_in_kinds, kinds_that_discover
from conformance.adapters.questions import Answers, OpenQuestionsError
from conformance.adapters.sheets.journal.opening import plain_table
from conformance.adapters.sheets.journal.request import Request
from conformance.adapters.sheets.names import OP, VALUE
from conformance.discovery import Looking, discover, manifest_text
from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE, read_bytes
from conformance.files.tables import read_sheets
from conformance.standards import OPERATIONS, STANDARDS, standards_named
from conformance.text import Language, Text
from conformance.ui import uploads, words
from conformance.ui.forms import Form
from conformance.ui.reaching import try_calculator
from conformance.ui.site import Memory, begin, dossier, go_to, memory, site
from conformance.ui.store import Calculator, Dossier
from conformance.ui.tasks import Task

blueprint = Blueprint("files", __name__)

_MANIFESTS = (".yaml", ".yml")
_PLAIN_TABLES = (".csv", ".tsv", ".txt")
_MOST_OFFERED = 200
_LOOKING = Text("Looking into {name}", "Разбор файла {name}")
_NOTHING_KNOWN = Text(
    "None of these files is of a kind that oilcert can test: {names}. It takes a workbook, a journal, a library, an "
    "assembly, a jar, a script, a filled sheet or a manifest.",
    "Ни один из этих файлов oilcert проверить не может: {names}. Нужна книга, журнал, библиотека, сборка, архив jar, "
    "сценарий, заполненный бланк или манифест.",
)


@blueprint.route("/new/file", methods=["GET", "POST"])
def upload() -> ResponseReturnValue:
    if request.method == "GET":
        return render_template("upload.html")
    sent = request.files.getlist("files")
    new = site().work.new_dossier(Calculator(kind="file", title=""))
    try:
        paths = uploads.receive(sent, new.files)
        if not (offered := _testable(new.files)):
            raise OilcertError(_NOTHING_KNOWN.format(names=", ".join(path.name for path in paths[:5])))
    except OilcertError as error:
        uploads.discard(new.folder)
        return render_template("upload.html", problem=error.text), 422
    new.calculator.title = Path(offered[0]).name
    new.save()
    return go_to("files.chosen", test=new.name)


@blueprint.post("/tests/<test>/more-files")
def add() -> ResponseReturnValue:
    try:
        uploads.receive(request.files.getlist("files"), dossier().files)
    except OilcertError as error:
        return _page(_as_stored(), problem=error.text), 422
    return go_to("files.chosen")


@blueprint.route("/tests/<test>/files", methods=["GET", "POST"])
def chosen() -> ResponseReturnValue:
    if request.method == "GET":
        return _page(_as_stored())
    form, held, mind = Form.sent(), dossier(), memory()
    calculator = held.calculator
    main = form.choice("main", _testable(held.files))
    questions = mind.questions if main == calculator.main else []
    picked = {
        question.key: form.choice(f"answer.{place}", [option.value for option in question.options]) or ""
        for place, question in enumerate(questions)
    }
    if form.errors or not main:
        return _page(form), 422
    answers = Answers.of(picked)
    ticked = [name for name in STANDARDS if name in form.all("standards")]
    calculator.standards = standards_named([*ticked, *answers.standards])
    calculator.columns = (calculator.columns if questions else {}) | answers.columns
    calculator.become(Path(main).name, main=main)
    calculator.target, calculator.trial = "", None
    calculator.forms = {name: typed for name, typed in calculator.forms.items() if name != "wiring"}
    held.save()
    mind.found, mind.questions, mind.trusts_macros, mind.is_rewired = None, [], False, False
    step = url_for("home.calculator")
    task = Task(_LOOKING.format(name=calculator.title), step, step)
    mind.announced = task.said
    return begin(task, partial(_look, held, mind, words.language()))


def _as_stored() -> Form:
    calculator = dossier().calculator
    main = calculator.main or next(iter(_testable(dossier().files)), "")
    return Form({"main": main, "standards": calculator.standards})


def _page(form: Form, **more: object) -> str:
    folder = dossier().files
    names = [path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*")) if path.is_file()]
    return render_template(
        "files.html",
        form=form,
        testable=_testable(folder),
        names=names,
        may_run=any(Path(name).suffix.lower() not in _PLAIN_TABLES for name in _testable(folder)),
        questions=memory().questions,
        offered=OPERATIONS,
        **more,
    )


def _testable(folder: Path) -> list[str]:
    """The likeliest first: a manifest, then what lies nearest to the top. A table may be a calculator's data."""
    tables = built_in_kinds()["sheet"].suffixes
    found: dict[Path, None] = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        top = folder / path.relative_to(folder).parts[0]
        if path.suffix == ".class":
            found[top if top.is_dir() else path] = None
        elif path.name == "__init__.py" and path.parent != folder:
            found[path.parent] = None
        elif path.suffix.lower() in _MANIFESTS or kinds_that_discover(path):
            found[path] = None
    ranked = sorted(
        found, key=lambda path: (not _is_manifest(path), path.suffix.lower() in (*tables, *_MANIFESTS), len(path.parts))
    )
    return [path.relative_to(folder).as_posix() for path in ranked[:_MOST_OFFERED]]


def _is_manifest(path: Path) -> bool:
    with suppress(OilcertError):
        return path.suffix.lower() in _MANIFESTS and b"adapter" in read_bytes(path, MEBIBYTE)
    return False


def _runs_as_it_is(path: Path) -> bool:
    """A manifest, a table that names its operations, or a Python file that was written for oilcert."""
    suffix = path.suffix.lower()
    with suppress(OilcertError, SyntaxError, ValueError, RecursionError):
        if suffix in built_in_kinds()["sheet"].suffixes:
            return plain_table(path, read_sheets(path), Request((), (), (), {}), [VALUE, OP], (), [OP]) is not None
        if suffix == ".py":
            nodes = (
                node for line in ast.parse(read_bytes(path, 8 * MEBIBYTE)).body for node in ast.iter_child_nodes(line)
            )
            return any(isinstance(node, ast.Name) and node.id == "STANDARDS" for node in nodes)
    return suffix in _MANIFESTS


def _look(held: Dossier, mind: Memory, lang: Language, task: Task) -> None:
    calculator = held.calculator
    path = held.files / calculator.main
    try:
        if _runs_as_it_is(path):
            calculator.target = path.relative_to(held.folder).as_posix()
            try_calculator(held, task)
            return
        shutil.rmtree(held.draft, ignore_errors=True)
        looking = Looking(
            folder=held.draft,
            announce=task.said.append,
            macro_consent=partial(task.ask, "macros"),
            standards=tuple(calculator.standards),
            columns=calculator.columns,
            cancel=task.cancel,
        )
        found = discover(path, looking)
    except OpenQuestionsError as error:
        mind.questions = error.questions
        return
    task.raise_if_ended()
    # Later trial calls come from a request, which cannot wait for an answer.
    found.source.looking = replace(looking, macro_consent=lambda _: mind.trusts_macros, cancel=Event())
    mind.found, mind.tried = found, list(found.wiring.operations)
    if found.wiring.operations:
        held.draft_manifest(f"{path.name}.yaml", manifest_text(*found, lang))
        try_calculator(held, task)
