adapter: modbus
format: 1
name: Example flow computer
standards: [gost-8.602]
tcp: {host: 127.0.0.1, port: 5020, framing: tcp}
device: 1
first_address: 0
order: CDAB
write_separately: false
constants:
  - {address: 150, table: holding, type: uint16, value: 1}
operations:
  density_to_15:
    units: {p: bar}
    inputs:
      rho: {address: 100, type: float32}
      t: {address: 102, type: float32, order: CDAB}
      p: {address: 104, type: float32, table: holding}
    result: {address: 120, type: float32, table: input}
    start: {address: 110, table: holding, value: 1, idle: 0}
    ready: {address: 111, table: input, bit: 0, value: 1, clear: false}
    settle: 0.001
