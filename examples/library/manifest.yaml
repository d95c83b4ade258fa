# Build the library first: cc -shared -fPIC -O2 -o libdensity.so density.c -lm
adapter: library
name: Example library
version: "1.0"
file: libdensity.so
standards: [gost-8.602]
units:
  pressure: bar
  compressibility: 1/bar
errors:
  1: out of range
  2: the iteration does not converge
  3: unknown product
operations:
  density_at: double oil_line_density(double rho15, double t, double p)
  density_to_15: int oil_base_density(int product = 1, double rho, double t, double p, double *result)
  compressibility: double oil_compressibility(double rho15, double t)
