package org.khpool.bayes;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.khpool.inference.Interval;
import org.khpool.internal.bayes.HierarchicalModel;
import org.khpool.internal.quadrature.Integrator;
import org.khpool.internal.quadrature.ParameterDistribution;

/** The result of a {@link BayesianAnalysis}. Immutable. */
public final class Posterior {
  private static final double LIKELY = 0.95;
  private static final double LARGE_PHI = 1.5;

  private final Marginal mu;
  private final Marginal tau;
  private final @Nullable Marginal phi;
  private final Interval prediction;
  private final double error;
  private final boolean conflict;

  Posterior(HierarchicalModel model, Integrator.Result result, double level) {
    List<ParameterDistribution> parameters = result.parameters();
    mu = new Marginal(parameters.get(0), model.muPrior(), level);
    tau = new Marginal(parameters.get(1), model.tauPrior(), level);
    phi =
        model.hasPhi()
            ? new Marginal(parameters.get(2), model.phiPrior().orElseThrow(), level)
            : null;
    prediction = result.prediction();
    error = result.error();
    conflict = model.conflictsWithPriors(parameters.get(1));
  }

  /** Returns the posterior of the mean effect. */
  public Marginal mu() {
    return mu;
  }

  /** Returns the posterior of the between-study standard deviation. */
  public Marginal tau() {
    return tau;
  }

  /** Returns the posterior of the factor on the standard errors, if the model has one. */
  public Optional<Marginal> phi() {
    return Optional.ofNullable(phi);
  }

  /** Returns P(mu &gt; 0). Its accuracy is absolute: read a value under 1e-6 as just that. */
  public double probabilityMuPositive() {
    return mu.probabilityAbove(0);
  }

  /** Returns P(phi &gt; 1), if the model has phi. */
  public OptionalDouble probabilityPhiAboveOne() {
    return phi == null ? OptionalDouble.empty() : OptionalDouble.of(phi.probabilityAbove(1));
  }

  /**
   * Returns whether the standard errors look too small: P(phi &gt; 1) is at least 0.95 and the
   * median of phi at least 1.5.
   */
  public boolean isPhiWellAboveOne() {
    return phi != null && phi.probabilityAbove(1) >= LIKELY && phi.median() >= LARGE_PHI;
  }

  /** Returns the interval for a new study's true effect, mu + N(0, tau<sup>2</sup>). */
  public Interval predictionInterval() {
    return prediction;
  }

  /**
   * Returns a cautious estimate of the largest integration error, in posterior sds of the quantity
   * concerned. It covers the means, sds, medians, 2.5% and 97.5% quantiles, credible and predictive
   * bounds, and the two probabilities, for which 0.4 counts as one sd.
   */
  public double integrationError() {
    return error;
  }

  /** Returns whether the integration error is estimated at over 0.1% of a posterior sd. */
  public boolean hasLargeIntegrationError() {
    return error > Integrator.SMALL_ERROR;
  }

  /**
   * Returns whether the data's scale plainly conflicts with the priors. With prior scales a for mu
   * and b for tau, that is when the median of |y| exceeds 3 sqrt(a<sup>2</sup> + b<sup>2</sup>), or
   * the median distance of y from its median exceeds 25.45 b, the 97.5% point of tau's prior.
   *
   * <p>In {@link BayesianModel#NORMAL} it is when that distance exceeds 25.45 b, or every standard
   * error exceeds 10 b, or the posterior median of tau exceeds 2.24 b, the 97.5% point of its
   * prior.
   */
  public boolean conflictsWithPriors() {
    return conflict;
  }
}
