# oilcert converts to and from the calculator's own units.
format: 1
adapter: python-module
name: Example in °API, °F and psi
version: "1.0"
standards: api-11.1-crude
file: vcf.py
units: {density: °API, temperature: °F, pressure: psi}
operations:
  density_to_60f: base_gravity(rho, t, p)
  density_from_60f: observed_gravity(rho60, t, p)
  ctl_60f: factors(rho60, t)["ctl"]
  cpl_60f: factors(rho60, t, p)["cpl"]
  ctpl_60f: factors(rho60, t, p)["ctpl"]
  convert: observed_gravity(base_gravity(rho, t1, p1), t2, p2)
