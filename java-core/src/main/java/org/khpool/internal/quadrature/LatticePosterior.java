package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** The marginal posteriors that a lattice gives, or a sublattice of every other row or column. */
final class LatticePosterior {
  /** A slice with less mass than this counts for moments but cannot move a probability. */
  private static final double FAINT = 1e-11;

  private record Part(double mass, Slice slice) {}

  private final List<Part> parts = new ArrayList<>();
  private final List<ParameterDistribution> parameters = new ArrayList<>();
  private final double muMean;
  private final double muVariance;
  private final double tauSquare;
  private final double sliceError;

  LatticePosterior(Lattice lattice, int tauStride, int phiStride) {
    List<Lattice.Node> nodes = new ArrayList<>();
    double top = Double.NEGATIVE_INFINITY;
    for (Lattice.Node node : lattice.nodes()) {
      if (node.i() % tauStride == 0 && node.j() % phiStride == 0) {
        nodes.add(node);
        top = Math.max(top, node.slice().logDensity());
      }
    }
    double total = 0;
    for (Lattice.Node node : nodes) {
      total += mass(lattice, node, top);
    }
    SortedMap<Integer, Double> rows = new TreeMap<>();
    SortedMap<Integer, Double> columns = new TreeMap<>();
    double mean = 0;
    for (Lattice.Node node : nodes) {
      double mass = mass(lattice, node, top) / total;
      if (mass > 0) {
        parts.add(new Part(mass, node.slice()));
        rows.put(node.i(), rows.getOrDefault(node.i(), 0.0) + mass);
        columns.put(node.j(), columns.getOrDefault(node.j(), 0.0) + mass);
        mean += mass * node.slice().mu().mean();
      }
    }
    double variance = 0;
    double square = 0;
    double error = 0;
    for (Part part : parts) {
      PiecewiseDensity mu = part.slice().mu();
      variance += part.mass() * (mu.sd() * mu.sd() + (mu.mean() - mean) * (mu.mean() - mean));
      square += part.mass() * Math.exp(2 * part.slice().logTau());
      error += part.mass() * part.slice().error();
    }
    muMean = mean;
    muVariance = variance;
    tauSquare = square;
    sliceError = error;
    parameters.add(new Mu());
    parameters.add(new ScaleDistribution(lattice.tauAxis(), rows, tauStride));
    if (lattice.phiAxis().step() > 0) {
      parameters.add(new ScaleDistribution(lattice.phiAxis(), columns, phiStride));
    }
  }

  /** Returns mu, tau and, if the model has it, phi. */
  List<ParameterDistribution> parameters() {
    return parameters;
  }

  /** Returns the distribution of a new study's true effect, mu + N(0, tau^2). */
  Distribution prediction() {
    return new Prediction();
  }

  /** Returns the slices' relative errors, averaged over the posterior. */
  double sliceError() {
    return sliceError;
  }

  private static double mass(Lattice lattice, Lattice.Node node, double shift) {
    return Math.exp(node.slice().logDensity() - shift)
        * ScaleAxis.stretch(node.i() * lattice.tauAxis().step())
        * ScaleAxis.stretch(node.j() * lattice.phiAxis().step());
  }

  private final class Mu implements ParameterDistribution {
    @Override
    public double mean() {
      return muMean;
    }

    @Override
    public double sd() {
      return Math.sqrt(muVariance);
    }

    @Override
    public double cdf(double x) {
      double sum = 0;
      for (Part part : parts) {
        sum += part.mass() > FAINT ? part.mass() * part.slice().mu().cdf(x) : 0;
      }
      return sum;
    }

    @Override
    public double density(double x) {
      double sum = 0;
      for (Part part : parts) {
        sum += part.mass() * part.slice().mu().density(x);
      }
      return sum;
    }
  }

  private final class Prediction implements Distribution {
    @Override
    public double mean() {
      return muMean;
    }

    @Override
    public double sd() {
      return Math.sqrt(muVariance + tauSquare);
    }

    @Override
    public double cdf(double x) {
      double sum = 0;
      for (Part part : parts) {
        if (part.mass() > FAINT) {
          sum += part.mass() * part.slice().mu().cdfWithNoise(x, Math.exp(part.slice().logTau()));
        }
      }
      return sum;
    }
  }
}
