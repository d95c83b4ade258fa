adapter: workbook
name: Example workbook
version: "1.0"
standards: [gost-8.602]

file: density.xlsx
worksheet: Density

units:
  p: bar
operations:
  density_to_15:
    inputs: {rho: B3, t: B4, p: B5}
    result: B7
  density_to_20:
    inputs: {rho: density, t: temperature, p: pressure}  # defined names serve as well
    result: B8
