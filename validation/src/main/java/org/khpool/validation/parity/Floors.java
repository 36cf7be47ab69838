package org.khpool.validation.parity;

import java.util.Arrays;

/**
 * Near zero a relative error means nothing, so errors are divided by the larger of the expected
 * value and a floor: one thousandth of the quantity's own scale.
 */
final class Floors {
  static final String DESCRIPTION =
      "Errors are relative to the expected value, or to 0.001 of the quantity's own scale if that"
          + " is larger: its standard error for estimates and bounds, the median sampling variance"
          + " for tau2, 100 for percentages, and 1 for test statistics and log-likelihoods."
          + " Variances and standard errors have no floor, and p-values one of 1e-299, below which R"
          + " soon returns 0.";

  private static final double SHARE = 1e-3;

  private Floors() {}

  static double of(StoredCase stored, String field, int index) {
    return SHARE * scale(stored, field, index);
  }

  private static double scale(StoredCase stored, String field, int index) {
    return switch (field) {
      case "b", "ci.lb", "ci.ub" -> element(stored, "se", index);
      case "pred" -> element(stored, "pred.se", index);
      case "pi", "pi.riley" -> element(stored, "pred.se", 0);
      case "vb" -> covarianceScale(stored, index);
      case "tau2" -> medianVariance(stored.data());
      case "tau", "limit" -> Math.sqrt(medianVariance(stored.data()));
      case "yi" -> Math.sqrt(element(stored, "vi", index));
      case "I2", "R2" -> 100;
      case "zval", "QE", "QM", "H2", "logLik", "AIC", "BIC", "AICc" -> 1;
      case "pval", "QEp", "QMp" -> stored.kind() == Kind.TAILS ? 0 : 1e-299 / SHARE;
      default -> 0;
    };
  }

  private static double covarianceScale(StoredCase stored, int index) {
    int p = ReferenceFile.required(stored.fields(), "se").length;
    return element(stored, "se", index / p) * element(stored, "se", index % p);
  }

  private static double element(StoredCase stored, String field, int index) {
    double[] values = ReferenceFile.required(stored.fields(), field);
    return index < values.length && Double.isFinite(values[index]) ? values[index] : 0;
  }

  static double medianVariance(DataSet data) {
    double[] sorted = Arrays.stream(data.get("vi")).sorted().toArray();
    return sorted[sorted.length / 2];
  }
}
