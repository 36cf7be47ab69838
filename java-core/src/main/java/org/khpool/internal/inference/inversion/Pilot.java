package org.khpool.internal.inference.inversion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.AkimaSplineInterpolator;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.khpool.internal.numerics.Zeroin;

/**
 * A grid of u = log(1 + tau2), with a first guess of the quantile's logarithm at each point, from
 * one replicate. With a dominant study the quantile has a sharp peak, so the grid is made finer
 * wherever two ways of interpolating disagree.
 */
final class Pilot {
  static final double STEP = 0.75;
  private static final double LARGEST_DISAGREEMENT = 0.01;
  private static final int MOST_HALVINGS = 3;

  private final NullDraws draws;
  private final double alpha;
  private final SortedMap<Double, Double> guesses = new TreeMap<>();

  /** Past the largest variance the quantile changes slowly, so the steps are longer there. */
  Pilot(NullDraws draws, double alpha, double largestVariance, double largestTau2) {
    this.draws = draws;
    this.alpha = alpha;
    double slow = Math.log(largestVariance) + 3;
    double end = Math.log(largestTau2) + 2 * STEP;
    guess(DoubleStream.iterate(0, u -> u < end, u -> u + (u < slow ? 1 : 2) * STEP).toArray());
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
      guess(doubtfulMidpoints());
    }
  }

  double[] grid() {
    return guesses.keySet().stream().mapToDouble(Double::doubleValue).toArray();
  }

  double[] logQuantiles() {
    return guesses.values().stream().mapToDouble(Double::doubleValue).toArray();
  }

  private double[] doubtfulMidpoints() {
    double[] grid = grid();
    UnivariateFunction one = new SplineInterpolator().interpolate(grid, logQuantiles());
    UnivariateFunction other = new AkimaSplineInterpolator().interpolate(grid, logQuantiles());
    return IntStream.range(1, grid.length)
        .mapToDouble(j -> (grid[j - 1] + grid[j]) / 2)
        .filter(u -> Math.abs(one.value(u) - other.value(u)) > LARGEST_DISAGREEMENT)
        .toArray();
  }

  private void guess(double[] places) {
    if (places.length == 0) {
      return;
    }
    List<List<Parabola>> drawn = new ArrayList<>();
    Arrays.stream(places).forEach(unused -> drawn.add(new ArrayList<>(draws.size())));
    draws.forEach(0, places, (draw, j) -> drawn.get(j).add(draw));
    for (int j = 0; j < places.length; j++) {
      guesses.put(places[j], logQuantile(drawn.get(j)));
    }
  }

  private double logQuantile(List<Parabola> pilot) {
    DoubleUnaryOperator excess =
        log -> {
          double x = Math.exp(log);
          double total = Double.MIN_NORMAL;
          for (Parabola draw : pilot) {
            total += draw.chanceAbove(x);
          }
          return Math.log(total / (alpha * pilot.size()));
        };
    double lower = 1;
    while (lower > -30 && excess.applyAsDouble(lower) < 0) {
      lower -= 2;
    }
    while (excess.applyAsDouble(lower + 2) > 0) {
      lower += 2;
    }
    return Zeroin.solve(excess, lower, lower + 2, 1e-7, 100).orElseThrow();
  }
}
