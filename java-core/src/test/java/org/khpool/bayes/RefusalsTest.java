package org.khpool.bayes;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.khpool.internal.bayes.HksjModel;
import org.khpool.internal.bayes.Observations;
import org.khpool.internal.bayes.PriorScales;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

/** Input that has no posterior, or none that can be computed. */
class RefusalsTest {
  private static final BayesianAnalysis HKSJ = BayesianAnalysis.withDefaults();
  private static final BayesianAnalysis T_APPROX = HKSJ.with(BayesianModel.T_APPROX);

  @Test
  void oneStudy() {
    assertRefused("two studies, but `yi`", () -> HKSJ.fit(studies(1)));
    assertRefused("two studies, but `study`", () -> T_APPROX.fit(studies(1, 2), new int[] {7, 7}));
  }

  @Test
  void argumentsThatTheModelsLack() {
    assertRefused("`mods`", () -> HKSJ.fit(studies(1, 2).withModerators(new double[] {0, 1})));
    assertRefused("`weights`", () -> HKSJ.fit(studies(1, 2).withWeights(1, 1)));
    assertRefused("`study` has length 1", () -> HKSJ.fit(studies(1, 2), new int[] {1}));
  }

  @Test
  void zeroStandardErrors() {
    Studies data = Studies.of(new double[] {1, 2, 3}, new double[] {1, 0, 1});
    assertArrayEquals(new int[] {1}, assertRefused("`vi`", () -> T_APPROX.fit(data)).studies());
  }

  @Test
  void optionsOutOfRange() {
    assertRefused("`mu.scale`", () -> HKSJ.withPriorScales(0, 1, 1));
    assertRefused("`tau.scale`", () -> HKSJ.withPriorScales(1, Double.NaN, 1));
    assertRefused("`phi.scale`", () -> HKSJ.withPriorScales(1, 1, Double.POSITIVE_INFINITY));
    assertRefused("`level`", () -> HKSJ.withLevel(95));
    assertRefused("`level`", () -> HKSJ.withLevel(Double.NaN));
    assertRefused("`p`", () -> T_APPROX.fit(studies(1, 2)).mu().quantile(0));
  }

  @Test
  void threeIdenticalEffectsEvenAfterRounding() {
    Studies data = studies(0.3, 0.1 + 0.2, 0.3);
    assertArrayEquals(
        new int[] {0, 1, 2}, assertRefused("no proper", () -> HKSJ.fit(data)).studies());
    assertDoesNotThrow(() -> T_APPROX.fit(data));
  }

  @Test
  void tiesOnEitherSideOfPropriety() {
    // The exponents of phi are -1 and 0.
    assertRefused("within a study", () -> requireProper(new int[] {1, 1, 2}, 1, 1, 2));
    assertDoesNotThrow(() -> requireProper(new int[] {1, 1, 2, 2}, 1, 1, 2, 3));
    // With three studies, one differing effect makes up for two more ties: -3, then -2.
    assertRefused(
        "across studies", () -> requireProper(new int[] {1, 1, 2, 2, 3, 3}, 1, 1, 1, 1, 1, 2));
    assertDoesNotThrow(() -> requireProper(new int[] {1, 1, 2, 3, 3}, 1, 1, 1, 1, 2));
  }

  @Test
  void tooMuchData() {
    assertRefused("at most 500 observations", () -> DataSet.simulated(501).fit(HKSJ));
    assertRefused("at most 100000 studies", () -> DataSet.simulated(100_001).fit(T_APPROX));
    DataSet data = DataSet.simulated(52);
    int[] study = IntStream.range(0, 52).map(i -> Math.min(i, 1)).toArray();
    assertRefused("at most 50", () -> new DataSet(data.yi(), data.sei(), study).fit(HKSJ));
  }

  @Test
  void peaksNarrowerThanADouble() {
    double[] sei = {1e-20, 1e-20, 1e-20};
    assertRefused(
        "could not be integrated",
        () -> DataSet.of(new double[] {0.3, 0.3, 0.3}, sei).fit(T_APPROX));
    assertRefused(
        "`sei`", () -> new DataSet(new double[] {1, 2, 3}, sei, new int[] {1, 1, 2}).fit(HKSJ));
  }

  private static void requireProper(int[] study, double... yi) {
    var unused = new HksjModel(Observations.of(studies(yi), study), new PriorScales(1, 0.5, 1));
  }

  private static Studies studies(double... yi) {
    return Studies.of(yi, IntStream.range(0, yi.length).mapToDouble(i -> 0.1).toArray());
  }

  private static InputException assertRefused(String text, Executable call) {
    InputException refusal = assertThrows(InputException.class, call);
    assertThat(refusal.getMessage(), containsString(text));
    return refusal;
  }
}
