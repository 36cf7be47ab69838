package org.khpool.internal.bayes;

import java.util.Arrays;

/**
 * The density of a normal plus an independent t variable: the likelihood of a study with one
 * observation. Not safe for use by several threads.
 *
 * <p>A t variable with scale s is normal with variance s^2 e^x, where x has a density proportional
 * to exp(-nu (x + e^-x) / 2). So the sum is a mixture over x of normals with variance tau^2 + s^2
 * e^x. That integrand is smooth however different tau and s are, and the trapezoidal rule gives it
 * a relative error under 1e-6.
 */
final class NormalPlusStudent {
  /** Terms this far below the largest, on the log scale, are left out. */
  private static final double CUTOFF = 21;

  private final double halfDegrees;
  private final double step;
  private final int first;
  private double[] inflations = {};
  private double[] logWeights = {};
  private double[] exponents = {};

  NormalPlusStudent(int degrees) {
    halfDegrees = degrees / 2.0;
    // The integrand's logarithm bends by at most (nu + 1) / 2 at a peak.
    step = 1 / Math.sqrt(halfDegrees + 2.5);
    int node = 0;
    while (logWeight((node - 1) * step) > -CUTOFF - 1) {
      node--;
    }
    first = node;
  }

  /** Returns the log density at d, up to a constant that depends on the degrees of freedom only. */
  double logDensity(double d, double tau2, double squaredScale) {
    double halfSquare = d * d / 2;
    double top = Double.NEGATIVE_INFINITY;
    int peak = 0;
    int count = 0;
    do {
      if (count == exponents.length) {
        extend();
      }
      double exponent = logWeights[count] - halfSquare / (tau2 + squaredScale * inflations[count]);
      exponents[count] = exponent;
      if (exponent > top) {
        top = exponent;
        peak = count;
      }
      count++;
    } while (count <= -first
        || (logWeights[count - 1] > top - CUTOFF && Double.isFinite(inflations[count - 1])));

    double sum = 0;
    for (int q = 0; q < count; q++) {
      // A node before the peak has a smaller variance, so its normal density stands taller.
      if (exponents[q] - top + Math.max(0, peak - q) * step / 2 > -CUTOFF) {
        sum += Math.exp(exponents[q] - top) / Math.sqrt(tau2 + squaredScale * inflations[q]);
      }
    }
    return top + Math.log(sum);
  }

  private double logWeight(double x) {
    return -halfDegrees * (x + Math.expm1(-x));
  }

  private void extend() {
    int known = exponents.length;
    int size = 2 * known + 64;
    inflations = Arrays.copyOf(inflations, size);
    logWeights = Arrays.copyOf(logWeights, size);
    exponents = Arrays.copyOf(exponents, size);
    for (int q = known; q < size; q++) {
      double x = (first + q) * step;
      inflations[q] = Math.exp(x);
      logWeights[q] = logWeight(x);
    }
  }
}
