package org.khpool.bulk;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.khpool.analysis.Comparison;
import org.khpool.analysis.QProfile;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.internal.rules.Limits;
import org.khpool.pooling.Estimator;
import org.khpool.pooling.Fit;
import org.khpool.studies.InputException;

/**
 * How often each test's interval would hold the true value, for a fit's own variances, moderators,
 * weights and estimator: the lowest rate over the Q-profile interval of tau2. It assumes normal,
 * independent effects with known variances, and is the same on every run.
 */
public final class RealCoverage {
  /**
   * The coverage of one test for one coefficient, at the tau2 where it is lowest.
   *
   * @param inference the test
   * @param coefficient the zero-based position of the coefficient
   * @param coverage the proportion of intervals that hold the true value
   * @param error its Monte Carlo standard error
   * @param tau2 the true between-study variance
   */
  public record Lowest(
      Inference inference, int coefficient, double coverage, double error, double tau2) {}

  private static final int GRID_POINTS = 10;
  private static final int REPLICATES = 8;

  /** A test falls clearly short if it errs this many times as often as it promises. */
  private static final double TOLERATED_EXCESS = 1.5;

  private final Fit fit;
  private final Interval tau2Range;
  private final List<Lowest> results;

  private RealCoverage(Fit fit, Interval tau2Range, List<Lowest> results) {
    this.fit = fit;
    this.tau2Range = tau2Range;
    this.results = List.copyOf(results);
  }

  /** Returns why this fit's coverage is not simulated, if it is not, as a clause. */
  public static Optional<String> obstacle(Fit fit) {
    Estimator estimator = fit.analysis().estimator();
    if (fit.k() < 2 || estimator == Estimator.EE) {
      return Optional.of("the model estimates no between-study variance");
    }
    if (fit.analysis().countMethod().isPresent()) {
      return Optional.of("the method works on the 2x2 tables, and not on the effects alone");
    }
    if (fit.inference() == Inference.ROBUST) {
      return Optional.of("the correlations within clusters are unknown");
    }
    if (Arrays.stream(fit.studies().variances()).anyMatch(v -> v == 0)) {
      return Optional.of("a sampling variance is zero");
    }
    if (fit.k() > Limits.MOST_STUDIES_FOR_COVERAGE) {
      return Optional.of(
          "it would take too long for more than " + Limits.MOST_STUDIES_FOR_COVERAGE + " studies");
    }
    return fit.p() > Limits.MOST_COEFFICIENTS_FOR_COVERAGE || estimator == Estimator.GENQM
        ? Optional.of("it would take too long for this model")
        : Optional.empty();
  }

  /**
   * Simulates every test of the fit's {@link Comparison}.
   *
   * @throws InputException if there is an {@link #obstacle}
   */
  public static RealCoverage of(Fit fit, Progress progress) {
    Optional<String> obstacle = obstacle(fit);
    if (obstacle.isPresent()) {
      throw new InputException("The real coverage is not simulated, because " + obstacle.get());
    }
    List<Inference> tests = Comparison.of(fit).tests();
    Interval range = QProfile.of(fit).tau2();
    double[] grid = grid(range, Arrays.stream(fit.studies().variances()).min().orElseThrow());
    List<double[][]> runs =
        Blocks.map(
            grid.length * REPLICATES,
            progress,
            run ->
                new CoverageDraws(fit, grid[run / REPLICATES]).coverage(tests, run % REPLICATES));
    List<Lowest> results = new ArrayList<>();
    for (int test = 0; test < tests.size(); test++) {
      for (int j = 0; j < fit.p(); j++) {
        List<Lowest> alongGrid = new ArrayList<>();
        for (int point = 0; point < grid.length; point++) {
          SummaryStatistics rates = new SummaryStatistics();
          for (double[][] run : runs.subList(point * REPLICATES, (point + 1) * REPLICATES)) {
            rates.addValue(run[test][j]);
          }
          double error = rates.getStandardDeviation() / Math.sqrt(REPLICATES);
          alongGrid.add(new Lowest(tests.get(test), j, rates.getMean(), error, grid[point]));
        }
        results.add(Collections.min(alongGrid, Comparator.comparingDouble(Lowest::coverage)));
      }
    }
    return new RealCoverage(fit, range, results);
  }

  /** Coverage depends on tau2 through the total variances, so the steps are even in their log. */
  private static double[] grid(Interval range, double smallestVariance) {
    double from = Math.log1p(range.lower() / smallestVariance);
    double step = (Math.log1p(range.upper() / smallestVariance) - from) / (GRID_POINTS - 1);
    return IntStream.range(0, GRID_POINTS)
        .mapToDouble(i -> smallestVariance * Math.expm1(from + i * step))
        .distinct()
        .toArray();
  }

  /** Returns the results, in the order of {@link Comparison#results()}. */
  public List<Lowest> results() {
    return results;
  }

  /** Returns the range of tau2 that was searched. */
  public Interval tau2Range() {
    return tau2Range;
  }

  /** Returns this test's result for the coefficient that it covers least often. */
  public Lowest lowest(Inference inference) {
    return results.stream()
        .filter(result -> result.inference == inference)
        .min(Comparator.comparingDouble(Lowest::coverage))
        .orElseThrow(
            () -> new InputException("`test` \"" + inference.label() + "\" was not simulated"));
  }

  /** Returns whether this test can miss half as often again as its level allows: 7.5% for 5%. */
  public boolean fallsShort(Inference inference) {
    return 1 - lowest(inference).coverage > TOLERATED_EXCESS * (1 - fit.analysis().level());
  }

  /** Returns the {@linkplain Comparison#advice() advice}, in the light of the real coverage. */
  public String advice() {
    return CoverageAdvice.about(fit, this);
  }
}
