"""A flow computer on Modbus TCP or RTU."""

from conformance.adapters.base import Adapter, Target
from conformance.adapters.manifest import read_manifest
from conformance.adapters.modbus.schema import Manifest
from conformance.errors import require_extra

__all__ = ["Manifest", "open_adapter"]


def open_adapter(target: Target) -> Adapter:
    manifest, node = read_manifest(target, Manifest)
    require_extra("modbus", "A Modbus device", "pymodbus", "serial")
    from conformance.adapters.modbus.adapter import ModbusAdapter

    return ModbusAdapter(target, manifest, node)
