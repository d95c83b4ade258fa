// A second assembly, so that the one under test has a dependency.
using System;

public static class Physics
{
    public static double Ctl(double k0, double rho15, double t)
    {
        double growth = k0 / (rho15 * rho15) * (t - 15);
        return Math.Exp(-growth * (1 + 0.8 * growth));
    }

    public static double Cpl(double rho15, double t, double p)
    {
        return 1 / (1 - 1e-3 * Math.Exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / (rho15 * rho15)) * p);
    }
}
