package org.khpool.bayes;

/** A joint posterior density of mu, tau and perhaps phi, with the study effects integrated out. */
interface Model {
  Observations data();

  PriorScales scales();

  Prior muPrior();

  /** Returns whether phi is a parameter. If not, it is held at 1. */
  boolean hasPhi();

  /** Returns a range of tau that holds every mode of the density of (log tau, log phi). */
  Range tauModes();

  /** Returns a range of phi that holds every such mode. */
  Range phiModes();

  /** Returns how many slices a fit may compute before it settles for the error it has. */
  int sliceBudget();

  /** Returns the likelihood times the prior of mu, up to a factor free of all three parameters. */
  Conditional given(double tau, double phi);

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
