// GOST 8.602 as a metering program's assembly might offer it: a product switch, pressure in bar, and out parameters.
// Build: mcs -target:library -out:Oil.dll Oil.cs
using System;

namespace Oil
{
    public enum Product { Crude, Condensate }

    public class Sample
    {
        readonly double rho15;

        public Sample(double density15) { rho15 = density15; }

        public double Temperature { get; set; }
        public double PressureBar { get; set; }

        // Formulas (1) to (3).
        public double Density
        {
            get
            {
                double growth = 613.97226 / (rho15 * rho15) * (Temperature - 15);
                double gamma = 1e-4 * Math.Exp(-1.62080 + 0.00021592 * Temperature + (0.87096e6 + 4.2092e3 * Temperature) / (rho15 * rho15));
                return rho15 * Math.Exp(-growth * (1 + 0.8 * growth)) / (1 - gamma * PressureBar);
            }
        }
    }

    public static class Reduction
    {
        // The successive approximations of 4.5.
        public static bool TryTo15(Product product, double density, double temperature, double pressureBar, out double density15, out int passes)
        {
            density15 = density;
            for (passes = 1; passes <= 50 && product == Product.Crude; passes++)
            {
                double previous = density15;
                density15 *= density / new Sample(previous) { Temperature = temperature, PressureBar = pressureBar }.Density;
                if (Math.Abs(density15 - previous) <= 0.01) return true;
            }
            return false;
        }
    }
}
