package org.khpool.internal.bayes;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.khpool.internal.quadrature.Conditional;
import org.khpool.internal.quadrature.Effort;
import org.khpool.internal.quadrature.JointDensity;
import org.khpool.internal.quadrature.ParameterDistribution;
import org.khpool.internal.quadrature.Range;
import org.khpool.internal.quadrature.Slice;

/**
 * The posterior of mu, tau and perhaps phi, with the study effects integrated out. An instance
 * serves one fit, on one thread.
 */
public abstract class HierarchicalModel implements JointDensity {
  /** An effect this many prior scales from 0 is far. */
  private static final double FAR_EFFECT = 3;

  /** The 97.5% point of the standard half-Cauchy distribution. */
  static final double FAR_SPREAD = 25.45;

  private final Observations data;
  private final Prior muPrior;
  private final Prior tauPrior;
  private final @Nullable Prior phiPrior;

  HierarchicalModel(Observations data, Prior muPrior, Prior tauPrior, @Nullable Prior phiPrior) {
    this.data = data;
    this.muPrior = muPrior;
    this.tauPrior = tauPrior;
    this.phiPrior = phiPrior;
  }

  /** Integrates the likelihood times the prior of mu, up to a factor free of tau and phi. */
  abstract Conditional given(double tau, double phi, Effort effort);

  final Observations data() {
    return data;
  }

  public final Prior muPrior() {
    return muPrior;
  }

  public final Prior tauPrior() {
    return tauPrior;
  }

  public final Optional<Prior> phiPrior() {
    return Optional.ofNullable(phiPrior);
  }

  /**
   * Returns whether the typical effect, or the effects' spread, is far beyond the prior scales.
   * Heavy-tailed priors let the posterior hide that by inflating tau or phi, so this asks the data.
   * It uses medians, since one outlier is not a matter of units.
   *
   * @param tau the posterior of tau
   */
  public boolean conflictsWithPriors(ParameterDistribution tau) {
    return data.medianDistance(0) > FAR_EFFECT * Math.hypot(muPrior.scale(), tauPrior.scale())
        || data.spread() > FAR_SPREAD * tauPrior.scale();
  }

  @Override
  public final boolean hasPhi() {
    return phiPrior != null;
  }

  @Override
  public Range phiModes() {
    return new Range(1, 1);
  }

  @Override
  public double tauTerms(double tau) {
    return data.studies().size();
  }

  /** A search along tau alone is cheap, so only a model with phi gains by saying more. */
  @Override
  public boolean isScaleNegligible(Range tau, Range phi) {
    return false;
  }

  @Override
  public final double phiTerms() {
    return data.size();
  }

  @Override
  public final int size() {
    return data.size();
  }

  @Override
  public final Slice slice(double logTau, double logPhi, Effort effort) {
    double tau = Math.exp(logTau);
    double phi = Math.exp(logPhi);
    double logPriors = logTau + tauPrior.logDensity(tau);
    if (phiPrior != null) {
      logPriors += logPhi + phiPrior.logDensity(phi);
    }
    Conditional given = given(tau, phi, effort);
    return new Slice(logTau, logPhi, logPriors + given.logMass(), given.mu(), given.error());
  }
}
