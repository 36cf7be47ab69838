package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;
import org.khpool.inference.Interval;

/**
 * Measures how much the reported numbers change when every other row, every other column, or both
 * are left out of the lattice. That is the error of a lattice twice as coarse, so it overstates the
 * error that remains. Every change is in posterior sds of the quantity concerned.
 */
final class ErrorEstimate {
  /** The distance, in sds, over which the slope of a distribution function is taken. */
  private static final double SLOPE_SPAN = 1e-3;

  /** The probability that one sd holds at the centre of a normal distribution. */
  private static final double PROBABILITY_PER_SD = 0.4;

  /** An allowance for the relative error of the likelihood, and for the mass left out. */
  private static final double LIKELIHOOD_ERROR = 3e-6;

  // The whole lattice; then without every other row; and, if there is a phi, column and both.
  private final List<LatticePosterior> versions = new ArrayList<>();
  private final double[] changes = new double[4];
  private final double level;

  /** The most sds by which a relative error of 1 in the slices could move a summary. */
  private double sensitivity = 1;

  ErrorEstimate(Lattice lattice, LatticePosterior whole, double level) {
    this.level = level;
    versions.add(whole);
    versions.add(new LatticePosterior(lattice, 2, 1));
    if (lattice.hasPhi()) {
      versions.add(new LatticePosterior(lattice, 1, 2));
      versions.add(new LatticePosterior(lattice, 2, 2));
    }
  }

  void checkScales() {
    for (int scale = 0; scale < versions.get(0).scales().size(); scale++) {
      Distribution[] each = new Distribution[versions.size()];
      for (int v = 0; v < each.length; v++) {
        each[v] = versions.get(v).scales().get(scale);
      }
      checkParameter(each);
      if (scale == 1) {
        compare(cdfs(each, 1), PROBABILITY_PER_SD);
      }
    }
  }

  /** Checks what needs passes over all the slices, and returns the predictive interval. */
  Interval checkMuAndPrediction() {
    Distribution[] mu = new Distribution[versions.size()];
    Distribution[] prediction = new Distribution[versions.size()];
    for (int v = 0; v < mu.length; v++) {
      mu[v] = versions.get(v).mu();
      prediction[v] = versions.get(v).prediction();
    }
    checkParameter(mu);
    compare(cdfs(mu, 0), PROBABILITY_PER_SD);
    checkMoments(prediction);
    return new Interval(
        checkQuantile(prediction, (1 - level) / 2), checkQuantile(prediction, (1 + level) / 2));
  }

  double tauChange() {
    return changes[1];
  }

  double phiChange() {
    return changes[2];
  }

  double largestChange() {
    return Math.max(changes[1], Math.max(changes[2], changes[3]));
  }

  /** Returns the largest change, plus how far the nodes' own errors could move a summary. */
  double total() {
    LatticePosterior whole = versions.get(0);
    return largestChange()
        + sensitivity * (whole.sliceError() + whole.interpolationError() + LIKELIHOOD_ERROR);
  }

  private void checkParameter(Distribution[] each) {
    checkMoments(each);
    checkQuantile(each, 0.5);
    checkQuantile(each, (1 - level) / 2);
    checkQuantile(each, (1 + level) / 2);
    if (level != 0.95) {
      checkQuantile(each, 0.025);
      checkQuantile(each, 0.975);
    }
  }

  private void checkMoments(Distribution[] each) {
    for (int v = 1; v < each.length; v++) {
      note(v, (each[v].mean() - each[0].mean()) / each[0].sd());
      note(v, (each[v].sd() - each[0].sd()) / each[0].sd());
    }
  }

  private double checkQuantile(Distribution[] each, double p) {
    double x = each[0].quantile(p);
    double span = SLOPE_SPAN * each[0].sd();
    double rise = Math.min(each[0].cdf(x + span) - p, p - each[0].cdf(x - span));
    double[] probabilities = cdfs(each, x);
    probabilities[0] = p;
    // Without the cap, a far tail that inflates the sd would excuse any error in a narrow peak.
    compare(probabilities, Math.min(PROBABILITY_PER_SD, Math.max(0, rise) / SLOPE_SPAN));
    return x;
  }

  /** Compares the versions' probabilities at a point where they rise by {@code slope} per sd. */
  private void compare(double[] probabilities, double slope) {
    double p = probabilities[0];
    for (int v = 1; v < probabilities.length; v++) {
      note(v, (probabilities[v] - p) / slope);
    }
    // A relative error e, in the mean square, moves p by at most e sqrt(p (1 - p)).
    sensitivity = Math.max(sensitivity, Math.sqrt(Math.abs(p * (1 - p))) / slope);
  }

  private static double[] cdfs(Distribution[] each, double x) {
    double[] parts = each[0] instanceof Mixture whole ? whole.partCdfs(x) : new double[0];
    double[] probabilities = new double[each.length];
    for (int v = 0; v < each.length; v++) {
      probabilities[v] = each[v] instanceof Mixture mixture ? mixture.weigh(parts) : each[v].cdf(x);
    }
    return probabilities;
  }

  private void note(int version, double change) {
    double size = Double.isNaN(change) ? Double.POSITIVE_INFINITY : Math.abs(change);
    changes[version] = Math.max(changes[version], size);
  }
}
