package org.khpool.bayes;

import java.util.stream.IntStream;
import org.khpool.inference.Interval;
import org.khpool.internal.bayes.Prior;
import org.khpool.internal.quadrature.ParameterDistribution;
import org.khpool.studies.InputException;

/**
 * The posterior of one parameter. Immutable.
 *
 * <p>The mean and the sd always exist, although the priors of tau and mu may lack them. The
 * posterior density falls like tau<sup>-(K + 2)</sup>, like phi<sup>-(N + 4)</sup>, and like
 * |mu|<sup>-(2K + 1)</sup> or faster, and K is at least 2. In {@link BayesianModel#NORMAL} all
 * moments exist.
 */
public final class Marginal {
  private static final double SMALLEST_TAIL = 1e-5;
  private static final double GRID_TAIL = 0.001;
  private static final int EVEN_POINTS = 200;
  private static final int QUANTILE_POINTS = 50;

  private final ParameterDistribution posterior;
  private final Prior prior;
  private final double level;

  Marginal(ParameterDistribution posterior, Prior prior, double level) {
    this.posterior = posterior;
    this.prior = prior;
    this.level = level;
  }

  /** Returns the posterior mean. */
  public double mean() {
    return posterior.mean();
  }

  /** Returns the posterior standard deviation. */
  public double sd() {
    return posterior.sd();
  }

  /** Returns the posterior median. */
  public double median() {
    return quantile(0.5);
  }

  /**
   * Returns the value below which the parameter lies with probability p.
   *
   * @throws InputException unless p lies between 0.00001 and 0.99999
   */
  public double quantile(double p) {
    if (!(p >= SMALLEST_TAIL && p <= 1 - SMALLEST_TAIL)) {
      throw new InputException("`p` must lie between 0.00001 and 0.99999");
    }
    return posterior.quantile(p);
  }

  /** Returns the equal-tailed credible interval at the level of the analysis. */
  public Interval interval() {
    return new Interval(quantile((1 - level) / 2), quantile((1 + level) / 2));
  }

  /**
   * Returns about 250 ascending points at which to plot the densities, from the 0.1% to the 99.9%
   * quantile. Some are evenly spaced and some are quantiles, so that a narrow peak is drawn too.
   */
  public double[] grid() {
    double low = quantile(GRID_TAIL);
    double step = (quantile(1 - GRID_TAIL) - low) / EVEN_POINTS;
    return IntStream.rangeClosed(1 - QUANTILE_POINTS, EVEN_POINTS)
        .mapToDouble(i -> i < 0 ? quantile((double) -i / QUANTILE_POINTS) : low + i * step)
        .sorted()
        .distinct()
        .toArray();
  }

  /** Returns the posterior density, for plots. It is 0 in tails too faint to have been computed. */
  public double density(double x) {
    return posterior.density(x);
  }

  /** Returns the prior density, or NaN for a flat prior, which has none. */
  public double priorDensity(double x) {
    return Math.exp(prior.logDensity(x));
  }

  /** Returns the probability of a value above x. Its accuracy is absolute, about 1e-6 in a tail. */
  public double probabilityAbove(double x) {
    return Math.min(1, Math.max(0, 1 - posterior.cdf(x)));
  }
}
