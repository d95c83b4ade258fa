"""A simulated flow computer on this machine's loopback, to try the Modbus adapter without equipment.

python flow_computer.py [PORT]
"""

import asyncio
import math
import struct
import sys

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

# Addresses as they travel, counted from 0. The manifest counts from 1, as this device's manual would.
INPUTS, START, READY, RESULT = 100, 110, 111, 120


def density_to_15(rho, t, p):
    rho15 = rho
    for _ in range(20):
        growth = 613.97226 / rho15**2 * (t - 15)
        gamma = 1e-3 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)
        rho15 = rho * (1 - gamma * p) * math.exp(growth * (1 + 0.8 * growth))
    return rho15


def calculate(registers):
    # Little-endian throughout puts the low word of each float first: the order CDAB.
    rho, t, bar = struct.unpack("<3f", struct.pack("<6H", *registers[INPUTS : INPUTS + 6]))
    registers[RESULT : RESULT + 2] = struct.unpack("<2H", struct.pack("<f", density_to_15(rho, t, bar / 10)))
    registers[READY] = 1


async def on_request(function, first, address, count, registers, written):
    if written and address == START:
        registers[READY] = 0
        if written[0] == 1:
            asyncio.get_running_loop().call_later(0.002, calculate, registers)


async def serve(port):
    device = SimDevice(1, SimData(0, count=200, values=0, datatype=DataType.REGISTERS), action=on_request)
    server = ModbusTcpServer(device, address=("127.0.0.1", port))
    await server.serve_forever(background=True)
    print(f"Listening on 127.0.0.1:{server.transport.sockets[0].getsockname()[1]}. Ctrl-C stops it.", flush=True)
    await server.serving


if __name__ == "__main__":
    try:
        asyncio.run(serve(int(sys.argv[1]) if len(sys.argv) > 1 else 5020))
    except KeyboardInterrupt:
        print("Stopped.")
