package org.khpool.internal.quadrature;

/**
 * A weighted sum of the slices' distributions of mu, each with its own normal noise or none. Some
 * weights may be slightly negative, because they include the shares of interpolated nodes.
 */
class Mixture implements Distribution {
  /** A slice with less weight than this counts for moments but cannot move a probability. */
  private static final double FAINT = 1e-11;

  record Part(double weight, LocationDistribution mu, double noise) {}

  final Part[] parts;
  private final double mean;
  private final double sd;

  Mixture(Part[] parts, double mean, double variance) {
    this.parts = parts;
    this.mean = mean;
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
  public double cdf(double x) {
    return weigh(partCdfs(x));
  }

  /** Returns the distribution function of each part, which other weights can then reuse. */
  double[] partCdfs(double x) {
    double[] values = new double[parts.length];
    for (int n = 0; n < parts.length; n++) {
      Part part = parts[n];
      if (Math.abs(part.weight) > FAINT) {
        values[n] = part.noise > 0 ? part.mu.cdfWithNoise(x, part.noise) : part.mu.cdf(x);
      }
    }
    return values;
  }

  double weigh(double[] values) {
    double sum = 0;
    for (int n = 0; n < values.length; n++) {
      sum += parts[n].weight * values[n];
    }
    return sum;
  }

  /** A mixture without noise. */
  static final class OfMu extends Mixture implements ParameterDistribution {
    OfMu(Part[] parts, double mean, double variance) {
      super(parts, mean, variance);
    }

    @Override
    public double density(double x) {
      double sum = 0;
      for (Part part : parts) {
        sum += part.weight * part.mu.density(x);
      }
      return Math.max(0, sum);
    }
  }
}
