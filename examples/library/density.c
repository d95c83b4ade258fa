/* GOST 8.602 as a flow computer's library might offer it: pressure in bar, and a status beside the result.
 * Build: cc -shared -fPIC -O2 -o libdensity.so density.c -lm
 */
#include <math.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT
#endif

enum { OK, OUT_OF_RANGE, NO_CONVERGENCE, UNKNOWN_PRODUCT };
enum { CRUDE_OIL = 1 };

/* Formula (3), in 1/bar. */
EXPORT double oil_compressibility(double rho15, double t)
{
    return 1e-4 * exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / (rho15 * rho15));
}

/* The ratio of the density at t and p to that at 15 degrees: formulas (1) and (2). */
static double correction(double rho15, double t, double bar)
{
    double growth = 613.97226 / (rho15 * rho15) * (t - 15);
    return exp(-growth * (1 + 0.8 * growth)) / (1 - oil_compressibility(rho15, t) * bar);
}

EXPORT double oil_line_density(double rho15, double t, double bar)
{
    return rho15 * correction(rho15, t, bar);
}

/* The successive approximations of 4.5. */
EXPORT int oil_base_density(int product, double rho, double t, double bar, double *rho15)
{
    double estimate = rho;
    if (product != CRUDE_OIL)
        return UNKNOWN_PRODUCT;
    if (!(rho >= 760 && rho <= 914 && t >= 0 && t <= 100 && bar >= 0 && bar <= 103))
        return OUT_OF_RANGE;
    for (int step = 0; step < 50; step++) {
        double previous = estimate;
        estimate = rho / correction(estimate, t, bar);
        if (fabs(estimate - previous) <= 0.01) {
            *rho15 = estimate;
            return OK;
        }
    }
    return NO_CONVERGENCE;
}
