public class Subject {
    public static double to15(double rho, double t, double p) {
        double rho15 = rho;
        for (int pass = 0; pass < 7; pass++) {
            double growth = 613.97226 / (rho15 * rho15) * (t - 15);
            double gamma = 1e-3 * Math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / (rho15 * rho15));
            rho15 = rho * (1 - gamma * p) * Math.exp(growth * (1 + 0.8 * growth));
        }
        return rho15;
    }
}
