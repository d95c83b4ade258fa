# One run, and one protocol, for all three classes of product.
format: 1
adapter: python-module
name: Example with a product switch
version: "1.0"
standards: r-50.2.076
file: petroleum.py
constants:
  r-50.2.076-crude: {product: Product.CRUDE}
  r-50.2.076-fuels: {product: Product.FUELS}
  r-50.2.076-lubricants: {product: Product.LUBRICANTS}
operations:
  density_at: line_density(product, rho15, t, p)
  density_to_15: base_density(product, rho, t, p)
  ctl: ctl(product, rho15, t)
  cpl: cpl(rho15, t, p)
  gross_mass: mass(product, volume, rho, t1, p1, t2, p2)
