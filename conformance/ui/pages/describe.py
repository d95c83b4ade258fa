"""Step 2: what is tested, how hard, and the protocol's particulars."""

from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple, get_args

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from conformance.adapters.sheets.ids import MAX_CASES
from conformance.data.options import DEFAULT_TIMEOUT, MAX_SEED, Options
from conformance.data.record import ErrataPolicy, Level
from conformance.errors import OilcertError
from conformance.job.sheet_check import rounding_hides
from conformance.job.trial import Trial, case_count
from conformance.runner.run import draw_seed
from conformance.standards import Operation
from conformance.text import LANGUAGES, Language, Text, number
from conformance.ui import declared, particulars, typed_tests, words
from conformance.ui.forms import Form
from conformance.ui.ordering import Settled, order_programme, order_run
from conformance.ui.pages.equipment import operations_of
from conformance.ui.pages.waiting import start_run
from conformance.ui.reaching import LEVELS, own_options
from conformance.ui.site import dossier, download, go_to, memory, site
from conformance.ui.store import Typing

blueprint = Blueprint("describe", __name__)

PATIENCE_SECONDS = 600
"""For the standard level."""
_FURTHER_SECONDS = 180
"""For what the exhaustive level adds to that."""
FORMATS = ("html", "pdf", "docx")
_TYPED_CASES, _MOST_FORESEEN = 30, 200
_SECONDS_TO_TYPE = 30
_OTHER_NAME = Text(
    'In step 1 this is "{given}". Software that differs from its declaration never conforms. Correct either, empty '
    "this field, or tick the box below.",
    "На шаге 1 указано «{given}». ПО, отличающееся от заявленного, не может быть признано соответствующим. Исправьте "
    "одно из двух, очистите это поле или поставьте отметку ниже.",
)
_REWIRED = Text(
    "Step 1 was opened again, and what it shows is not in force yet. Go back to it and press “Continue”.",
    "Шаг 1 был открыт заново, и его настройки ещё не приняты. Вернитесь к нему и нажмите «Далее».",
)


class Forecast(NamedTuple):
    level: Level
    cases: int
    seconds: float


@blueprint.route("/tests/<test>/describe", methods=["GET", "POST"])
def form() -> ResponseReturnValue:
    calculator = dossier().calculator
    if not (calculator.trial or calculator.device):
        return go_to("home.calculator")
    if request.method == "GET":
        return _page(_usual(), problem=_REWIRED) if memory().is_rewired else _page(_usual())
    sent = Form.sent()
    if sent["do"] == "look" or sent["more"]:
        return _page(sent)
    if memory().is_rewired:
        return _page(sent, problem=_REWIRED), 422
    chosen = declared.ticked(sent, _offered())
    options = _options(sent, chosen)
    settled = Settled(options, particulars.read(sent), _typing(sent, options, chosen))
    _compare_names(sent)
    if sent.errors:
        return _page(sent), 422
    run = None
    try:
        options.checked()
        if sent["do"] == "programme":
            order_programme(dossier(), settled)
            sent.typed["cite"] = ["on"]
        else:
            run = order_run(dossier(), settled, under_programme=bool(sent["cite"]))
    except OilcertError as error:
        return _page(sent, problem=error.text), 422
    particulars.remember(site().work, settled.details)
    # Today's date was only the default, and must not stand on the protocol of a later day.
    passing = ("do", "differs", "protocol_date" if sent["protocol_date"] in map(_today, LANGUAGES) else "")
    calculator.forms["describe"] = {name: typed for name, typed in sent.typed.items() if name not in passing}
    dossier().save()
    if run is None:
        return go_to("describe.form", _anchor="programme")
    return go_to("keyboard.case", number=run.number) if run.order.typing else start_run(run)


@blueprint.get("/tests/<test>/programme.<any(pdf, docx):format_name>")
def programme(format_name: str) -> Response:
    stored = dossier().calculator.programme or abort(404)
    name = Text("test-programme", "программа-испытаний").in_language(words.language())
    return download((dossier().folder / stored).with_suffix(f".{format_name}"), f"{name}.{format_name}")


def _offered() -> list[Operation]:
    calculator = dossier().calculator
    return calculator.trial.offered if calculator.trial else operations_of(calculator)


def _today(lang: Language) -> str:
    return date.today().strftime("%d.%m.%Y" if lang == "ru" else "%Y-%m-%d")


