"""One case at a time, in the device's own units."""

from pathlib import Path

import pytest

from conformance import OilcertError, check
from conformance.adapters.sheets.keyboard import Device, keyboard_test, read_answer
from conformance.standards import find_operation
from tests import oracle

TO_15 = find_operation("gost-8.602", "density_to_15")
FILE = Path("answers.csv")
AMERICAN = {"temperature": "°F", "pressure": "psi", "density": "°API"}
WATER = 999.016
PSI = 0.45359237 * 9.80665 / 0.0254**2 / 1e6


def american(api, fahrenheit, psi, shortcut=0.0):
    t = (fahrenheit - 32) / 1.8
    rho15 = oracle.density_to_15(141.5 * WATER / (api + 131.5), 15 if abs(t - 15) < shortcut else t, psi * PSI)
    return f"{141.5 * WATER / rho15 - 131.5:.5f}".replace(".", ",")


def answers(test, device):
    return {each.number: device(*(shown.value for shown in each.inputs)) for each in test.questions}


@pytest.mark.parametrize(("shortcut", "verdict"), [(0, "conforms"), (0.03, "fails")])
def test_a_device_in_other_units_gets_short_numbers_and_its_verdict(shortcut, verdict):
    test = keyboard_test([TO_15], 30, 1, False, Device(units=AMERICAN))
    values = [[shown.value for shown in each.inputs] for each in test.questions]
    assert len(values) == 30
    assert all(value == round(value, 4) for case in values for value in case)
    assert [shown.unit.en for shown in test.questions[0].inputs] == ["°API", "°F", "psi"]
    test.save(answers(test, lambda *case: american(*case, shortcut)), FILE)
    assert check(FILE).verdict == verdict


def test_a_keyboard_and_a_display_in_tenths():
    steps = {"rho": 0.1, "t": 0.1, "p": 1}
    device = Device(
        units={"temperature": "°F", "pressure": "kPa"}, resolution={TO_15.name: 0.1}, input_resolution=steps
    )
    test = keyboard_test([TO_15], 30, 2, True, device)
    for each in test.questions:
        assert [round(shown.value, places) for shown, places in zip(each.inputs, (1, 1, 0), strict=True)] == [
            shown.value for shown in each.inputs
        ]
    for error, verdict in ((0, "conforms"), (0.015, "fails")):
        test.save(
            answers(test, lambda rho, f, p, e=error: f"{oracle.density_to_15(rho, (f - 32) / 1.8, p / 1000) + e:.1f}"),
            FILE,
        )
        results = check(FILE)
        assert (results.verdict, results.fresh_seed) == (verdict, True)
    assert [scope.resolution for scope in results.checks[0].inputs] == pytest.approx([0.1, 0.1 / 1.8, 0.001])


def test_the_work_resumes_and_an_unfinished_test_does_not_conform():
    test = keyboard_test([TO_15], 12, 1, False, Device(units=AMERICAN))
    first = dict(list(answers(test, american).items())[:5])
    test.save(first, FILE)
    assert (check(FILE).verdict, check(FILE).counts.passed) == ("inconclusive", 5)
    again = keyboard_test([TO_15], 12, 1, False, Device(units=AMERICAN))
    assert {n: read_answer(typed) for n, typed in again.saved(FILE).items()} == {
        n: read_answer(typed) for n, typed in first.items()
    }
    again.save(again.saved(FILE) | {6: "Ошибка"}, FILE)
    assert check(FILE).verdict == "fails"
    with pytest.raises(OilcertError, match="another test"):
        keyboard_test([TO_15], 12, 2, False, Device()).saved(FILE)


@pytest.mark.parametrize("typed", ["", "=1+1", "nan", "85 0 kg"])
def test_what_is_no_answer_is_refused(typed):
    with pytest.raises(OilcertError, match="number that the display shows"):
        read_answer(typed)


@pytest.mark.parametrize(
    ("device", "message"),
    [
        (Device(units={"pressure": "°F"}), "°F"),
        (Device(units=AMERICAN, resolution={TO_15.name: 0.1}), "uneven"),
        (Device(input_resolution={"t": 50}), "finer"),
        (Device(ranges={"mass": (1, 2)}), "does not have"),
    ],
)
def test_a_device_that_cannot_be_tested_is_refused(device, message):
    with pytest.raises(OilcertError, match=message):
        keyboard_test([TO_15], 30, 0, False, device)
