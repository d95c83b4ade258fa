import pytest

from conformance import Adapter, ConnectionLostError, Description, check
from conformance.adapters.base import as_number
from conformance.errors import WrongValueError
from tests.calculators import example


@pytest.mark.parametrize(
    ("value", "english", "russian"),
    [
        (None, "the value None is no number", "получено None, а не число"),
        (float("inf"), "the value is inf, not a finite number", "получено inf, а не конечное число"),
        ("1,5", "the value '1,5' is text with a comma", "получен текст с запятой '1,5'"),
    ],
)
def test_what_is_no_number_is_refused_in_both_languages(value, english, russian):
    with pytest.raises(WrongValueError, match=english) as caught:
        as_number(value)
    assert russian in caught.value.text.ru


def test_a_lost_connection_makes_the_run_incomplete():
    class Device(Adapter):
        answered = 0

        def describe(self):
            return Description(supports={"gost-8.602": ["density_at"]})

        def calculate(self, standard, op, inputs):
            if self.answered == 50:
                raise ConnectionLostError("the cable is out")
            self.answered += 1
            return example.density_at(**inputs)

    results = check(Device(), level="quick")
    assert (results.exit_status, results.counts.passed, results.counts.failed) == (3, 50, 0)
    assert "the cable is out" in results.reasons[0].text.en


def test_a_plugin_that_breaks_down_gives_no_verdict_and_no_traceback():
    class Broken(Adapter):
        def describe(self):
            return Description(supports={"gost-8.602": ["density_at"]})

        def ask(self, batch):
            raise KeyError("port")

    results = check(Broken(), level="quick")
    assert (results.exit_status, results.counts.failed) == (2, 0)
    assert "KeyError: 'port' (test_base.py" in results.stop.message
