package org.khpool.internal.quadrature;

/** How accurately to integrate along mu. */
public enum Effort {
  /** Enough to tell whether a slice matters. */
  ROUGH(8, 0.05),

  /** Enough for the results. */
  FULL(17, 1e-5);

  /** A share of the mass under exp(-cutoff) is dropped. */
  final double cutoff;

  /** The error allowed between two knots, as a share of the mass and variance. */
  final double tolerance;

  Effort(double cutoff, double tolerance) {
    this.cutoff = cutoff;
    this.tolerance = tolerance;
  }
}
