"""A flow computer on Modbus TCP or RTU."""

from conformance.adapters.base import Adapter, Target
from conformance.errors import require_extra
from conformance.text import Text


def open_adapter(target: Target) -> Adapter:
    # Imported here, since every run imports this package for its kind.
    from conformance.adapters.manifest import read_manifest
    from conformance.adapters.modbus.schema import Manifest

    manifest, node = read_manifest(target, Manifest)
    require_extra("modbus", Text("A Modbus device", "Устройство Modbus"), "pymodbus", "serial")
    from conformance.adapters.modbus.adapter import ModbusAdapter

    return ModbusAdapter(target, manifest, node)
