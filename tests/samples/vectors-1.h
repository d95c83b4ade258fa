/* Test vectors from oilcert 1.0.0, seed 0.
 * These vectors are for development. Passing them is no attestation.
 * A result passes if it is within "tolerance" of "expected" or of "alternative".
 *
 *     for (int i = 0; i < OILCERT_GOST_8_602_HYDROMETER_TO_15_COUNT; i++) {
 *         const struct oilcert_gost_8_602_hydrometer_to_15 *v = &oilcert_gost_8_602_hydrometer_to_15[i];
 *         assert(OILCERT_PASSES(v, your_function(v->reading, v->t, v->t_cal)));
 *     }
 */
#ifndef OILCERT_GOST_8_602_HYDROMETER_TO_15_H
#define OILCERT_GOST_8_602_HYDROMETER_TO_15_H

#ifndef OILCERT_VECTORS_FORMAT
#define OILCERT_VECTORS_FORMAT 1

#ifdef __GNUC__
#define OILCERT_MAYBE_UNUSED __attribute__((unused))
#else
#define OILCERT_MAYBE_UNUSED
#endif

OILCERT_MAYBE_UNUSED
static inline int oilcert_passes(double value, double expected, double alternative, double tolerance) {
    return (value >= expected - tolerance && value <= expected + tolerance) ||
           (value >= alternative - tolerance && value <= alternative + tolerance);
}

#define OILCERT_PASSES(v, value) oilcert_passes((value), (v)->expected, (v)->alternative, (v)->tolerance)
#endif

/* Density at 15 degC from a hydrometer. GOST 8.602-2010: 4.6, 4.5. The result is in kg/m^3, to within 0.01 kg/m^3. */
struct oilcert_gost_8_602_hydrometer_to_15 {
    double reading; /* hydrometer reading, kg/m^3 (760 to 914) */
    double t; /* temperature, degC (0 to 100) */
    int t_cal; /* hydrometer's calibration temperature, degC (15 or 20) */
    double expected, alternative, tolerance;
};
#define OILCERT_GOST_8_602_HYDROMETER_TO_15_COUNT 3
OILCERT_MAYBE_UNUSED static const struct oilcert_gost_8_602_hydrometer_to_15 oilcert_gost_8_602_hydrometer_to_15[] = {
    {760.0, 0.0, 15, 748.0095708, 748.0095708, 0.01},
    {903.3, 15.0, 20, 903.4129125, 903.4129125, 0.01},
    {871.5, 28.2, 15, 880.4653244, 880.4653244, 0.01},
};

/* gamma_t from table B.2. GOST 8.602-2010: A.1. The result is in 1/MPa, to within 0.01 %. */
struct oilcert_gost_8_602_table_compressibility {
    double rho; /* density at t, kg/m^3 (760 to 914) */
    double t; /* temperature, degC (0 to 99.99) */
    double expected, alternative, tolerance;
};
#define OILCERT_GOST_8_602_TABLE_COMPRESSIBILITY_COUNT 3
OILCERT_MAYBE_UNUSED static const struct oilcert_gost_8_602_table_compressibility oilcert_gost_8_602_table_compressibility[] = {
    {760.0, 0.0, 0.000939, 0.000943, 9.39e-08},
    {914.0, 99.99, 0.000798, 0.000769, 7.98e-08},
    {914.0, 0.0, 0.000582, 0.000584, 5.82e-08},
};

#endif
