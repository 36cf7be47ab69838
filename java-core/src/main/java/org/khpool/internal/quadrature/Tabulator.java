package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;

/**
 * Turns a log density of one variable into a {@link PiecewiseDensity}.
 *
 * <p>On a gap of width w between knots, a log density with curvature at most c rises no more than c
 * w^2 / 8 above its chord. Gaps are bisected until that bound shows them negligible, or they are
 * too narrow to hide a peak and their interpolation has settled. So no starting value is needed,
 * and a second mode is found like the first.
 */
public final class Tabulator {
  /** The widest gap, in units of the narrowest peak that it could hold. */
  private static final double WIDEST_GAP = 2.5;

  private static final int MOST_KNOTS = 1000;
  private static final double NARROWEST_GAP_ULPS = 16;

  private final LogDensity target;
  private final Effort effort;
  private final List<Knot> knots = new ArrayList<>();
  private Knot peak;
  private double peakWidth;

  /** A point of the log density, with the curvature bound of the gap to its right. */
  private static final class Knot {
    private final double x;
    private final double logValue;
    private double curvature = Double.NaN;

    Knot(double x, double logValue) {
      this.x = x;
      this.logValue = logValue;
    }
  }

  private Tabulator(LogDensity target, Range hull, Effort effort) {
    this.target = target;
    this.effort = effort;
    double margin = 1 / Math.sqrt(target.curvature(hull.low(), hull.high())) + hull.width() / 16;
    peak = new Knot(hull.low() - margin, target.logDensity(hull.low() - margin));
    peakWidth = margin;
    knots.add(peak);
    insert(1, hull.high() + margin);
  }

  /** Integrates a density that only falls outside {@code hull}. */
  public static Conditional tabulate(LogDensity target, Range hull, Effort effort) {
    return new Tabulator(target, hull, effort).refine();
  }

  private Conditional refine() {
    while (true) {
      uncoverPeaks();
      double[] xs = new double[knots.size()];
      double[] logValues = new double[xs.length];
      for (int k = 0; k < xs.length; k++) {
        xs[k] = knots.get(k).x;
        logValues[k] = knots.get(k).logValue;
      }
      List<LogPolynomial> pieces = new ArrayList<>();
      List<Integer> gaps = new ArrayList<>();
      for (int k = 0; k < xs.length - 1; k++) {
        if (logShare(k) > -effort.cutoff) {
          pieces.add(new LogPolynomial(xs, logValues, k, peak.logValue));
          gaps.add(k);
        }
      }
      PiecewiseDensity mu = new PiecewiseDensity(pieces);
      double error = 0;
      for (int n = gaps.size() - 1; n >= 0; n--) {
        double share = mu.shareOfMassAndVariance(n);
        double gapError = share * (isTooWide(gaps.get(n)) ? 1 : pieces.get(n).error());
        error += gapError;
        if (gapError > effort.tolerance && canSplit(gaps.get(n))) {
          split(gaps.get(n));
        }
      }
      if (knots.size() == xs.length) {
        double logMass = target.logConstant() + peak.logValue + Math.log(mu.total());
        return new Conditional(logMass, mu, Math.min(1, error));
      }
    }
  }

  /** Adds knots until neither a gap nor a tail can hide mass. */
  private void uncoverPeaks() {
    int before;
    do {
      before = knots.size();
      for (int k = before - 2; k >= 0; k--) {
        boolean isNeeded = before < LogPolynomial.STENCIL / 2 || isTooWide(k);
        if (isNeeded && canSplit(k) && logShare(k) > -effort.cutoff) {
          split(k);
        }
      }
      if (knots.size() == before && before < MOST_KNOTS) {
        extendTail(knots.get(before - 1), before, 1);
        extendTail(knots.get(0), 0, -1);
      }
    } while (knots.size() > before);
  }

  private void extendTail(Knot end, int position, int direction) {
    double distance = Math.abs(end.x - peak.x) + peakWidth;
    if (logShare(end.logValue, distance, distance) > -effort.cutoff) {
      insert(position, end.x + direction * distance);
    }
  }

  /** Bounds the logarithm of the gap's share of the slice's mass and variance. */
  private double logShare(int gap) {
    Knot left = knots.get(gap);
    Knot right = knots.get(gap + 1);
    double width = right.x - left.x;
    // The log density stays below the parabola of that curvature through both knots. The overshoot
    // is how far that parabola rises above the higher knot.
    double bend = curvature(gap) * width * width / 2;
    double rise = Math.abs(right.logValue - left.logValue);
    double overshoot = rise < bend ? (bend - rise) * (1 - rise / bend) / 4 : 0;
    Knot higher = left.logValue > right.logValue ? left : right;
    double distance = Math.abs(higher.x - peak.x) + (overshoot > 1 ? width : 0);
    // On a steep slope the mass lies close to the higher knot.
    double extent = width / Math.max(1, rise - bend);
    return logShare(higher.logValue + overshoot, extent, distance);
  }

  /** Compares a box at this distance with the peak, taken as a normal curve. */
  private double logShare(double logHeight, double width, double distance) {
    double z = distance / peakWidth;
    double peakArea = peakWidth * Math.sqrt(2 * Math.PI);
    return logHeight - peak.logValue + Math.log(width / peakArea * (1 + z * z));
  }

  private boolean isTooWide(int gap) {
    double width = knots.get(gap + 1).x - knots.get(gap).x;
    return width * width * curvature(gap) > WIDEST_GAP * WIDEST_GAP;
  }

  private double curvature(int gap) {
    Knot left = knots.get(gap);
    if (Double.isNaN(left.curvature)) {
      left.curvature = target.curvature(left.x, knots.get(gap + 1).x);
    }
    return left.curvature;
  }

  private boolean canSplit(int gap) {
    double left = knots.get(gap).x;
    return knots.size() < MOST_KNOTS
        && knots.get(gap + 1).x - left > NARROWEST_GAP_ULPS * Math.ulp(left);
  }

  private void split(int gap) {
    knots.get(gap).curvature = Double.NaN;
    insert(gap + 1, (knots.get(gap).x + knots.get(gap + 1).x) / 2);
  }

  private void insert(int position, double x) {
    Knot knot = new Knot(x, target.logDensity(x));
    if (Double.isNaN(knot.logValue)) {
      throw Integrator.failure();
    }
    knots.add(position, knot);
    if (knot.logValue > peak.logValue) {
      peak = knot;
      peakWidth = 1 / Math.sqrt(target.curvature(x, x));
    }
  }
}
