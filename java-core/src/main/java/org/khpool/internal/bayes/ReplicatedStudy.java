package org.khpool.internal.bayes;

import org.jspecify.annotations.Nullable;
import org.khpool.internal.quadrature.GaussRule;
import org.khpool.internal.quadrature.Range;

/**
 * The likelihood of a study with several observations, at fixed tau and phi: the integral over its
 * true effect theta of N(theta; mu, tau^2) g(theta), where g is the product of the observations' t
 * densities. Not safe for use by several threads.
 *
 * <p>The integrand can have a narrow peak at mu and at every observation. So the line is bisected
 * until each cell is either narrow enough for a Gauss rule or, by an upper bound, negligible. The
 * cells keep their values of g for the next mu. The relative error is under 1e-6.
 */
final class ReplicatedStudy {
  /** Cells this far below the largest term, on the log scale, are left out. */
  private static final double CUTOFF = 17;

  private static final double NORMAL_REACH = 8;

  /** When tau times the steepest slope of log g is this small, the integral is g(mu). */
  private static final double POINT_MASS = 1e-3;

  /** Doubles cannot draw a narrower peak, and a node that hit one would overstate its mass. */
  private static final double NARROWEST_RELATIVE_SCALE = 1e-14;

  private final double[] effects;
  private final double[] inverseCores;
  private final int degrees;
  private final double tau;
  private final double logPeak;
  private @Nullable Cell root;

  // The integral so far is sum * exp(top).
  private double top;
  private double sum;

  ReplicatedStudy(double[] effects, double[] squaredScales, int degrees, double tau) {
    this.effects = effects;
    this.degrees = degrees;
    this.tau = tau;
    inverseCores = new double[effects.length];
    double logProduct = 0;
    for (int i = 0; i < effects.length; i++) {
      double floor = NARROWEST_RELATIVE_SCALE * effects[i];
      inverseCores[i] = 1 / (degrees * Math.max(squaredScales[i], floor * floor));
      logProduct += Math.log(inverseCores[i]);
    }
    logPeak = logProduct / 2;
  }

  /** Returns the log likelihood, up to a constant that depends on the counts only. */
  double logLikelihood(double mu) {
    double slope = 0;
    double reach = 0;
    for (int i = 0; i < effects.length; i++) {
      double d = effects[i] - mu;
      slope += (degrees + 1) / Math.sqrt(1 / inverseCores[i] + d * d);
      reach = Math.max(reach, Math.abs(d));
    }
    if (tau * slope < POINT_MASS) {
      return logPeak + logBound(mu, mu);
    }
    reach += NORMAL_REACH * tau;
    if (root == null || mu - reach < root.low || mu + reach > root.high) {
      root = new Cell(mu - 4 * reach, mu + 4 * reach);
    }
    top = Double.NEGATIVE_INFINITY;
    sum = 0;
    add(root, mu);
    return logPeak + top + Math.log(sum / (tau * Math.sqrt(2 * Math.PI)));
  }

  private void add(Cell cell, double mu) {
    if (cell.isResolved) {
      addNodes(cell, mu);
      return;
    }
    Cell[] halves = cell.halves();
    double lower = halves[0].logMassBound(mu);
    double upper = halves[1].logMassBound(mu);
    // The likelier half goes first, so that more of the other can be left out.
    int likelier = lower >= upper ? 0 : 1;
    if (Math.max(lower, upper) > top - CUTOFF) {
      add(halves[likelier], mu);
    }
    if (Math.min(lower, upper) > top - CUTOFF) {
      add(halves[1 - likelier], mu);
    }
  }

  private void addNodes(Cell cell, double mu) {
    double[] logTerms = cell.logTerms();
    for (int q = 0; q < GaussRule.SIZE; q++) {
      double z = GaussRule.node(q, cell.low - mu, cell.high - mu) / tau;
      double logTerm = logTerms[q] - z * z / 2;
      if (logTerm > top) {
        sum = sum * Math.exp(top - logTerm) + 1;
        top = logTerm;
      } else if (logTerm > top - CUTOFF - 2) {
        sum += Math.exp(logTerm - top);
      }
    }
  }

  /** Bounds log g - logPeak on [low, high]; at a single point the bound is the value. */
  private double logBound(double low, double high) {
    double logProduct = 0;
    double product = 1;
    for (int i = 0; i < effects.length; i++) {
      double distance = Range.distance(effects[i], low, high);
      product *= 1 + distance * distance * inverseCores[i];
      if (product > 1e50) {
        logProduct += Math.log(product);
        product = 1;
      }
    }
    return -(degrees + 1) / 2.0 * (logProduct + Math.log(product));
  }

  private final class Cell {
    private final double low;
    private final double high;
    private final double logArea;
    private final boolean isResolved;
    private Cell @Nullable [] halves;
    private double @Nullable [] logTerms;

    Cell(double low, double high) {
      this.low = low;
      this.high = high;
      double width = high - low;
      logArea = logBound(low, high) + Math.log(width);
      double curvature = 1 / (tau * tau);
      for (int i = 0; i < effects.length; i++) {
        double distance = Range.distance(effects[i], low, high);
        // The true bound has nu + 1; more keeps the cell clear of the t density's complex poles.
        curvature += (degrees + 8) / (1 / inverseCores[i] + distance * distance);
      }
      isResolved =
          width * width * curvature <= GaussRule.REACH * GaussRule.REACH
              || width <= 4 * Math.ulp(low);
    }

    double logMassBound(double mu) {
      double z = Range.distance(mu, low, high) / tau;
      return logArea - z * z / 2;
    }

    Cell[] halves() {
      if (halves == null) {
        double middle = (low + high) / 2;
        halves = new Cell[] {new Cell(low, middle), new Cell(middle, high)};
      }
      return halves;
    }

    double[] logTerms() {
      if (logTerms == null) {
        logTerms = new double[GaussRule.SIZE];
        for (int q = 0; q < GaussRule.SIZE; q++) {
          double theta = GaussRule.node(q, low, high);
          logTerms[q] = logBound(theta, theta) + Math.log(GaussRule.weight(q, low, high));
        }
      }
      return logTerms;
    }
  }
}
