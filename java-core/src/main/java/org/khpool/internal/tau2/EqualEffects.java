package org.khpool.internal.tau2;

import org.khpool.internal.regression.Model;

/** The equal-effects model: tau2 is zero by assumption, so it has no standard error. */
public final class EqualEffects implements Tau2Estimator {
  @Override
  public double exact(Model model) {
    return 0;
  }

  @Override
  public double standardError(Model model, double tau2) {
    return Double.NaN;
  }
}
