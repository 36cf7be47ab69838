package org.khpool.internal.quadrature;

/** A density of mu, tau and perhaps phi, up to a constant factor. */
public interface JointDensity {
  /** Returns whether phi is a parameter. If not, it is held at 1. */
  boolean hasPhi();

  /** Returns a range outside which the density only falls along mu. */
  Range muModes();

  /** Returns a range of tau that holds every mode of the density of (log tau, log phi). */
  Range tauModes();

  /** Returns a range of phi that holds every such mode. */
  Range phiModes();

  /** Returns how many factors of the likelihood have tau as a scale. */
  int tauTerms();

  /** Returns how many have phi as a scale. */
  int phiTerms();

  /** Returns how many slices a fit may compute before it settles for the error it has. */
  int sliceBudget();

  /** Returns the logarithm of the factor that depends on tau alone. */
  double logTauPrior(double tau);

  /** Returns the same for phi. */
  double logPhiPrior(double phi);

  /** Returns the other factors, as a function of mu. */
  LogDensity given(double tau, double phi);
}
