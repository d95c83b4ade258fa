"""The pytest plugin: `test_density = checks("calculator.py")` is a test for each operation.

pytest loads this module in every project, so it imports nothing heavy until it meets such a test.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pytest

from conformance.pytest_plugin.markers import ARGUMENT, MARK, REMARK

if TYPE_CHECKING:
    from conformance.pytest_plugin.items import Item

__all__ = ["checks"]


def checks(calculator: object = None, **options: Any) -> Callable[..., None]:
    """A test for each operation that the calculator declares. Assign it to a name in a test module.

    `calculator` is what `conformance.check` takes; without it, the settings name one. The options are those of the
    settings, and win over them. Paths are looked for from the test's folder up to pytest's root.
    """

    def test(oilcert_check: "Item", request: pytest.FixtureRequest) -> None:
        outcome = oilcert_check.outcome(request)
        # For --pdb.
        check, case = outcome.check, outcome.case  # noqa: F841
        if outcome.problem:
            pytest.fail(outcome.problem, pytrace=False)
        if outcome.known:
            pytest.xfail(outcome.known)

    # Collected whatever its name, so that a slip cannot leave the calculator unchecked.
    test.__test__ = True  # type: ignore[attr-defined]
    marked: Callable[..., None] = getattr(pytest.mark, MARK)(calculator=calculator, options=options)(test)
    return marked


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", f"{MARK}: a check of a calculator against the standards")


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
