# Build Oil.dll first: see Oil.cs.
format: 1
adapter: dotnet
name: Example assembly
version: "1.0"
standards: [gost-8.602]
file: Oil.dll
units:
  pressure: bar
constants:
  product: Oil.Product.Crude
operations:
  density_at: new Oil.Sample(rho15) { Temperature = t, PressureBar = p }.Density
  density_to_15: Oil.Reduction.TryTo15(product, rho, t, p, out result, out _) == true
