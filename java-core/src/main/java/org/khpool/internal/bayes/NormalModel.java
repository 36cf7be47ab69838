package org.khpool.internal.bayes;

import org.khpool.internal.quadrature.Conditional;
import org.khpool.internal.quadrature.Effort;
import org.khpool.internal.quadrature.Normal;
import org.khpool.internal.quadrature.ParameterDistribution;
import org.khpool.internal.quadrature.Range;

/**
 * The model "normal": normal observations, a flat prior on mu and a half-normal prior on tau. Given
 * tau, mu is exactly normal, so only tau is integrated numerically.
 */
public final class NormalModel extends HierarchicalModel {
  /** The 97.5% point of the standard half-normal distribution. */
  private static final double FAR_TAU = 2.2414;

  /** A tau this many times smaller than a standard error adds only 1% to that variance. */
  private static final double NEGLIGIBLE_TAU = 10;

  private final StudyMeans likelihood;

  public NormalModel(Observations data, PriorScales scales) {
    super(data, Prior.FLAT, Prior.halfNormal(scales.tau()), null);
    likelihood = new StudyMeans(data, "normal");
  }

  /**
   * At a mode, (tau / scale)^2 is at most 1 + Q, and the weighted sum of squares Q is at most N
   * (range / tau)^2.
   */
  @Override
  public Range tauModes() {
    double scale = tauPrior().scale();
    double root = Math.sqrt(size());
    return new Range(
        Math.min(data().standardErrors().low() / root, scale),
        scale + Math.sqrt(scale * root * data().range().width()));
  }

  /** Unlike a power tail, the normal tail of the prior grows ever steeper in log tau. */
  @Override
  public double tauTerms(double tau) {
    double z = tau / tauPrior().scale();
    return super.tauTerms(tau) + 2 * z * z;
  }

  @Override
  public int sliceBudget() {
    return StudyMeans.MOST_SLICES;
  }

  /** The flat prior suits any mu. That of tau may be far too narrow for the data's units. */
  @Override
  public boolean conflictsWithPriors(ParameterDistribution tau) {
    double scale = tauPrior().scale();
    return tau.cdf(FAR_TAU * scale) < 0.5
        || data().spread() > FAR_SPREAD * scale
        || data().standardErrors().low() > NEGLIGIBLE_TAU * scale;
  }

  @Override
  Conditional given(double tau, double phi, Effort effort) {
    StudyMeans.Parabola parabola = likelihood.logLikelihood(tau);
    double sd = 1 / Math.sqrt(parabola.precision());
    return new Conditional(parabola.logPeak() + Math.log(sd), new Normal(parabola.centre(), sd), 0);
  }
}
