package org.khpool.internal.quadrature;

import java.util.List;
import org.apache.commons.numbers.gamma.Erfc;

/** The distribution made of ascending pieces, with no mass between or beyond them. */
final class PiecewiseDensity implements Distribution {
  /** A normal tail beyond this many standard deviations is under 1e-11. */
  private static final double NORMAL_REACH = 7;

  private final LogPolynomial[] pieces;
  private final double[] nodeMasses;
  private final double[] massesBelow;
  private final double total;
  private final double mean;
  private final double sd;

  PiecewiseDensity(List<LogPolynomial> ascending) {
    pieces = ascending.toArray(new LogPolynomial[0]);
    nodeMasses = new double[pieces.length * GaussRule.SIZE];
    massesBelow = new double[pieces.length + 1];
    double mass = 0;
    double centre = 0;
    double squares = 0;
    for (int k = 0; k < pieces.length; k++) {
      LogPolynomial piece = pieces[k];
      for (int q = 0; q < GaussRule.SIZE; q++) {
        double x = GaussRule.node(q, piece.low(), piece.high());
        double share = GaussRule.weight(q, piece.low(), piece.high()) * piece.density(x);
        nodeMasses[k * GaussRule.SIZE + q] = share;
        if (share > 0) {
          double fraction = share / (mass + share);
          squares += mass * fraction * (x - centre) * (x - centre);
          centre += fraction * (x - centre);
          mass += share;
        }
      }
      massesBelow[k + 1] = mass;
    }
    total = mass;
    mean = centre;
    sd = Math.sqrt(squares / mass);
  }

  /** Returns the integral of the pieces before they were scaled to a probability of 1. */
  double total() {
    return total;
  }

  @Override
  public double mean() {
    return mean;
  }

  @Override
  public double sd() {
    return sd;
  }

  /** Returns the share of the probability in one piece, plus its share of the variance. */
  double shareOfMassAndVariance(int k) {
    double share = 0;
    for (int q = 0; q < GaussRule.SIZE; q++) {
      double z = (GaussRule.node(q, pieces[k].low(), pieces[k].high()) - mean) / sd;
      share += nodeMasses[k * GaussRule.SIZE + q] * (1 + z * z);
    }
    return share / total;
  }

  double density(double x) {
    int k = firstEndingAbove(x);
    return k < pieces.length && x >= pieces[k].low() ? pieces[k].density(x) / total : 0;
  }

  @Override
  public double cdf(double x) {
    int k = firstEndingAbove(x);
    double part = k < pieces.length && x > pieces[k].low() ? pieces[k].massBelow(x) : 0;
    return (massesBelow[k] + part) / total;
  }

  /** Returns the probability that this variable plus N(0, noise^2) is below x. */
  double cdfWithNoise(double x, double noise) {
    double from = x - NORMAL_REACH * noise;
    double to = x + NORMAL_REACH * noise;
    int k = firstEndingAbove(from);
    double mass = massesBelow[k];
    for (; k < pieces.length && pieces[k].low() < to; k++) {
      LogPolynomial piece = pieces[k];
      if (piece.high() - piece.low() <= GaussRule.REACH * noise) {
        for (int q = 0; q < GaussRule.SIZE; q++) {
          double z = (x - GaussRule.node(q, piece.low(), piece.high())) / noise;
          mass += nodeMasses[k * GaussRule.SIZE + q] * normalCdf(z);
        }
      } else {
        // The normal step is sharper than the piece's own nodes can follow.
        double low = Math.max(from, piece.low());
        mass += piece.massBelow(low) + underStep(piece, low, Math.min(to, piece.high()), x, noise);
      }
    }
    return mass / total;
  }

  private static double underStep(
      LogPolynomial piece, double low, double high, double x, double noise) {
    int parts = (int) Math.ceil((high - low) / (GaussRule.REACH * noise));
    double mass = 0;
    for (int part = 0; part < parts; part++) {
      double a = low + (high - low) * part / parts;
      double b = low + (high - low) * (part + 1) / parts;
      for (int q = 0; q < GaussRule.SIZE; q++) {
        double at = GaussRule.node(q, a, b);
        mass += GaussRule.weight(q, a, b) * piece.density(at) * normalCdf((x - at) / noise);
      }
    }
    return mass;
  }

  private static double normalCdf(double z) {
    return Erfc.value(-z / Math.sqrt(2)) / 2;
  }

  private int firstEndingAbove(double x) {
    int k = 0;
    while (k < pieces.length && pieces[k].high() <= x) {
      k++;
    }
    return k;
  }
}
