package org.khpool.internal.tau2;

import java.util.function.DoubleUnaryOperator;
import org.khpool.internal.numerics.Vectors;
import org.khpool.internal.regression.Model;
import org.khpool.internal.regression.WeightedFit;

/** Confidence bounds for tau2, solved to near machine precision. See also {@link QStatistic}. */
public final class Tau2Bounds {
  private Tau2Bounds() {}

  /**
   * Returns the tau2 under which the Q statistic with the user's weights falls below its observed
   * value with this probability, or 0 if it is already less likely there.
   */
  public static double ofGeneralisedQ(Model model, double probability) {
    WeightedFit fit = GeneralisedQ.fit(model);
    double[][] basis = fit.basis();
    return ExactRoot.of(
        model,
        tau2 -> {
          double[] scales = Vectors.times(fit.weights(), model.totalVariances(tau2));
          return new QuadraticForm(basis, scales).probabilityBelow(fit.ypy()) - probability;
        });
  }

  /**
   * Returns the lower and the upper tau2 at which the log-likelihood has fallen by {@code drop}
   * from its highest maximum. The lower is 0 if the likelihood is high enough there.
   */
  public static double[] ofLikelihood(Model model, Likelihood likelihood, double drop) {
    double best = GlobalMaximum.of(model, likelihood);
    double least = likelihood.kernel(model, Math.max(best, ExactRoot.lowestTau2(model))) - drop;
    DoubleUnaryOperator margin = tau2 -> likelihood.kernel(model, tau2) - least;
    // Each search holds the likelihood at its maximum on the other side, so that it is monotone.
    return new double[] {
      best == 0 ? 0 : ExactRoot.of(model, tau2 -> -margin.applyAsDouble(Math.min(tau2, best))),
      ExactRoot.of(model, tau2 -> margin.applyAsDouble(Math.max(tau2, best)))
    };
  }
}