def _usual() -> Form:
    """An attestation's, or else the programme's. From an earlier run only the particulars are taken."""
    calculator, lang, offered = dossier().calculator, words.language(), _offered()
    fields: dict[str, Any] = {"protocol_date": _today(lang)}
    if calculator.kind != "file":
        fields |= {"software.name": calculator.title, "software.version": calculator.version}
    if (earlier := calculator.forms.get("describe", {})).get("cite"):
        return Form(fields | earlier)
    fields |= earlier | particulars.remembered(site().work)
    fields |= {
        "standards": declared.standards_of(offered),
        "ops": list(declared.by_name(offered)),
        "level": _strongest(_forecasts(calculator.trial, offered)),
        "count": str(_TYPED_CASES),
        "seed": "",
        "errata": "corrected",
        "timeout": number(DEFAULT_TIMEOUT, lang),
        "protocol_lang": lang,
    }
    return Form(fields)


def _forecasts(trial: Trial | None, chosen: list[Operation]) -> list[Forecast]:
    if not trial or trial.is_recorded:
        return []
    return [
        Forecast(level, sum(case_count(operation, level) for operation in chosen), trial.seconds(chosen, level))
        for level in LEVELS
    ]


def _strongest(forecasts: list[Forecast]) -> Level:
    seconds = {forecast.level: forecast.seconds for forecast in forecasts}
    if not seconds or seconds["standard"] > PATIENCE_SECONDS:
        return "quick"
    return "exhaustive" if seconds["exhaustive"] - seconds["standard"] <= _FURTHER_SECONDS else "standard"


def _page(sent: Form, **more: object) -> str:
    offered, unchecked = _offered(), Form(sent.typed)
    chosen = declared.ticked(unchecked, offered)
    forecasts = _forecasts(dossier().calculator.trial, chosen)
    typed_cases = (unchecked.whole("count", 1, MAX_CASES) or 0) * len(chosen)
    return render_template(
        "describe.html",
        form=sent,
        offered=offered,
        has_lookups=any(operation.is_lookup for operation in chosen),
        forecasts=forecasts,
        strongest=_strongest(forecasts),
        hidden=_hidden_by_rounding(unchecked, chosen),
        typed_cases=typed_cases,
        typing_seconds=typed_cases * _SECONDS_TO_TYPE,
        declared=declared,
        particulars=particulars,
        **more,
    )


def _hidden_by_rounding(sent: Form, chosen: list[Operation]) -> list[Text]:
    typing = _typing(sent, Options(), chosen)
    with suppress(OilcertError):
        if typing and not sent.errors and typing.count <= _MOST_FORESEEN:
            sheet = typed_tests.planned(typing).sheet
            return list(dict.fromkeys(item.short_name for item in chosen if rounding_hides(sheet, item)))
    return []


def _options(sent: Form, chosen: list[Operation]) -> Options:
    trial, offered, own = dossier().calculator.trial, _offered(), own_options(dossier())
    standards, ops = declared.standards_of(chosen), list(declared.by_name(chosen))
    seed = sent.whole("seed", 0, MAX_SEED)
    options = Options(
        standards=own.standards if standards == declared.standards_of(offered) else tuple(standards),
        ops=() if len(chosen) == sum(item.standard in standards for item in offered) else tuple(ops),
        columns=own.columns,
        errata=sent.choice("errata", get_args(ErrataPolicy)) or "corrected",
        lang=sent.choice("protocol_lang", LANGUAGES) or "en",
        formats=FORMATS,
        seed="fresh" if seed is None else seed,
    )
    if not trial:
        return options.overridden({"standards": (), "ops": ()})
    if not trial.is_recorded:
        options.level = sent.choice("level", LEVELS) or "standard"
        options.timeout = sent.number("timeout", needed=True, positive=True) or DEFAULT_TIMEOUT
    return options


def _compare_names(sent: Form) -> None:
    """Better known before the run than from its verdict."""
    trial = dossier().calculator.trial
    for key in ("name", "version") if trial and not sent["differs"] else ():
        given, typed = getattr(trial and trial.description, key), sent.text(f"software.{key}")
        if given and typed and given.casefold().split() != typed.casefold().split():
            sent.refuse(f"software.{key}", _OTHER_NAME.format(given=given))


def _typing(sent: Form, options: Options, chosen: list[Operation]) -> Typing | None:
    if not (device := dossier().calculator.device):
        return None
    return Typing(
        operations=tuple(operation.id for operation in chosen),
        count=sent.whole("count", 1, MAX_CASES, needed=True) or 1,
        seed=draw_seed(options.seed),
        fresh_seed=options.seed == "fresh",
        device=declared.narrowed(device, chosen),
    )
