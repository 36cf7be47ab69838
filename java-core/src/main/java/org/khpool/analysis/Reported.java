package org.khpool.analysis;

import org.khpool.studies.InputException;

/**
 * An estimate and confidence interval as printed in a paper.
 *
 * @param estimate the estimate
 * @param lower the lower bound
 * @param upper the upper bound
 */
public record Reported(Rounded estimate, Rounded lower, Rounded upper) {
  /** Checks that the bounds enclose the estimate. */
  public Reported {
    if (lower.value > upper.value) {
      throw new InputException("The reported `ci.lb` is above `ci.ub`");
    }
    if (estimate.value + estimate.halfUnit() < lower.value - lower.halfUnit()
        || estimate.value - estimate.halfUnit() > upper.value + upper.halfUnit()) {
      throw new InputException("The reported `estimate` lies outside `ci.lb` to `ci.ub`");
    }
  }

  /**
   * A printed number.
   *
   * @param value the number
   * @param digits how many decimals it was rounded to
   */
  public record Rounded(double value, int digits) {
    /** Checks that the value is finite. */
    public Rounded {
      if (!Double.isFinite(value)) {
        throw new InputException("The reported `estimate`, `ci.lb` and `ci.ub` must be finite");
      }
    }

    /** Returns whether {@code exact} could have been printed as this, ties going either way. */
    public boolean couldBe(double exact) {
      return Math.abs(exact - value) <= halfUnit() * (1 + 1e-9);
    }

    private double halfUnit() {
      return 0.5 * Math.pow(10, -digits);
    }
  }
}
