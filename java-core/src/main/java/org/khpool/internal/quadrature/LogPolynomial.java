package org.khpool.internal.quadrature;

/**
 * A density between two neighbouring knots: the exponential of a polynomial through the logarithms
 * at the nearest knots. Logarithms are nearly quadratic where the density is far from polynomial.
 */
final class LogPolynomial {
  static final int STENCIL = 8;

  private final double low;
  private final double high;

  // Newton's form, in units of the piece's width from its lower end.
  private final double[] nodes;
  private final double[] coefficients;
  private final int terms;
  private final double error;

  /** Interpolates between knots {@code index} and {@code index + 1}, less {@code shift}. */
  LogPolynomial(double[] knots, double[] logValues, int index, double shift) {
    low = knots[index];
    high = knots[index + 1];
    int size = Math.min(STENCIL, knots.length);
    nodes = new double[size];
    coefficients = new double[size];
    int below = index;
    int above = index + 1;
    for (int n = 0; n < size; n++) {
      boolean goDown =
          above == knots.length || (below >= 0 && low - knots[below] <= knots[above] - high);
      int next = n == 0 || (n > 1 && goDown) ? below-- : above++;
      nodes[n] = (knots[next] - low) / (high - low);
      coefficients[n] = logValues[next] - shift;
    }
    double lastTerms = 0;
    double basis = 1;
    for (int order = 1; order < size; order++) {
      for (int n = size - 1; n >= order; n--) {
        coefficients[n] = (coefficients[n] - coefficients[n - 1]) / (nodes[n] - nodes[n - order]);
      }
      basis *= 0.5 - nodes[order - 1];
      // Two terms, because symmetry can make one vanish.
      if (order >= size - 2) {
        lastTerms += Math.abs(coefficients[order] * basis);
      }
    }
    // A polynomial that is far from settled could invent mass; a straight line cannot.
    terms = lastTerms < 1 ? size : 2;
    error = lastTerms < 1 ? lastTerms : 1;
  }

  double low() {
    return low;
  }

  double high() {
    return high;
  }

  /** Returns an estimate of the density's relative error, at most 1. */
  double error() {
    return error;
  }

  double density(double x) {
    double position = (x - low) / (high - low);
    double value = 0;
    for (int n = terms - 1; n >= 0; n--) {
      value = value * (position - nodes[n]) + coefficients[n];
    }
    return Math.exp(value);
  }

  /** Returns the integral from the lower end to x. */
  double massBelow(double x) {
    double mass = 0;
    for (int q = 0; q < GaussRule.SIZE; q++) {
      mass += GaussRule.weight(q, low, x) * density(GaussRule.node(q, low, x));
    }
    return mass;
  }
}
