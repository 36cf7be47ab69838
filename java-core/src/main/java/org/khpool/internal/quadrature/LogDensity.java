package org.khpool.internal.quadrature;

/** The logarithm of a density along mu, which need not integrate to 1. */
public interface LogDensity {
  /** Returns a term free of mu, kept apart so that its size cannot swamp the digits of others. */
  double logConstant();

  /** Returns the rest of the logarithm. */
  double logDensity(double mu);

  /**
   * Returns how sharply {@link #logDensity} may bend downwards on [low, high]. One over the root of
   * this is the width of the narrowest peak to be expected there.
   */
  double curvature(double low, double high);
}
