package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import org.khpool.internal.regression.Model;

/**
 * The Paule-Mandel estimator: the tau2 at which y'Py equals its mean, k - p. Subclasses search
 * differently or aim at another value.
 */
public class PauleMandel implements Tau2Estimator.Iterative {
  double target(Model model) {
    return model.df();
  }

  @Override
  public OptionalDouble likeMetafor(Model model, MetaforRules rules) {
    if (model.hasZeroVariance()) {
      return OptionalDouble.empty();
    }
    double target = target(model);
    return rules.root(model, tau2 -> model.at(tau2).ypy() - target);
  }

  @Override
  public final double exact(Model model) {
    return QStatistic.invert(model, target(model));
  }

  @Override
  public final double standardError(Model model, double tau2) {
    return QStatistic.standardError(model, tau2);
  }
}
