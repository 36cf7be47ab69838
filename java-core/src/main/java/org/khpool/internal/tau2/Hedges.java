package org.khpool.internal.tau2;

import org.khpool.internal.regression.Model;

/** Hedges' estimator: the method of moments with equal weights. */
public final class Hedges implements Tau2Estimator {
  static double estimate(Model model) {
    return Moments.estimate(model, model.unweighted());
  }

  @Override
  public double exact(Model model) {
    return estimate(model);
  }

  @Override
  public double standardError(Model model, double tau2) {
    return Moments.standardError(model, model.unweighted(), tau2);
  }
}
