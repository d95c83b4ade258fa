"""Each way of calling, under an operation of its own, so that one run tries them all."""

A, B, C = STANDARDS = ("gost-8.602", "gost-8.610", "r-50.2.076-crude")

DOTNET = {
    f"{A}/density_at": "Oil.Calc.Density(product, rho15, t, p)",
    f"{B}/density_at": "new Sample(rho15, t) { Pressure = p }.Density",
    f"{C}/density_at": "Calc.Correct(ref rho15, t, p); rho15",
    f"{A}/ctl": 'Calc.Ctl("нефть", t = t, rho15 = rho15)',
    f"{B}/ctl": "Calc.Pair(rho15, t).ctl",
    f"{C}/ctl": 'Calc.Named(rho15, t)["ctl"]',
    f"{A}/ctpl": "Settings.Product = product\nCalc.TryFactors(rho15, t, p, out _, out result) == true",
    f"{B}/ctpl": "s = new State(); s.Rho15 = rho15; s.Temperature = t; s.Pressure = p; Calc.Fill(ref s); s.Ctpl",
    f"{A}/expansion_15": "new Sample(rho15, 15).Beta15()",
    f"{B}/expansion_15": "Calc.Single(rho15)",
    f"{C}/expansion_15": "Calc.Hidden([rho15])[0]",
}
JAVA = {
    f"{A}/density_at": "oil.Oil.density(product, rho15, t, p)",
    f"{B}/density_at": "it = new Oil.Sample(rho15, t); it.setPressure(p); it.getDensity()",
    f"{C}/density_at": "Oil.exact(rho15, t, p)",
    f"{A}/ctl": 'Oil.ctl("нефть", rho15, t)',
    f"{B}/ctl": 'Oil.named(rho15, t)["ctl"]',
    f"{A}/ctpl": "Oil.product = Product.CRUDE; Oil.factors(rho15, t, p).ctpl",
    f"{B}/ctpl": "s = new State { rho15 = rho15, temperature = t, pressure = p }; Oil.fill(s) == true; s.ctpl",
    f"{A}/expansion_15": "Oil.Product.CRUDE.beta15(rho15)",
    f"{B}/expansion_15": "Oil.single(rho15)",
    f"{C}/expansion_15": "values = [rho15, 0]; Oil.hidden(values); values[1]",
}
JAVASCRIPT = {
    f"{A}/density_at": "density(rho15, t, p, product)",
    f"{B}/density_at": "new Sample(rho15, t) { pressure = p }.density",
    f"{A}/ctl": "ctl('crude', rho15, t)",
    f"{B}/ctl": "pair(rho15, t)[0]",
    f"{A}/ctpl": "setProduct('crude'); factors({rho15, temperature = t, pressure: p}).ctpl",
    f"{B}/ctpl": "it = Sample(rho15, t); it.pressure = p; it.ctpl()",
    f"{A}/expansion_15": "Sample.beta15(rho15)",
    f"{C}/expansion_15": "shown(rho15)",
}
GLOBAL = {f"{A}/ctpl": "module.product = 'crude'; factors({rho15, temperature = t, pressure = p}).ctpl"}
PYTHON = {
    f"{A}/density_at": "density(rho15, t, p=p, kind=product)",
    f"{B}/density_at": "it = Sample(rho15, t); it.pressure = p; it.density",
    f"{A}/ctl": "named({rho15, temperature = t}).ctl",
    f"{B}/ctl": "pair(rho15, t)[0]",
    f"{C}/ctl": "ctl('crude', rho15, t)",
    f"{A}/ctpl": "module.PRODUCT = 'crude'; factors(rho15, t, p).ctpl",
    f"{B}/ctpl": "new Sample(rho15, t) { pressure = p }.ctpl()",
    f"{A}/expansion_15": "Sample.beta15(rho15)",
    f"{C}/expansion_15": "exact((decimal)rho15)",
}

WAYS = {
    "assembly": (DOTNET, "Crude"),
    "program": (DOTNET | {f"{C}/density_at": "Calc.Exact(rho15, t, p)"}, "Oil.Product.Crude"),
    "jar": (JAVA, "crude"),
    "classes": (JAVA, "Product.CRUDE"),
    "commonjs": (JAVASCRIPT | GLOBAL, "Product.CRUDE"),
    "es": (JAVASCRIPT, "Product.CRUDE"),
    "script": (JAVASCRIPT | GLOBAL, 1),
    "python": (PYTHON, "Product.CRUDE"),
}
"""By form: the calls, and the value of `product`."""
