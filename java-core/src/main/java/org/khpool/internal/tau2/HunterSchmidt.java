package org.khpool.internal.tau2;

import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/** The Hunter-Schmidt estimator, (c Q - k) / sum(1 / v), where c is 1 or k / (k - p). */
public final class HunterSchmidt implements Tau2Estimator {
  private final boolean corrected;

  /** Creates the estimator, with or without the small-sample correction c. */
  public HunterSchmidt(boolean corrected) {
    this.corrected = corrected;
  }

  @Override
  public double exact(Model model) {
    WeightedFit fit = Moments.inverseVarianceFit(model);
    return Math.max(0, (correction(model) * fit.ypy() - model.k()) / fit.traceW());
  }

  @Override
  public double standardError(Model model, double tau2) {
    WeightedFit fit = Moments.inverseVarianceFit(model);
    return correction(model) * Moments.spread(model, fit, tau2) / fit.traceW();
  }

  private double correction(Model model) {
    return corrected ? (double) model.k() / model.df() : 1;
  }
}
