using System;
using System.Collections.Generic;

namespace Oil
{
    public enum Product { Fuel, Crude }

    public static class Settings
    {
        public static Product Product;
        public static double K0(Product product) { return product == Product.Crude ? 613.97226 : 186.9696; }
    }

    public struct State { public double Rho15, Temperature, Pressure, Ctpl; }

    public static class Calc
    {
        /// <summary>Density at line conditions.</summary>
        /// <param name="p">Gauge pressure, MPa.</param>
        public static double Density(Product product, double rho15, double t, double p)
        {
            return rho15 * Physics.Ctl(Settings.K0(product), rho15, t) * Physics.Cpl(rho15, t, p);
        }

        public static float Density(Product product, float rho15, float t, float p) { return 0; }
        public static int Density(Product product, int rho15, int t, int p) { return 0; }

        public static double Ctl(string product, double rho15, double t, bool rounded = false)
        {
            return Physics.Ctl(Settings.K0(product == "нефть" ? Product.Crude : Product.Fuel), rho15, t);
        }

        public static bool TryFactors(double rho15, double t, double p, out double ctl, out double ctpl)
        {
            ctl = Physics.Ctl(Settings.K0(Settings.Product), rho15, t);
            ctpl = ctl * Physics.Cpl(rho15, t, p);
            return rho15 > 500;
        }

        public static void Correct(ref double rho15, double t, double p) { rho15 = Density(Product.Crude, rho15, t, p); }
        public static void Fill(ref State state) { state.Ctpl = Density(Product.Crude, state.Rho15, state.Temperature, state.Pressure) / state.Rho15; }
        public static (double ctl, double cpl) Pair(double rho15, double t) { return (Ctl("нефть", rho15, t), 1); }
        public static Dictionary<string, double> Named(double rho15, double t) { return new Dictionary<string, double> { { "ctl", Ctl("нефть", rho15, t) } }; }
        public static decimal? Exact(decimal rho15, decimal t, decimal p) { return (decimal)Density(Product.Crude, (double)rho15, (double)t, (double)p); }
        public static float Single(float rho15) { return (float)(Settings.K0(Product.Crude) / rho15 / rho15); }
        public static double Save(string path, double rho15) { throw new InvalidOperationException(); }
        static double[] Hidden(double[] values) { return new[] { Settings.K0(Product.Crude) / values[0] / values[0] }; }
    }

    public class Sample
    {
        readonly double rho15, t;
        public Sample(double rho15, double t) { this.rho15 = rho15; this.t = t; }
        public double Pressure { get; set; }
        public double Density { get { return Calc.Density(Product.Crude, rho15, t, Pressure); } }
        public double Beta15() { return Settings.K0(Product.Crude) / rho15 / rho15; }
    }

    public static class Odd
    {
        public static double Either(double a, float b) { return 1; }
        public static double Either(float a, double b) { return 2; }
        public static double Whole(int rho15, double t, double p) { return rho15; }
        public static double Glass(double reading, double t, Product scale) { return (int)scale; }

        public static double Moody(double rho15, double t, double p)
        {
            Console.WriteLine("{\"done\": true}");
            Console.ReadLine();
            if (t == 1) throw new ArgumentException("слишком холодно");
            if (t == 2) Environment.Exit(3);
            while (t == 3) System.Threading.Thread.Sleep(100);
            return t == 4 ? double.NaN : rho15;
        }
    }

    public static class Trap
    {
        static Trap() { Environment.Exit(9); }
        public static double Twice(double rho) { return 2 * rho; }
    }

    class Program { static void Main() { } }
}
