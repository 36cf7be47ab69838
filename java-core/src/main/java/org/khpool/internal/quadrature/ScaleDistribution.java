package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The marginal posterior of tau or phi, from the masses of the lattice's rows or columns. */
final class ScaleDistribution implements ParameterDistribution {
  private final ScaleAxis axis;
  private final PiecewiseDensity positions;
  private final double mean;
  private final double sd;

  /** Takes each node's index on the axis, and its mass. The masses sum to 1. */
  ScaleDistribution(ScaleAxis axis, int[] nodeIndices, double[] nodeMasses) {
    this.axis = axis;
    int[] indices = distinctWithMass(nodeIndices, nodeMasses);
    double[] masses = new double[indices.length];
    for (int n = 0; n < nodeIndices.length; n++) {
      if (nodeMasses[n] > 0) {
        masses[Arrays.binarySearch(indices, nodeIndices[n])] += nodeMasses[n];
      }
    }
    double[] knots = new double[indices.length];
    double[] scales = new double[indices.length];
    double[] logMasses = new double[indices.length];
    double first = 0;
    for (int k = 0; k < indices.length; k++) {
      knots[k] = indices[k] * axis.step();
      scales[k] = Math.exp(axis.logScale(indices[k]));
      logMasses[k] = Math.log(masses[k]);
      first += masses[k] * scales[k];
    }
    List<LogPolynomial> pieces = new ArrayList<>();
    double variance = 0;
    for (int k = 0; k < indices.length; k++) {
      variance += masses[k] * (scales[k] - first) * (scales[k] - first);
      if (k + 1 < indices.length && indices[k + 1] == indices[k] + 1) {
        pieces.add(new LogPolynomial(knots, logMasses, k, 0));
      }
    }
    positions = new PiecewiseDensity(pieces);
    mean = first;
    sd = Math.sqrt(variance);
  }

  private static int[] distinctWithMass(int[] indices, double[] masses) {
    int[] sorted = new int[indices.length];
    int size = 0;
    for (int n = 0; n < indices.length; n++) {
      int found = Arrays.binarySearch(sorted, 0, size, indices[n]);
      if (found < 0 && masses[n] > 0) {
        int at = -found - 1;
        System.arraycopy(sorted, at, sorted, at + 1, size++ - at);
        sorted[at] = indices[n];
      }
    }
    return Arrays.copyOf(sorted, size);
  }

  @Override
  public double mean() {
    return mean;
  }

  @Override
  public double sd() {
    return sd;
  }

  @Override
  public double cdf(double scale) {
    return scale > 0 ? positions.cdf(axis.position(Math.log(scale))) : 0;
  }

  @Override
  public double quantile(double p) {
    return Math.exp(axis.logScaleAt(positions.quantile(p)));
  }

  @Override
  public double density(double scale) {
    if (scale <= 0) {
      return 0;
    }
    double x = axis.position(Math.log(scale));
    return positions.density(x) / (ScaleAxis.stretch(x) * scale);
  }
}
