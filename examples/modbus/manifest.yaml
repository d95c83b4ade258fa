# The device that flow_computer.py simulates. Start that first.
adapter: modbus
name: Example flow computer
version: "1.0"
standards: [gost-8.602]

tcp: {host: 127.0.0.1, port: 5020}
device: 1
first_address: 1
type: float32
order: CDAB

start: {address: 111}
ready: {address: 112}

units:
  p: bar
operations:
  density_to_15:
    inputs: {rho: 101, t: 103, p: 105}
    result: 121
