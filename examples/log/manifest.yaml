# A laboratory's journal, with Russian headings, decimal commas and two columns of results.
# Run it with: oilcert run examples/log/manifest.yaml
adapter: log
name: Example density journal
standards: [gost-8.602]
file: journal.csv

inputs:
  rho: Плотность, кг/м³
  t: Температура, °C
  p: Давление, кгс/см²
units:
  p: kgf/cm²
# The calculator had the thermometer's full reading, and the journal keeps tenths of a degree.
input_resolution:
  t: 0.1

operations:
  density_to_15:
    result: Плотность при 15 °C
  density_to_20:
    result: Плотность при 20 °C
