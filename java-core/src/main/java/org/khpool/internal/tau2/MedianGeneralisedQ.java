package org.khpool.internal.tau2;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/** The tau2 at which the Q statistic with the user's weights equals its own median. */
public final class MedianGeneralisedQ implements Tau2Estimator.Iterative {
  @Override
  public OptionalDouble likeMetafor(Model model, MetaforRules rules) {
    return rules.root(model, excessProbability(model));
  }

  @Override
  public double exact(Model model) {
    return ExactRoot.of(model, excessProbability(model));
  }

  private static DoubleUnaryOperator excessProbability(Model model) {
    WeightedFit fit = GeneralisedQ.fit(model);
    double[][] basis = fit.basis();
    return tau2 -> {
      double[] scales = Vectors.times(fit.weights(), model.totalVariances(tau2));
      return new QuadraticForm(basis, scales).probabilityBelow(fit.ypy()) - 0.5;
    };
  }

  @Override
  public double standardError(Model model, double tau2) {
    return Moments.standardError(model, GeneralisedQ.fit(model), tau2);
  }
}
