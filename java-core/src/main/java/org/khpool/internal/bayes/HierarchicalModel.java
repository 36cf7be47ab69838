package org.khpool.internal.bayes;

import org.khpool.internal.quadrature.JointDensity;
import org.khpool.internal.quadrature.Range;

/** The posterior of mu, tau and perhaps phi, with the study effects integrated out. */
public abstract class HierarchicalModel implements JointDensity {
  private final Observations data;
  private final PriorScales scales;
  private final Prior muPrior;

  HierarchicalModel(Observations data, PriorScales scales, Prior muPrior) {
    this.data = data;
    this.scales = scales;
    this.muPrior = muPrior;
  }

  final Observations data() {
    return data;
  }

  public final PriorScales scales() {
    return scales;
  }

  public final Prior muPrior() {
    return muPrior;
  }

  @Override
  public final Range muModes() {
    return data.hull();
  }

  @Override
  public final int tauTerms() {
    return data.studies().size();
  }

  @Override
  public final int phiTerms() {
    return data.size();
  }

  @Override
  public final double logTauPrior(double tau) {
    return scales.tauPrior().logDensity(tau);
  }

  @Override
  public final double logPhiPrior(double phi) {
    return scales.phiPrior().logDensity(phi);
  }
}
