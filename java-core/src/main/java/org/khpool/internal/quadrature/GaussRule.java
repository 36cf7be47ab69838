package org.khpool.internal.quadrature;

/** The eight-point Gauss-Legendre rule on [0, 1], exact for polynomials up to degree 15. */
public final class GaussRule {
  public static final int SIZE = 8;

  /** Up to this many standard deviations of a normal curve are integrated to about 1e-7. */
  public static final double REACH = 4;

  // Written out because computing them would take longer than a small fit.
  private static final double[] NODES = {
    0.019855071751231884, 0.10166676129318664, 0.2372337950418355, 0.4082826787521751,
    0.591717321247825, 0.7627662049581645, 0.8983332387068134, 0.9801449282487681
  };
  private static final double[] WEIGHTS = {
    0.05061426814518813, 0.11119051722668724, 0.15685332293894363, 0.181341891689181,
    0.181341891689181, 0.15685332293894363, 0.11119051722668724, 0.05061426814518813
  };

  private GaussRule() {}

  public static double node(int index, double low, double high) {
    return low + (high - low) * NODES[index];
  }

  public static double weight(int index, double low, double high) {
    return (high - low) * WEIGHTS[index];
  }
}
