package org.khpool.internal.quadrature;

import org.jspecify.annotations.Nullable;

/**
 * A point of the {@link Lattice}. Its slice is either computed or interpolated from other nodes.
 */
final class Node {
  final double logTau;
  final double logPhi;
  final double tauSquare;

  /** The log posterior density of (log tau, log phi), up to a constant. */
  final double logDensity;

  // The moments of mu here.
  final double mean;
  final double variance;

  /** See {@link Relevance#shortfall}. */
  final double shortfall;

  // Estimates of the relative errors from integrating along mu, and from interpolating.
  final double sliceError;
  final double interpolationError;

  /** The distribution of mu, or null where it is the weighted sum of those of the sources. */
  final @Nullable LocationDistribution mu;

  final Node[] sources;
  final double[] weights;

  // Set by the lattice: the node's place in it, and its weight in the trapezoidal rule.
  int number;
  int row;
  int column;
  double logMass;

  Node(Slice slice, double shortfall) {
    logTau = slice.logTau();
    logPhi = slice.logPhi();
    tauSquare = Math.exp(2 * logTau);
    logDensity = slice.logDensity();
    mean = slice.mu().mean();
    variance = slice.mu().sd() * slice.mu().sd();
    this.shortfall = shortfall;
    sliceError = slice.error();
    interpolationError = 0;
    mu = slice.mu();
    sources = new Node[0];
    weights = new double[0];
  }

  /** Interpolates halfway between two of the sources, which are evenly spaced along one axis. */
  Node(double logTau, double logPhi, Node[] sources, Stencil stencil) {
    this.logTau = logTau;
    this.logPhi = logPhi;
    this.sources = sources;
    weights = stencil.weights();
    mu = null;
    Node below = sources[stencil.below() - 1];
    Node above = sources[stencil.below()];
    double centre = (below.mean + above.mean) / 2;
    double[] logDensities = new double[sources.length];
    double[] offsets = new double[sources.length];
    double[] squares = new double[sources.length];
    double[] tauSquares = new double[sources.length];
    for (int n = 0; n < sources.length; n++) {
      Node source = sources[n];
      // The density of the scales themselves is flat towards 0, where the axes bend.
      logDensities[n] = source.logDensity - source.logTau - source.logPhi;
      offsets[n] = source.mean - centre;
      squares[n] = source.variance + offsets[n] * offsets[n];
      tauSquares[n] = source.tauSquare;
    }
    tauSquare = Math.exp(2 * logTau);
    logDensity = stencil.value(logDensities) + logTau + logPhi;
    double offset = stencil.value(offsets);
    mean = centre + offset;
    variance = stencil.value(squares) - offset * offset;
    shortfall =
        (below.shortfall + below.logDensity + above.shortfall + above.logDensity) / 2 - logDensity;
    sliceError = (below.sliceError + above.sliceError) / 2;
    // Means and sds stand in for the distributions of mu and of a new study's effect.
    double spread = Math.abs(below.variance + above.variance) / 2;
    interpolationError =
        Math.expm1(stencil.error(logDensities))
            + stencil.error(offsets) / Math.sqrt(spread)
            + stencil.error(squares) / (2 * spread)
            + stencil.error(tauSquares) / (2 * (spread + tauSquare));
  }
}
