package org.khpool.internal.bayes;

/** The polynomial of degree 7 in each of x and y through a function's values on [-1, 1]^2. */
final class ChebyshevPatch {
  static final int SIZE = 8;

  /** The Chebyshev polynomial of degree m at node n is {@code BASIS[m][n]}. */
  private static final double[][] BASIS = new double[SIZE][SIZE];

  static {
    for (int m = 0; m < SIZE; m++) {
      for (int n = 0; n < SIZE; n++) {
        BASIS[m][n] = Math.cos(Math.PI * m * (n + 0.5) / SIZE);
      }
    }
  }

  /** By the degree in x, then that in y. */
  private final double[][] coefficients;

  /** Takes the values by the node in x, then that in y. */
  ChebyshevPatch(double[][] values) {
    coefficients = transformAndTranspose(transformAndTranspose(values));
  }

  static double node(int index) {
    return BASIS[1][index];
  }

  /** Returns the size of the terms of highest degree in x, which exceeds the error along x. */
  double errorInX() {
    double sum = 0;
    for (int n = 0; n < SIZE; n++) {
      sum += Math.abs(coefficients[SIZE - 1][n]);
    }
    return sum;
  }

  double errorInY() {
    double sum = 0;
    for (int m = 0; m < SIZE; m++) {
      sum += Math.abs(coefficients[m][SIZE - 1]);
    }
    return sum;
  }

  /** Writes the series in x that the patch is at this y. */
  void fixY(double y, double[] series) {
    for (int m = 0; m < SIZE; m++) {
      series[m] = evaluate(coefficients[m], y);
    }
  }

  /** Sums a Chebyshev series by Clenshaw's recurrence. */
  static double evaluate(double[] series, double x) {
    double current = 0;
    double previous = 0;
    for (int m = SIZE - 1; m > 0; m--) {
      double next = series[m] - previous + 2 * x * current;
      previous = current;
      current = next;
    }
    return series[0] - previous + x * current;
  }

  private static double[][] transformAndTranspose(double[][] rows) {
    double[][] result = new double[SIZE][SIZE];
    for (int row = 0; row < SIZE; row++) {
      for (int m = 0; m < SIZE; m++) {
        result[m][row] = coefficient(rows[row], m);
      }
    }
    return result;
  }

  private static double coefficient(double[] values, int degree) {
    double sum = 0;
    for (int n = 0; n < SIZE; n++) {
      sum += values[n] * BASIS[degree][n];
    }
    return sum * (degree == 0 ? 1 : 2) / SIZE;
  }
}
