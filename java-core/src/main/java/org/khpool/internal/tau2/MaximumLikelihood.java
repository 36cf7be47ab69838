package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/** The ML and REML estimators. */
public final class MaximumLikelihood implements Tau2Estimator.Iterative {
  private final Likelihood likelihood;

  /** Creates the estimator that maximises this likelihood. */
  public MaximumLikelihood(Likelihood likelihood) {
    this.likelihood = likelihood;
  }

  @Override
  public OptionalDouble likeMetafor(Model model, MetaforRules rules) {
    OptionalDouble found =
        rules.score(
            model,
            tau2 -> {
              WeightedFit fit = model.at(tau2);
              return (fit.yppy() - likelihood.penalty(fit)) / likelihood.information(fit);
            });
    return found.isPresent() && zeroIsBetter(model, found.getAsDouble(), rules)
        ? OptionalDouble.of(0)
        : found;
  }

  private boolean zeroIsBetter(Model model, double tau2, MetaforRules rules) {
    return rules.checksZero
        && tau2 > rules.threshold
        && !model.hasZeroVariance()
        && likelihood.kernel(model, 0) - likelihood.kernel(model, tau2) > rules.tolerance;
  }

  @Override
  public double exact(Model model) {
    return GlobalMaximum.of(model, likelihood);
  }

  @Override
  public double standardError(Model model, double tau2) {
    return Math.sqrt(2 / likelihood.information(model.at(tau2)));
  }
}
