package org.khpool.internal.inference.inversion;

import org.khpool.internal.numerics.Vectors;

/**
 * T(mu, tau2) = (m - mu)^2 S + c0 (l(m, t) - l(mu, tau2)), for given variances. Here m and t are
 * the DerSimonian-Laird estimates, 1 / S is the variance of m, and l is the log-likelihood.
 *
 * <p>The variances are sorted and the smallest is 1. Effects are measured from that study's, so a
 * dominant study causes no cancellation.
 */
final class Statistic {
  /** A weighted mean, its total weight, and minus twice the log-likelihood there. */
  record Mean(double value, double weight, double deviance) {}

  private final double[] v;
  private final double[] precisions;
  private final double totalPrecision;
  private final double traceP;
  private final double halfC0;

  Statistic(double[] variances) {
    v = variances;
    precisions = Vectors.reciprocals(v, 0);
    double total = 0;
    double pairs = 0;
    for (double precision : precisions) {
      pairs += precision * total;
      total += precision;
    }
    totalPrecision = total;
    traceP = 2 * pairs / total;
    halfC0 = (v.length < 6 ? 1.2 : v.length < 10 ? 0.6 : 0.2) / 2;
  }

  double[] variances() {
    return v;
  }

  /** The DerSimonian-Laird estimate, without the engine's model, since each draw needs one. */
  double tau2(double[] y) {
    double first = 0;
    double second = 0;
    for (int i = 1; i < y.length; i++) {
      double weighted = precisions[i] * y[i];
      first += weighted;
      second += weighted * y[i];
    }
    return Math.max(0, (second - first * first / totalPrecision - (y.length - 1)) / traceP);
  }

  Mean mean(double[] y, double tau2) {
    double total = 0;
    double first = 0;
    double second = 0;
    for (int i = 0; i < y.length; i++) {
      double weight = 1 / (v[i] + tau2);
      total += weight;
      first += weight * y[i];
      second += weight * y[i] * y[i];
    }
    double mean = first / total;
    return new Mean(mean, total, second - first * mean + Vectors.sumOfLogs(v, tau2));
  }

  /** T as a function of mu, from the means at the estimated and at the tested tau2. */
  Parabola of(Mean estimated, Mean tested) {
    double pull = halfC0 * tested.weight;
    double curvature = estimated.weight + pull;
    double gap = estimated.value - tested.value;
    double share = estimated.weight / curvature;
    return new Parabola(
        curvature,
        tested.value + share * gap,
        share * pull * gap * gap + halfC0 * (tested.deviance - estimated.deviance));
  }
}
