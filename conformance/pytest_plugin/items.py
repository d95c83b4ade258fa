"""The work behind the pytest plugin: which items there are, one run for the selected ones, and each one's outcome."""

import os
import sqlite3
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import pytest

from conformance.adapters.base import Adapter
from conformance.adapters.python.adapter import PythonAdapter
from conformance.adapters.python.in_process import LiveAdapter
from conformance.data.checks import Case, Check
from conformance.data.options import Options
from conformance.data.results import Results
from conformance.errors import OilcertError, suggest
from conformance.gate.baseline import SHOWN_BY_CHECKS, Baseline, read_baseline
from conformance.gate.gate_text import finding_line, plan_advice
from conformance.gate.regressions import STOPPING, TO_REFRESH, Finding, compare, require_same_cases
from conformance.job.job import FrontEnd, Job, carry_out, one_copy
from conformance.job.settings import SETTINGS_IN_USE, find_settings
from conformance.reports.findings import claim_sentences, failure_text, plain, telling_case
from conformance.runner.run import chosen_operations
from conformance.standards import select_operations
from conformance.text import Language, Text, printable
from oilcert_pytest import ARGUMENT, REMARK

# A test writes no reports, and its calculator is the first argument.
_NOT_FOR_TESTS = ("version", "target", "command", "out", "formats")
_CONSENTS = ("allow_writes", "allow_macros")
_KEYWORDS = [name for name in Options.__struct_fields__ if name not in _NOT_FOR_TESTS]
_WAIT_SECONDS = 7 * 86_400
_NOT_CHECKED = Text(
    "{id} was not checked: the run ended early or had no case.",
    "Операция {id} не проверена: проверка прервана или для неё нет точек.",
)
_DROPPED = Text(
    "{id} is in the baseline, but is no longer tested.",
    "Операция {id} есть в базовом прогоне, но больше не проверяется.",
)
_REFRESH = Text(
    "{finding}. Refresh the baseline: oilcert run --update-baseline",
    "{finding}. Обновите базовый прогон: oilcert run --update-baseline",
)


@dataclass(frozen=True)
class Outcome:
    problem: str = ""
    known: str = ""
    check: Check | None = None
    case: Case | None = None


class _Ran(msgspec.Struct):
    results: list[Results] = []
    error: Text | None = None


class _Calculator:
    """One `checks(...)`."""

    def __init__(self, calculator: object, keywords: Mapping[str, Any], folder: Path, root: Path) -> None:
        given = dict(keywords)
        may_write, may_run_macros = (given.pop(name, False) is True for name in _CONSENTS)
        file = find_settings(folder)
        self.remarks = [SETTINGS_IN_USE.format(path=file.path)] if file else []
        folders = [folder, *(place for place in folder.parents if place.is_relative_to(root))]
        home = _home(calculator, folders)
        own = _checked(given)
        placed = {key: getattr(own.relative_to(_home(getattr(own, key), folders)), key) for key in given}
        options = (file.options if file else Options()).overridden(placed)
        if calculator is None and file:
            calculator, home = options.command or options.target or None, file.path.parent
        if calculator is None:
            raise OilcertError(
                Text(
                    'Name a calculator: checks("calculator.py"), or "target" or "command" in oilcert.toml.',
                    'Укажите программу: checks("calculator.py") либо «target» или «command» в oilcert.toml.',
                )
            )
        # Tests may change the working folder before the run.
        self.job = Job(calculator, options.relative_to(Path.cwd()), home.absolute(), save=False)
        self._front_end = FrontEnd(consent=lambda _: may_write, macro_consent=lambda _: may_run_macros)
        self.baseline: Baseline | None = None
        if options.baseline:
            self.baseline = read_baseline(Path(options.baseline))
            require_same_cases(self.baseline, Path(options.baseline), options.level, options.seed)
            self.job = replace(self.job, plan_version=self.baseline.plan_version)
            self.remarks += plan_advice(self.baseline, "oilcert run --update-baseline")
        with one_copy(self.job, self._front_end) as (_, adapter, description):
            # A Python calculator's notes are all about functions that were not tested.
            self.warnings = description.notes if isinstance(adapter, PythonAdapter | LiveAdapter) else []
            self.declared = [
                operation.id for operation in chosen_operations(description, options.standards, options.ops)
            ]
        self._ran: _Ran | None = None

    def ran(self, request: pytest.FixtureRequest, key: str) -> _Ran:
        if self._ran is None:
            items = (
                getattr(getattr(test, "callspec", None), "params", {}).get(ARGUMENT) for test in request.session.items
            )
            selected = {item.id for item in items if isinstance(item, Item) and item.calculator is self}
            self._ran = _once(request, key, lambda: self._run([name for name in self.declared if name in selected]))
        return self._ran

    def _run(self, selected: list[str]) -> _Ran:
        """Together where that asks nothing more, so that state which leaks between operations shows."""
        ran = _Ran()
        for group in [selected] if self._is_one_selection(selected) else _by_standard(selected):
            standards, ops = _selectors(group)
            # Each item meets the baseline by itself, since only some operations may be selected.
            options = self.job.options.overridden({"standards": standards, "ops": ops, "baseline": ""})
            try:
                outcome = carry_out(replace(self.job, options=options), self._front_end)
            except OilcertError as error:
                return _Ran(error=error.text)
            outcome.reraise_interrupt()
            ran.results.append(outcome.results)
        return ran

    def _is_one_selection(self, selected: list[str]) -> bool:
        return selected == [item.id for item in select_operations(*_selectors(selected)) if item.id in self.declared]


