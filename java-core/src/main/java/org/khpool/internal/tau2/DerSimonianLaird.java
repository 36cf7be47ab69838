package org.khpool.internal.tau2;

import org.khpool.internal.regression.Model;

/** The DerSimonian-Laird estimator: the method of moments with weights 1 / v. */
public final class DerSimonianLaird implements Tau2Estimator {
  @Override
  public double exact(Model model) {
    return Moments.estimate(model, Moments.inverseVarianceFit(model));
  }

  @Override
  public double standardError(Model model, double tau2) {
    return Moments.standardError(model, Moments.inverseVarianceFit(model), tau2);
  }
}
