"""The pytest plugin: `test_density = checks("calculator.py")` is a test for each operation. Its hooks are in
`oilcert_pytest`.

PYTEST_DONT_REWRITE: or else pytest warns when it is named as a plugin after it was imported.
"""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pytest

import oilcert_pytest
from conformance.text import Language, Text, environment_language

if TYPE_CHECKING:
    from conformance.pytest_plugin.items import Item

__all__ = ["checks"]

_IN_A_TEST = Text(
    "checks(...) makes tests, so inside one it checks nothing. At the top level of the module, write: "
    "test_density = checks(...)",
    "checks(...) создаёт тесты, поэтому внутри теста ничего не проверяет. Напишите на верхнем уровне модуля: "
    "test_density = checks(...)",
)
_LOST = Text(
    "The checks(...) of line {line} would check nothing. Assign each to a name of its own at the top level of the "
    "module: test_density = checks(...)",
    "Вызов checks(...) в строке {line} ничего не проверяет. Присвойте каждому своё имя на верхнем уровне модуля: "
    "test_density = checks(...)",
)


def checks(calculator: object = None, **options: Any) -> Callable[..., None]:
    """A test for each operation that the calculator declares. Assign it to a name in a test module.

    `calculator` is what `conformance.check` takes; without it, the settings name one. The options are those of the
    settings, and win over them. Paths are looked for from the test's folder up to pytest's root.
    """
    caller = sys._getframe(1)
    if chosen := environment_language():
        options.setdefault("lang", chosen)
    lang: Language = "ru" if options.get("lang") == "ru" else "en"
    # A test may import another test module, and that is no slip.
    if oilcert_pytest.in_test() and caller.f_code.co_name != "<module>":
        pytest.fail(_IN_A_TEST.in_language(lang), pytrace=False)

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
    marked: Callable[..., None] = getattr(pytest.mark, oilcert_pytest.MARK)(calculator=calculator, options=options)(
        test
    )
    oilcert_pytest.fail_if_lost(marked, caller.f_globals, _LOST.format(line=caller.f_lineno).in_language(lang))
    return marked


def pytest_configure(config: pytest.Config) -> None:
    """For `-p conformance.pytest_plugin`, where entry points are not loaded."""
    if not config.pluginmanager.is_registered(oilcert_pytest):
        config.pluginmanager.register(oilcert_pytest)