@dataclass(frozen=True)
class Item:
    id: str
    key: str
    """Names its `checks(...)` in every xdist worker."""
    calculator: _Calculator | None = None
    problem: str = ""
    """What is known to be wrong without a run."""

    def outcome(self, request: pytest.FixtureRequest) -> Outcome:
        if self.calculator is None:
            return Outcome(self.problem)
        lang = self.calculator.job.options.lang
        ran = self.calculator.ran(request, self.key)
        found = [(results, check) for results in ran.results for check in results.checks if check.id == self.id]
        if not found:
            return Outcome(_printable(ran.error or _NOT_CHECKED.format(id=self.id), lang))
        [(results, check)] = found
        remarks = [*self.calculator.remarks, *claim_sentences(results)]
        remarks += results.calculator.notes
        remarks += [note.text for note in results.caveats if note.code != "fixed-seed"]
        remarks += [Text("Seed: {x}.", "Начальное число: {x}.").format(x=results.seed)] if results.fresh_seed else []
        known = []
        if baseline := self.calculator.baseline:
            own = self._findings(baseline, Path(self.calculator.job.options.baseline), results)
            problems = [finding_line(finding) for finding in own if finding.kind in STOPPING]
            known = [plain(finding_line(finding), lang) for finding in own if finding.kind == "known"]
            remarks += [_REFRESH.format(finding=finding_line(item)) for item in own if item.kind in TO_REFRESH]
        else:
            problems = [note.text for note in results.reasons if note.code not in SHOWN_BY_CHECKS]
        request.node.user_properties += [(REMARK, plain(remark, lang)) for remark in remarks]
        lines = [plain(problem, lang) for problem in problems]
        if check.verdict != "pass" and (problems or not known):
            lines += [failure_text(results, check, lang), *(plain(hint.text, lang) for hint in results.hints)]
        return Outcome("\n".join(lines), "".join(known), check, telling_case(check))

    def _findings(self, baseline: Baseline, path: Path, results: Results) -> list[Finding]:
        try:
            return [finding for finding in compare(baseline, path, results).findings if finding.check in ("", self.id)]
        except OilcertError as error:
            return [Finding("unmatched", "", error.text)]


def collect(calculator: object, keywords: Mapping[str, Any], test: pytest.Item) -> list[Item]:
    """A calculator that cannot be started is one failing item, so that the project's other tests still run."""
    if isinstance(calculator, Adapter):
        _keep_open(calculator, test.config)
    try:
        started = _Calculator(calculator, keywords, test.path.parent, test.config.rootpath)
    except OilcertError as error:
        return [Item("start", test.nodeid, problem=_printable(error.text, keywords.get("lang", "en")))]
    lang = started.job.options.lang
    for text in started.warnings:
        _warn(test, plain(text, lang))
    dropped = [name for name in (started.baseline.checks if started.baseline else ()) if name not in started.declared]
    return [
        *(Item(name, test.nodeid, started) for name in started.declared),
        *(Item(name, test.nodeid, problem=plain(_DROPPED.format(id=name), lang)) for name in dropped),
    ]


