package org.khpool.pooling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.lessThan;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.khpool.Accuracy.assertClose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.inference.TTest;
import org.khpool.inference.Estimate;
import org.khpool.inference.Inference;
import org.khpool.studies.Studies;

class PropertiesTest {
  private static final String SEED = "20031";

  @Provide
  Arbitrary<Studies> studies() {
    return Arbitraries.longs().map(PropertiesTest::draw);
  }

  private static Studies draw(long seed) {
    Random random = new Random(seed);
    int k = 3 + random.nextInt(12);
    double tau2 = random.nextInt(3) * random.nextDouble();
    double[] vi = random.doubles(k, -6, 2).map(Math::exp).toArray();
    double[] yi = Arrays.stream(vi).map(v -> random.nextGaussian() * Math.sqrt(v + tau2)).toArray();
    Studies studies = Studies.of(yi, vi);
    return random.nextInt(3) == 0 ? studies.withModerators(random.doubles(k).toArray()) : studies;
  }

  private static Fit fit(Estimator estimator, Solver solver, Studies studies) {
    double[] weights = Arrays.stream(studies.variances()).map(v -> 1 / Math.sqrt(v)).toArray();
    return MetaAnalysis.withDefaults()
        .with(estimator)
        .with(solver)
        .with(Inference.KNHA)
        .fit(estimator.needsWeights() ? studies.withWeights(weights) : studies);
  }

  /** Checks that {@code changed} is {@code original} with the effects scaled, then shifted. */
  private static void assertSameUpTo(Fit original, Fit changed, double scale, double shift) {
    double variance = original.tau2() + StatUtils.min(original.studies().variances());
    assertEquals(original.tau2(), changed.tau2() / (scale * scale), 1e-9 * variance);
    Estimate before = original.coefficients().get(0);
    Estimate after = changed.coefficients().get(0);
    assertEquals(before.value(), (after.value() - shift) / scale, 1e-9 * before.standardError());
    assertClose(before.standardError(), after.standardError() / scale, 1e-9);
  }

  @Property(tries = 400, seed = SEED)
  void orderDoesNotMatter(
      @ForAll("studies") Studies studies,
      @ForAll Estimator estimator,
      @ForAll Solver solver,
      @ForAll long seed) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, studies.size()).boxed().toList());
    Collections.shuffle(order, new Random(seed));
    Studies shuffled = studies.select(order.stream().mapToInt(i -> i).toArray());
    assertSameUpTo(fit(estimator, solver, studies), fit(estimator, solver, shuffled), 1, 0);
  }

  @Property(tries = 400, seed = SEED)
  void aShiftMovesOnlyTheEstimate(
      @ForAll("studies") Studies studies,
      @ForAll Estimator estimator,
      @ForAll Solver solver,
      @ForAll @IntRange(min = -100, max = 100) int shift) {
    Studies shifted =
        studies.withEffects(Arrays.stream(studies.effects()).map(y -> y + shift).toArray());
    assertSameUpTo(fit(estimator, solver, studies), fit(estimator, solver, shifted), 1, shift);
  }

  @Property(tries = 400, seed = SEED)
  void theExactSolverIgnoresUnits(
      @ForAll("studies") Studies studies,
      @ForAll Estimator estimator,
      @ForAll @IntRange(min = -40, max = 40) int power) {
    double scale = Math.pow(10, power);
    Studies scaled =
        Studies.of(
                Arrays.stream(studies.effects()).map(y -> y * scale).toArray(),
                Arrays.stream(studies.variances()).map(v -> v * scale * scale).toArray())
            .withModerators(
                IntStream.range(0, studies.moderatorCount())
                    .mapToObj(studies::moderator)
                    .toArray(double[][]::new));
    assertSameUpTo(
        fit(estimator, Solver.EXACT, studies), fit(estimator, Solver.EXACT, scaled), scale, 0);
  }

  @Property(tries = 300, seed = SEED)
  void withEqualVariancesKnappHartungIsTheTTest(
      @ForAll("studies") Studies studies, @ForAll Estimator estimator) {
    double[] yi = studies.effects();
    double[] vi = Arrays.stream(yi).map(y -> studies.variances()[0]).toArray();
    Estimate pooled = fit(estimator, Solver.METAFOR, Studies.of(yi, vi)).pooled();
    assertEquals(new TTest().t(0, yi), pooled.statistic(), 1e-10);
    assertEquals(new TTest().tTest(0, yi), pooled.pValue(), 1e-10);
  }

  @Property(tries = 300, seed = SEED)
  void noGridPointBeatsTheExactMaximum(
      @ForAll("studies") Studies studies, @ForAll boolean restricted) {
    MetaAnalysis analysis =
        MetaAnalysis.withDefaults().with(restricted ? Estimator.REML : Estimator.ML);
    double best = logLikelihood(analysis.with(Solver.EXACT).fit(studies), restricted);
    for (double tau2 = 1e-5; tau2 < 100; tau2 *= 1.15) {
      assertThat(
          logLikelihood(analysis.withTau2(tau2).fit(studies), restricted), lessThan(best + 1e-10));
    }
  }

  private static double logLikelihood(Fit fit, boolean restricted) {
    return (restricted ? fit.restrictedLogLikelihood() : fit.logLikelihood()).value();
  }
}
