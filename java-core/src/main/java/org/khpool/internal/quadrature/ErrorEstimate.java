package org.khpool.internal.quadrature;

import java.util.ArrayList;
import java.util.List;
import org.khpool.inference.Interval;

/**
 * The reported numbers of one lattice, ready to be compared with those of a coarser one. Every
 * difference is in posterior standard deviations of the quantity concerned.
 */
final class ErrorEstimate {
  /** The distance, in sds, over which the slope of a distribution function is taken. */
  private static final double SLOPE_SPAN = 1e-3;

  /** The probability that one sd holds at the centre of a normal distribution. */
  private static final double PROBABILITY_PER_SD = 0.4;

  /** An allowance for the relative error of the likelihood, and for the mass left out. */
  private static final double LIKELIHOOD_ERROR = 3e-6;

  /** A point of one distribution function, which rises by {@code slope} per sd there. */
  private record Checkpoint(int quantity, double x, double probability, double slope) {}

  private final LatticePosterior posterior;
  private final List<Distribution> quantities;
  private final List<Checkpoint> checkpoints = new ArrayList<>();

  /** Summarises the parameters: moments, P(mu > 0), P(phi > 1), the median and the bounds. */
  ErrorEstimate(LatticePosterior posterior, double level) {
    this.posterior = posterior;
    quantities = quantities(posterior);
    int parameters = posterior.parameters().size();
    for (int quantity = 0; quantity < parameters; quantity++) {
      addQuantile(quantity, 0.5);
      addBounds(quantity, level);
      if (level != 0.95) {
        addBounds(quantity, 0.95);
      }
    }
    addProbability(0, 0);
    if (parameters == 3) {
      addProbability(2, 1);
    }
  }

  /** Adds the predictive interval, which costs more than all the rest, and returns it. */
  Interval addPrediction(double level) {
    return addBounds(quantities.size() - 1, level);
  }

  /** Returns the largest change in a summary when it is taken from the other posterior. */
  double distanceTo(LatticePosterior other) {
    List<Distribution> others = quantities(other);
    double largest = 0;
    for (int quantity = 0; quantity < quantities.size(); quantity++) {
      Distribution ours = quantities.get(quantity);
      Distribution theirs = others.get(quantity);
      largest = Math.max(largest, Math.abs(theirs.mean() - ours.mean()) / ours.sd());
      largest = Math.max(largest, Math.abs(theirs.sd() - ours.sd()) / ours.sd());
    }
    for (Checkpoint point : checkpoints) {
      double change = others.get(point.quantity()).cdf(point.x()) - point.probability();
      largest = Math.max(largest, Math.abs(change) / point.slope());
    }
    return Double.isNaN(largest) ? Double.POSITIVE_INFINITY : largest;
  }

  /**
   * Returns how far the errors within slices could move a summary. A relative error e, in the mean
   * square, moves a probability p by at most e sqrt(p (1 - p)).
   */
  double errorWithinSlices() {
    double sensitivity = 1;
    for (Checkpoint point : checkpoints) {
      double p = point.probability();
      sensitivity = Math.max(sensitivity, Math.sqrt(Math.abs(p * (1 - p))) / point.slope());
    }
    return sensitivity * (posterior.sliceError() + LIKELIHOOD_ERROR);
  }

  private Interval addBounds(int quantity, double level) {
    return new Interval(
        addQuantile(quantity, (1 - level) / 2), addQuantile(quantity, (1 + level) / 2));
  }

  private double addQuantile(int quantity, double p) {
    Distribution distribution = quantities.get(quantity);
    double x = distribution.quantile(p);
    double span = SLOPE_SPAN * distribution.sd();
    double rise = Math.min(distribution.cdf(x + span) - p, p - distribution.cdf(x - span));
    // Without the cap, a far tail that inflates the sd would excuse any error in a narrow peak.
    double slope = Math.min(PROBABILITY_PER_SD, Math.max(0, rise) / SLOPE_SPAN);
    checkpoints.add(new Checkpoint(quantity, x, p, slope));
    return x;
  }

  private void addProbability(int quantity, double x) {
    checkpoints.add(
        new Checkpoint(quantity, x, quantities.get(quantity).cdf(x), PROBABILITY_PER_SD));
  }

  private static List<Distribution> quantities(LatticePosterior posterior) {
    List<Distribution> all = new ArrayList<>(posterior.parameters());
    all.add(posterior.prediction());
    return all;
  }
}
