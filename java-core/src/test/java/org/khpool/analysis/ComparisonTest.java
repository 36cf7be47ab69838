package org.khpool.analysis;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.startsWith;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.khpool.Examples;
import org.khpool.pooling.MetaAnalysis;

class ComparisonTest {
  @ParameterizedTest
  @CsvSource({
    "19, 0, is recommended", "100, 50.1, is recommended", "20, 0, is worth considering",
    "39, 24.9, is worth considering", "40, 25, is worth considering",
        "40, 50, is worth considering",
    "40, 24.9, makes little difference", "40, NaN, makes little difference"
  })
  void adviceFollowsTheThresholds(int k, double i2, String expected) {
    assertThat(Comparison.recommendation(k, i2, false), startsWith("Knapp-Hartung " + expected));
  }

  /** Equal variances of 1 and a sample variance of 0.01 give q = 0.01; t(2) is 4.3026527297. */
  @Test
  void closeAgreementNarrowsTheInterval() {
    Comparison comparison =
        Comparison.of(MetaAnalysis.withDefaults().fit(Examples.studies("0.4 0.5 0.6", "1 1 1")));
    assertEquals(100 * (0.1 * 4.3026527297 / 1.9599639845 - 1), comparison.widthChange(), 1e-7);
    assertTrue(comparison.significanceChanged());
    assertThat(
        comparison.advice(),
        allOf(containsString("report both"), containsString("adhoc"), containsString("q = 0.010")));
  }
}
