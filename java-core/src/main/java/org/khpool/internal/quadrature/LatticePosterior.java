package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;

/** The marginal posteriors that a lattice gives, or every other row or column of it. */
final class LatticePosterior {
  private final Node[] nodes;
  private final double[] masses;
  private final List<ScaleDistribution> scales = new ArrayList<>();
  private final double muMean;
  private final double muVariance;

  LatticePosterior(Lattice lattice, int tauStride, int phiStride) {
    nodes = lattice.nodes().toArray(new Node[0]);
    masses = masses(nodes, tauStride, phiStride);
    int[] rows = new int[nodes.length];
    int[] columns = new int[nodes.length];
    double mean = 0;
    for (int n = 0; n < nodes.length; n++) {
      rows[n] = nodes[n].row / tauStride;
      columns[n] = nodes[n].column / phiStride;
      mean += masses[n] * nodes[n].mean;
    }
    muMean = mean;
    muVariance = varianceAbout(mean);
    scales.add(new ScaleDistribution(lattice.tauAxis().scaled(tauStride), rows, masses));
    if (lattice.hasPhi()) {
      scales.add(new ScaleDistribution(lattice.phiAxis().scaled(phiStride), columns, masses));
    }
  }

  /** Returns tau and, if the model has it, phi. */
  List<ScaleDistribution> scales() {
    return scales;
  }

  Mixture.OfMu mu() {
    return new Mixture.OfMu(parts(false), muMean, muVariance);
  }

  /** Returns the distribution of a new study's true effect, mu + N(0, tau^2). */
  Mixture prediction() {
    Distribution tau = scales.get(0);
    return new Mixture(
        parts(true), muMean, muVariance + tau.mean() * tau.mean() + tau.sd() * tau.sd());
  }

  /** Returns the slices' relative errors, averaged over the posterior. */
  double sliceError() {
    double sum = 0;
    for (int n = 0; n < nodes.length; n++) {
      sum += masses[n] * nodes[n].sliceError;
    }
    return sum;
  }

  /** Returns the root mean square, over the posterior, of the relative errors of interpolation. */
  double interpolationError() {
    double sum = 0;
    for (int n = 0; n < nodes.length; n++) {
      sum += masses[n] * nodes[n].interpolationError * nodes[n].interpolationError;
    }
    return Math.sqrt(sum);
  }

  private static double[] masses(Node[] nodes, int tauStride, int phiStride) {
    double[] masses = new double[nodes.length];
    double top = Double.NEGATIVE_INFINITY;
    for (int n = 0; n < nodes.length; n++) {
      boolean isKept = nodes[n].row % tauStride == 0 && nodes[n].column % phiStride == 0;
      masses[n] = isKept ? nodes[n].logMass : Double.NEGATIVE_INFINITY;
      top = Math.max(top, masses[n]);
    }
    double total = 0;
    for (int n = 0; n < nodes.length; n++) {
      masses[n] = Math.exp(masses[n] - top);
      total += masses[n];
    }
    for (int n = 0; n < nodes.length; n++) {
      masses[n] /= total;
    }
    return masses;
  }

  private double varianceAbout(double mean) {
    double variance = 0;
    for (int n = 0; n < nodes.length; n++) {
      double offset = nodes[n].mean - mean;
      variance += masses[n] > 0 ? masses[n] * (nodes[n].variance + offset * offset) : 0;
    }
    return variance;
  }

  /** Passes each interpolated node's mass on to its sources, until only slices have any. */
  private Mixture.Part[] parts(boolean withNoise) {
    double[] shares = masses.clone();
    List<Mixture.Part> parts = new ArrayList<>();
    for (int n = nodes.length - 1; n >= 0; n--) {
      passOn(nodes[n], shares);
      LocationDistribution mu = nodes[n].mu;
      if (mu != null) {
        parts.add(new Mixture.Part(shares[n], mu, withNoise ? Math.sqrt(nodes[n].tauSquare) : 0));
      }
    }
    return parts.toArray(new Mixture.Part[0]);
  }

  private static void passOn(Node node, double[] shares) {
    for (int s = 0; s < node.sources.length; s++) {
      shares[node.sources[s].number] += node.weights[s] * shares[node.number];
    }
  }
}
