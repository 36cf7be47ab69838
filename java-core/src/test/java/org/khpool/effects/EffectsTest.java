package org.khpool.effects;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.khpool.Accuracy.assertClose;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.khpool.Examples;

/** What the stored metafor 3.8-1 cases cannot cover. */
class EffectsTest {
  private static final Means FIRST =
      Means.of(new double[] {55}, new double[] {47}, new double[] {155});
  private static final Means SECOND =
      Means.of(new double[] {75}, new double[] {64}, new double[] {156});

  /** The first study of metadat's dat.normand1999, by metafor 5.1-12. */
  @ParameterizedTest
  @CsvSource({
    "ROM, true, -0.310133192941342, 0.009379083260608",
    "SMD, false, -0.356034619171092, 0.013065664570795"
  })
  void correctionsFollowMetafor5(Measure measure, boolean correct, double yi, double vi) {
    Effects effects = FIRST.compareWith(SECOND, measure, correct);
    assertClose(yi, effects.yi()[0], 1e-12);
    assertClose(vi, effects.vi()[0], 1e-12);
  }

  @Test
  void aReportedRatioIsTakenOnTheLogScale() {
    ReportedIntervals reported =
        ReportedIntervals.of(
            Measure.HR,
            Examples.numbers("0.5 0.9"),
            Examples.numbers("0.25 0.25"),
            Examples.numbers("1 1"));
    assertClose(-Math.log(2), reported.effects(0.95).yi()[0], 1e-15);
    assertClose(
        Math.pow(Math.log(2) / 1.959963984540054, 2), reported.effects(0.95).vi()[0], 1e-14);
    assertArrayEquals(new int[] {1}, reported.lopsided());
  }
}
