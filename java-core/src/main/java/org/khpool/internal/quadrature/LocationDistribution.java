package org.khpool.internal.quadrature;

/** The distribution of mu at one (tau, phi). */
public interface LocationDistribution extends ParameterDistribution {
  /** Returns the probability that this variable plus N(0, noise^2) is below x. */
  double cdfWithNoise(double x, double noise);
}