def _warn(test: pytest.Item, words: str) -> None:
    """Past the filters: under `-W error`, a helper with an unlucky name must not stop the collection."""
    message = warnings.WarningMessage(pytest.PytestWarning(words), pytest.PytestWarning, str(test.path), 1)
    arguments = {"warning_message": message, "when": "collect", "nodeid": test.nodeid, "location": None}
    test.ihook.pytest_warning_recorded.call_historic(kwargs=arguments)


def _keep_open(adapter: Adapter, config: pytest.Config) -> None:
    """It is promised one `describe` and one `close`, and is needed both to collect and to run."""
    config.add_cleanup(adapter.close)
    vars(adapter).update(describe=cache(adapter.describe), close=lambda: None)


def _printable(message: Text, lang: Language) -> str:
    return "\n".join(map(printable, message.in_language(lang).split("\n")))


def _checked(keywords: Mapping[str, Any]) -> Options:
    plain_values = {}
    for name, value in keywords.items():
        if name not in _KEYWORDS:
            raise OilcertError(
                Text('checks() has no option "{name}". {hint}', "У checks() нет параметра «{name}». {hint}").format(
                    name=name, hint=suggest(name, [*_KEYWORDS, *_CONSENTS])
                )
            )
        if isinstance(getattr(Options(), name), tuple) and isinstance(value, str | os.PathLike):
            value = [value]
        plain_values[name] = "" if value is None else value
    try:
        return msgspec.convert(msgspec.to_builtins(plain_values, enc_hook=os.fspath), Options)
    except (msgspec.ValidationError, TypeError) as error:
        raise OilcertError(f"checks(): {error}.") from error


def _home(named: object, folders: list[Path]) -> Path:
    """The nearest folder in which a name, or a word of a command, means a file or a module; else the farthest."""
    words = [named] if isinstance(named, str | os.PathLike) else named
    if not isinstance(words, Sequence):
        return Path.cwd()
    names = [name for word in words for name in _file_names(str(word)) if name and not Path(name).is_absolute()]
    return next((place for place in folders if any(os.path.exists(place / name) for name in names)), folders[-1])  # noqa: PTH110


def _file_names(word: str) -> Iterator[str]:
    source = word.rpartition(":")[0] or word
    yield from (word, source, f"{word}.exe", source.replace(".", "/") + ".py")


def _selectors(ids: list[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    standards, ops = zip(*(name.split("/") for name in ids), strict=True)
    return tuple(dict.fromkeys(standards)), tuple(dict.fromkeys(ops))


def _by_standard(ids: list[str]) -> list[list[str]]:
    return [[name for name in ids if name.startswith(f"{standard}/")] for standard in _selectors(ids)[0]]


def _once(request: pytest.FixtureRequest, key: str, work: Callable[[], _Ran]) -> _Ran:
    """Under xdist the first worker does the work and the others read it: a device cannot serve two runs at once.

    SQLite gives a lock that works on every platform, and that a crashed worker releases.
    """
    if not hasattr(request.config, "workerinput"):
        return work()
    shared = request.getfixturevalue("tmp_path_factory").getbasetemp().parent / "oilcert.sqlite"
    key = f"{request.config.workerinput['testrunuid']} {key}"
    with closing(sqlite3.connect(shared, timeout=_WAIT_SECONDS, isolation_level=None)) as database:
        database.execute("BEGIN EXCLUSIVE")
        database.execute("CREATE TABLE IF NOT EXISTS runs (key TEXT, ran BLOB)")
        for (stored,) in database.execute("SELECT ran FROM runs WHERE key = ?", (key,)):
            return msgspec.json.decode(stored, type=_Ran)
        ran = work()
        database.execute("INSERT INTO runs VALUES (?, ?)", (key, msgspec.json.encode(ran)))
        database.execute("COMMIT")
    return ran
