adapter: workbook
format: 1
name: Example workbook
standards: [gost-8.602]
file: ../../examples/workbook/density.xlsx
worksheet: Density
ranges: {p: [0, 0]}
operations:
  density_to_15:
    worksheet: Density
    inputs: {rho: density, t: Density!$B$4}
    constants: {B5: 0}
    result: B7
