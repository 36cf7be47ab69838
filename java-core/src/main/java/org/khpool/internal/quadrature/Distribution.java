package org.khpool.internal.quadrature;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** A continuous distribution on the real line. */
public interface Distribution {
  double mean();

  double sd();

  /** Returns the probability of a value below x. */
  double cdf(double x);

  default double quantile(double p) {
    // Cantelli's inequality brackets the quantile; the extra sd allows for rounding.
    double lowest = -Math.sqrt((1 - p) / p) - 1;
    double highest = Math.sqrt(p / (1 - p)) + 1;
    // The log odds are nearly straight, which halves the number of costly evaluations.
    double target = logOdds(p);
    UnivariateFunction excess = z -> logOdds(cdf(mean() + z * sd())) - target;
    double guess = target / 2;
    double z = new BrentSolver(1e-14, 1e-14, 1e-7).solve(1000, excess, lowest, highest, guess);
    return mean() + sd() * z;
  }

  private static double logOdds(double p) {
    return Math.log(Math.max(p, 1e-15) / Math.max(1 - p, 1e-15));
  }
}
