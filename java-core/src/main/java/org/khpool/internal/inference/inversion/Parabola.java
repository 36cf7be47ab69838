package org.khpool.internal.inference.inversion;

import org.khpool.internal.numerics.NormalTable;

/** The test statistic as a function of mu, at one tau2: curvature (mu - centre)^2 + least. */
record Parabola(double curvature, double centre, double least) {
  double at(double mu) {
    return curvature * (mu - centre) * (mu - centre) + least;
  }

  /** How far mu may lie from the centre before the statistic exceeds x; NaN if it always does. */
  double reach(double x) {
    return Math.sqrt((x - least) / curvature);
  }

  /** The chance that the statistic exceeds x, if mu is standard normal. */
  double chanceAbove(double x) {
    if (x <= least) {
      return 1;
    }
    double reach = reach(x);
    return NormalTable.cdf(centre - reach) + NormalTable.cdf(-centre - reach);
  }
}
