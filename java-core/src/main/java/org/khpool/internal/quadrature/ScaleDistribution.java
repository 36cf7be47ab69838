package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/** The marginal posterior of tau or phi, from the masses of the lattice's rows or columns. */
final class ScaleDistribution implements ParameterDistribution {
  private final ScaleAxis axis;
  private final PiecewiseDensity positions;
  private final double mean;
  private final double sd;

  /** Takes positive masses that sum to 1, by index on the axis; neighbours are a stride apart. */
  ScaleDistribution(ScaleAxis axis, SortedMap<Integer, Double> masses, int stride) {
    this.axis = axis;
    double[] knots = new double[masses.size()];
    double[] logMasses = new double[knots.length];
    double first = 0;
    int k = 0;
    for (Map.Entry<Integer, Double> row : masses.entrySet()) {
      knots[k] = row.getKey() * axis.step();
      logMasses[k++] = Math.log(row.getValue());
      first += row.getValue() * Math.exp(axis.logScale(row.getKey()));
    }
    List<LogPolynomial> pieces = new ArrayList<>();
    double variance = 0;
    k = 0;
    for (Map.Entry<Integer, Double> row : masses.entrySet()) {
      double deviation = Math.exp(axis.logScale(row.getKey())) - first;
      variance += row.getValue() * deviation * deviation;
      if (masses.containsKey(row.getKey() + stride)) {
        pieces.add(new LogPolynomial(knots, logMasses, k, 0));
      }
      k++;
    }
    positions = new PiecewiseDensity(pieces);
    mean = first;
    sd = Math.sqrt(variance);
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
