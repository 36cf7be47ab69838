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

  /** Returns the log-likelihood, given tau2, its fit and the weighted residual sum of squares. */
  public double log(Model model, double tau2, WeightedFit fit, double sumOfSquares) {
    double constant = observations(model) * Math.log(2 * Math.PI);
    if (this == RESTRICTED) {
      constant -= model.unweighted().logDetInformation();
    }
    return -(sumOfSquares + logDeterminants(model, tau2, fit) + constant) / 2;
  }

  /** The log-likelihood without its constant, which is enough to compare values of tau2. */
  double kernel(Model model, double tau2) {
    WeightedFit fit = model.at(tau2);
    return -(fit.ypy() + logDeterminants(model, tau2, fit)) / 2;
  }

  private double logDeterminants(Model model, double tau2, WeightedFit fit) {
    double ofVariances = Vectors.sumOfLogs(model.variances(), tau2);
    return this == RESTRICTED ? ofVariances + fit.logDetInformation() : ofVariances;
  }

  /** Returns the number of independent observations. */
  public int observations(Model model) {
    return this == RESTRICTED ? model.df() : model.k();
  }

  double penalty(WeightedFit fit) {
    return this == RESTRICTED ? fit.traceP() : fit.traceW();
  }

  /** Twice the expected information, which is also minus the derivative of the penalty. */
  double information(WeightedFit fit) {
    return this == RESTRICTED ? fit.tracePp() : fit.traceWw();
  }
}
