package org.khpool.analysis;

import org.khpool.inference.Inference;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;

/** What follow-ups assume of a fit. Each check takes the follow-up's name, in the plural. */
final class Needs {
  private Needs() {}

  static void independence(Fit fit, String results) {
    if (fit.studies().clusters().isPresent() || fit.inference() == Inference.ROBUST) {
      throw new InputException(
          results + " assume independent effects, but `fit` takes them as clustered");
    }
  }

  /** Whether the estimate is a weighted mean, or regression, of the effects. */
  static boolean isLeastSquares(Fit fit) {
    return fit.analysis().countMethod().isEmpty() || fit.analysis().estimator() != Estimator.EE;
  }

  static void leastSquares(Fit fit, String results) {
    if (!isLeastSquares(fit)) {
      throw new InputException(
          results
              + " need an estimate that is a weighted mean of the effects, but `fit` pools the"
              + " counts themselves. Refit with method = \"EE\"");
    }
  }

  static void inverseVariances(Fit fit, String results) {
    independence(fit, results);
    leastSquares(fit, results);
    if (fit.studies().weights().isPresent()) {
      throw new InputException(
          results + " need inverse-variance weights, but `fit` has weights of its own");
    }
  }
}
