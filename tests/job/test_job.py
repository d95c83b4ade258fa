"""What a front end can count on."""

import inspect
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest

import conformance
from conformance import Text, check
from conformance.cli.run import command
from conformance.data.options import Options
from conformance.evidence.verify import verify
from conformance.job import job as job_module
from conformance.job.job import FrontEnd, Job, carry_out
from tests.calculators import example, live, python_file
from tests.gate.releases import write
from tests.support import oilcert

QUICK = Options(level="quick", out="out", formats=("junit",))


def test_cancelling_a_job_in_another_thread_keeps_its_answers():
    asked, reached, cancel = [], Event(), Event()

    def density_at(rho15, t, p):
        asked.append(rho15)
        if len(asked) == 20:
            reached.set()
            assert cancel.wait(60)
        return example.density_at(rho15, t, p)

    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(carry_out, Job(live(density_at=density_at), QUICK), FrontEnd(cancel=cancel))
        assert reached.wait(60)
        cancel.set()
        outcome = running.result()
    results = outcome.results
    assert (results.verdict, results.stop.reason, outcome.exit_status) == ("inconclusive", "interrupted", 3)
    assert (len(asked), results.checks[0].passed, results.checks[0].failed) == (20, 20, 0)
    assert verify(outcome.folder).problems == []


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_cancelling_does_not_wait_for_a_hung_calculator_or_blame_it(jobs):
    calculator = python_file("def density_at(rho15, t, p):\n    open('asked', 'w').close()\n    time.sleep(600)")
    job, cancel = Job(calculator, QUICK.overridden({"timeout": 300, "jobs": jobs})), Event()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(carry_out, job, FrontEnd(cancel=cancel))
        while not (Path("asked").exists() or running.done()):
            cancel.wait(0.01)
        cancel.set()
        results = running.result(60).results
    assert (results.verdict, results.stop.reason, results.checks[0].failed) == ("inconclusive", "interrupted", 0)


def test_a_front_end_hears_of_each_stage_in_order():
    heard = []
    front_end = FrontEnd(
        progress=lambda operation, done, known: heard.append(operation),
        on_answered=lambda: heard.append(("answered", Path("out/results.json").exists())),
        on_saved=lambda results, folder: heard.append(("saved", (folder / "junit.xml").exists())),
    )
    assert carry_out(Job(live(density_at=example.density_at), QUICK), front_end).exit_status == 0
    assert list(dict.fromkeys(heard)) == ["gost-8.602/density_at", ("answered", False), ("saved", True)]
    assert not front_end.cancel.is_set()


def test_any_front_end_gets_the_baseline_step():
    calculator = live(expansion=lambda rho15, t: 1.01 * example.expansion(rho15, t))
    options = QUICK.overridden({"baseline": "known.json"})
    carry_out(Job(calculator, options, save=False, update_baseline=True), FrontEnd())
    outcome = carry_out(Job(calculator, options, save=False), FrontEnd())
    assert (outcome.results.verdict, outcome.exit_status, outcome.folder) == ("fails", 0, None)
    assert any(line.en.startswith("GATE PASSED") for line in outcome.baseline_lines)
    assert [path.name for path in Path().iterdir()] == ["known.json"]


@pytest.mark.parametrize(
    ("notice", "shown"), [("plain", Text("plain", "plain")), (Text("one", "один"), Text("one", "один"))]
)
def test_consent_is_asked_with_a_text_and_refused_by_default(monkeypatch, notice, shown):
    asked, granted = [], []

    def resolve(target):
        granted.append(target.consent(notice))
        raise conformance.CalculatorError("far enough")

    monkeypatch.setattr(job_module, "resolve", resolve)
    for front_end in (FrontEnd(), FrontEnd(consent=lambda text: asked.append(text) or True)):
        with pytest.raises(conformance.CalculatorError):
            carry_out(Job("device.yaml", QUICK), front_end)
    assert (asked, granted) == ([shown], [False, True])


def test_check_and_the_command_offer_every_option_with_its_default():
    usual = {name: getattr(Options(), name) for name in Options.__struct_fields__}
    keywords = {name: item.default for name, item in inspect.signature(check).parameters.items()}
    consents = {"allow_writes", "allow_macros"}
    assert usual.keys() ^ keywords.keys() == {"version", "target", "command", "baseline", "calculator", *consents}
    assert [keywords[name] for name in consents] == [False, False]
    assert [name for name in usual.keys() & keywords.keys() if (usual[name] or None) != (keywords[name] or None)] == []
    assert usual.keys() - {flag.name for flag in command.params} == {"version", "command", "columns", "tolerances"}


@pytest.mark.parametrize(
    ("words", "settings", "expected"),
    [
        (["run", "calc.py", "--jobs", "0"], "", "Error: The number of jobs must be from 1 to 64, not 0."),
        (["run", "calc.py", "--jobs", "0", "--lang", "ru"], "", "Ошибка: Число одновременно работающих копий"),
        (["run", "calc.py", "--jobs", "0"], 'lang = "ru"', "Ошибка: Число одновременно работающих копий"),
        (["run", "calc.py", "--seed", "x", "--lang", "ru"], "", "«x» — не целое число"),
        (["run", "--lang", "ru"], "seed = -1", "Начальное число должно быть"),
        (["run", "--lang", "ru"], "", "Укажите одну программу"),
        (["report", "nowhere", "--lang", "ru"], "", "Ошибка: Папки nowhere нет."),
    ],
)
def test_an_error_is_printed_in_the_chosen_language(words, settings, expected):
    write("oilcert.toml", settings)
    ran = oilcert(*words)
    assert ran.exit_code == 2
    assert expected in ran.stderr
