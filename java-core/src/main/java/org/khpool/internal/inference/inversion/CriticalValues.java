package org.khpool.internal.inference.inversion;

import java.util.Arrays;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;
import org.khpool.internal.numerics.Tails;

/**
 * The statistic's upper quantile as a function of u = log(1 + tau2). It depends on the variances
 * and the level alone. It is simulated on a grid and interpolated, and is constant once tau2 dwarfs
 * every variance.
 */
final class CriticalValues {
  private static final int LEAST_REPLICATES = 8;
  private static final int MOST_REPLICATES = 128;

  /** Tails are found this far to either side of a first guess, on the log scale. */
  private static final double SIDE_STEP = 0.05;

  private final Statistic statistic;
  private final double alpha;
  private final NullDraws draws;
  private final double[] grid;
  private final int replicates;
  private final UnivariateFunction logValue;
  private final UnivariateFunction relativeError;
  private @Nullable CriticalValues refined;

  CriticalValues(Statistic statistic, double alpha) {
    this(statistic, alpha, LEAST_REPLICATES);
  }

  private CriticalValues(Statistic statistic, double alpha, int replicates) {
    this.replicates = replicates;
    this.statistic = statistic;
    this.alpha = alpha;
    draws = new NullDraws(statistic, alpha > 0.02 ? 2048 : alpha > 0.004 ? 8192 : 32768);
    double largest = statistic.variances()[statistic.variances().length - 1];
    Pilot pilot = new Pilot(draws, alpha, largest, largest * reachOfTau2());
    grid = pilot.grid();
    Quantile[] quantiles =
        Arrays.stream(pilot.logQuantiles()).mapToObj(Quantile::new).toArray(Quantile[]::new);
    for (int replicate = 1; replicate <= replicates; replicate++) {
      draws.forEach(replicate, grid, (draw, j) -> quantiles[j].add(draw));
      Arrays.stream(quantiles).forEach(Quantile::endReplicate);
    }
    logValue =
        new SplineInterpolator()
            .interpolate(grid, Arrays.stream(quantiles).mapToDouble(Quantile::log).toArray());
    relativeError =
        new LinearInterpolator()
            .interpolate(grid, Arrays.stream(quantiles).mapToDouble(Quantile::error).toArray());
  }

  /** By what factor tau2 can exceed the variances and still matter: most of all for two studies. */
  double reachOfTau2() {
    return 100 * Math.pow(Tails.critical(alpha, 1), 2);
  }

  boolean canBeRefined() {
    return replicates < MOST_REPLICATES;
  }

  /** The same from four times the draws, and so with half the error. */
  synchronized CriticalValues refined() {
    if (refined == null) {
      refined = new CriticalValues(statistic, alpha, 4 * replicates);
    }
    return refined;
  }

  boolean isFor(double[] variances, double otherAlpha) {
    return alpha == otherAlpha && Arrays.equals(statistic.variances(), variances);
  }

  Statistic statistic() {
    return statistic;
  }

  NullDraws draws() {
    return draws;
  }

  int replicates() {
    return replicates;
  }

  double at(double u) {
    return Math.exp(logValue.value(Math.min(u, grid[grid.length - 1])));
  }

  /** The Monte Carlo standard error of {@link #at}. */
  double errorAt(double u) {
    return at(u) * relativeError.value(Math.min(u, grid[grid.length - 1]));
  }

  /** One quantile, from the tails at two points near it, between which the tail is a power law. */
  private final class Quantile {
    private final double logGuess;
    private final double lowPoint;
    private final double highPoint;
    private final SummaryStatistics replicateTails = new SummaryStatistics();
    private double lowTail;
    private double highTail;
    private double before;

    Quantile(double logGuess) {
      this.logGuess = logGuess;
      lowPoint = Math.exp(logGuess - SIDE_STEP);
      highPoint = Math.exp(logGuess + SIDE_STEP);
    }

    void add(Parabola draw) {
      lowTail += draw.chanceAbove(lowPoint);
      highTail += draw.chanceAbove(highPoint);
    }

    void endReplicate() {
      replicateTails.addValue(lowTail + highTail - before);
      before = lowTail + highTail;
    }

    double log() {
      double tail = Math.sqrt(lowTail * highTail) / (draws.size() * (double) replicateTails.getN());
      return logGuess + Math.log(tail / alpha) / power();
    }

    /** The standard error of {@link #log}. */
    double error() {
      double spread = replicateTails.getStandardDeviation() / replicateTails.getMean();
      return spread / Math.sqrt((double) replicateTails.getN()) / power();
    }

    private double power() {
      return Math.log(lowTail / highTail) / (2 * SIDE_STEP);
    }
  }
}
