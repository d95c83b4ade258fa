# The same calculator against GOST 8.602. It fails, and is told which document it does follow.
format: 1
adapter: python-module
name: Example in °API, °F and psi
version: "1.0"
standards: gost-8.602
file: vcf.py
units: {density: °API, temperature: °F, pressure: psi}
operations:
  convert: observed_gravity(base_gravity(rho, t1, p1), t2, p2)
