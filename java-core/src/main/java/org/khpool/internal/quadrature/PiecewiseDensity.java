package org.khpool.internal.quadrature;

import java.util.List;
import org.khpool.internal.numerics.NormalTable;

/** The distribution made of ascending pieces, with no mass between or beyond them. */
final class PiecewiseDensity implements LocationDistribution {
  private final LogPolynomial[] pieces;

  // The Gauss nodes of one piece after another, and the mass that each stands for.
  private final double[] nodes;
  private final double[] nodeMasses;

  private final double[] massesBelow;
  private final double total;
  private final double mean;
  private final double sd;

  PiecewiseDensity(List<LogPolynomial> ascending) {
    pieces = ascending.toArray(new LogPolynomial[0]);
    nodes = new double[pieces.length * GaussRule.SIZE];
    nodeMasses = new double[nodes.length];
    massesBelow = new double[pieces.length + 1];
    int heaviest = 0;
    for (int k = 0; k < pieces.length; k++) {
      massesBelow[k + 1] = massesBelow[k] + weighNodes(k);
      heaviest = massOf(k) > massOf(heaviest) ? k : heaviest;
    }
    total = massesBelow[pieces.length];
    // Summing about a point within the mass keeps the digits of a peak that is far from 0.
    double origin = pieces.length > 0 ? pieces[heaviest].low() : 0;
    double sum = 0;
    for (int n = 0; n < nodes.length; n++) {
      sum += nodeMasses[n] * (nodes[n] - origin);
    }
    mean = origin + sum / total;
    sd = Math.sqrt(squaresAboutMean(0, nodes.length) / total);
  }

  private double weighNodes(int k) {
    double low = pieces[k].low();
    double high = pieces[k].high();
    double mass = 0;
    for (int q = 0; q < GaussRule.SIZE; q++) {
      int n = k * GaussRule.SIZE + q;
      nodes[n] = GaussRule.node(q, low, high);
      nodeMasses[n] = GaussRule.weight(q, low, high) * pieces[k].density(nodes[n]);
      mass += nodeMasses[n];
    }
    return mass;
  }

  private double massOf(int k) {
    return massesBelow[k + 1] - massesBelow[k];
  }

  private double squaresAboutMean(int from, int to) {
    double sum = 0;
    for (int n = from; n < to; n++) {
      sum += nodeMasses[n] * (nodes[n] - mean) * (nodes[n] - mean);
    }
    return sum;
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
    double squares = squaresAboutMean(k * GaussRule.SIZE, (k + 1) * GaussRule.SIZE);
    return (massOf(k) + squares / (sd * sd)) / total;
  }

  @Override
  public double density(double x) {
    int k = firstEndingAbove(x);
    return k < pieces.length && x >= pieces[k].low() ? pieces[k].density(x) / total : 0;
  }

  @Override
  public double cdf(double x) {
    int k = firstEndingAbove(x);
    double part = k < pieces.length && x > pieces[k].low() ? pieces[k].massBelow(x) : 0;
    return (massesBelow[k] + part) / total;
  }

  @Override
  public double cdfWithNoise(double x, double noise) {
    double from = x - NormalTable.REACH * noise;
    double to = x + NormalTable.REACH * noise;
    int k = firstEndingAbove(from);
    double mass = massesBelow[k];
    for (; k < pieces.length && pieces[k].low() < to; k++) {
      LogPolynomial piece = pieces[k];
      if (piece.high() - piece.low() <= GaussRule.REACH * noise) {
        mass += nodesUnderStep(k, x, 1 / noise);
      } else {
        // The normal step is sharper than the piece's own nodes can follow.
        double low = Math.max(from, piece.low());
        mass += low > piece.low() ? piece.massBelow(low) : 0;
        mass += underStep(piece, low, Math.min(to, piece.high()), x, noise);
      }
    }
    return mass / total;
  }

  private double nodesUnderStep(int k, double x, double steepness) {
    double mass = 0;
    for (int n = k * GaussRule.SIZE; n < (k + 1) * GaussRule.SIZE; n++) {
      mass += nodeMasses[n] * NormalTable.cdf((x - nodes[n]) * steepness);
    }
    return mass;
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
        mass += GaussRule.weight(q, a, b) * piece.density(at) * NormalTable.cdf((x - at) / noise);
      }
    }
    return mass;
  }

  private int firstEndingAbove(double x) {
    int k = 0;
    while (k < pieces.length && pieces[k].high() <= x) {
      k++;
    }
    return k;
  }
}
