export function to15(rho, t, p) {
  let rho15 = rho;
  for (let pass = 0; pass < 7; pass++) {
    const growth = (613.97226 / rho15 ** 2) * (t - 15);
    const gamma = 1e-3 * Math.exp(-1.6208 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15 ** 2);
    rho15 = rho * (1 - gamma * p) * Math.exp(growth * (1 + 0.8 * growth));
  }
  return rho15;
}
