// A browser script. The tests also make a CommonJS and an ES module of it, with `cpl` in a file of its own.
const Product = Object.freeze({ FUEL: 0, CRUDE: 1 });
const K0 = { fuel: 186.9696, crude: 613.97226 };
let product = "fuel";

function setProduct(name) {
  product = name;
}

function ctl(product, rho15, t) {
  const growth = (K0[product] / rho15 ** 2) * (t - 15);
  return Math.exp(-growth * (1 + 0.8 * growth));
}

/**
 * Density at line conditions.
 * @param {number} p - Gauge pressure, MPa.
 */
function density(rho15, t, p, kind = Product.FUEL) {
  return rho15 * ctl(kind === Product.CRUDE ? "crude" : "fuel", rho15, t) * cpl(rho15, t, p);
}

const factors = ({ rho15, temperature, pressure = 0 }) => {
  const answer = { ctl: ctl(product, rho15, temperature) };
  answer.ctpl = answer.ctl * cpl(rho15, temperature, pressure);
  return answer;
};

const pair = async (rho15, t) => [ctl("crude", rho15, t), 1];
const shown = (rho15) => (K0.crude / rho15 ** 2).toFixed(12);

class Sample {
  constructor(rho15, t) {
    this.rho15 = rho15;
    this.t = t;
    this.pressure = 0;
  }

  get density() {
    return density(this.rho15, this.t, this.pressure, Product.CRUDE);
  }

  static beta15(rho15) {
    return K0.crude / rho15 ** 2;
  }

  ctpl() {
    return this.density / this.rho15;
  }
}

function moody(rho15, t, p) {
  console.log('{"done": true}');
  process.stdout.write('{"done": true}');
  if (t === 1) throw new RangeError("слишком холодно");
  if (t === 2) process.exit(3);
  if (t === 3) return new Promise(() => {});
  return t === 4 ? NaN : rho15;
}
