package org.khpool.bulk;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** The real coverage of each test's interval, for given variances and a given true tau2. */
public final class Simulation {

  /**
   * The performance of one test.
   *
   * @param inference the test
   * @param coverage the proportion of intervals that held the true effect
   * @param coverageError the Monte Carlo standard error of that proportion
   * @param width the mean width of the intervals
   * @param widthError the Monte Carlo standard error of that mean
   */
  public record Coverage(
      Inference inference,
      double coverage,
      double coverageError,
      double width,
      double widthError) {}

  private static final class Tally {
    final List<Inference> tests;
    final long[] covered;
    final double[] widths;
    final double[] squaredWidths;

    Tally(List<Inference> tests) {
      this.tests = tests;
      covered = new long[tests.size()];
      widths = new double[tests.size()];
      squaredWidths = new double[tests.size()];
    }

    void add(Fit fit) {
      for (int j = 0; j < tests.size(); j++) {
        Interval interval = fit.with(tests.get(j)).interval();
        covered[j] += interval.contains(0) ? 1 : 0;
        widths[j] += interval.width();
        squaredWidths[j] += interval.width() * interval.width();
      }
    }
  }

  private Simulation() {}

  /**
   * Draws y_i ~ N(0, v_i + tau2) again and again, and pools each draw under every quick test, and
   * under the analysis's own if that is a costly one.
   *
   * @param analysis the estimator, solver and level
   * @param studies the variances and any weights; the effects are not used
   * @param tau2 the true between-study variance
   * @param draws the number of simulated meta-analyses
   * @param seed fixes the result
   * @param progress a watcher
   */
  public static List<Coverage> run(
      MetaAnalysis analysis,
      Studies studies,
      double tau2,
      int draws,
      long seed,
      Progress progress) {
    check(studies, tau2, draws);
    analysis.requireEffectsAlone("A simulation");
    List<Inference> tests =
        Stream.concat(Inference.quick().stream(), Stream.of(analysis.inference()))
            .distinct()
            .toList();
    MetaAnalysis conventional = analysis.with(Inference.Z);
    double[] vi = studies.variances();
    double[] spread = Arrays.stream(vi).map(v -> Math.sqrt(v + tau2)).toArray();
    List<Tally> tallies =
        Blocks.accumulate(
            draws,
            progress,
            () -> new Tally(tests),
            (tally, draw) -> {
              var normal = ZigguratSampler.NormalizedGaussian.of(Blocks.random(seed, draw));
              double[] yi = new double[vi.length];
              Arrays.setAll(yi, i -> spread[i] * normal.sample());
              tally.add(conventional.fit(studies.withEffects(yi)));
            });
    return IntStream.range(0, tests.size()).mapToObj(j -> summarise(tallies, j, draws)).toList();
  }

  private static Coverage summarise(List<Tally> tallies, int j, int draws) {
    double coverage = tallies.stream().mapToDouble(tally -> tally.covered[j]).sum() / draws;
    double width = tallies.stream().mapToDouble(tally -> tally.widths[j]).sum() / draws;
    double square = tallies.stream().mapToDouble(tally -> tally.squaredWidths[j]).sum() / draws;
    return new Coverage(
        tallies.get(0).tests.get(j),
        coverage,
        Math.sqrt(coverage * (1 - coverage) / draws),
        width,
        Math.sqrt(Math.max(0, square - width * width) / draws));
  }

  private static void check(Studies studies, double tau2, int draws) {
    if (studies.size() < 2 || studies.moderatorCount() > 0) {
      throw new InputException("A simulation needs at least two studies in `vi`, and no `mods`");
    }
    double[] vi = studies.variances();
    int[] zeros = IntStream.range(0, vi.length).filter(i -> vi[i] == 0).toArray();
    if (zeros.length > 0) {
      throw new InputException("`vi` must be positive in a simulation", zeros);
    }
    if (!(tau2 >= 0 && Double.isFinite(tau2))) {
      throw new InputException("`tau2` must be finite and not negative, but is " + tau2);
    }
    if (draws < 1) {
      throw new InputException("`nsim` must be at least 1");
    }
  }
}
