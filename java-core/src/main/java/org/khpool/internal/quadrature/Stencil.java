package org.khpool.internal.quadrature;

/** Polynomial interpolation halfway between two of several evenly spaced values. */
final class Stencil {
  static final int LARGEST = 8;

  /** The error is judged by leaving out two values, and two must remain. */
  static final int SMALLEST = 4;

  private static final Stencil[][] ALL = new Stencil[LARGEST][LARGEST];

  static {
    for (int below = 1; below < LARGEST; below++) {
      for (int above = Math.max(1, SMALLEST - below); below + above <= LARGEST; above++) {
        ALL[below][above] = new Stencil(below, above);
      }
    }
  }

  private final int below;
  private final double[] weights;
  private final double[] errorWeights;

  private Stencil(int below, int above) {
    this.below = below;
    weights = lagrangeWeights(below, above);
    // Without the two farthest values.
    int dropped = Math.max(0, Math.min(2, (below - above + 2) / 2));
    double[] fewer = lagrangeWeights(below - dropped, above - (2 - dropped));
    errorWeights = weights.clone();
    for (int n = 0; n < fewer.length; n++) {
      errorWeights[dropped + n] -= fewer[n];
    }
  }

  /** Returns the stencil for so many values on each side of the point. */
  static Stencil of(int below, int above) {
    return ALL[below][above];
  }

  int below() {
    return below;
  }

  /** Callers only read the array. */
  double[] weights() {
    return weights;
  }

  double value(double[] values) {
    return dot(weights, values);
  }

  /** Returns the error of a polynomial two degrees lower, which overstates that of the value. */
  double error(double[] values) {
    return Math.abs(dot(errorWeights, values));
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int n = 0; n < a.length; n++) {
      sum += a[n] * b[n];
    }
    return sum;
  }

  private static double[] lagrangeWeights(int below, int above) {
    double[] weights = new double[below + above];
    for (int n = 0; n < weights.length; n++) {
      weights[n] = 1;
      for (int other = 0; other < weights.length; other++) {
        weights[n] *= other == n ? 1 : (below - 0.5 - other) / (n - other);
      }
    }
    return weights;
  }
}
