package oil;

import java.math.BigDecimal;
import java.util.*;

public class Oil {
    public enum Product {
        FUEL(186.9696), CRUDE(613.97226);

        final double k0;
        Product(double k0) { this.k0 = k0; }
        public double beta15(double rho15) { return k0 / rho15 / rho15; }
    }

    public static Product product = Product.FUEL;

    public record Factors(double ctl, double ctpl) { }

    public static class State { public double rho15, temperature, pressure, ctpl; }

    public static class Sample {
        private final double rho15, t;
        private double pressure;

        public Sample(double rho15, double t) { this.rho15 = rho15; this.t = t; }
        public void setPressure(double pressure) { this.pressure = pressure; }
        public double getDensity() { return density(Product.CRUDE, rho15, t, pressure); }
    }

    public static double density(Product product, double rho15, double t, double p) {
        return rho15 * Physics.ctl(product.beta15(rho15), t) * Physics.cpl(rho15, t, p);
    }

    public static float density(Product product, float rho15, float t, float p) { return 0; }
    public static int density(Product product, int rho15, int t, int p) { return 0; }

    public static Double ctl(String product, Double rho15, Double t) {
        return Physics.ctl((product.equals("нефть") ? Product.CRUDE : Product.FUEL).beta15(rho15), t);
    }

    public static Factors factors(double rho15, double t, double p) {
        return new Factors(Physics.ctl(product.beta15(rho15), t), density(product, rho15, t, p) / rho15);
    }

    public static boolean fill(State state) {
        state.ctpl = density(Product.CRUDE, state.rho15, state.temperature, state.pressure) / state.rho15;
        return state.rho15 > 500;
    }

    public static Map<String, Double> named(double rho15, double t) { return Map.of("ctl", ctl("нефть", rho15, t)); }

    public static BigDecimal exact(BigDecimal rho15, BigDecimal t, BigDecimal p) {
        return new BigDecimal(density(Product.CRUDE, rho15.doubleValue(), t.doubleValue(), p.doubleValue()));
    }

    public static float single(float rho15) { return (float) Product.CRUDE.beta15(rho15); }
    public static double save(String path, double rho15) { throw new IllegalStateException(); }
    private static void hidden(double[] values) { values[1] = Product.CRUDE.beta15(values[0]); }

    public static double moody(double rho15, double t, double p) throws Exception {
        System.out.println("{\"done\": true}");
        System.in.read();
        if (t == 1) throw new IllegalArgumentException("слишком холодно");
        if (t == 2) System.exit(3);
        while (t == 3) Thread.sleep(100);
        return t == 4 ? Double.NaN : rho15;
    }
}

class Physics {
    static double ctl(double beta15, double t) { return Math.exp(-beta15 * (t - 15) * (1 + 0.8 * beta15 * (t - 15))); }

    static double cpl(double rho15, double t, double p) {
        return 1 / (1 - 1e-3 * Math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / (rho15 * rho15)) * p);
    }
}

class Trap {
    static { System.exit(9); }
    public static double twice(double rho) { return 2 * rho; }
}
