package org.khpool.internal.numerics;

/**
 * The normal distribution function to within 1e-9, by a Taylor series about tabulated points. A
 * Bayesian predictive interval or an inversion interval needs a million values, and the library's
 * would take a third of the former's time.
 */
public final class NormalTable {
  /** A normal tail beyond this many standard deviations is under 1e-11. */
  public static final int REACH = 7;

  private static final int POINTS_PER_SD = 16;
  private static final double[] PROBABILITIES = new double[2 * REACH * POINTS_PER_SD + 1];
  private static final double[] DENSITIES = new double[PROBABILITIES.length];

  static {
    for (int n = 0; n < PROBABILITIES.length; n++) {
      PROBABILITIES[n] = Tails.normalAbove(-point(n));
      DENSITIES[n] = Math.exp(-point(n) * point(n) / 2) / Math.sqrt(2 * Math.PI);
    }
  }

  private NormalTable() {}

  /** Returns P(Z &lt; z). */
  public static double cdf(double z) {
    if (z <= -REACH || z >= REACH) {
      return z < 0 ? 0 : 1;
    }
    int n = (int) ((z + REACH) * POINTS_PER_SD + 0.5);
    double at = point(n);
    double d = z - at;
    double higherTerms = (at * at - 1) * (1.0 / 6) - d * at * (at * at - 3) * (1.0 / 24);
    return PROBABILITIES[n] + DENSITIES[n] * d * (1 + d * (d * higherTerms - at / 2));
  }

  private static double point(int n) {
    return (double) n / POINTS_PER_SD - REACH;
  }
}
