package org.khpool.internal.quadrature;

/** A density of mu, tau and perhaps phi, up to a constant factor. */
public interface JointDensity {
  /** Returns whether phi is a parameter. If not, it is held at 1. */
  boolean hasPhi();

  /** Returns a range of tau that holds every mode of the density of (log tau, log phi). */
  Range tauModes();

  /** Returns a range of phi that holds every such mode. */
  Range phiModes();

  /**
   * Returns how sharp a mode in log tau can be, at or below this tau: as sharp as the likelihood of
   * the sd of so many normal observations.
   */
  double tauTerms(double tau);

  /** Returns the same for log phi, at any phi. */
  double phiTerms();

  /**
   * Returns whether, throughout this rectangle, tau or phi is too small to have any effect. The
   * density of its logarithm then rises steadily, and has no mode.
   */
  boolean isScaleNegligible(Range tau, Range phi);

  /** Returns the number of observations. */
  int size();

  /** Returns how many slices a fit may compute before it settles for the error it has. */
  int sliceBudget();

  /** Integrates along mu. */
  Slice slice(double logTau, double logPhi, Effort effort);
}
