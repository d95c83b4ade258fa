"""Put what step 2 settled on the disk: as a test programme, or as a run that is yet to be carried out."""

import tempfile
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from conformance.data.identity import Details
from conformance.data.options import Options
from conformance.data.programme import Programme, parse_programme, programme_text
from conformance.errors import OilcertError
from conformance.job.job import FrontEnd, Job, one_copy
from conformance.job.programme import draft_programme, write_programme
from conformance.text import Text
from conformance.ui import typed_tests
from conformance.ui.connections import as_yaml
from conformance.ui.reaching import is_drafted
from conformance.ui.store import Calculator, Dossier, Order, Run, Typing, keep_text

PROGRAMME_FORMATS = ("pdf", "docx")
_SHEET = "answers.csv"
_OTHER_STEPS = Text(
    "The test programme was written for another rounding than step 1 now has. Write it anew, or test without it.",
    "Программа испытаний составлена для другого округления, чем теперь указано на шаге 1. Составьте её заново или "
    "проведите испытание без неё.",
)


class Settled(NamedTuple):
    options: Options
    details: dict[str, Any]
    typing: Typing | None


def order_programme(dossier: Dossier, settled: Settled) -> None:
    programme, lang = _drafted(dossier, settled), settled.options.lang
    stored, *_ = write_programme(programme, dossier.new_programme_folder(), PROGRAMME_FORMATS, lang)
    dossier.calculator.programme = stored.relative_to(dossier.folder).as_posix()


def _drafted(dossier: Dossier, settled: Settled) -> Programme:
    """No calculator is started: a live one is known from its trial."""
    calculator, options, details = dossier.calculator, settled.options, msgspec.convert(settled.details, Details)
    if calculator.trial and not calculator.trial.is_recorded:
        return draft_programme(calculator.trial.description, options, details, calculator.title)
    with tempfile.TemporaryDirectory(dir=dossier.folder) as scratch:
        table = Path(scratch, _SHEET) if settled.typing else dossier.folder / calculator.target
        if settled.typing:
            typed_tests.planned(settled.typing).save({}, table)
        with one_copy(Job(table, options, save=False), FrontEnd()) as (_, adapter, description):
            return draft_programme(description, options, details, calculator.title, adapter.recorded())


def _require_agreed_steps(dossier: Dossier, settled: Settled) -> None:
    """`oilcert run` takes them from the programme, so with any others its command would not repeat the run."""
    programme = parse_programme(programme_text(dossier.folder / dossier.calculator.programme))
    stepped = {item.operation.id: item for item in programme.operations if item.resolution or item.input_resolution}
    for now in _drafted(dossier, settled).operations if stepped else ():
        agreed = stepped.get(now.operation.id, now)
        has_steps = agreed.input_resolution.items() <= now.input_resolution.items()
        if not has_steps or agreed.resolution not in (None, now.resolution):
            raise OilcertError(_OTHER_STEPS)


def _title(calculator: Calculator, settled: Settled) -> str:
    """Typed answers have no name but the declared one."""
    declared = msgspec.convert(settled.details, Details).software
    if settled.typing and declared.name:
        return f"{declared.name} {declared.version}".strip()
    return f"{calculator.main or calculator.title} {calculator.version}".strip()


def order_run(dossier: Dossier, settled: Settled, *, under_programme: bool) -> Run:
    """A run gets its own copies, so that nothing edited later changes what its command repeats."""
    if under_programme and dossier.calculator.programme:
        _require_agreed_steps(dossier, settled)
    test = settled.typing and typed_tests.planned(settled.typing)
    order = Order(
        target=dossier.calculator.target,
        title=_title(dossier.calculator, settled),
        options=settled.options,
        ordered=datetime.now(),
        typing=settled.typing,
        programme=dossier.calculator.programme if under_programme else "",
    )
    run = dossier.new_run(order)
    if test:
        order.target = f"{run.folder.name}/{_SHEET}"
        typed_tests.record(run, test, {})
    elif is_drafted(dossier):
        draft = run.target
        order.target = f"{run.folder.name}/{draft.name}"
        keep_text(run.target, draft.read_bytes())
    keep_text(run.details, as_yaml(settled.details))
    run.save()
    return run
