package org.khpool.internal.tau2;

import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/**
 * The likelihood of tau2 with the coefficients profiled out. Twice its derivative is y'PPy - {@link
 * #penalty}.
 */
public enum Likelihood {
  /** The ordinary likelihood. */
  FULL,
  /** The likelihood of the residual contrasts. */
  RESTRICTED;

  /** Returns the log-likelihood, given the fit at tau2 and the weighted residual sum of squares. */
  public double log(Model model, WeightedFit fit, double sumOfSquares) {
    double deviance = sumOfSquares - Vectors.sumOfLogs(fit.weights());
    if (this == RESTRICTED) {
      deviance += fit.logDetInformation() - model.unweighted().logDetInformation();
    }
    return -(deviance + observations(model) * Math.log(2 * Math.PI)) / 2;
  }

  double log(Model model, double tau2) {
    WeightedFit fit = model.at(tau2);
    return log(model, fit, fit.ypy());
  }

  /** Returns the number of independent observations. */
  public int observations(Model model) {
    return this == RESTRICTED ? model.df() : model.k();
  }

  double penalty(WeightedFit fit) {
    return this == RESTRICTED ? fit.traceP() : Vectors.sum(fit.weights());
  }

  /** Twice the expected information, which is also minus the derivative of the penalty. */
  double information(WeightedFit fit) {
    return this == RESTRICTED ? fit.tracePp() : Vectors.dot(fit.weights(), fit.weights());
  }
}
