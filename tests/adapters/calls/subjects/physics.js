function cpl(rho15, t, p) {
  return 1 / (1 - 1e-3 * Math.exp(-1.6208 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15 ** 2) * p);
}
