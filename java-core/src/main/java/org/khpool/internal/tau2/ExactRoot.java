package org.khpool.internal.tau2;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.khpool.internal.numerics.Zeroin;
import org.khpool.internal.regression.Model;
import org.khpool.studies.InputException;

/**
 * The root of a decreasing function of tau2, within a few roundings of tau2 + min(v). Every bound
 * and tolerance is taken from the data, so the units do not matter.
 */
final class ExactRoot {
  private static final int MAX_STEPS = 5000;

  private ExactRoot() {}

  /** Returns the root, or 0 if the function is not positive there. */
  static double of(Model model, DoubleUnaryOperator decreasing) {
    double lower = lowestTau2(model);
    if (decreasing.applyAsDouble(lower) <= 0) {
      return 0;
    }
    double tolerance = Math.ulp(model.smallestVariance() + lower);
    double upper = Math.max(residualVariance(model), model.smallestVariance() + lower);
    while (decreasing.applyAsDouble(upper) > 0) {
      lower = upper;
      upper *= 4;
    }
    return Zeroin.solve(decreasing, lower, upper, tolerance, MAX_STEPS)
        .orElseThrow(ExactRoot::outOfRange);
  }

  /** Zero, or a negligible stand-in for it when a zero variance makes that weight infinite. */
  static double lowestTau2(Model model) {
    if (!model.hasZeroVariance()) {
      return 0;
    }
    double smallest = Arrays.stream(model.variances()).filter(v -> v > 0).min().orElse(1e100);
    double scatter = residualVariance(model);
    return 1e-14 * (scatter > 0 ? Math.min(scatter, smallest) : smallest);
  }

  static InputException outOfRange() {
    return new InputException("`yi` and `vi` span too many orders of magnitude to estimate tau2");
  }

  private static double residualVariance(Model model) {
    return model.unweighted().ypy() / model.df();
  }
}
