package org.khpool.bayes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.khpool.inference.Interval;
import org.khpool.studies.Studies;

/** The "normal" model against bayesmeta and closed forms. It has brute-force values too. */
class NormalModelTest {
  private static final double[] YI = {0.1, 0.9, 0.4, 0.7};
  private static final double[] VI = {0.02, 0.05, 0.04, 0.1};

  static List<List<String>> bayesmeta() {
    Path file = Path.of("src/test/resources/org/khpool/bayes/bayesmeta.csv");
    return Reference.rows(file).map(List::of).toList();
  }

  @ParameterizedTest
  @MethodSource("bayesmeta")
  void isWithinATenthOfAPercentOfAnSdOfBayesmeta(List<String> row) {
    Posterior fit = fit(numbers(row.get(0)), numbers(row.get(1)), numbers(row.get(2))[0]);
    assertMatches(numbers(row.get(3)), fit.mu());
    assertMatches(numbers(row.get(4)), fit.tau());
    double[] prediction = numbers(row.get(5));
    Interval interval = fit.predictionInterval();
    assertEquals(prediction[2], interval.lower(), 1e-3 * prediction[1]);
    assertEquals(prediction[4], interval.upper(), 1e-3 * prediction[1]);
    assertFalse(fit.hasLargeIntegrationError());
  }

  @Test
  void oneStudyLeavesTauAtItsPrior() {
    Posterior fit = fit(new double[] {0.3}, new double[] {0.04}, 0.5);
    NormalDistribution normal = NormalDistribution.of(0, 0.5);
    assertEquals(normal.inverseCumulativeProbability(0.75), fit.tau().median(), 1e-5);
    assertEquals(2 * normal.density(0.7), fit.tau().density(0.7), 1e-4);
    assertEquals(2 * normal.density(0.7), fit.tau().priorDensity(0.7), 1e-12);
    assertEquals(Math.sqrt(0.04 + 0.25), fit.mu().sd(), 1e-6);
    assertEquals(0.5, fit.mu().probabilityAbove(0.3), 1e-9);
    assertTrue(Double.isNaN(fit.mu().priorDensity(0)));
  }

  /** With two exact studies a distance d apart, tau^2 is generalised inverse Gaussian. */
  @ParameterizedTest
  @ValueSource(doubles = {1e4, 1e7, 1e10})
  void effectsFarBeyondThePriorGiveANarrowPeakAndANote(double distance) {
    Posterior fit = fit(new double[] {0, distance}, new double[] {1e-12, 1e-12}, 0.5);
    // Its logarithm is symmetric about the peak, and nearly normal.
    double tau = Math.sqrt(0.5 * distance / Math.sqrt(2));
    assertEquals(tau, fit.tau().median(), 1e-3 * 0.25);
    assertEquals(0.25, fit.tau().sd(), 1e-3 * 0.25);
    assertTrue(fit.conflictsWithPriors());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-15, 1e15})
  void followsAShiftAndAChangeOfUnits(double unit) {
    Posterior before = fit(YI, VI, 0.5);
    Posterior after =
        fit(
            Arrays.stream(YI).map(y -> (y + 1000) * unit).toArray(),
            Arrays.stream(VI).map(v -> v * unit * unit).toArray(),
            0.5 * unit);
    assertEquals(before.mu().quantile(0.975) + 1000, after.mu().quantile(0.975) / unit, 1e-5);
    assertEquals(before.tau().median(), after.tau().median() / unit, 1e-5);
    assertFalse(after.conflictsWithPriors());
  }

  @Test
  void notesAPriorThatLeavesTauNoSay() {
    double[] yi = {310, 300, 305};
    double[] vi = {100, 144, 64};
    assertTrue(fit(yi, vi, 0.5).conflictsWithPriors());
    assertFalse(fit(yi, vi, 10).conflictsWithPriors());
    assertTrue(
        fit(new double[] {-2, 0, 3}, new double[] {0.01, 0.01, 0.01}, 0.1).conflictsWithPriors());
  }

  private static void assertMatches(double[] expected, Marginal actual) {
    double[] computed = {
      actual.mean(), actual.sd(), actual.quantile(0.025), actual.median(), actual.quantile(0.975)
    };
    for (int n = 0; n < computed.length; n++) {
      assertEquals(expected[n], computed[n], 1e-3 * expected[1], "summary " + n);
    }
  }

  private static Posterior fit(double[] yi, double[] vi, double tauScale) {
    return BayesianAnalysis.withDefaults()
        .with(BayesianModel.NORMAL)
        .withTauScale(tauScale)
        .fit(Studies.of(yi, vi));
  }

  private static double[] numbers(String cell) {
    return Arrays.stream(cell.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
  }
}
