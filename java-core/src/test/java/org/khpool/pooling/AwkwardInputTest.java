package org.khpool.pooling;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.allOf;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.hamcrest.Matchers.hasItem;
import static org.hamcrest.Matchers.not;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.khpool.Accuracy.assertClose;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.khpool.Examples;
import org.khpool.inference.Inference;
import org.khpool.inference.Interval;
import org.khpool.studies.InputException;
import org.khpool.studies.Studies;

class AwkwardInputTest {
  private static final MetaAnalysis DEFAULTS = MetaAnalysis.withDefaults();
  private static final Studies FOUR = Examples.studies("0.1 0.9 0.4 0.7", "0.02 0.05 0.04 0.1");

  private static List<Notice.Kind> kinds(Fit fit) {
    return fit.notices().stream().map(Notice::kind).toList();
  }

  private static void assertRefused(String message, Executable code) {
    assertThat(assertThrows(InputException.class, code).getMessage(), containsString(message));
  }

  @ParameterizedTest
  @CsvSource({
    "1 2, 1 -1, `vi` is negative: study 2.",
    "Infinity 2, 1 1, `yi` is infinite: study 1.",
    "NaN NaN, 1 1, '`yi` is missing: studies 1, 2.'",
    "1 2, 1, `vi` has length 1 but `yi` has length 2.",
    "1e60 2, 1 1, `yi` is too large",
    "1 2, 1e-200 1, `vi` is too small"
  })
  void badStudiesAreNamed(String yi, String vi, String message) {
    assertRefused(message, () -> Examples.studies(yi, vi));
  }

  @ParameterizedTest
  @CsvSource({
    "1 1 1e-40 1 1e-30, true",
    "1e40 1 1e40 1 1e40, true",
    "1 1 1e-40 1 1, false",
    "1e-40 1 1e-40 1 1e-40, false",
    "1e40 1 1e40 1 1, false",
    "1 1 1e-16 1 1e-16, false"
  })
  void aRegressionSaysWhenRoundingMayDrownItsResiduals(String vi, boolean isAtRisk) {
    Studies plain = Examples.studies("0.1 0.9 0.4 0.7 0.2", vi);
    Fit fit = DEFAULTS.fit(plain.withModerators(Examples.numbers("1 5 2 3 7")));
    assertEquals(isAtRisk, kinds(fit).contains(Notice.Kind.ROUNDING));
    assertThat(kinds(DEFAULTS.fit(plain)), not(hasItem(Notice.Kind.ROUNDING)));
  }

  @Test
  void badSettingsAreNamed() {
    assertRefused("`level`", () -> DEFAULTS.withLevel(95));
    assertRefused("`tau2`", () -> DEFAULTS.withTau2(-1));
    assertRefused("`tau2`", () -> DEFAULTS.with(Estimator.EE).withTau2(1).fit(FOUR));
    assertRefused("`btt`", () -> DEFAULTS.withTested(1).fit(FOUR));
    assertRefused("`weights`", () -> DEFAULTS.with(Estimator.GENQ).fit(FOUR));
    assertRefused(
        "`weights`", () -> DEFAULTS.with(Estimator.GENQ).fit(FOUR.withWeights(1, 0, 0, 0)));
    assertRefused(
        "`sei` is negative", () -> Studies.ofStandardErrors(new double[] {1}, new double[] {-1}));
    assertRefused("limit", () -> Studies.of(new double[2_000_001], new double[2_000_001]));
  }

  @Test
  void aRegressionHasNoOnePooledEffect() {
    assertRefused(
        "moderators",
        () -> DEFAULTS.fit(FOUR.withModerators(Examples.numbers("1 2 3 5"))).interval());
  }

  @Test
  void oneStudyGivesItsZInterval() {
    Fit fit = DEFAULTS.fit(Examples.studies("1", "4"));
    assertEquals(1 + 2 * 1.959963984540054, fit.interval().upper(), 1e-14);
    assertThat(kinds(fit), contains(Notice.Kind.SINGLE_STUDY));
  }

  @ParameterizedTest
  @EnumSource(Estimator.class)
  void identicalEffectsGiveNoWidth(Estimator estimator) {
    Studies same = Examples.studies("0.1 0.1 0.1", "0.3 0.07 0.2").withWeights(1, 2, 3);
    Fit fit = DEFAULTS.with(estimator).with(Inference.KNHA).fit(same);
    assertEquals(new Interval(0.1, 0.1), fit.interval());
    assertThat(
        kinds(fit), allOf(hasItem(Notice.Kind.ZERO_WIDTH), not(hasItem(Notice.Kind.INEXACT))));
    assertThat(fit.with(Inference.ADHOC).interval().width(), greaterThan(0.0));
  }

  @ParameterizedTest
  @EnumSource(Estimator.class)
  void aPerfectRegressionGivesNoWidth(Estimator estimator) {
    Studies line =
        Examples.studies("0.1 0.2 0.3 0.7", "0.3 0.07 0.2 0.01")
            .withModerators(Examples.numbers("1 2 3 7"))
            .withWeights(1, 2, 3, 4);
    Fit fit = DEFAULTS.with(estimator).with(Inference.KNHA).fit(line);
    assertEquals(0.1, fit.coefficients().get(1).value(), 1e-15);
    assertThat(kinds(fit), hasItem(Notice.Kind.ZERO_WIDTH));
  }

  @Test
  void aZeroVarianceNeedsAPositiveTau2() {
    assertThat(
        kinds(DEFAULTS.fit(Examples.studies("1 2 4 0", "0 0.2 0.3 0.1"))),
        contains(Notice.Kind.ZERO_VARIANCE));
    assertRefused("study 1", () -> DEFAULTS.fit(Examples.studies("1 1.1 0.9 1", "0 0.2 0.3 0.1")));
  }

  /** With every variance zero, REML is the sample variance and ML its biased version. */
  @ParameterizedTest
  @CsvSource({"REML, 7", "ML, 4.666666666666667", "PM, 7", "EB, 7", "HE, 7"})
  void allVariancesZero(Estimator estimator, double tau2) {
    assertClose(
        tau2,
        DEFAULTS.with(estimator).with(Solver.EXACT).fit(Examples.studies("1 2 6", "0 0 0")).tau2(),
        1e-13);
  }

  /** With two studies, REML and DL are both ((y1 - y2)^2 - v1 - v2) / 2. */
  @ParameterizedTest
  @EnumSource(names = {"REML", "DL", "PM"})
  void aDominantStudyCostsNoDigits(Estimator estimator) {
    assertClose(
        1.5,
        DEFAULTS.with(estimator).with(Solver.EXACT).fit(Examples.studies("3 1", "1e-30 1")).tau2(),
        1e-14);
  }

  @Test
  void aRedundantModeratorIsDropped() {
    Fit fit =
        DEFAULTS.fit(FOUR.withModerators(Examples.numbers("5 5 5 5"), Examples.numbers("1 2 3 5")));
    assertArrayEquals(new int[] {1}, fit.keptModerators());
    assertThat(kinds(fit), contains(Notice.Kind.REDUNDANT));
  }

  @Test
  void equalEffectsUsesZUnlessAsked() {
    assertEquals(Inference.Z, DEFAULTS.with(Estimator.EE).fit(FOUR).inference());
    assertThat(
        kinds(DEFAULTS.with(Inference.KNHA).with(Estimator.EE).fit(FOUR)),
        contains(Notice.Kind.EQUAL_EFFECTS));
  }
}
