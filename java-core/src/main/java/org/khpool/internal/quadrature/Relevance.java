package org.khpool.internal.quadrature;

import java.util.Collection;

/**
 * Tells how much a slice matters. Mass is not enough: a faint but distant mode, or a heavy tail,
 * can hold much of a variance. So a slice is also weighed by the square of each parameter.
 */
final class Relevance {
  private final double muCentre;
  private final double[] highest;

  /** Measures against the best of these slices. */
  Relevance(Collection<Slice> slices) {
    Slice best = slices.iterator().next();
    for (Slice slice : slices) {
      best = slice.logDensity() > best.logDensity() ? slice : best;
    }
    muCentre = best.mu().mean();
    highest = logMeasures(best);
    for (Slice slice : slices) {
      double[] measures = logMeasures(slice);
      for (int m = 0; m < highest.length; m++) {
        highest[m] = Math.max(highest[m], measures[m]);
      }
    }
  }

  /** Returns how far the slice falls short of the best, in logs, by its most favourable measure. */
  double shortfall(Slice slice) {
    double[] measures = logMeasures(slice);
    double least = Double.POSITIVE_INFINITY;
    for (int m = 0; m < highest.length; m++) {
      least = Math.min(least, highest[m] - measures[m]);
    }
    return least;
  }

  private double[] logMeasures(Slice slice) {
    double mass = slice.logDensity();
    double offset = slice.mu().mean() - muCentre;
    double muSquare = offset * offset + slice.mu().sd() * slice.mu().sd();
    return new double[] {
      mass, mass + Math.log(muSquare), mass + 2 * slice.logTau(), mass + 2 * slice.logPhi()
    };
  }
}
