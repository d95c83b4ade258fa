/* The formulas of GOST 8.602-2010 on the JSON Lines protocol, written from the text. It conforms.
 *
 *     cc -O2 -o calculator calculator.c -lm
 *     oilcert run -- ./calculator
 *
 * It never calls setlocale, so its numbers have a decimal point everywhere.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <io.h>
#define read _read
#else
#include <unistd.h>
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The standard. Density is in kg/m3, temperature in degrees C, pressure in MPa gauge. */

static double expansion_at_15(double rho15) { return 613.97226 / (rho15 * rho15); } /* formula (2) */

static double expansion(double rho15, double t) { /* formula (4) */
    double beta15 = expansion_at_15(rho15);
    return beta15 + 1.6 * beta15 * beta15 * (t - 15);
}

static double compressibility(double rho15, double t) { /* formula (3) */
    return 1e-3 * exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / (rho15 * rho15));
}

static double density_at(double rho15, double t, double p) { /* formula (1) */
    double growth = expansion_at_15(rho15) * (t - 15);
    return rho15 * exp(-growth * (1 + 0.8 * growth)) / (1 - compressibility(rho15, t) * p);
}

static double density_to_15(double rho, double t, double p) { /* clause 4.5 */
    double rho15 = rho;
    for (int pass = 0; pass < 50; pass++) {
        double previous = rho15;
        rho15 *= rho / density_at(rho15, t, p);
        if (fabs(rho15 - previous) <= 0.01) return rho15;
    }
    return NAN;
}

static double convert(double rho, double t1, double p1, double t2, double p2) {
    return density_at(density_to_15(rho, t1, p1), t2, p2);
}

static double convert_linear(double rho, double t1, double p1, double t2, double p2) { /* formula (8) */
    double rho15 = density_to_15(rho, t1, p1);
    return rho / ((1 + expansion(rho15, t1) * (t2 - t1)) * (1 - compressibility(rho15, t1) * (p2 - p1)));
}

static double hydrometer_density(double reading, double t, double t_cal) { /* formulas (5) to (7) */
    double rise = t - t_cal;
    return reading * (t_cal == 15 ? 1 - 0.000023 * rise - 0.00000002 * rise * rise : 1 - 0.000025 * rise);
}

/* The protocol. */

enum { ID, RHO, RHO15, RHO20, READING, T, P, T1, P1, T2, P2, T_CAL };
static const char *const KEYS[] = {"id", "rho", "rho15", "rho20", "reading", "t", "p", "t1", "p1", "t2", "p2", "t_cal"};

static const char DESCRIPTION[] =
    "{\"id\":0,\"name\":\"Example calculator in C\",\"version\":\"1.0\",\"supports\":{\"gost-8.602\":["
    "\"density_at\",\"density_to_15\",\"density_to_20\",\"density_from_20\",\"convert\",\"convert_linear\","
    "\"expansion\",\"compressibility\",\"hydrometer_density\",\"hydrometer_to_15\",\"hydrometer_to_20\"]}}";

static double calculate(const char *op, const double *in) {
    if (!strcmp(op, "density_at")) return density_at(in[RHO15], in[T], in[P]);
    if (!strcmp(op, "density_to_15")) return density_to_15(in[RHO], in[T], in[P]);
    if (!strcmp(op, "density_to_20")) return convert(in[RHO], in[T], in[P], 20, 0);
    if (!strcmp(op, "density_from_20")) return convert(in[RHO20], 20, 0, in[T], in[P]);
    if (!strcmp(op, "convert")) return convert(in[RHO], in[T1], in[P1], in[T2], in[P2]);
    if (!strcmp(op, "convert_linear")) return convert_linear(in[RHO], in[T1], in[P1], in[T2], in[P2]);
    if (!strcmp(op, "expansion")) return expansion(in[RHO15], in[T]);
    if (!strcmp(op, "compressibility")) return compressibility(in[RHO15], in[T]);

    double rho = hydrometer_density(in[READING], in[T], in[T_CAL]);
    if (!strcmp(op, "hydrometer_density")) return rho;
    if (!strcmp(op, "hydrometer_to_15")) return density_to_15(rho, in[T], 0);
    if (!strcmp(op, "hydrometer_to_20")) return convert(rho, in[T], 0, 20, 0);
    return NAN;
}

/* Cuts the next quoted string out of the line, in place. A request is flat and has no escapes. */
static char *next_string(char **rest) {
    char *opening = strchr(*rest, '"');
    char *closing = opening ? strchr(opening + 1, '"') : NULL;
    if (!closing) return NULL;
    *closing = '\0';
    *rest = closing + 1;
    return opening + 1;
}

/* Returns the operation's name. An input that is missing or null stays NaN. */
static const char *parse(char *rest, double *in) {
    const char *op = NULL;
    for (size_t i = 0; i < COUNT(KEYS); i++) in[i] = NAN;
    for (const char *key; (key = next_string(&rest));) {
        rest += strspn(rest, ": ");
        if (*rest == '"') {
            const char *text = next_string(&rest);
            if (!strcmp(key, "op")) op = text;
        } else if (*rest != 'n') {
            size_t i = 0;
            while (i < COUNT(KEYS) && strcmp(key, KEYS[i])) i++;
            if (i < COUNT(KEYS)) in[i] = strtod(rest, &rest);
        }
    }
    return op;
}

static void answer(char *line) {
    double in[COUNT(KEYS)];
    const char *op = parse(line, in);
    if (!op) return;
    if (!strcmp(op, "describe")) {
        puts(DESCRIPTION);
        return;
    }
    double value = calculate(op, in);
    if (isfinite(value))
        printf("{\"id\":%lld,\"value\":%.17g}\n", (long long)in[ID], value);
    else
        printf("{\"id\":%lld,\"error\":\"no result for these inputs\"}\n", (long long)in[ID]);
}

/* Answers every whole line that has arrived, and flushes before it waits for more: one write for hundreds of answers. */
int main(void) {
    static char input[1 << 16], output[1 << 16];
    size_t held = 0;
    setvbuf(stdout, output, _IOFBF, sizeof output);
    for (long count; (count = read(0, input + held, (unsigned)(sizeof input - held))) > 0;) {
        char *line = input, *end = input + held + count;
        for (char *newline; (newline = memchr(line, '\n', (size_t)(end - line))); line = newline + 1) {
            *newline = '\0';
            answer(line);
        }
        held = (size_t)(end - line);
        memmove(input, line, held);
        fflush(stdout);
    }
    return 0;
}
