package org.khpool.internal.tau2;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.khpool.internal.numerics.Zeroin;
import org.khpool.internal.regression.Model;

/**
 * metafor's default stopping rules. Its thresholds are absolute, so these searches have no error
 * bound: they exist to give the same digits.
 */
final class MetaforRules {
  /** Iteration stops once tau2 moves by no more than this. */
  static final double THRESHOLD = 1e-5;

  /** The fourth root of the machine epsilon. */
  static final double TOLERANCE = 0x1p-13;

  private static final int MAX_ITERATIONS = 100;
  private static final double MAD_TO_SD = 1.4826;

  private MetaforRules() {}

  /** Applies {@code next} until tau2 settles. */
  static OptionalDouble iterate(Model model, double start, DoubleUnaryOperator next) {
    double tau2 = start;
    for (int i = 0; i < MAX_ITERATIONS && canBeFitted(model, tau2); i++) {
      double previous = tau2;
      tau2 = next.applyAsDouble(previous);
      if (Math.abs(tau2 - previous) <= THRESHOLD && canBeFitted(model, tau2)) {
        return OptionalDouble.of(tau2);
      }
    }
    return OptionalDouble.empty();
  }

  /** Fisher scoring from the Hedges estimate, halving any step that would go below zero. */
  static OptionalDouble score(Model model, DoubleUnaryOperator scoringStep) {
    return iterate(
        model,
        Hedges.estimate(model),
        tau2 -> {
          double step = scoringStep.applyAsDouble(tau2);
          if (tau2 == 0) {
            return Math.max(0, step);
          }
          while (tau2 + step < 0 && Double.isFinite(step)) {
            step /= 2;
          }
          return tau2 + step;
        });
  }

  /** The root of a decreasing function on [0, max(100, 10 mad(y)^2)], or 0 if it lies below. */
  static OptionalDouble root(Model model, DoubleUnaryOperator decreasing) {
    if (decreasing.applyAsDouble(0) < 0) {
      return OptionalDouble.of(0);
    }
    double centre = new Median().evaluate(model.effects());
    double[] deviations = Arrays.stream(model.effects()).map(y -> Math.abs(y - centre)).toArray();
    double spread = MAD_TO_SD * new Median().evaluate(deviations);
    double upper = Math.max(100, 10 * spread * spread);
    return Zeroin.solve(decreasing, 0, upper, TOLERANCE, MAX_ITERATIONS);
  }

  private static boolean canBeFitted(Model model, double tau2) {
    return Double.isFinite(tau2) && model.smallestVariance() + tau2 > 0;
  }
}
