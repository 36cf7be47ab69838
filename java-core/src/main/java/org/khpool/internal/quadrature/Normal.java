package org.khpool.internal.quadrature;

import org.apache.commons.numbers.gamma.Erfc;

/** A normal distribution of mu, which needs no tabulation. */
public record Normal(double mean, double sd) implements LocationDistribution {
  @Override
  public double density(double x) {
    double z = (x - mean) / sd;
    return Math.exp(-z * z / 2) / (sd * Math.sqrt(2 * Math.PI));
  }

  @Override
  public double cdf(double x) {
    return Erfc.value((mean - x) / (sd * Math.sqrt(2))) / 2;
  }

  @Override
  public double cdfWithNoise(double x, double noise) {
    return new Normal(mean, Math.sqrt(sd * sd + noise * noise)).cdf(x);
  }
}
