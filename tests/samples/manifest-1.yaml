format: 1
adapter: library
name: Пример вычислителя
version: 1.10
file: libdensity.so
standards: [gost-8.602, gost-8.610]
units:
  density: г/см³
  t: °F
  pressure: bar abs
atmosphere: 100 kPa
resolution: 0.00001
ranges:
  t: [32, 140]
  p: [1, 64]
operations:
  convert: int convert(double rho, double t1, double p1, double t2, double p2, double *result)
  expansion:
    function: double beta(double rho15, double t)
    units: {t: °C, result: 1/°C ×10³}
    resolution: 0.001
