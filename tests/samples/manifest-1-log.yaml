adapter: log
format: 1
name: Sample log
version: "2.1"
standards: [gost-8.602, gost-8.610]
file: manifest-1-log.csv
inputs:
  rho: Density
constants:
  p: 0
units:
  density: g/cm³
  t: °F
ranges:
  t: [32, 140]
input_resolution:
  t: 0.18
operations:
  density_to_15:
    inputs:
      t: Temp
    result: D15
    resolution: 0.000001
