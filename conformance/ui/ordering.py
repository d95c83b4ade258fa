"""Put what step 2 settled on the disk: as a test programme, or as a run that is yet to be carried out."""

import tempfile
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from conformance.data.identity import Details
from conformance.data.options import Options
from conformance.job.job import FrontEnd, Job, one_copy
from conformance.job.programme import draft_programme, write_programme
from conformance.ui import typed_tests
from conformance.ui.connections import as_yaml
from conformance.ui.reaching import is_drafted
from conformance.ui.store import Dossier, Order, Run, Typing, keep_text

PROGRAMME_FORMATS = ("pdf", "docx")
_SHEET = "answers.csv"


class Settled(NamedTuple):
    options: Options
    details: dict[str, Any]
    typing: Typing | None


def order_programme(dossier: Dossier, settled: Settled) -> None:
    """No calculator is started: a live one is known from its trial."""
    calculator, options, details = dossier.calculator, settled.options, msgspec.convert(settled.details, Details)
    if calculator.trial and not calculator.trial.is_recorded:
        programme = draft_programme(calculator.trial.description, options, details, calculator.title)
    else:
        with tempfile.TemporaryDirectory(dir=dossier.folder) as scratch:
            table = Path(scratch, _SHEET) if settled.typing else dossier.folder / calculator.target
            if settled.typing:
                typed_tests.planned(settled.typing).save({}, table)
            with one_copy(Job(table, options, save=False), FrontEnd()) as (_, adapter, description):
                programme = draft_programme(description, options, details, calculator.title, adapter.recorded())
    stored, *_ = write_programme(programme, dossier.new_programme_folder(), PROGRAMME_FORMATS, options.lang)
    calculator.programme = stored.relative_to(dossier.folder).as_posix()


def order_run(dossier: Dossier, settled: Settled, *, under_programme: bool) -> Run:
    """A run gets its own copies, so that nothing edited later changes what its command repeats."""
    test = settled.typing and typed_tests.planned(settled.typing)
    order = Order(
        target=dossier.calculator.target,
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
