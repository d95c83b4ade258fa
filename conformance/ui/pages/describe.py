"""Step 2: what is tested, how hard, and the protocol's particulars."""

from datetime import date, datetime
from typing import Any, NamedTuple, get_args

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from conformance.adapters.sheets.ids import MAX_CASES
from conformance.data.options import DEFAULT_TIMEOUT, MAX_SEED, Options
from conformance.data.record import ErrataPolicy, Level
from conformance.errors import OilcertError
from conformance.job.trial import Trial, case_count
from conformance.runner.run import draw_seed
from conformance.standards import Operation
from conformance.text import LANGUAGES, Text, number
from conformance.ui import declared, particulars, typed_tests, words
from conformance.ui.connections import as_yaml
from conformance.ui.forms import Form
from conformance.ui.pages.equipment import operations_of
from conformance.ui.pages.waiting import start_run
from conformance.ui.reaching import LEVELS, is_drafted, own_options
from conformance.ui.site import dossier, go_to, site
from conformance.ui.store import Order, Run, Typing, keep_text

blueprint = Blueprint("describe", __name__)

PATIENCE_SECONDS = 600
"""The usual level is the strongest that is expected to take no longer."""
FORMATS = ("html", "pdf", "docx")
_TYPED_CASES = 30
_SECONDS_TO_TYPE = 30
_SHEET = "answers.csv"
_OTHER_NAME = Text(
    'In step 1 this is "{given}". Software that differs from its declaration never conforms. Correct either, empty '
    "this field, or tick the box below.",
    "На шаге 1 указано «{given}». ПО, отличающееся от заявленного, не может быть признано соответствующим. Исправьте "
    "одно из двух, очистите это поле или поставьте отметку ниже.",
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
        return _page(_usual())
    sent = Form.sent()
    if sent["do"] == "look" or sent["more"]:
        return _page(sent)
    chosen = declared.ticked(sent, _offered())
    details, options = particulars.read(sent), _options(sent, chosen)
    count = sent.whole("count", 1, MAX_CASES, needed=True) if calculator.device else None
    _compare_names(sent)
    if sent.errors:
        return _page(sent), 422
    try:
        run = _order(options.checked(), chosen, count, details)
    except OilcertError as error:
        return _page(sent, problem=error.text), 422
    particulars.remember(site().work, details)
    calculator.forms["describe"] = sent.typed
    dossier().save()
    return go_to("keyboard.case", number=run.number) if run.order.typing else start_run(run)


def _offered() -> list[Operation]:
    calculator = dossier().calculator
    return calculator.trial.offered if calculator.trial else operations_of(calculator)


def _usual() -> Form:
    """An attestation's. From an earlier run of this calculator only the particulars are taken."""
    calculator, lang, offered = dossier().calculator, words.language(), _offered()
    fields: dict[str, Any] = {"protocol_date": date.today().strftime("%d.%m.%Y" if lang == "ru" else "%Y-%m-%d")}
    if calculator.kind != "file":
        fields |= {"software.name": calculator.title, "software.version": calculator.version}
    fields |= calculator.forms.get("describe", {}) | particulars.remembered(site().work)
    fields |= {
        "standards": declared.standards_of(offered),
        "ops": list(declared.by_name(offered)),
        "level": _strongest(_forecasts(calculator.trial, offered)),
        "count": str(_TYPED_CASES),
        "seed": "",
        "errata": "corrected",
        "timeout": number(DEFAULT_TIMEOUT, lang),
        "protocol_lang": lang,
        "differs": [],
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
    return next((forecast.level for forecast in forecasts if forecast.seconds <= PATIENCE_SECONDS), LEVELS[-1])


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
        typed_cases=typed_cases,
        typing_seconds=typed_cases * _SECONDS_TO_TYPE,
        declared=declared,
        particulars=particulars,
        **more,
    )


def _options(sent: Form, chosen: list[Operation]) -> Options:
    trial, offered, own = dossier().calculator.trial, _offered(), own_options(dossier())
    is_asked = bool(trial and not trial.is_recorded)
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
    if is_asked:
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


def _order(options: Options, chosen: list[Operation], count: int | None, details: dict[str, Any]) -> Run:
    """A run gets its own copies, so that nothing edited later changes what its command repeats."""
    held = dossier()
    order = Order(target=held.calculator.target, options=options, ordered=datetime.now())
    if count and (device := held.calculator.device):
        order.options = options.overridden({"standards": (), "ops": ()})
        order.typing = Typing(
            operations=tuple(operation.id for operation in chosen),
            count=count,
            seed=draw_seed(options.seed),
            fresh_seed=options.seed == "fresh",
            device=declared.narrowed(device, chosen),
        )
        typed_tests.planned(order.typing)
    run = held.new_run(order)
    if order.typing:
        order.target = f"{run.folder.name}/{_SHEET}"
        typed_tests.record(run, typed_tests.planned(order.typing), {})
    elif is_drafted(held):
        draft = run.target
        order.target = f"{run.folder.name}/{draft.name}"
        keep_text(run.target, draft.read_bytes())
    keep_text(run.details, as_yaml(details))
    run.save()
    return run
