// The formulas of GOST 8.602, GOST R 8.610 and GOST R 8.599 on the JSON Lines protocol, written from their texts.
// It conforms.
//
//     oilcert run -- node calculator.js
"use strict";

const readline = require("node:readline");

// The standards. Density is in kg/m³, temperature in °C, pressure in MPa gauge.

const beta15 = (rho15) => 613.97226 / rho15 ** 2;
const beta = (rho15, t) => beta15(rho15) + 1.6 * beta15(rho15) ** 2 * (t - 15);
const gamma = (rho15, t) => 1e-3 * Math.exp(-1.6208 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15 ** 2);

function densityAt(rho15, t, p) {
  const growth = beta15(rho15) * (t - 15);
  return (rho15 * Math.exp(-growth * (1 + 0.8 * growth))) / (1 - gamma(rho15, t) * p);
}

function densityTo15(rho, t, p) {
  let rho15 = rho;
  for (let pass = 0; pass < 50; pass++) {
    const previous = rho15;
    rho15 *= rho / densityAt(rho15, t, p);
    if (Math.abs(rho15 - previous) <= 0.01) return rho15;
  }
  throw new RangeError("the iteration does not converge");
}

const convert = (rho, t1, p1, t2, p2) => densityAt(densityTo15(rho, t1, p1), t2, p2);
const densityAt60F = (rho20) => convert(rho20, 20, 0, 15.5556, 0);
const barrelsPerTonne = (rho20) => 1000 / (0.1589873 * densityAt60F(rho20));

// The one place where the two density standards differ.
function correctedForGlass({ standard, reading, t, t_cal }) {
  const rise = t - t_cal;
  if (standard === "gost-8.602" && t_cal === 15) return reading * (1 - 0.000023 * rise - 0.00000002 * rise ** 2);
  return reading * (1 - 0.000025 * rise);
}

const density = {
  density_at: ({ rho15, t, p }) => densityAt(rho15, t, p),
  density_to_15: ({ rho, t, p }) => densityTo15(rho, t, p),
  density_to_20: ({ rho, t, p }) => convert(rho, t, p, 20, 0),
  density_from_20: ({ rho20, t, p }) => convert(rho20, 20, 0, t, p),
  convert: ({ rho, t1, p1, t2, p2 }) => convert(rho, t1, p1, t2, p2),
  convert_linear({ rho, t1, p1, t2, p2 }) {
    const rho15 = densityTo15(rho, t1, p1);
    return rho / ((1 + beta(rho15, t1) * (t2 - t1)) * (1 - gamma(rho15, t1) * (p2 - p1)));
  },
  expansion: ({ rho15, t }) => beta(rho15, t),
  compressibility: ({ rho15, t }) => gamma(rho15, t),
  hydrometer_density: correctedForGlass,
  hydrometer_to_15: (request) => densityTo15(correctedForGlass(request), request.t, 0),
  hydrometer_to_20: (request) => convert(correctedForGlass(request), request.t, 0, 20, 0),
};

const mass = {
  density_20_to_15: ({ rho20 }) => densityTo15(rho20, 20, 0),
  relative_density: ({ rho20 }) => densityAt60F(rho20) / 999.01,
  api_gravity: ({ rho20 }) => (141.5 * 999.01) / densityAt60F(rho20) - 131.5,
  barrels_per_tonne: ({ rho20 }) => barrelsPerTonne(rho20),
  barrels: ({ rho20, mass }) => barrelsPerTonne(rho20) * mass,
  celsius: ({ t_f }) => (t_f - 32) / 1.8,
};

// The protocol.

const standards = { "gost-8.602": density, "gost-8.610": density, "gost-8.599": mass };

function answer(request) {
  if (request.op === "describe") {
    const supports = Object.fromEntries(Object.entries(standards).map(([id, ops]) => [id, Object.keys(ops)]));
    return { name: "Example calculator in JavaScript", version: "1.0", supports };
  }
  try {
    // Arithmetic would take null for 0.
    if (Object.values(request).includes(null)) throw new TypeError("an input is not a number");
    const value = standards[request.standard][request.op](request);
    return Number.isFinite(value) ? { value } : { error: `the result is ${value}` };
  } catch (error) {
    return { error: String(error) };
  }
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  process.stdout.write(JSON.stringify({ id: request.id, ...answer(request) }) + "\n");
});
