package org.khpool.internal.inference.inversion;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.optim.univariate.UnivariatePointValuePair;

/**
 * The pairs (mu, tau2) that the test accepts for the observed effects, in the units of {@link
 * Statistic}. The searches run over u = log(1 + tau2).
 */
final class AcceptedRegion {
  /** The furthest accepted mu on one side, and its Monte Carlo standard error. */
  private record Bound(double value, double error) {}

  /** The accepted mu at one tau2, measured from the estimate; none if the square is negative. */
  private record Section(double centre, double squaredReach) {
    /** Where no mu is accepted, the value leads a search back to where some are. */
    double extent(int side) {
      return squaredReach < 0 ? squaredReach : side * centre + Math.sqrt(squaredReach);
    }
  }

  private static final double TARGET_ERROR_SHARE = 0.004;
  private static final double SCAN_STEP = 0.4;

  /** Each of these narrows the search for the largest p-value to a third. */
  private static final int ZOOMS = 3;

  private final CriticalValues critical;
  private final Statistic statistic;
  private final double[] y;
  private final double estimatedU;
  private final Statistic.Mean estimated;
  private final Bound lower;
  private final Bound upper;

  private AcceptedRegion(CriticalValues critical, double[] y) {
    this.critical = critical;
    this.y = y;
    statistic = critical.statistic();
    double tau2 = statistic.tau2(y);
    estimatedU = Math.log1p(tau2);
    estimated = statistic.mean(y, tau2);
    double[] places = scan(estimated.value(), SCAN_STEP);
    Section[] sections = Arrays.stream(places).mapToObj(this::section).toArray(Section[]::new);
    lower = bound(-1, places, sections);
    upper = bound(1, places, sections);
  }

  /** The region, from as many draws as its bounds need. */
  static AcceptedRegion of(CriticalValues critical, double[] y) {
    AcceptedRegion region = new AcceptedRegion(critical, y);
    boolean isPrecise = region.error() <= TARGET_ERROR_SHARE * (region.upper() - region.lower());
    return isPrecise || !critical.canBeRefined() ? region : of(critical.refined(), y);
  }

  double lower() {
    return lower.value;
  }

  double upper() {
    return upper.value;
  }

  /** The Monte Carlo standard error of the less certain bound. */
  double error() {
    return Math.max(lower.error, upper.error);
  }

  private Parabola at(double u) {
    return statistic.of(estimated, statistic.mean(y, Math.expm1(u)));
  }

  private Section section(double u) {
    Parabola t = at(u);
    return new Section(
        t.centre() - estimated.value(), (critical.at(u) - t.least()) / t.curvature());
  }

  /** The upper bound for side 1, and the lower for side -1. */
  private Bound bound(int side, double[] places, Section[] sections) {
    double[] heights = new double[places.length];
    Arrays.setAll(heights, i -> sections[i].extent(side));
    double u = highest(places, heights, place -> section(place).extent(side));
    Parabola t = at(u);
    double reach = t.reach(critical.at(u));
    return new Bound(t.centre() + side * reach, critical.errorAt(u) / (2 * t.curvature() * reach));
  }

  /** The largest chance, over tau2, of a statistic above the one observed for this mu. */
  double pValue(double mu) {
    DoubleUnaryOperator ease = u -> -at(u).at(mu) / critical.at(u);
    double[] places = scan(mu, SCAN_STEP);
    double likely = highest(places, Arrays.stream(places).map(ease).toArray(), ease);
    double step = Pilot.STEP;
    double best =
        likeliest(DoubleStream.concat(DoubleStream.of(likely), Arrays.stream(scan(mu, step))), mu);
    for (int zoom = 0; zoom < ZOOMS; zoom++) {
      double centre = best;
      double finer = step /= 3;
      best =
          likeliest(
              IntStream.rangeClosed(-2, 2).mapToDouble(i -> centre + i * finer).filter(u -> u >= 0),
              mu);
    }
    double total = 0;
    for (int replicate = 1; replicate <= critical.replicates(); replicate++) {
      total += chances(replicate, new double[] {best}, mu)[0];
    }
    // The draws cannot tell a smaller chance from none.
    return Math.max(total, 1) / ((double) critical.draws().size() * critical.replicates());
  }

  private double likeliest(DoubleStream candidates, double mu) {
    double[] places = candidates.toArray();
    double[] chances = chances(0, places, mu);
    return places[
        IntStream.range(0, places.length)
            .boxed()
            .max(Comparator.comparingDouble(j -> chances[j]))
            .orElseThrow()];
  }

  private double[] chances(int replicate, double[] places, double mu) {
    double[] observed = Arrays.stream(places).map(u -> at(u).at(mu)).toArray();
    double[] totals = new double[places.length];
    critical
        .draws()
        .forEach(replicate, places, (draw, j) -> totals[j] += draw.chanceAbove(observed[j]));
    return totals;
  }

  /** Values of u up to where tau2 dwarfs the effects' distances from mu, and the estimated one. */
  private double[] scan(double mu, double step) {
    double largest = statistic.variances()[y.length - 1];
    for (double effect : y) {
      largest = Math.max(largest, (effect - mu) * (effect - mu));
    }
    double end = Math.log(largest * critical.reachOfTau2());
    double[] places = new double[(int) (end / step) + 2];
    // The estimate is among them, since some mu is always accepted there.
    double first = estimatedU % step > step / 100 ? estimatedU % step : estimatedU % step + step;
    Arrays.setAll(places, i -> i == 0 ? 0 : first + (i - 1) * step);
    return places;
  }

  /** Where f is highest: each peak among these places is climbed, since there may be several. */
  private static double highest(double[] places, double[] heights, DoubleUnaryOperator f) {
    UnivariatePointValuePair best = new UnivariatePointValuePair(0, heights[0]);
    for (int i = 0; i < places.length; i++) {
      int left = Math.max(0, i - 1);
      int right = Math.min(places.length - 1, i + 1);
      if (heights[i] >= heights[left] && heights[i] >= heights[right]) {
        UnivariatePointValuePair peak =
            new BrentOptimizer(1e-12, 1e-3)
                .optimize(
                    new MaxEval(200),
                    new UnivariateObjectiveFunction(f::applyAsDouble),
                    GoalType.MAXIMIZE,
                    new SearchInterval(places[left], places[right], places[i]));
        best = peak.getValue() > best.getValue() ? peak : best;
      }
    }
    return best.getPoint();
  }
}
