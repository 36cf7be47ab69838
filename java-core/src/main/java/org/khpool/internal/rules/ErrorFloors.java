package org.khpool.internal.rules;

/**
 * How a number is compared with metafor's. Near zero a relative error means nothing, so errors are
 * divided by the larger of the expected value and a floor: a thousandth of the quantity's scale.
 */
public final class ErrorFloors {
  /** The share of a quantity's own scale that is its floor. */
  public static final double SHARE = 1e-3;

  /** Below this, R soon returns 0 for a p-value. */
  private static final double SMALLEST_P = 1e-299;

  private ErrorFloors() {}

  /**
   * Returns the floor of a fit's field, by metafor's name; 0 for one that has none.
   *
   * @param field the name
   * @param standardError that of the estimate or bound; for "vb", the product of the two
   * @param medianVariance the median sampling variance
   */
  public static double of(String field, double standardError, double medianVariance) {
    return switch (field) {
      case "b", "ci.lb", "ci.ub", "vb" -> SHARE * standardError;
      case "tau2" -> SHARE * medianVariance;
      case "I2", "R2" -> SHARE * 100;
      case "zval", "QE", "QM", "H2", "logLik", "AIC", "BIC", "AICc" -> SHARE;
      case "pval", "QEp", "QMp" -> SMALLEST_P;
      default -> 0;
    };
  }
}
