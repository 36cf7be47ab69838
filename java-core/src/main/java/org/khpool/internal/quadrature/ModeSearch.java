package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds every region of (log tau, log phi) that matters, by branch and bound.
 *
 * <p>The plane is cut into cells, each with one slice, at its corner of highest tau and phi. A
 * scale that governs n terms cannot have an arbitrarily sharp mode: a distance d above one, the log
 * density has fallen by at most n (d - (1 - e^-2d) / 2). With d the cell's side, that is its
 * allowance; the priors add 2 to n for tau, and 4 for phi. A cell whose corner is negligible even
 * with its allowance holds no mode of consequence, and is dropped. The other cells are halved until
 * the allowance is small.
 */
final class ModeSearch {
  private static final double FIRST_CELLS = 3;
  private static final double LAST_ALLOWANCE = 5;

  /** How far the search goes beyond the model's ranges, which are orders of magnitude. */
  private static final double MARGIN = 1.5;

  /** The share of the mass that may lie below the knee of an axis. */
  private static final double BELOW_KNEE = 0.1;

  /**
   * Bending the axis this far below the mass takes a quarter more points, for a tenth the error.
   */
  private static final double KNEE_MARGIN = 1;

  private final JointDensity density;
  private final Workload work;
  private final double cutoff;
  private List<Slice> corners = new ArrayList<>();
  private double tauStep;
  private double phiStep;

  ModeSearch(JointDensity density, Workload work) {
    this.work = work;
    this.density = density;
    // With more data the peak is narrower, so that a low, wide region holds more of the mass.
    cutoff = 16 + Math.log(density.size());
    Range taus = logRange(density.tauModes());
    Range phis = density.hasPhi() ? logRange(density.phiModes()) : new Range(0, 0);
    tauStep = taus.width() / FIRST_CELLS;
    phiStep = phis.width() / FIRST_CELLS;
    for (int i = 0; i < FIRST_CELLS; i++) {
      for (int j = 0; j < (density.hasPhi() ? FIRST_CELLS : 1); j++) {
        addCell(taus.high() - i * tauStep, phis.high() - j * phiStep);
      }
    }
    while (Math.max(tauAllowance(), phiAllowance()) > LAST_ALLOWANCE) {
      halve(tauAllowance() >= phiAllowance());
      prune();
    }
  }

  /** Returns slices in every region that matters. */
  List<Slice> slices() {
    return corners;
  }

  /** Returns the {@link Relevance#shortfall} beyond which a slice is negligible. */
  double cutoff() {
    return cutoff;
  }

  /**
   * Returns the knee of the {@link ScaleAxis} of tau: a log tau below all of its modes and most of
   * its mass.
   */
  double tauKnee() {
    return knee(true);
  }

  /** Returns the same for log phi. */
  double phiKnee() {
    return knee(false);
  }

  private void halve(boolean alongTau) {
    if (alongTau) {
      tauStep /= 2;
    } else {
      phiStep /= 2;
    }
    if (corners.size() > density.sliceBudget()) {
      throw Integrator.failure();
    }
    for (Slice corner : List.copyOf(corners)) {
      addCell(
          corner.logTau() - (alongTau ? tauStep : 0), corner.logPhi() - (alongTau ? 0 : phiStep));
    }
  }

  private void addCell(double logTau, double logPhi) {
    Range tau = new Range(Math.exp(logTau - tauStep), Math.exp(logTau));
    Range phi = new Range(Math.exp(logPhi - phiStep), Math.exp(logPhi));
    if (!density.isScaleNegligible(tau, phi)) {
      corners.add(work.slice(logTau, logPhi, Effort.ROUGH));
    }
  }

  private void prune() {
    Relevance relevance = new Relevance(corners);
    List<Slice> kept = new ArrayList<>();
    for (Slice corner : corners) {
      if (relevance.shortfall(corner) <= cutoff + tauAllowance(corner.logTau()) + phiAllowance()) {
        kept.add(corner);
      }
    }
    corners = kept;
  }

  private double knee(boolean ofTau) {
    double top = Double.NEGATIVE_INFINITY;
    for (Slice corner : corners) {
      top = Math.max(top, corner.logDensity());
    }
    double step = ofTau ? tauStep : phiStep;
    double origin = ofTau ? corners.get(0).logTau() : corners.get(0).logPhi();
    Map<Long, Double> masses = new TreeMap<>();
    double total = 0;
    for (Slice corner : corners) {
      long row = Math.round(((ofTau ? corner.logTau() : corner.logPhi()) - origin) / step);
      double mass = Math.exp(corner.logDensity() - top);
      masses.put(row, masses.getOrDefault(row, 0.0) + mass);
      total += mass;
    }
    double below = 0;
    for (Map.Entry<Long, Double> row : masses.entrySet()) {
      below += row.getValue();
      boolean isMode =
          row.getValue() > Math.exp(-cutoff)
              && row.getValue() > masses.getOrDefault(row.getKey() + 1, 0.0);
      if (isMode || below > BELOW_KNEE * total) {
        return origin + row.getKey() * step - KNEE_MARGIN;
      }
    }
    throw Integrator.failure();
  }

  /** Returns the largest allowance of any cell. */
  private double tauAllowance() {
    double highest = Double.NEGATIVE_INFINITY;
    for (Slice corner : corners) {
      highest = Math.max(highest, corner.logTau());
    }
    return tauAllowance(highest);
  }

  private double tauAllowance(double logTau) {
    return allowance(density.tauTerms(Math.exp(logTau)) + 2, tauStep);
  }

  private double phiAllowance() {
    return allowance(density.phiTerms() + 4, phiStep);
  }

  private static double allowance(double terms, double step) {
    return terms * (step + Math.expm1(-2 * step) / 2);
  }

  private static Range logRange(Range range) {
    return new Range(Math.log(range.low()) - MARGIN, Math.log(range.high()) + MARGIN);
  }
}
