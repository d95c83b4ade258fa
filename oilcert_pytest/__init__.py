"""The hooks behind `conformance.pytest_plugin.checks`.

pytest loads this module in every project, and a project may have a `conformance` package of its own. So it stands
outside ours, and imports it only on meeting a test that `checks` made.
"""

import inspect
import os
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

import pytest

MARK = "oilcert"
ARGUMENT = "oilcert_check"
REMARK = "oilcert"


@dataclass
class _Session:
    in_test: bool = False
    made: list[tuple[object, Mapping[str, object], str]] = field(default_factory=list)


_sessions: list[_Session] = []
"""A stack, since a test may run pytest."""


def in_test() -> bool:
    """Collection is over, so a test that is made now would never run."""
    return _sessions[-1].in_test if _sessions else "PYTEST_CURRENT_TEST" in os.environ


def fail_if_lost(test: Callable[..., None], home: Mapping[str, object], message: str) -> None:
    """A test that has no name once its module is imported is never collected, so a failing one takes its place.

    `home` holds the names of the module that made it, which may share it with several test modules.
    """
    if _sessions:
        _sessions[-1].made.append((test, home, message))


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", f"{MARK}: a check of a calculator against the standards")
    _sessions.append(_Session())
    config.add_cleanup(_sessions.pop)  # type: ignore[arg-type]


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector: pytest.Collector) -> Generator[None, Any, None]:
    made = _sessions[-1].made
    made.clear()
    report = (yield).get_result()
    if not (made and isinstance(collector, pytest.Module) and report.passed):
        return
    named = [*vars(collector.obj).values()]
    for node in (node for node in report.result if isinstance(node, pytest.Class)):
        named += [member for member in vars(node.obj).values() if isinstance(member, staticmethod)]
    lost = "\n".join(message for test, home, message in made if not _is_among(test, [*named, *home.values()]))

    def fail() -> None:
        pytest.fail(lost, pytrace=False)

    if lost:
        report.result.append(pytest.Function.from_parent(collector, name="lost_checks", callobj=fail))


def _is_among(test: object, members: list[Any]) -> bool:
    # By type, since a module may hold proxies that raise at a look at any attribute.
    return any(inspect.unwrap(member) is test for member in members if type(member) in (FunctionType, staticmethod))


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop() -> None:
    _sessions[-1].in_test = True


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    mark = metafunc.definition.get_closest_marker(MARK)
    if mark and ARGUMENT in metafunc.fixturenames:
        from conformance.pytest_plugin.items import collect

        items = collect(mark.kwargs["calculator"], mark.kwargs["options"], metafunc.definition)
        metafunc.parametrize(ARGUMENT, items, ids=[item.id for item in items])


def pytest_terminal_summary(terminalreporter: Any) -> None:
    """What softens the test stands beside its outcome here too. It travels in the reports, as xdist needs."""
    reports = (report for listed in terminalreporter.stats.values() for report in listed)
    remarks = (value for report in reports for name, value in getattr(report, "user_properties", ()) if name == REMARK)
    for remark in dict.fromkeys(remarks):
        terminalreporter.write_line(f"oilcert: {remark}")
