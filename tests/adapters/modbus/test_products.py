"""A device with a product switch."""

from conformance import check
from reference_impl import r_50_2_076
from tests.adapters.modbus.bench import MODE, Device

CLASSES = {1: r_50_2_076.crude, 2: r_50_2_076.fuels}


def test_each_class_is_tested_with_its_own_value_which_is_put_back(attach):
    def by_switch(*inputs):
        return float(CLASSES.get(device.registers[MODE], r_50_2_076.crude).observed(*inputs))

    device = Device(by_switch)
    attach(device)
    standards = ["r-50.2.076-crude", "r-50.2.076-fuels"]
    manifest = device.manifest(
        {"inputs": {**device.inputs, "product": {"address": MODE, "type": "uint16"}}},
        standards=standards,
        constants={standard: {"product": value} for standard, value in zip(standards, CLASSES, strict=True)},
    )
    results = check(manifest, level="quick", allow_writes=True)
    assert (results.exit_status, [each.standard for each in results.checks]) == (0, standards)
    assert device.settings() == device.found
