package org.khpool.internal.quadrature;

/** A continuous distribution on the real line. */
public interface Distribution {
  double mean();

  double sd();

  /** Returns the probability of a value below x. */
  double cdf(double x);

  /**
   * Solves by the secant rule on the log odds, which are nearly straight. That takes about five
   * values of the costly distribution function, where a solver that starts at a bracket takes nine.
   */
  default double quantile(double p) {
    // Cantelli's inequality brackets the quantile; the extra sd allows for rounding.
    double low = -Math.sqrt((1 - p) / p) - 1;
    double high = Math.sqrt(p / (1 - p)) + 1;
    double target = logOdds(p);
    double z = target / 2;
    double lastZ = 0;
    double lastExcess = 0;
    for (int step = 0; high - low > 1e-14 * (1 + Math.abs(z)); step++) {
      double excess = logOdds(cdf(mean() + z * sd())) - target;
      if (Math.abs(excess) <= 1e-7) {
        break;
      }
      low = excess < 0 ? z : low;
      high = excess < 0 ? high : z;
      double slope = step == 0 ? 2 : (excess - lastExcess) / (z - lastZ);
      lastZ = z;
      lastExcess = excess;
      z -= excess / slope;
      // Where the secant is slow, every other step bisects.
      if (!(z > low && z < high) || (step > 6 && step % 2 == 0)) {
        z = (low + high) / 2;
      }
    }
    return mean() + sd() * z;
  }

  private static double logOdds(double p) {
    return Math.log(Math.max(p, 1e-15) / Math.max(1 - p, 1e-15));
  }
}
