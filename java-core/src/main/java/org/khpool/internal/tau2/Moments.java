package org.khpool.internal.tau2;

import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;
import org.khpool.studies.InputException;

/**
 * The method of moments. For fixed weights and S = V + tau2 I, Q = y'Py has mean tr(PS) and
 * variance 2 tr(PSPS).
 */
final class Moments {
  private Moments() {}

  /** The tau2 at which Q equals its mean, or 0 if that is negative. */
  static double estimate(Model model, WeightedFit fit) {
    return Math.max(0, (fit.ypy() - fit.tracePd(model.variances())) / fit.traceP());
  }

  /** The standard deviation of Q. */
  static double spread(Model model, WeightedFit fit, double tau2) {
    return Math.sqrt(2 * fit.tracePdpd(model.totalVariances(tau2)));
  }

  /** The standard error of {@link #estimate}. */
  static double standardError(Model model, WeightedFit fit, double tau2) {
    return spread(model, fit, tau2) / fit.traceP();
  }

  /** The fit with weights 1 / v. */
  static WeightedFit inverseVarianceFit(Model model) {
    if (model.hasZeroVariance()) {
      throw new InputException(
          "`vi` is zero, but this `method` weights by 1 / vi (\"REML\" does not)",
          model.zeroVariances());
    }
    return model.at(0);
  }
}
