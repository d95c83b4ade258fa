"""A device with a product switch."""

import pytest

from conformance import check
from conformance.errors import OilcertError
from reference_impl import r_50_2_076
from tests.adapters.modbus.bench import MODE, RESULT, Device, ask, opened

CLASSES = {1: r_50_2_076.crude, 2: r_50_2_076.fuels}
STANDARDS = {1: "r-50.2.076-crude", 2: "r-50.2.076-fuels"}
TEST_MODE = {"address": MODE + 1, "value": 7}


@pytest.fixture
def device(attach):
    def by_switch(*inputs):
        product = CLASSES.get(found.registers[MODE], r_50_2_076.crude)
        return float(product.observed(*inputs)) if found.registers[MODE + 1] == 7 else 0.0

    found = Device(by_switch)
    return attach(found)


def by_name(device):
    return device.manifest(
        {"inputs": {**device.inputs, "product": {"address": MODE, "type": "uint16"}}, "constants": [TEST_MODE]},
        standards=list(STANDARDS.values()),
        constants={standard: {"product": value} for value, standard in STANDARDS.items()},
    )


def by_entries(device, results=(RESULT, RESULT)):
    operations = {
        f"{standard}/density_at": {
            "inputs": dict(device.inputs),
            "result": result,
            "constants": [{"address": MODE, "value": value}],
        }
        for (value, standard), result in zip(STANDARDS.items(), results, strict=True)
    }
    return device.manifest(standards=list(STANDARDS.values()), constants=[TEST_MODE], operations=operations)


def test_each_class_is_tested_with_its_own_value_which_is_put_back(device):
    results = check(by_name(device), level="quick", allow_writes=True)
    assert (results.exit_status, [each.standard for each in results.checks]) == (0, list(STANDARDS.values()))
    assert device.settings() == device.found


@pytest.mark.parametrize("manifest", [by_name, by_entries])
def test_both_forms_write_each_class_its_value_and_the_protocol_says_whose_it_is(device, manifest):
    with opened(manifest(device)) as adapter:
        for value, standard in STANDARDS.items():
            answers = ask(adapter, [(800, 40, 2)], standard=standard).values
            assert answers == pytest.approx([float(CLASSES[value].observed(800, 40, 2))])
    assert [note.en for note in adapter.description.notes if "to address" in note.en] == [
        "For density_at, 7 was written to address 53.",
        "For r-50.2.076-crude/density_at, 1 was written to address 52.",
        "For r-50.2.076-fuels/density_at, 2 was written to address 52.",
    ]
    assert device.settings() == device.found


def test_one_class_cannot_lend_its_rounding_to_another(device):
    manifest = by_entries(device, (RESULT, {"address": RESULT, "type": "int32"}))
    with pytest.raises(OilcertError, match="same step in all its standards"), opened(manifest):
        pass
    assert device.settings() == device.found
