package org.khpool.bulk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.khpool.Examples;
import org.khpool.inference.Inference;
import org.khpool.pooling.Fit;
import org.khpool.pooling.MetaAnalysis;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

class BulkTest {
  private static final MetaAnalysis DEFAULTS = MetaAnalysis.withDefaults();

  private static <T> void assertSameOnAnyThreads(Supplier<T> run) throws Exception {
    List<T> results = new ArrayList<>();
    for (int threads : new int[] {1, 5}) {
      ForkJoinPool pool = new ForkJoinPool(threads);
      results.add(pool.submit(run::get).get());
      pool.shutdown();
    }
    assertEquals(results.get(0), results.get(1));
  }

  @Test
  void seededResultsIgnoreTheNumberOfThreads() throws Exception {
    assertSameOnAnyThreads(
        () -> Simulation.run(DEFAULTS, Examples.bcg(), 0.3, 3000, 7, Progress.NONE));
    assertSameOnAnyThreads(
        () ->
            Permutation.run(DEFAULTS.fit(Examples.raudenbush()), 3000, 7, Progress.NONE)
                .omnibusPValue());
  }

  /**
   * With equal variances Knapp-Hartung is the t-test, whose mean width is 2 t c4 sigma / sqrt(k).
   */
  @Test
  void knappHartungIsExactWithEqualVariances() {
    Studies equal = Examples.studies("0 0 0 0", "0.25 0.25 0.25 0.25");
    Simulation.Coverage row =
        Simulation.run(DEFAULTS, equal, 0.75, 40_000, 1, Progress.NONE).get(1);
    assertEquals(Inference.KNHA, row.inference());
    assertEquals(0.95, row.coverage(), 4 * row.coverageError());
    assertEquals(Math.sqrt(0.95 * 0.05 / 40_000), row.coverageError(), 1e-4);
    assertEquals(3.182446 * 0.921318, row.width(), 4 * row.widthError());
  }

  @Test
  void aRandomPermutationTestApproachesTheExactOne() {
    Fit fit =
        DEFAULTS.fit(
            Examples.studies("0.1 0.9 0.4 0.7 0.2 -0.3 1.1", "0.1 0.2 0.1 0.3 0.1 0.2 0.1")
                .withModerators(Examples.numbers("1 5 2 3 7 4 6")));
    Permutation exact = Permutation.run(fit, 5040, 0, Progress.NONE);
    Permutation random = Permutation.run(fit, 5039, 0, Progress.NONE);
    assertTrue(exact.isExact());
    assertFalse(random.isExact());
    assertEquals(exact.omnibusPValue(), random.omnibusPValue(), 4 * Math.sqrt(0.25 / 5039));
  }

  @Test
  void repeatedRowsGiveEachDistinctArrangementOnce() {
    Studies studies =
        Examples.studies("1 2 3 4 6", "1 1 1 1 1").withModerators(Examples.numbers("0 1 -0.0 2 1"));
    Arrangements all = Arrangements.of(DEFAULTS.fit(studies));
    assertEquals(120 / (2 * 2), all.count());
    assertEquals(
        30,
        IntStream.range(0, 30)
            .mapToObj(i -> Arrays.toString(all.get(i).moderator(0)))
            .distinct()
            .count());
  }

  @Test
  void aBadGroupLeavesTheOthersAlone() {
    List<Outcome> outcomes =
        Batch.fit(
            DEFAULTS,
            Examples.numbers("1 5 NaN 5 3"),
            Examples.numbers("1 -1 1 1 1"),
            new int[] {1, 0, 1, 0, 1},
            Progress.NONE);
    assertEquals("`vi` is negative", outcomes.get(0).failure().orElseThrow());
    assertEquals(1, outcomes.get(1).dropped());
    assertEquals(2, outcomes.get(1).summary().orElseThrow().pooled().value(), 1e-15);
  }

  @Test
  void consecutiveGroupsAreEachHandedOverWithTheirNumber() {
    Outcome[] outcomes = new Outcome[3];
    Batch.fitConsecutive(
        DEFAULTS,
        Examples.numbers("1 3 10 20 60"),
        Examples.numbers("1 1 1 1 1"),
        new int[] {2, 0, 3},
        Progress.NONE,
        (outcome, group) -> outcomes[group] = outcome);
    assertEquals(2, outcomes[0].summary().orElseThrow().pooled().value(), 1e-14);
    assertEquals("There is no usable study in `yi`", outcomes[1].failure().orElseThrow());
    assertEquals(30, outcomes[2].summary().orElseThrow().pooled().value(), 1e-14);
  }

  @Test
  void sizesMustAddUpToTheStudies() {
    double[] two = {1, 2};
    int most = Integer.MAX_VALUE;
    for (int[] sizes : new int[][] {{1}, {2, 1}, {3, -1}, {most, most, 4}}) {
      assertThrows(
          InputException.class,
          () -> Batch.fitConsecutive(DEFAULTS, two, two, sizes, Progress.NONE, (outcome, g) -> {}));
    }
  }

  @Test
  void aWatcherCanCancel() {
    Progress cancel =
        total -> {
          throw new CancellationException();
        };
    assertThrows(
        CancellationException.class,
        () -> Simulation.run(DEFAULTS, Examples.bcg(), 0.3, Integer.MAX_VALUE, 7, cancel));
  }
}
