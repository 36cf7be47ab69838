package org.khpool.bayes;

/** A joint posterior density of mu, tau and perhaps phi, with the study effects integrated out. */
abstract class Model {
  private final Observations data;
  private final PriorScales scales;
  private final Prior muPrior;

  Model(Observations data, PriorScales scales, Prior muPrior) {
    this.data = data;
    this.scales = scales;
    this.muPrior = muPrior;
  }

  final Observations data() {
    return data;
  }

  final PriorScales scales() {
    return scales;
  }

  final Prior muPrior() {
    return muPrior;
  }

  /** Returns whether phi is a parameter. If not, it is held at 1. */
  abstract boolean hasPhi();

  /** Returns a range of tau that holds every mode of the density of (log tau, log phi). */
  abstract Range tauModes();

  /** Returns a range of phi that holds every such mode. */
  abstract Range phiModes();

  /** Returns how many slices a fit may compute before it settles for the error it has. */
  abstract int sliceBudget();

  /** Returns the likelihood times the prior of mu, up to a factor free of all three parameters. */
  abstract Conditional given(double tau, double phi);

  /** A function of mu at fixed tau and phi. */
  interface Conditional {
    /** Returns a term free of mu, kept apart so that its size cannot swamp the digits of others. */
    double logConstant();

    /** Returns the rest of the logarithm. */
    double logDensity(double mu);

    /**
     * Returns how sharply {@link #logDensity} may bend downwards on [low, high]. One over the root
     * of this is the width of the narrowest peak to be expected there.
     */
    double curvature(double low, double high);
  }
}
